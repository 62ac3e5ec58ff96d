"""The built-in module `integer`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import math

    def require_room(bits: int) -> None:
        if bits > 2**32:
            raise MemoryError("the integer would have more than 2^32 bits")

    def limited(result: int) -> int:
        require_room(result.bit_length())
        return int(result)  # Two booleans give a boolean.

    def shift_left(a: int, count: int) -> int:
        require_room(a.bit_length() + count if a else 0)
        return a << count

    kinds: dict[str, Any] = {"integer": int}
    operations: dict[str, Callable[..., object]] = {
        "DIV destination integer integer": lambda a, b: a // b,
        "AND destination integer integer": lambda a, b: limited(a & b),
        "OR destination integer integer": lambda a, b: limited(a | b),
        "XOR destination integer integer": lambda a, b: limited(a ^ b),
        "SHL destination integer integer": shift_left,
        "SHR destination integer integer": lambda a, count: a >> count,
        "SQRT destination integer": math.isqrt,
        "POWMOD destination integer integer integer": pow,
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
        for role, value in zip(wanted, values):
            if not isinstance(value, kinds[role]):
                raise TypeError(f"INTEGER {name} cannot take {value!r} as its {role}")
        result = operation(*values)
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

    instruction_handlers.setdefault("INTEGER", handle)


install()
