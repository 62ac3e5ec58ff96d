"""Imports the Python files that were beside the modules when the program was built."""

from _vertigo.errors import sources


class Siblings:
    """A finder and loader for `sys.meta_path`."""

    def __init__(self, files):
        self._files = files

    def find_spec(self, name, _search_path=None, _target=None):
        if name not in self._files:
            return None
        from importlib.machinery import ModuleSpec

        path, _ = self._files[name]
        spec = ModuleSpec(name, self, origin=path, is_package=path.endswith("/__init__.py"))
        spec.has_location = True
        return spec

    def create_module(self, _spec):
        return None

    def exec_module(self, module):
        path, source = self._files[module.__spec__.name]
        sources[path] = source
        exec(compile(source, path, "exec"), vars(module))
