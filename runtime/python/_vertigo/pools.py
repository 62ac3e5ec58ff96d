"""Makes `multiprocessing` work in a process that no Python script started.

A forked worker has everything, so that is the default wherever it is safe. Any other worker is a
fresh Python. It is sent the files that are built in, but not the program's modules: those have no
`__main__` guard, so loading one again would repeat whatever it does.
"""

from __future__ import annotations

import sys
from types import FunctionType, SimpleNamespace
from typing import Any

from _vertigo.native import local_imports_source
from _vertigo.system import rewrite_worker_commands

# For a command given with `-c`, Python looks for every module in the working directory first.
CLEAN_PATH = "import sys; sys.path[:] = filter(None, sys.path); "
SAFE_PATH = ["-P"] if sys.version_info >= (3, 11) else []


class BuiltInFiles:
    """Unpickling it lets a worker import them."""

    def __init__(self, manifest: SimpleNamespace) -> None:
        self._names = {"modules": manifest.local_imports, "data": manifest.package_data}

    def __reduce__(self) -> tuple[Any, ...]:
        return exec, (local_imports_source() + "\ninstall(modules, data)", self._names)


def adapt(multiprocessing: Any, manifest: SimpleNamespace, paths: dict[str, str]) -> None:
    """`paths` has the path of each of the program's modules by its name."""
    if can_fork(multiprocessing):
        default = multiprocessing.context._default_context
        default._default_context = multiprocessing.get_context("fork")
    send_built_in_files(BuiltInFiles(manifest))
    rewrite_worker_commands(without_working_directory)
    refuse_what_workers_lack(multiprocessing, paths)


def can_fork(multiprocessing: Any) -> bool:
    """The libraries of macOS start threads, and a forked process may crash when it uses them."""
    return sys.platform != "darwin" and "fork" in multiprocessing.get_all_start_methods()


def send_built_in_files(files: BuiltInFiles) -> None:
    from multiprocessing import spawn

    prepare = spawn.get_preparation_data
    vars(spawn)["get_preparation_data"] = lambda name: {**prepare(name), "vertigo": files}


def without_working_directory(words: list[Any]) -> list[Any]:
    if "-c" not in words:
        return words
    at = words.index("-c")
    return [*words[:at], *SAFE_PATH, "-c", CLEAN_PATH + words[at + 1], *words[at + 2 :]]


def refuse_what_workers_lack(multiprocessing: Any, paths: dict[str, str]) -> None:
    """A worker that cannot unpickle its task dies, and its pool would wait for ever."""

    other_way = ", or use the start method 'fork'" if can_fork(multiprocessing) else ""

    def has_fresh_workers() -> bool:
        starters = [child._popen for child in list(multiprocessing.process._children)]
        starters.append(multiprocessing.context.get_spawning_popen())
        return any(it and it.method != "fork" and it.returncode is None for it in starters)

    def check(_pickler: object, thing: object) -> Any:
        is_named = isinstance(thing, (FunctionType, type))
        if is_named and thing.__module__ in paths and has_fresh_workers():
            raise RuntimeError(
                f"cannot send {getattr(thing, '__qualname__')} to a process that was not forked, "
                f"as it is defined in {paths[thing.__module__]}; move it to another file beside "
                f"that one and import it from there{other_way}"
            )
        return NotImplemented

    multiprocessing.reduction.ForkingPickler.reducer_override = check
