"""The built-in module `random`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import os
    import re
    import sys
    from random import Random

    seeded: Random | None = None

    def stack(name: str) -> list[Any]:
        if name not in stacks:
            raise NameError(f"there is no stack {name}")
        return stacks[name]

    def seed(number: int | None) -> Random:
        nonlocal seeded
        seeded = Random(number)
        return seeded

    def setting() -> int | None:
        text = os.environ.get("VERTIGO_SEED", "")
        if re.fullmatch(r"[ \t\n\f\r]*[-+]?[0-9]+[ \t\n\f\r]*", text):
            return int(text)
        if text:
            print("warning: VERTIGO_SEED is not an integer, and is ignored", file=sys.stderr)
        return None

    def generator() -> Random:
        return seeded or seed(setting())

    def shuffle(items: list[Any]) -> None:
        if len(items) > 1:
            generator().shuffle(items)

    def between(low: int, high: int) -> int:
        if low > high:
            raise ValueError("the lower bound must come first")
        return generator().randint(low, high)

    kinds: dict[str, Any] = {"integer": int}
    operations: dict[str, Callable[..., object]] = {
        "SEED integer": seed,
        "SHUFFLE stack": shuffle,
        "INT destination integer integer": between,
        "FLOAT destination": lambda: generator().random(),
    }

    def handle(words: list[str]) -> None:
        for form, operation in operations.items():
            name, *roles = form.split()
            if len(words) == len(roles) + 2 and words[1].upper() == name:
                break
        else:
            raise SyntaxError(f"unknown operation, or wrong number of operands: {' '.join(words)}")
        operands = list(zip(roles, words[2:]))
        wanted = [role for role in roles if role in kinds]
        values = [get_value(word) for role, word in operands if role in kinds]
        named = [stack(word) for role, word in operands if role == "stack"]
        for role, value in zip(wanted, values):
            if not isinstance(value, kinds[role]):
                raise TypeError(f"RANDOM {name} cannot take {value!r} as its {role}")
        result = operation(*named, *values)
        if "destination" in roles:
            store(words[2], result)

    def store(destination: str, value: object) -> None:
        if destination in ("&", "@"):
            if not curstack:
                raise LookupError("no stack is selected")
            stacks[curstack].append(value)
        elif destination in registers:
            registers[destination] = value
        else:
            raise NameError(f"there is no register {destination}")

    instruction_handlers.setdefault("RANDOM", handle)


install()
