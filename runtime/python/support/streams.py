"""Standard input and output that share the program's buffers, and so stay in order with it."""

import codecs
import io
import os
import sys

from _vertigo.native import flush, read_line, write


class Output(io.BufferedIOBase):
    name = "<stdout>"
    mode = "wb"

    def writable(self):
        return True

    def fileno(self):
        return 1

    def isatty(self):
        return os.isatty(1)

    def write(self, data):
        if not isinstance(data, bytes):
            data = memoryview(data).tobytes()
        write(data)
        return len(data)

    def flush(self):
        flush()


class Input(io.RawIOBase):
    """Gives one line at a time, so that the buffers above it never take the program's next."""

    name = "<stdin>"
    mode = "rb"
    _unread = b""

    def readable(self):
        return True

    def fileno(self):
        return 0

    def isatty(self):
        return os.isatty(0)

    def readinto(self, space):
        line = self._unread or memoryview(read_line())
        count = min(len(line), len(space))
        space[:count], self._unread = line[:count], line[count:]
        return count


def read_as_windows_1252(error):
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


def install():
    codecs.register_error("vertigo-windows-1252", read_as_windows_1252)
    sys.stdin = sys.__stdin__ = io.TextIOWrapper(
        io.BufferedReader(Input()), "utf-8", "vertigo-windows-1252"
    )
    sys.stdout = sys.__stdout__ = io.TextIOWrapper(
        Output(), "utf-8", "surrogateescape", write_through=True
    )
    # A child would otherwise print what is waiting a second time.
    os.register_at_fork(before=flush)
