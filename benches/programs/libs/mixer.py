"""MIX value: folds the value into the checksum on top of the current stack."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, stacks


def mix(words: list[str]) -> None:
    stack = stacks[curstack]
    stack.append((stack.pop() * 31 + get_value(words[1])) % 1_000_003)


instruction_handlers["MIX"] = mix
