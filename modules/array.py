"""The built-in module `array`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    import sys

    def stack(name: str) -> list[Any]:
        if name not in stacks:
            raise NameError(f"there is no stack {name}")
        return stacks[name]

    def position(items: list[Any], index: int) -> int:
        if not -len(items) <= index < len(items):
            raise IndexError(f"there is no item at that index: the stack has {len(items)}")
        return index

    def put(items: list[Any], index: int, value: object) -> None:
        items[position(items, index)] = value

    def fill(items: list[Any], count: int, value: object) -> None:
        if count < 0:
            raise ValueError("the count is negative")
        items[:] = [value] * min(count, sys.maxsize)

    def sort(items: list[Any]) -> None:
        are_numbers = all(isinstance(item, (int, float)) for item in items)
        if not are_numbers and not all(isinstance(item, str) for item in items):
            raise TypeError("the items are not all numbers or all strings")
        if any(item != item for item in items):
            raise ValueError("an item is NaN")
        items.sort()

    def copy(items: list[Any], source: list[Any]) -> None:
        items[:] = list(source)

    kinds: dict[str, Any] = {"integer": int, "value": object}
    operations: dict[str, Callable[..., object]] = {
        "GET destination stack integer": lambda items, index: items[position(items, index)],
        "SET stack integer value": put,
        "FILL stack integer value": fill,
        "SORT stack": sort,
        "REVERSE stack": lambda items: items.reverse(),
        "COPY stack stack": copy,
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
                raise TypeError(f"ARRAY {name} cannot take {value!r} as its {role}")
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

    instruction_handlers.setdefault("ARRAY", handle)


install()
