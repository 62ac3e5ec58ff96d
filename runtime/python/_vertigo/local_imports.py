"""Imports the Python files that were beside the modules when the program was built."""

from __future__ import annotations

from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, cast

from _vertigo.errors import sources


class LocalImports:
    """A finder and loader for `sys.meta_path`."""

    def __init__(self, files: dict[str, list[str]]) -> None:
        self._files = files

    def find_spec(
        self, name: str, _search_path: object = None, _target: object = None
    ) -> ModuleSpec | None:
        if name not in self._files:
            return None
        path, _ = self._files[name]
        # Importing `importlib.abc` for its `Loader` would slow the start of every program.
        spec = ModuleSpec(
            name, cast(Any, self), origin=path, is_package=path.endswith("/__init__.py")
        )
        spec.has_location = True
        return spec

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        path, source = self._files[module.__name__]
        sources[path] = source
        exec(compile(source, path, "exec"), vars(module))
