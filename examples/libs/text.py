"""Instructions for taking text apart.

SPLIT text [separator]    pushes the pieces, the first on top
UPPER register text       writes the text in capitals
MATCHES text pattern      sets the flag `equal` if the regular expression matches all of it
TALLY register            pops every item, and writes how often each was there
"""

import re
from collections import Counter
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vertigo import (
        comparison_flags,
        curstack,
        get_value,
        instruction_handlers,
        registers,
        stacks,
    )


def split(words: list[str]) -> None:
    text, *separator = map(get_value, words[1:])
    stacks[curstack].extend(reversed(text.split(*separator)))


def upper(words: list[str]) -> None:
    registers[words[1]] = get_value(words[2]).upper()


def matches(words: list[str]) -> None:
    text, pattern = map(get_value, words[1:])
    comparison_flags.update(equal=bool(re.fullmatch(pattern, text)), greater=False, less=False)


def tally(words: list[str]) -> None:
    registers[words[1]] = dict(Counter(stacks[curstack]).most_common())
    stacks[curstack].clear()


instruction_handlers.update(SPLIT=split, UPPER=upper, MATCHES=matches, TALLY=tally)
