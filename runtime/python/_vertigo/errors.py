"""Turns an exception that no module caught into the end of the program."""

from __future__ import annotations

import sys

HIDDEN_FILES = ("<vertigo ", "<frozen importlib.")


class LoadFailure(Exception):
    """Its argument is the module's path, and its cause is what the module raised."""


def exit_status(error: BaseException) -> int | None:
    """The status that `sys.exit` asked for, or None for any other exception."""
    if not isinstance(error, SystemExit):
        return None
    if error.code is None or isinstance(error.code, int):
        return (error.code or 0) & 0xFF
    sys.stdout.flush()
    print(error.code, file=sys.stderr)
    return 1


def report(error: BaseException) -> tuple[str, str]:
    """The class of the run-time error, and its message followed by the traceback."""
    if isinstance(error, LoadFailure) and error.__cause__ is not None:
        path, error = error.args[0], error.__cause__
        name = "ImportError"
        message = f"{path} failed to load: {type(error).__name__}: {message_of(error)}"
    else:
        name, message = type(error).__name__, message_of(error)
    text = f"{message}\n{traceback_of(error)}".rstrip()
    return name, text.encode(errors="backslashreplace").decode()


def message_of(error: BaseException) -> str:
    try:
        return str(error) or "no message"
    except Exception:
        return "its message cannot be shown"


def traceback_of(error: BaseException) -> str:
    """The traceback without the bridge's own frames, or nothing if it has no others."""
    # Importing it takes longer than starting Python does.
    import traceback

    summary = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = summary
    while link is not None:
        link.stack[:] = [it for it in link.stack if not it.filename.startswith(HIDDEN_FILES)]
        link = link.__cause__ or link.__context__
    return "".join(summary.format()) if summary.stack or isinstance(error, SyntaxError) else ""
