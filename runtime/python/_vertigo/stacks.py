"""The mapping of names to stacks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from _vertigo.native import add_stack, create_stack, creation_order, remove_stack
from _vertigo.stack import ListView, Stack
from _vertigo.variables import View


class Stacks(View):
    def __init__(self, ignores_case: bool, names: list[str]) -> None:
        super().__init__(ignores_case)
        # What `curstack` is with no stack selected, and then with each one.
        self.names = ["", *names]
        # The views of the stacks that have been assigned a list during this request.
        self.assigned: dict[str, ListView] = {}
        self._numbers = {self._declare(name): number for number, name in enumerate(names)}

    def number(self, key: str) -> int | None:
        """The program's number for a stack that has been created, or None."""
        number = self._numbers.get(self.spelling(key))
        return number if number is not None and creation_order(number) else None

    def _get(self, key: str) -> Any:
        number = self.number(key)
        if number is None:
            raise KeyError(key)
        return self._known.setdefault(self.spelling(key), Stack(number))

    def _set(self, key: object, items: Iterable[Any]) -> None:
        if not isinstance(key, str):
            raise TypeError(f"a stack's name is a string, not {key!r}")
        name = self.spelling(key)
        if name in self._known and self._known[name] is items:
            return
        # The module may go on changing its list, as after `top = stacks[name] = []`.
        items = items if type(items) is list else list(items)
        if name not in self._numbers:
            self._numbers[self._declare(name)] = add_stack(name)
            self.names.append(name)
        self._empty(name)
        create_stack(self._numbers[name])
        self.assigned[name] = self[name]
        self.assigned[name]._stand_for(items)

    def _delete(self, key: str) -> None:
        number = self.number(key)
        if number is None:
            raise KeyError(key)
        self._empty(self.spelling(key))
        remove_stack(number)

    def _empty(self, name: str) -> None:
        """A view that a module still holds keeps the items, as a list would."""
        view = self._known.pop(name, None)
        if self.assigned.pop(name, None) is None and view is not None:
            view._stand_for(view.copy())
        Stack(self._numbers[name]).clear()

    def let_go(self) -> None:
        super().let_go()
        self.assigned.clear()

    def settle(self) -> None:
        """Gives the program the items of the lists that have been assigned."""
        while self.assigned:
            self.assigned.popitem()[1]._settle()

    def __iter__(self) -> Iterator[str]:
        orders = {name: creation_order(number) for name, number in self._numbers.items()}
        return iter(sorted(filter(orders.get, orders), key=orders.__getitem__))
