"""Calls the same handler from a Python loop, with plain dicts and a plain list for its state."""

import sys
from pathlib import Path
from typing import Any


def main(size: int) -> None:
    items = list(range(1, 1_000_001))
    registers: dict[str, int] = {}
    handlers: dict[str, Any] = {}
    names = {
        "stacks": {"items": items},
        "curstack": "items",
        "get_value": registers.__getitem__,
        "instruction_handlers": handlers,
    }
    exec((Path(__file__).parent / "libs/mixer.py").read_text(), names)

    mix, words = handlers["MIX"], ["MIX", "CLI"]
    for registers["CLI"] in range(1, size + 1):
        mix(words)
    print(items.pop())


main(int(sys.argv[1]))
