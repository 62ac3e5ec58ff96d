"""Adapts a standard module when something first imports it, so that starting Python stays quick."""

from __future__ import annotations

import sys
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


class Watcher:
    """A finder for `sys.meta_path`, which stands in for one module's loader until that has run."""

    def __init__(self, name: str, adapt: Callable[[Any], None]) -> None:
        self._name, self._adapt = name, adapt

    def find_spec(self, name: str, path: Any = None, _target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == self._name else None
        if spec is None or spec.loader is None:
            return None
        loader = spec.loader
        run = loader.exec_module

        def run_and_adapt(module: ModuleType) -> None:
            del vars(loader)["exec_module"]
            run(module)
            self._adapt(module)

        vars(loader)["exec_module"] = run_and_adapt
        return spec


def after_import(name: str, adapt: Callable[[Any], None]) -> None:
    if name in sys.modules:
        adapt(sys.modules[name])
    else:
        sys.meta_path.insert(0, Watcher(name, adapt))
