"""The built-in module `text`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import re
    from decimal import Decimal

    def stack(name: str) -> list[Any]:
        if name not in stacks:
            raise NameError(f"there is no stack {name}")
        return stacks[name]

    def repeat(string: str, count: int) -> str:
        try:
            return string * count if string and count > 0 else ""
        except OverflowError:
            raise MemoryError("the string would be too long") from None

    def code(character: str) -> int:
        if len(character) != 1:
            raise ValueError(f"{character!r} is not one character")
        return ord(character)

    def char(point: int) -> str:
        if not 0 <= point <= 0x10FFFF or 0xD800 <= point <= 0xDFFF:
            raise ValueError("no Unicode character has that code")
        return chr(point)

    def number(string: str) -> int | float | None:
        # Python counts ASCII's four separators as white space, where `IN` does not.
        if re.search(r"[\x1c-\x1f]", string):
            return None
        word = string.strip().removeprefix("+")
        if re.fullmatch(r"-?[0-9]+", word):
            return int(Decimal(word))  # `int` alone limits the number of digits.
        if re.fullmatch(r"-?0[xX][0-9a-fA-F]+", word):
            return int(word, 16)
        if re.fullmatch(r"-?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?", word):
            return float(word)
        return None

    def fixed(value: float, digits: int) -> str:
        if not 0 <= digits <= 1000:
            raise ValueError("the digits must be 0 to 1000")
        return format(value, f".{digits:d}f")

    def pad(value: object, width: int, fill: str = " ") -> str:
        text = str(value)
        padding = repeat(chr(code(fill)), abs(width) - len(text))
        return padding + text if width > 0 else text + padding

    def split(items: list[Any], string: str, separator: str | None = None) -> None:
        items[:] = list(string) if separator == "" else string.split(separator)

    kinds: dict[str, Any] = {
        "string": str,
        "integer": int,
        "number": (int, float),
        "bound": (int, type(None)),
        "value": object,
    }
    operations: dict[str, Callable[..., object]] = {
        "AT destination string integer": lambda string, index: string[index],
        "SLICE destination string bound bound": lambda string, start, end: string[start:end],
        "FIND destination string string": str.find,
        "FIND destination string string integer": str.find,
        "REPLACE destination string string string": str.replace,
        "REPEAT destination string integer": repeat,
        "UPPER destination string": str.upper,
        "LOWER destination string": str.lower,
        "TRIM destination string": str.strip,
        "CODE destination string": code,
        "CHAR destination integer": char,
        "NUMBER destination string": number,
        "FIXED destination number integer": fixed,
        "PAD destination value integer": pad,
        "PAD destination value integer string": pad,
        "SPLIT stack string": split,
        "SPLIT stack string string": split,
        "JOIN destination stack string": lambda items, separator: separator.join(map(str, items)),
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
                raise TypeError(f"TEXT {name} cannot take {value!r} as its {role}")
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

    instruction_handlers.setdefault("TEXT", handle)


install()
