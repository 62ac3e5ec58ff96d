"""Standard input and output that share the program's buffers, and so stay in order with it."""

import codecs
import io
import os
import sys
from typing import Any

from _vertigo.native import flush, read_line, write

STARTS_A_PROCESS = {"os.exec", "os.posix_spawn", "os.spawn", "os.system", "subprocess.Popen"}


class Output(io.BufferedIOBase):
    name = "<stdout>"
    mode = "wb"

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 1

    def isatty(self) -> bool:
        return os.isatty(1)

    def write(self, data: Any) -> int:
        if not isinstance(data, bytes):
            data = memoryview(data).tobytes()
        write(data)
        return len(data)

    def flush(self) -> None:
        flush()


class Input(io.RawIOBase):
    """Gives one line at a time, so that the buffers above it never take the program's next."""

    name = "<stdin>"
    mode = "rb"
    _unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 0

    def isatty(self) -> bool:
        return os.isatty(0)

    def readinto(self, space: Any) -> int:
        line = self._unread or memoryview(read_line())
        count = min(len(line), len(space))
        space[:count], self._unread = line[:count], line[count:]
        return count


def read_as_windows_1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


def flush_before_a_process_prints(event: str, _arguments: object) -> None:
    if event in STARTS_A_PROCESS:
        flush()


def install() -> None:
    codecs.register_error("vertigo-windows-1252", read_as_windows_1252)
    stdin = io.TextIOWrapper(io.BufferedReader(Input()), "utf-8", "vertigo-windows-1252")
    stdout = io.TextIOWrapper(Output(), "utf-8", "surrogateescape", write_through=True)
    vars(sys).update(stdin=stdin, __stdin__=stdin, stdout=stdout, __stdout__=stdout)
    # A child would otherwise print what is waiting a second time.
    os.register_at_fork(before=flush)
    sys.addaudithook(flush_before_a_process_prints)
