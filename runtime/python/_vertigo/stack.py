"""A live view of one stack, which behaves as a list whose last item is the top."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, MutableSequence
from typing import Any, SupportsIndex

from _vertigo.native import NativeStack

set_class = vars(object)["__class__"].__set__


def comparison(compare: Callable[[Any, Any], Any]) -> Any:
    def method(self: Stack, other: object) -> Any:
        if not isinstance(other, list):
            return NotImplemented
        if len(self) != len(other) and compare in (operator.eq, operator.ne):
            return compare is operator.ne
        return compare(list(self), list(other))

    return method


class Stack(NativeStack, MutableSequence[Any]):
    __slots__ = ("_items",)

    # What `isinstance` falls back on.
    __class__ = property(lambda _: list)

    __eq__, __ne__ = comparison(operator.eq), comparison(operator.ne)
    __lt__, __le__ = comparison(operator.lt), comparison(operator.le)
    __gt__, __ge__ = comparison(operator.gt), comparison(operator.ge)

    def _get_slice(self, part: slice) -> list[Any]:
        return [self[position] for position in range(len(self))[part]]

    def _set_slice(self, part: slice, items: Iterable[Any]) -> None:
        items = list(items)
        positions = range(len(self))[part]
        if len(items) == len(positions):
            for position, item in zip(positions, items):
                self[position] = item
        elif positions.step == 1:
            self._replace_from(positions.start, items + self[positions.start + len(positions) :])
        else:
            raise ValueError(f"cannot assign {len(items)} items to a slice of {len(positions)}")

    def _delete_slice(self, part: slice) -> None:
        if positions := range(len(self))[part]:
            lowest = min(positions[0], positions[-1])
            kept = [self[it] for it in range(lowest, len(self)) if it not in positions]
            self._replace_from(lowest, kept)

    def _replace_from(self, position: int, items: list[Any]) -> None:
        for _ in range(len(self) - position):
            self.pop()
        self.extend(items)

    def _stand_for(self, items: list[Any]) -> None:
        self._items = items
        set_class(self, ListView)

    def __repr__(self) -> str:
        return repr(self.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self.copy(),)

    def __add__(self, other: object) -> list[Any]:
        return self.copy() + list(other) if isinstance(other, list) else NotImplemented

    def __radd__(self, other: object) -> list[Any]:
        return other + self.copy() if isinstance(other, list) else NotImplemented

    def __mul__(self, count: int) -> list[Any]:
        return self.copy() * count

    __rmul__ = __mul__

    def __imul__(self, count: int) -> Stack:
        self[:] = self * count
        return self

    def copy(self) -> list[Any]:
        return [self[position] for position in range(len(self))]

    def sort(self, *, key: Any = None, reverse: bool = False) -> None:
        self[:] = sorted(self, key=key, reverse=reverse)


class ListView(Stack):
    """A view whose items are in a list: one just assigned to its stack, or its former items."""

    __slots__ = ()

    def _settle(self) -> None:
        items, self._items = self._items, []
        set_class(self, Stack)
        self.extend(items)

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        return self._items[index]

    def __setitem__(self, index: Any, item: Any) -> None:
        self._items[index] = item

    def __delitem__(self, index: Any) -> None:
        del self._items[index]

    def append(self, item: Any) -> None:
        self._items.append(item)

    def insert(self, index: SupportsIndex, item: Any) -> None:
        self._items.insert(index, item)

    def pop(self, index: SupportsIndex = -1) -> Any:
        return self._items.pop(index)
