"""Imports the Python files that were beside the modules when the program was built.

The workers of a process pool run this file too, so it imports nothing else of the package.
"""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from types import CodeType, ModuleType
from typing import Any, cast

PACKAGE_MARKER = "__init__.py"


class Loader:
    """Gives one module its code, and `inspect`, `pkgutil` and `runpy` what they ask about it."""

    def __init__(self, path: str, source: str, files: dict[str, bytes]) -> None:
        self._path, self._source, self._files = path, source, files

    def spec(self, name: str) -> ModuleSpec:
        # Importing `importlib.abc` for its `Loader` would slow the start of every program.
        spec = ModuleSpec(name, cast(Any, self), origin=self._path)
        spec.has_location = True
        if self.is_package(name):
            spec.submodule_search_locations = [os.path.dirname(self._path)]
        return spec

    def has_file(self) -> bool:
        return os.path.normpath(self._path) in self._files

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(self.get_code(module.__name__), vars(module))

    def is_package(self, _name: str) -> bool:
        return os.path.basename(self._path) == PACKAGE_MARKER

    def get_filename(self, _name: str) -> str:
        return self._path

    def get_source(self, _name: str) -> str:
        return self._source

    def get_code(self, _name: str) -> CodeType:
        return compile(self._source, self._path, "exec", dont_inherit=True)

    def get_data(self, path: str) -> bytes:
        if (data := self._files.get(os.path.normpath(path))) is not None:
            return data
        with open(path, "rb") as file:
            return file.read()

    def get_resource_reader(self, _name: str) -> Resources:
        return Resources(os.path.dirname(self._path), self._files)


class Resources:
    """A package's files for `importlib.resources`, which knows how to walk an archive."""

    def __init__(self, folder: str, files: dict[str, bytes]) -> None:
        import zipfile

        prefix, archive = os.path.join(os.path.normpath(folder), ""), io.BytesIO()
        with zipfile.ZipFile(archive, "w") as writer:
            for path, data in files.items():
                if path.startswith(prefix):
                    writer.writestr(path.removeprefix(prefix), data)
        self._root = zipfile.Path(archive)

    def files(self) -> Any:
        return self._root

    def open_resource(self, name: str) -> Any:
        return (self._root / name).open("rb")

    def resource_path(self, name: str) -> str:
        raise FileNotFoundError(name)

    def is_resource(self, name: str) -> bool:
        return name in self.contents() and (self._root / name).is_file()

    def contents(self) -> list[str]:
        return [entry.name for entry in self._root.iterdir()]


class Folder:
    """Finds and lists the members of one package, as an entry of its `__path__`."""

    def __init__(self, path: str, members: dict[str, Loader]) -> None:
        self.path, self._members = path, members

    def find_spec(self, name: str, _target: object = None) -> ModuleSpec | None:
        package, _, member = name.rpartition(".")
        if member in self._members:
            return self._members[member].spec(name)
        # A module has put the folder on `sys.path`, and so asks for what is on disk as well.
        if not package and os.path.isdir(self.path):
            return sys.path_hooks[-1](self.path).find_spec(name)
        return None

    def iter_modules(self, prefix: str = "") -> Iterator[tuple[str, bool]]:
        for member, loader in sorted(self._members.items()):
            # As on disk, a folder with no marker is not listed.
            if loader.has_file():
                yield prefix + member, loader.is_package(member)


class LocalImports:
    """A finder for `sys.meta_path`."""

    def __init__(self, modules: dict[str, list[str]], data: dict[str, str]) -> None:
        self.files = {os.path.normpath(path): bytes.fromhex(it) for path, it in data.items()}
        self._loaders: dict[str, Loader] = {}
        self._folders: dict[str, dict[str, Loader]] = {}
        for name, (path, source) in modules.items():
            self.files[os.path.normpath(path)] = source.encode()
            self._add(name, path, source, modules)

    def _add(self, name: str, path: str, source: str, modules: dict[str, list[str]]) -> None:
        loader = self._loaders[name] = Loader(path, source, self.files)
        package, _, member = name.rpartition(".")
        folder = os.path.dirname(path)
        if loader.is_package(name):
            self._folders.setdefault(folder, {})
            folder = os.path.dirname(folder)
        if package:
            self._folders.setdefault(folder, {})[member] = loader
            if package not in modules and package not in self._loaders:
                # A package with no marker behaves as if it had an empty one.
                self._add(package, os.path.join(folder, PACKAGE_MARKER), "", modules)

    def find_spec(self, name: str, _path: object = None, _target: object = None) -> Any:
        return self._loaders[name].spec(name) if name in self._loaders else None

    def open_folder(self, path: str) -> Folder:
        if path not in self._folders:
            raise ImportError("not the folder of a built-in package", path=path)
        return Folder(path, self._folders[path])


def teach_old_resources(common: Any) -> None:
    """In Python 3.9, `importlib.resources.files` looks on disk without asking the loader."""
    on_disk = common.from_package

    def from_package(package: ModuleType) -> Any:
        if isinstance(package.__loader__, Loader):
            return package.__loader__.get_resource_reader(package.__name__).files()
        return on_disk(package)

    common.from_package = from_package


def install(modules: dict[str, list[str]], data: dict[str, str]) -> LocalImports:
    """`modules` has each one's path and text by its name, and `data` has files in hexadecimal."""
    finder = LocalImports(modules, data)
    # They come last, so that a module called `random` can import the standard one.
    sys.meta_path.append(finder)
    sys.path_hooks.insert(0, finder.open_folder)
    return finder
