"""What `get_value` does with a word that it has not seen before, or that fails."""

from types import SimpleNamespace
from typing import Any

from _vertigo.native import Operand, current_request, current_stack, number
from _vertigo.stacks import Stacks
from _vertigo.variables import Variables

# A module may make up words without end.
MOST_RESOLVED = 10_000


class Operands:
    def __init__(
        self, manifest: SimpleNamespace, registers: Variables, immutables: Variables, stacks: Stacks
    ) -> None:
        self.resolved: dict[str, Operand] = {}
        self._manifest = manifest
        self._registers, self._immutables, self._stacks = registers, immutables, stacks
        truth = bool if manifest.has_booleans else int
        self._keywords = {"TRUE": truth(1), "FALSE": truth(0), "NONE": None}

    def evaluate(self, word: object) -> object:
        if not isinstance(word, str):
            raise TypeError(f"get_value takes an operand as a string, not {word!r}")
        sigil, rest = word[:1], word[1:]
        if sigil == '"' and rest.endswith('"'):
            text = rest[:-1].replace("\\n", "\n") if self._manifest.newline_escape else rest[:-1]
            return self._literal(word, text)
        if (value := number(word)) is not None:
            return self._literal(word, value)
        if word.isascii() and word.upper() in self._keywords:
            return self._literal(word, self._keywords[word.upper()])
        if word == "#":
            return self._manifest.join_separator.join(map(str, self._current(word)))
        if sigil == "@" and (not rest or rest.isascii() and rest.isdigit()):
            return self._item(word, int(rest) - self._manifest.top_index if rest else 0)
        if sigil == "$" and rest:
            return self._size(rest)
        if sigil == "+" and rest:
            return self._variable(word, self._immutables, "immutable")
        if sigil in '"@&#$+':
            raise SyntaxError(f"{word!r} cannot be an operand")
        return self._name(word)

    def _remember(self, word: str, operand: Operand) -> None:
        if len(self.resolved) == MOST_RESOLVED:
            self.resolved.clear()
        self.resolved[word] = operand

    def _literal(self, word: str, value: object) -> object:
        self._remember(word, Operand.literal(value))
        return value

    def _current(self, word: str) -> Any:
        stack = current_stack()
        if stack is None:
            raise LookupError(f"cannot read {word}: no stack is selected")
        return self._stacks[self._stacks.names[stack + 1]]

    def _item(self, word: str, above: int) -> object:
        if above < 0:
            raise SyntaxError("there is no @0 in this dialect; the top of the stack is @ or @1")
        stack = self._current(word)
        if above >= len(stack):
            raise IndexError(f"cannot read {word}: the stack's depth is {len(stack)}")
        self._remember(word, Operand.item(-1 - above))
        return stack[-1 - above]

    def _size(self, name: str) -> int:
        if name in self._stacks:
            return len(self._stacks[name])
        if name not in self._registers:
            raise NameError(f"unknown stack or register {name!r}")
        value = self._registers[name]
        if isinstance(value, str):
            return len(value)
        if isinstance(value, (int, float)):
            return 1
        raise ValueError(f"cannot take the size of {value!r}")

    def _variable(self, word: str, variables: Variables, kind: str) -> object:
        if word not in variables:
            raise NameError(f"unknown {kind} {word!r}")
        if place := variables.place(word):
            self._remember(word, Operand.variable(place))
        return variables[word]

    def _name(self, word: str) -> object:
        if word not in self._registers:
            file = self._manifest.requests[current_request()][1]
            label = word.lower() if self._manifest.ignores_case else word
            if (file, label) in self._manifest.labels:
                return self._manifest.labels[file, label]
            if self._manifest.bare_words_are_strings:
                return word
        return self._variable(word, self._registers, "register")
