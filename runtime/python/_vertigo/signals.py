"""Shares signals between the program and its modules.

Modules see the defaults that `python3` has. Whenever a signal has its default, the program's own
handler stands in for it, because that one also acts when no Python code is running.
"""

import _signal  # type: ignore[import-not-found]
from typing import Any

from _vertigo.native import take_ctrl_c, take_signal
from _vertigo.system import ENDING_SIGNALS

set_in_python = _signal.signal


def signal(number: int, handler: Any, /) -> Any:
    previous = set_in_python(number, handler)
    if number == _signal.SIGINT and handler is _signal.default_int_handler:
        take_ctrl_c()
    elif number in ENDING_SIGNALS and handler == _signal.SIG_DFL:
        take_signal(number)
    return previous


def share_signals() -> None:
    signal.__doc__ = set_in_python.__doc__
    _signal.signal = signal
    for number in ENDING_SIGNALS:
        if _signal.getsignal(number) != _signal.SIG_IGN:
            is_ctrl_c = number == _signal.SIGINT
            signal(number, _signal.default_int_handler if is_ctrl_c else _signal.SIG_DFL)
