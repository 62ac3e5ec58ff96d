"""The instructions that generated programs get from Python. No result depends on the machine."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


class Token:
    """An object that shows when it is released."""

    made = 0

    def __init__(self) -> None:
        Token.made += 1
        self.number = Token.made

    def __repr__(self) -> str:
        return f"<token {self.number}>"

    def __bool__(self) -> bool:
        return self.number % 2 == 0

    def __del__(self) -> None:
        print(f"released {self!r}")


def copy(words: list[str]) -> None:
    registers[words[1]] = get_value(words[2])


def push(words: list[str]) -> None:
    stacks[curstack].append(get_value(words[1]))


def pop(words: list[str]) -> None:
    registers[words[1]] = stacks[curstack].pop()


def show(words: list[str]) -> None:
    print(*(repr(get_value(word)) for word in words[1:]))


def make(words: list[str]) -> None:
    registers[words[1]] = Token()


def fail(words: list[str]) -> None:
    raise KeyError(words[1])


for handler in (copy, push, pop, show, make, fail):
    instruction_handlers[f"PY{handler.__name__.upper()}"] = handler
