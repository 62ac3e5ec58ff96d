"""Standard input and output that share the program's buffers, and so stay in order with it."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Callable
from typing import Any, cast

from _vertigo.native import flush, read_line, read_raw_line, write
from _vertigo.system import before_fork
from _vertigo.waiting import await_input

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

    def __init__(self, next_line: Callable[[], bytes | None]) -> None:
        self.next_line = next_line
        self._unread = memoryview(b"")

    def readable(self) -> bool:
        return True

    def fileno(self) -> int:
        return 0

    def isatty(self) -> bool:
        return os.isatty(0)

    def readinto(self, space: Any) -> int:
        line = self._unread or memoryview(self._await_line())
        count = min(len(line), len(space))
        space[:count], self._unread = line[:count], line[count:]
        return count

    def _await_line(self) -> bytes:
        while (line := self.next_line()) is None:
            await_input()
        return line


class TextInput(io.TextIOWrapper):
    """Its text is decoded as the program's is, and its `buffer` has the bytes as they came."""

    mode = "r"

    def __init__(self) -> None:
        self._lines = Input(read_line)
        self._bytes = io.BufferedReader(Input(read_raw_line))
        # A buffer in between has a lock, and Python aborts if a thread holds that at the end.
        super().__init__(cast(Any, self._lines), "utf-8", newline="\n")

    @property
    def buffer(self) -> Any:
        return self._bytes

    def detach(self) -> Any:
        super().detach()
        return self._bytes

    def reconfigure(self, **settings: Any) -> None:
        super().reconfigure(**settings)
        # A module that names another encoding knows better than the program's guess.
        is_utf8 = codecs.lookup(self.encoding).name in ("utf-8", "utf-8-sig")
        self._lines.next_line = read_line if is_utf8 else read_raw_line


def flush_before_a_process_prints(event: str, _arguments: object) -> None:
    if event in STARTS_A_PROCESS:
        flush()


def install() -> None:
    stdin = TextInput()
    stdout = io.TextIOWrapper(Output(), "utf-8", "surrogateescape", "\n", write_through=True)
    vars(sys).update(stdin=stdin, __stdin__=stdin, stdout=stdout, __stdout__=stdout)
    # A child would otherwise print what is waiting a second time.
    before_fork(flush)
    sys.addaudithook(flush_before_a_process_prints)
