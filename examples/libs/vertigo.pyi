"""The names that a module is given, for type checkers. Import them only under `TYPE_CHECKING`."""

from collections.abc import Callable, MutableMapping
from typing import Any

registers: MutableMapping[str, Any]
immutables: MutableMapping[str, Any]
settings: MutableMapping[str, Any]
comparison_flags: MutableMapping[str, bool]
stacks: MutableMapping[str, list[Any]]
curstack: str
instruction_handlers: dict[str, Callable[[list[str]], object]]
idt: dict[int, Callable[[], object]]

def get_value(word: str, /) -> Any: ...
