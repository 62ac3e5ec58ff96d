"""The program's waits, which Python does for it so that threads and signal handlers can run."""

from time import monotonic, sleep

from _vertigo.system import wait_for_input

# A signal that comes just before a wait, or goes to another thread, does not cut that wait short.
LONGEST_SECONDS = 0.1


def pause(seconds: float) -> None:
    end = monotonic() + seconds
    sleep(min(seconds, LONGEST_SECONDS))
    while (left := end - monotonic()) > 0:
        sleep(min(left, LONGEST_SECONDS))


def await_input() -> None:
    """It may return before any has come."""
    wait_for_input(LONGEST_SECONDS)
