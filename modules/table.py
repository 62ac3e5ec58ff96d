"""The built-in module `table`, for the Python interpreter. See docs/modules.md."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from vertigo import curstack, get_value, instruction_handlers, registers, stacks


# The interpreter's handlers cannot see a module's top-level names, so all is in one function.
def install() -> None:
    tables: dict[str, dict[object, object]] = {}

    def stack(name: str) -> list[Any]:
        if name not in stacks:
            raise NameError(f"there is no stack {name}")
        return stacks[name]

    def fold(name: str) -> str:
        # A table's name ignores letter case in the dialects where a register's does.
        return name.lower() if "oDa" in registers else name

    def table(name: str) -> dict[object, object]:
        if fold(name) not in tables:
            raise NameError(f"there is no table {name}")
        return tables[fold(name)]

    def usable(key: object) -> object:
        if key != key:
            raise ValueError("a key cannot be NaN")
        return key

    def keys(items: list[Any], entries: dict[object, object]) -> None:
        items[:] = list(entries)

    finders: dict[str, Callable[[str], object]] = {"stack": stack, "table": table, "name": fold}
    kinds: dict[str, Any] = {"key": (int, float, str), "value": object}
    operations: dict[str, Callable[..., object]] = {
        "NEW name": lambda name: tables.update({name: {}}),
        "SET table key value": lambda entries, key, value: entries.update({usable(key): value}),
        "DELETE table key": lambda entries, key: entries.pop(usable(key), None),
        "GET destination table key": lambda entries, key: entries[usable(key)],
        "GET destination table key value": lambda entries, key, it: entries.get(usable(key), it),
        "HAS destination table key": lambda entries, key: int(usable(key) in entries),
        "SIZE destination table": len,
        "KEYS stack table": keys,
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
        named = [finders[role](word) for role, word in operands if role in finders]
        for role, value in zip(wanted, values):
            if not isinstance(value, kinds[role]):
                raise TypeError(f"TABLE {name} cannot take {value!r} as its {role}")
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

    instruction_handlers.setdefault("TABLE", handle)


install()
