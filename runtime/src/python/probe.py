"""Tells a program how to load the Python that runs this file.

Each field of the answer follows a NUL. It is `usable`, the shared library and the bridge's
settings, or else `unusable` and the reason. Any Python, however old, can give the second.
"""

import sys

# Files in the working directory must not stand in for the standard library's.
sys.path = [folder for folder in sys.path if folder]

import os
import sysconfig

setting = sysconfig.get_config_var


def shared_libraries():  # type: () -> list[str]
    if sys.platform == "win32":
        import _winapi

        return [_winapi.GetModuleFileName(sys.dllhandle)]
    # An installation that has been moved still reports the folders that it was built for.
    folders = [setting("LIBDIR"), setting("PYTHONFRAMEWORKPREFIX"), sys.base_prefix + "/lib"]
    stem = "libpython" + setting("LDVERSION")
    names = [setting("INSTSONAME"), stem + ".so.1.0", stem + ".so", stem + ".dylib"]
    paths = [os.path.join(folder, name) for folder in folders if folder for name in names if name]
    return [path for path in paths if os.path.isfile(path) and not path.endswith(".a")]


def answer():  # type: () -> list[str]
    version = ".".join(map(str, sys.version_info[:2]))
    if sys.version_info < (3, 9):
        return ["unusable", "it is Python " + version]
    if sys.implementation.name != "cpython":
        return ["unusable", "it is " + sys.implementation.name + ", not CPython"]
    if setting("Py_GIL_DISABLED"):
        return ["unusable", "it is a free-threaded build"]
    if sys.platform == "win32" and sysconfig.get_platform() != "win-amd64":
        return ["unusable", "it is built for " + sysconfig.get_platform() + ", not win-amd64"]
    libraries = shared_libraries()
    if not libraries:
        remedy = "on Debian and Ubuntu, install the package libpython" + version
        if os.path.isdir(os.path.join(sys.base_prefix, "conda-meta")):
            remedy = "install conda-forge's libpython=" + version + " in " + sys.base_prefix
        return ["unusable", "it has no shared library (" + remedy + ")"]
    # Code points mean the same in every locale.
    settings = [sys.flags.utf8_mode] + [ord(character) for character in sys.executable]
    return ["usable", libraries[0], " ".join(map(str, settings))]


for field in answer():
    os.write(1, b"\0" + getattr(os, "fsencode", str.encode)(field))
