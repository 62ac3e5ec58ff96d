"""The program's waits, which Python does for it so that threads and signal handlers can run."""

from time import perf_counter, sleep

from _vertigo.system import wait_for_input

# A signal that comes just before a wait, or goes to another thread, does not cut that wait short.
LONGEST_SECONDS = 0.1


def pause(seconds: float) -> None:
    # On Windows, `monotonic` counts ticks of 15.6 ms before Python 3.13.
    end = perf_counter() + seconds
    sleep(min(seconds, LONGEST_SECONDS))
    while (left := end - perf_counter()) > 0:
        sleep(min(left, LONGEST_SECONDS))


def await_input() -> None:
    """It may return before any has come."""
    wait_for_input(LONGEST_SECONDS)
