"""The built-in module `io`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import os
    import re
    import shutil
    import signal
    import stat
    import sys
    import tempfile
    import time
    from collections.abc import Iterator
    from contextlib import contextmanager, suppress

    marks = {b"\xef\xbb\xbf": "utf-8", b"\xff\xfe": "utf-16-le", b"\xfe\xff": "utf-16-be"}
    complaints: set[str] = set()
    legacy = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))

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
            text = "".join(legacy[byte] for byte in data)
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

    def split_lines(data: bytes) -> Iterator[tuple[bytes, str, str, bool]]:
        """Each line, its encoding, its ending, and whether CRs end lines, as in docs/input.md."""
        at, lines, encoding, by_cr = 0, 0, "utf-8", None

        def up_to(endings: str) -> re.Match[bytes] | None:
            unit = b"." * len("\n".encode(encoding))
            pattern = b"|".join(it.encode(encoding) for it in endings.split("|"))
            return re.compile(b"((?:%b)*?)(%b)" % (unit, pattern), re.DOTALL).match(data, at)

        while at < len(data):
            if mark := next((mark for mark in marks if data.startswith(mark, at)), None):
                at, encoding = at + len(mark), marks[mark]
                continue
            found = up_to("\r\n|\n" if by_cr is False else "\r\n|\n|\r")
            ending = found[2].decode(encoding) if found else ""
            if found and by_cr is None and "\r" in ending:
                rest = data[found.start(2) :][: 2**20].decode(encoding, "replace")
                by_cr = rest.count("\r") - rest.count("\r\n") > lines + rest.count("\n")
                continue
            yield found[1] if found else data[at:], encoding, ending, bool(by_cr)
            at, lines = found.end() if found else len(data), lines + 1

    def as_typed(word: str, value: object) -> str:
        """A path, which for a `LINn` that still holds its argument is that as it was typed."""
        named = re.fullmatch(r"LIN(\d+)", word, re.IGNORECASE)
        arguments = sys.argv[2 if sys.argv[0].endswith(".py") else 1 :]
        if not named or int(named[1]) >= len(arguments):
            return str(value)
        typed = arguments[int(named[1])]
        text = decode(os.fsencode(typed))
        readings: list[object] = [typed, text, {"TRUE": 1, "FALSE": 0}.get(text.upper())]
        readings.append(re.sub('^"(.*)"$', r"\1", text))
        for read in (int, lambda it: int(it, 0), float):
            with suppress(ValueError):
                readings.append(read(text))
        return typed if value in readings else str(value)

    @contextmanager
    def attempt(verb: str, path: str) -> Iterator[None]:
        if "\0" in path:
            raise OSError(f"cannot {verb} {path!r}: a path cannot hold the character 0")
        try:
            yield
        except OSError as error:
            kind = FileNotFoundError if isinstance(error, FileNotFoundError) else OSError
            raise kind(f"cannot {verb} {path!r}: {error.strerror}") from None

    def chain_of_links(path: str) -> list[str]:
        chain = [path]
        while os.path.islink(chain[-1]) and len(chain) <= 40:
            chain.append(os.path.join(os.path.dirname(chain[-1]), os.readlink(chain[-1])))
        return chain

    def descriptor_named(path: str) -> int | None:
        """The open descriptor that a path such as `/dev/stdin` or `/dev/fd/3` names."""
        standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"]
        own = rf"(/dev|{re.escape(os.path.realpath('/proc/self'))}(/task/\d+)?)/fd"
        for step in chain_of_links(path):
            folder, name = os.path.split(step)
            if step in standard:
                return standard.index(step)
            if name.isdecimal() and re.fullmatch(own, os.path.realpath(folder)):
                return int(name) if os.path.exists(step) else None
        return None

    def load(items: list[Any], path: str) -> None:
        with attempt("read", path):
            if (descriptor := descriptor_named(path)) == 0:
                items[:] = iter(line, None)
                return
            with open(path if descriptor is None else os.dup(descriptor), "rb") as file:
                lines = enumerate(split_lines(file.read()), 1)
        shown = decode(os.fsencode(path))
        items[:] = [decode(*it[:2], f"line {number} of '{shown}'") for number, it in lines]

    def encoded(items: list[Any]) -> bytes:
        return "".join(f"{item!s}\n" for item in items).encode()

    def write(descriptor: int, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(descriptor, rest) :]

    @contextmanager
    def opened(path: str, flags: int = 0, mode: int = 0o666) -> Iterator[int]:
        descriptor = os.open(path, flags | os.O_WRONLY | getattr(os, "O_BINARY", 0), mode)
        try:
            yield descriptor
        finally:
            os.close(descriptor)

    def write_if_stream(path: str, data: bytes) -> bool:
        """A descriptor, a device, a pipe and the program's own output are written as they are."""
        if (stream := descriptor_named(path)) is not None:
            sys.stdout.flush()
            write(stream, data)
            return True
        with suppress(FileNotFoundError), opened(path, os.O_APPEND) as file:
            stream = file
            if stat.S_ISREG(os.fstat(file).st_mode):
                stream = next((it for it in (1, 2) if os.path.sameopenfile(it, file)), None)
            if stream is not None:
                sys.stdout.flush()
                write(stream, data)
        return stream is not None

    @contextmanager
    def uninterrupted() -> Iterator[None]:
        if sys.platform == "win32":
            yield
            return
        requests = {signal.SIGINT, signal.SIGTERM, signal.SIGHUP}
        before = signal.pthread_sigmask(signal.SIG_BLOCK, requests)
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def take_after(draft: str, path: str) -> bool:
        """Whether the draft could be made like the old file in all but its content."""
        if sys.platform != "linux":
            return False  # Python cannot see an access list here.

        def traits(name: str) -> object:
            it, attributes = os.stat(name), {key: os.getxattr(name, key) for key in keys(name)}
            return it.st_uid, it.st_gid, it.st_mode, it.st_nlink, attributes

        def keys(name: str) -> list[str]:
            with suppress(OSError):
                return os.listxattr(name)
            return []

        with suppress(OSError):
            os.chown(draft, os.stat(path).st_uid, os.stat(path).st_gid)
            shutil.copystat(path, draft)
            os.utime(draft)
            return traits(draft) == traits(path)
        return False

    def new_draft(folder: str, data: bytes, mode: int) -> str:
        draft = os.path.join(folder, f".vertigo-{os.urandom(8).hex()}.tmp")
        with opened(draft, os.O_CREAT | os.O_EXCL, mode) as file:
            try:
                write(file, data)
                os.fsync(file)
                return draft
            except OSError as error:
                failure = error
        os.remove(draft)
        raise failure

    def overwrite(path: str, data: bytes, draft: str) -> None:
        with opened(path) as file:
            # The part that needs more room goes first, since a failure there can still be undone.
            size = os.lseek(file, 0, os.SEEK_END)
            try:
                write(file, data[size:])
            except OSError:
                os.ftruncate(file, size)
                raise
            try:
                os.lseek(file, 0, os.SEEK_SET)
                write(file, data[:size])
                os.ftruncate(file, len(data))
                os.fsync(file)
            except OSError as error:
                os.rename(draft, f"{draft}.kept")
                raise OSError(0, f"{error.strerror}; the whole is in '{draft}.kept'") from None

    def replace(path: str, data: bytes) -> None:
        is_new = not os.path.exists(path)
        try:
            draft = new_draft(os.path.dirname(path), data, 0o666 if is_new else 0o600)
        except OSError:
            if is_new or os.access(os.path.dirname(path) or ".", os.W_OK):
                raise
            draft = new_draft(tempfile.gettempdir(), data, 0o600)
        try:
            if is_new or take_after(draft, path):
                with suppress(OSError):
                    return os.replace(draft, path)
            overwrite(path, data, draft)
        finally:
            with suppress(OSError):
                os.remove(draft)

    def save(items: list[Any], path: str) -> None:
        data = encoded(items)
        with attempt("write", path):
            if not write_if_stream(path, data):
                with uninterrupted():
                    replace(chain_of_links(path)[-1], data)

    def both_ends(path: str, reach: int = 4096) -> bytes:
        with suppress(PermissionError), open(path, "rb") as file:
            if (size := os.fstat(file.fileno()).st_size) <= 2 * reach:
                return file.read()
            head = file.read(reach)
            file.seek(size - reach + size % 2)
            return head + b"\0\0" + file.read()
        return b""

    def is_utf8(data: bytes) -> bool:
        return data.decode(errors="ignore").encode() == data

    def fitted(sample: bytes, text: str) -> bytes:
        """What to add to a file that is saved like `sample`, for `text` to be its last line."""
        lines = list(split_lines(sample))
        last, encoding, last_ending, by_cr = lines[-1] if lines else (b"", "utf-8", "\n", False)
        if last_ending:
            encoding = next((marks[it] for it in marks if sample.endswith(it)), encoding)
        if encoding != "utf-8" and len(last) % 2:
            raise OSError(0, "it ends in half a UTF-16 character")
        ending = "\r" if by_cr else next((it[2] for it in reversed(lines) if it[2]), "\n")
        # A CR that is text would become half of an ending if an LF followed it.
        missing = "" if last_ending else "\r\n" if last.endswith("\r".encode(encoding)) else ending
        text = missing + text.replace("\n", ending) + ending
        telling = [it[0] for it in lines if not it[0].isascii() and 0 not in it[0]]
        if encoding == "utf-8" and 2 * sum(map(is_utf8, telling)) < len(telling):
            with suppress(ValueError):
                data = bytes(map(legacy.index, text))
                if not is_utf8(data) and not data[len(missing) :].startswith(tuple(marks)):
                    return data
        return text.encode(encoding)

    def append(path: str, value: object) -> None:
        with attempt("append to", path):
            if write_if_stream(path, encoded([value])):
                return
            with opened(path, os.O_APPEND | os.O_CREAT) as file:
                data, size, written = fitted(both_ends(path), str(value)), os.fstat(file).st_size, 0
                try:
                    while written < len(data):
                        written += os.write(file, data[written:])
                except OSError:
                    if written and os.fstat(file).st_size == size + written:
                        os.ftruncate(file, size)
                    raise

    kinds: dict[str, Any] = {"string": str, "integer": int, "path": object, "value": object}
    operations: dict[str, Callable[..., object]] = {
        "LINE destination": line,
        "WRITE value": lambda value: print(value, end=""),
        "WARN value": warn,
        "LOAD stack path": load,
        "SAVE stack path": save,
        "APPEND path value": append,
        "EXISTS destination path": lambda path: int(os.path.exists(path)),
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
        wanted = [(role, word, get_value(word)) for role, word in operands if role in kinds]
        named = [stack(word) for role, word in operands if role == "stack"]
        for role, _, value in wanted:
            if not isinstance(value, kinds[role]) or (role == "path" and value is None):
                raise TypeError(f"IO {name} cannot take {value!r} as its {role}")
        values = [as_typed(word, it) if role == "path" else it for role, word, it in wanted]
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
