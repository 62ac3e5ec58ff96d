"""The modules of one program, and the names that they are given."""

from __future__ import annotations

import atexit
import os
import sys
from collections.abc import Callable, Hashable
from types import ModuleType, SimpleNamespace
from typing import Any, NoReturn

from _vertigo import local_imports, pools, streams
from _vertigo.after_import import after_import
from _vertigo.encoding import teach_json
from _vertigo.errors import LoadFailure
from _vertigo.native import Place, get_value
from _vertigo.operands import Operands
from _vertigo.stacks import Stacks
from _vertigo.system import adapt_process
from _vertigo.variables import Registers, Variables


def begin(manifest_text: str, arguments: bytes) -> Session:
    sys.argv = [os.fsdecode(word) for word in arguments.split(b"\0")]
    streams.install()
    teach_json()
    adapt_process()
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    # The compiler has written it as a literal.
    manifest = SimpleNamespace(**eval(manifest_text, {"__builtins__": {}}))
    finder = local_imports.install(manifest.local_imports, manifest.package_data)
    session = Session(manifest, finder.files)
    paths = {namespace["__name__"]: namespace["__file__"] for namespace in session.namespaces}
    after_import("multiprocessing", lambda module: pools.adapt(module, manifest, paths))
    after_import("linecache", lambda module: cache_sources(module, manifest))
    after_import("random", seed_from_environment)
    if sys.version_info < (3, 10):
        after_import("importlib._common", local_imports.teach_old_resources)
    return session


def seed_from_environment(random: Any) -> None:
    setting = os.environ.get("VERTIGO_SEED", "").strip()
    if setting.removeprefix("-" if setting.startswith("-") else "+").isdecimal():
        random.seed(int(setting))


def cache_sources(linecache: Any, manifest: SimpleNamespace) -> None:
    """Has tracebacks and `inspect` show the text that runs, whatever is on disk now."""
    for path, source in [*manifest.modules, *manifest.local_imports.values()]:
        lines = [f"{line}\n" for line in source.removesuffix("\n").split("\n")]
        linecache.cache[path] = (len(source), None, lines, path)


class InstructionPointer:
    """Stands for a number that a module may neither assign nor calculate with."""

    def refuse(self, *_: object) -> NoReturn:
        raise RuntimeError(
            "a module cannot move instruction_pointer; set a flag for a jump to test"
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __index__ = refuse


class Session:
    """The bridge keeps the public attributes, and calls handlers itself."""

    def __init__(self, manifest: SimpleNamespace, files: dict[str, bytes]) -> None:
        self._manifest, self._files = manifest, files
        self._stacks = Stacks(manifest.ignores_case, manifest.stacks)
        self._settings = Variables(True, {"intpr": Place.interrupt_printing()})
        self._interrupts: dict[object, Callable[[], object]] = {}
        registers = Registers(manifest.ignores_case, places(Place.register, manifest.registers))
        immutables = Variables(manifest.ignores_case, places(Place.immutable, manifest.immutables))
        flags = Variables(False, {name: Place.flag(bit) for name, bit in manifest.flags})
        operands = Operands(manifest, registers, immutables, self._stacks)

        # For each request that is an instruction, its words and a list of them.
        self.calls = [
            call_of(words) if kind == "instruction" else None
            for kind, _, words in manifest.requests
        ]
        self.handlers: dict[str, Callable[[list[str]], object]] = {}
        self.instruction_pointer = InstructionPointer()
        self.stack_names = self._stacks.names
        self.assigned, self.settle = self._stacks.assigned, self._stacks.settle
        self.resolved, self.evaluate = operands.resolved, operands.evaluate
        self._given = {
            "registers": registers,
            "immutables": immutables,
            "settings": self._settings,
            "comparison_flags": flags,
            "stacks": self._stacks,
            "get_value": get_value,
            "instruction_handlers": self.handlers,
            "idt": self._interrupts,
            "instruction_pointer": self.instruction_pointer,
        }
        self._modules = [self._empty_module(path, source) for path, source in manifest.modules]
        self.namespaces = [vars(module) for module in self._modules]
        self._views = [registers, immutables, self._settings, self._stacks]
        self._inherited: list[object] = []
        self._has_ended = False
        # The first to be registered is the last to run.
        atexit.register(self._let_go)

    def inherit(self, objects: list[object]) -> None:
        """Takes over the objects in the registers and stacks of a program that has ended."""
        self._inherited, self._has_ended = objects, True

    def _let_go(self) -> None:
        """Frees what only the program holds, while the modules that it may need are still whole."""
        if self._has_ended:
            for holder in self.handlers, self._interrupts, self._inherited:
                holder.clear()
            for view in self._views:
                view.let_go()

    def _empty_module(self, path: str, source: str) -> ModuleType:
        # The prefix keeps a module called `random` from hiding the standard one.
        name = "vertigo_" + path.rpartition("/")[2].removesuffix(".py").replace(".", "_")
        while name in sys.modules:
            name += "_"
        module = sys.modules[name] = ModuleType(name)
        loader = local_imports.Loader(path, source, self._files)
        vars(module).update(self._given, __file__=path, __loader__=loader)
        module.__spec__ = loader.spec(name)
        return module

    def serve(self, request: int, operand: object) -> bool:
        """Does anything but call an instruction's handler. Says whether anything answered."""
        kind, _, subject = self._manifest.requests[request]
        if kind == "interrupt":
            return self._interrupt(operand)
        if kind == "import":
            self._load(self._modules[subject], *self._manifest.modules[subject])
        elif kind == "setting" and subject in self._settings:
            self._settings[subject] = operand
        elif kind == "instruction" and len(subject) == 1 and subject[0] in self._stacks:
            self.namespaces[0]["curstack"] = subject[0]
        else:
            return False
        return True

    def _interrupt(self, number: object) -> bool:
        handler = self._interrupts.get(number) if isinstance(number, Hashable) else None
        if handler is not None:
            handler()
        return handler is not None

    def _load(self, module: ModuleType, path: str, source: str) -> None:
        vars(module).update(self._given)
        try:
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
        except Exception as error:
            raise LoadFailure(path) from error

    def check_handlers(self) -> None:
        for opcode in self._manifest.built_in:
            if opcode in self.handlers:
                raise RuntimeError(f"a module cannot replace the built-in instruction {opcode}")

    def number_of_stack(self, name: str) -> int | None:
        """The number of the stack that has been assigned to `curstack`, or None for no stack."""
        number = self._stacks.number(name)
        if name and number is None:
            raise LookupError(f"curstack is {name!r}, but there is no such stack")
        return number


def places(place_of: Callable[[int], Place], names: list[str]) -> dict[str, Place]:
    return {name: place_of(index) for index, name in enumerate(names)}


def call_of(words: list[str]) -> tuple[tuple[str, ...], list[str]]:
    interned = tuple(map(sys.intern, [words[0].upper(), *words[1:]]))
    return interned, list(interned)
