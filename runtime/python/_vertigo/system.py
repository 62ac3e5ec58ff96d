"""All that the package needs of Unix."""

import _signal  # type: ignore[import-not-found]
import os
from collections.abc import Callable

# Those before which the program writes its output.
ENDING_SIGNALS = (_signal.SIGINT, _signal.SIGTERM, _signal.SIGHUP)


def raise_on_closed_pipes() -> None:
    _signal.signal(_signal.SIGPIPE, _signal.SIG_IGN)


def before_fork(action: Callable[[], object]) -> None:
    os.register_at_fork(before=action)


def wait_for_input(seconds: float) -> None:
    """Returns early when standard input can be read."""
    # Most programs never wait, and it is a shared library.
    import select

    select.select([0], [], [], seconds)
