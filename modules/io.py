"""The built-in module `io`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import os
    import re
    import stat
    import sys
    import time
    from collections.abc import Iterator
    from contextlib import contextmanager, suppress

    marks = {b"\xef\xbb\xbf": "utf-8", b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}
    complaints: set[str] = set()

    def stack(name: str) -> list[Any]:
        if name not in stacks:
            raise NameError(f"there is no stack {name}")
        return stacks[name]

    def line() -> str | None:
        try:
            return input()
        except EOFError:
            return None

    def warn(value: object) -> None:
        sys.stdout.flush()
        print(value, file=sys.stderr)

    def end(status: int) -> None:
        if not 0 <= status <= 255:
            raise ValueError("the status must be 0 to 255")
        sys.exit(int(status))

    def decode(data: bytes, encoding: str = "utf-8", place: str = "") -> str:
        with suppress(UnicodeDecodeError):
            return data.decode(encoding)
        if encoding == "utf-8":
            text = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in data)
            complaint = "is not UTF-8, and is read as Windows-1252"
        else:
            half = len(data) % 2
            text = data[: len(data) - half].decode(encoding, "replace") + "\ufffd" * half
            complaint = "has a broken UTF-16 character, which is read as U+FFFD"
        if place and complaint not in complaints:
            complaints.add(complaint)
            print(f"warning: {place} {complaint}", file=sys.stderr)
        return text

    def variable(name: str) -> str | None:
        return decode(os.fsencode(os.environ[name])) if name in os.environ else None

    def split_lines(data: bytes) -> Iterator[tuple[bytes, str]]:
        """Each line and its encoding, by the rules of docs/input.md."""
        at, encoding, cr_is_text = 0, "utf-8", None

        def up_to(ending: str) -> re.Match[bytes] | None:
            unit = b"." * len("\n".encode(encoding))
            pattern = re.sub(
                rb"[\r\n]", lambda it: it[0].decode().encode(encoding), ending.encode()
            )
            return re.compile(b"((?:%b)*?)(?:%b)" % (unit, pattern), re.DOTALL).match(data, at)

        while at < len(data):
            if mark := next((mark for mark in marks if data.startswith(mark, at)), None):
                at, encoding = at + len(mark), marks[mark]
                continue
            if cr_is_text is None:
                cr, lf = up_to("\r"), up_to("\n")
                cr_is_text = not cr or bool(lf and lf.end() - cr.end() <= 2**20)
            found = up_to("\r\n|\n" if cr_is_text else "\r\n|\n|\r")
            yield found[1] if found else data[at:], encoding
            at = found.end() if found else len(data)

    @contextmanager
    def attempt(verb: str, path: str) -> Iterator[None]:
        if "\0" in path:
            raise OSError(f"cannot {verb} {path!r}: a path cannot hold the character 0")
        try:
            yield
        except OSError as error:
            kind = FileNotFoundError if isinstance(error, FileNotFoundError) else OSError
            raise kind(f"cannot {verb} {path!r}: {error.strerror}") from None

    def load(items: list[Any], path: str) -> None:
        with attempt("read", path), open(path, "rb") as file:
            lines = enumerate(split_lines(file.read()), 1)
        items[:] = [decode(*line, f"line {number} of '{path}'") for number, line in lines]

    def write(descriptor: int, items: list[Any]) -> None:
        data = memoryview("".join(f"{item!s}\n" for item in items).encode())
        while data:
            data = data[os.write(descriptor, data) :]

    @contextmanager
    def opened(path: str, flags: int = 0) -> Iterator[int]:
        flags |= os.O_WRONLY | os.O_APPEND | getattr(os, "O_BINARY", 0)
        descriptor = os.open(path, flags, 0o666)
        try:
            yield descriptor
        finally:
            os.close(descriptor)

    def write_if_stream(descriptor: int, items: list[Any]) -> bool:
        """A device, a pipe and the program's own output are written to as they are."""
        if stat.S_ISREG(os.fstat(descriptor).st_mode):
            descriptor = next((it for it in (1, 2) if os.path.sameopenfile(it, descriptor)), -1)
        if descriptor >= 0:
            sys.stdout.flush()
            write(descriptor, items)
        return descriptor >= 0

    def save(items: list[Any], path: str) -> None:
        with attempt("write", path):
            old = None
            with suppress(FileNotFoundError), opened(path) as descriptor:
                if write_if_stream(descriptor, items):
                    return
                old = os.fstat(descriptor)
            while os.path.islink(path):
                path = os.path.join(os.path.dirname(path), os.readlink(path))
            draft = os.path.join(os.path.dirname(path), f".vertigo-{os.urandom(8).hex()}.tmp")
            try:
                with opened(draft, os.O_CREAT | os.O_EXCL) as descriptor:
                    if old and sys.platform != "win32":
                        with suppress(OSError):
                            os.fchown(descriptor, old.st_uid, old.st_gid)
                        with suppress(OSError):
                            os.fchmod(descriptor, old.st_mode & 0o777)
                    write(descriptor, items)
                    if old:
                        os.fsync(descriptor)
                os.replace(draft, path)
            finally:
                with suppress(OSError):
                    os.remove(draft)

    def append(path: str, value: object) -> None:
        with attempt("append to", path), opened(path, os.O_CREAT) as descriptor:
            if not write_if_stream(descriptor, [value]):
                size = os.fstat(descriptor).st_size
                try:
                    write(descriptor, [value])
                except OSError:
                    os.ftruncate(descriptor, size)
                    raise

    kinds: dict[str, Any] = {"string": str, "integer": int, "path": object, "value": object}
    operations: dict[str, Callable[..., object]] = {
        "LINE destination": line,
        "WRITE value": lambda value: print(value, end=""),
        "WARN value": warn,
        "LOAD stack path": lambda items, path: load(items, str(path)),
        "SAVE stack path": lambda items, path: save(items, str(path)),
        "APPEND path value": lambda path, value: append(str(path), value),
        "EXISTS destination path": lambda path: int(os.path.exists(str(path))),
        "ENV destination string": variable,
        "CLOCK destination": time.time,
        "EXIT integer": end,
    }

    def handle(words: list[str]) -> None:
        for form, operation in operations.items():
            name, *roles = form.split()
            if len(words) == len(roles) + 2 and words[1].upper() == name:
                break
        else:
            raise SyntaxError(f"unknown operation, or wrong number of operands: {' '.join(words)}")
        operands = list(zip(roles, words[2:]))
        wanted = [role for role in roles if role in kinds]
        values = [get_value(word) for role, word in operands if role in kinds]
        named = [stack(word) for role, word in operands if role == "stack"]
        for role, value in zip(wanted, values):
            if not isinstance(value, kinds[role]) or (role == "path" and value is None):
                raise TypeError(f"IO {name} cannot take {value!r} as its {role}")
        result = operation(*named, *values)
        if "destination" in roles:
            store(words[2], result)

    def store(destination: str, value: object) -> None:
        if destination in ("&", "@"):
            if not curstack:
                raise LookupError("no stack is selected")
            stacks[curstack].append(value)
        elif destination in registers:
            registers[destination] = value
        else:
            raise NameError(f"there is no register {destination}")

    instruction_handlers.setdefault("IO", handle)


install()
