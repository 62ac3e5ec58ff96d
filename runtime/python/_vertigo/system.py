"""All that the package needs of the operating system."""

import _signal  # type: ignore[import-not-found]
import os
import sys
import time
from collections.abc import Callable
from typing import Any

# Is given a worker's command line, and gives the one to use.
Rewrite = Callable[[list[Any]], list[Any]]

if sys.platform == "win32":
    # Those before which the program writes its output.
    ENDING_SIGNALS = (_signal.SIGINT, _signal.SIGTERM, _signal.SIGBREAK)

    POLL_SECONDS = 0.005

    def adapt_process() -> None:
        # Python has taken the program for the executable that virtual environments are made from.
        vars(sys)["_base_executable"] = os.path.join(sys.base_prefix, "python.exe")

    def before_fork(action: Callable[[], object]) -> None:
        """There is no fork."""

    def wait_for_input(seconds: float) -> None:
        """A pipe cannot be waited on, so the program has to look again soon."""
        time.sleep(min(seconds, POLL_SECONDS))

    def rewrite_worker_commands(rewrite: Rewrite) -> None:
        from multiprocessing import spawn

        command = spawn.get_command_line
        vars(spawn)["get_command_line"] = lambda **settings: rewrite(command(**settings))

else:
    ENDING_SIGNALS = (_signal.SIGINT, _signal.SIGTERM, _signal.SIGHUP)

    def adapt_process() -> None:
        """A closed pipe is to raise an exception, as it does in `python3`."""
        _signal.signal(_signal.SIGPIPE, _signal.SIG_IGN)

    def before_fork(action: Callable[[], object]) -> None:
        os.register_at_fork(before=action)

    def wait_for_input(seconds: float) -> None:
        """Returns early when standard input can be read."""
        # Most programs never wait, and it is a shared library.
        import select

        select.select([0], [], [], seconds)

    def rewrite_worker_commands(rewrite: Rewrite) -> None:
        from multiprocessing import util

        start = util.spawnv_passfds
        vars(util)["spawnv_passfds"] = lambda path, words, kept: start(path, rewrite(words), kept)
