"""The mappings of names to values: registers, immutables, settings and the flags."""

from __future__ import annotations

from collections.abc import Iterator, MutableMapping
from typing import Any

from _vertigo.native import Place, Table, argument

UNDECLARED = object()


class View(Table, MutableMapping[str, Any]):
    """A live mapping that passes for a dict, and whose keys may ignore letter case."""

    # What `isinstance` falls back on.
    __class__ = property(lambda _: dict)

    def __init__(self, ignores_case: bool) -> None:
        self._ignores_case = ignores_case
        self._spellings: dict[str, str] = {}

    def _fold(self, key: str) -> str:
        return key.lower() if self._ignores_case and isinstance(key, str) else key

    def spelling(self, key: str) -> str:
        """The key as it was first declared."""
        return self._spellings.get(self._fold(key), key)

    def _declare(self, key: str) -> str:
        return self._spellings.setdefault(self._fold(key), key)

    def let_go(self) -> None:
        """Drops what it holds, at the end, since the garbage collector cannot see all of it."""
        self._known.clear()

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __reversed__(self) -> Iterator[str]:
        return reversed(list(self))

    def __repr__(self) -> str:
        return repr(self.copy())

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)

    def __or__(self, other: dict[str, Any]) -> dict[str, Any]:
        return self.copy() | other

    def __ror__(self, other: dict[str, Any]) -> dict[str, Any]:
        return other | self.copy()

    def __ior__(self, other: dict[str, Any]) -> View:
        self.update(other)
        return self

    def copy(self) -> dict[str, Any]:
        return dict(self.items())

    def setdefault(self, key: str, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self[key]


class Variables(View):
    """The program keeps those that it names. The rest, which only modules can reach, are here."""

    def __init__(self, ignores_case: bool, places: dict[str, Place]) -> None:
        super().__init__(ignores_case)
        self._places = {self._declare(name): place for name, place in places.items()}
        self._known.update(self._places)
        self._added: dict[str, Any] = {}

    def let_go(self) -> None:
        super().let_go()
        self._added.clear()

    def place(self, key: str) -> Place | None:
        """Where the program keeps it, or None."""
        return self._places.get(self.spelling(key))

    def _get(self, key: str) -> Any:
        if place := self.place(key):
            self._known[key] = place
            value = place.read(UNDECLARED)
        else:
            value = self._added.get(self.spelling(key), UNDECLARED)
        if value is UNDECLARED:
            raise KeyError(key)
        return value

    def _set(self, key: str, value: Any) -> None:
        if place := self.place(key):
            self._known[key] = place
            place.write(value)
        else:
            self._added[self._declare(key)] = value

    def _delete(self, key: str) -> None:
        if key not in self:
            raise KeyError(key)
        if self.place(key):
            raise RuntimeError(f"a module cannot remove {key!r}, which the program uses")
        del self._added[self.spelling(key)]

    def __iter__(self) -> Iterator[str]:
        return iter([name for name in self._places if name in self] + list(self._added))


class Registers(Variables):
    """There is no end of `LIN` registers, so only those that have an argument are listed."""

    def _get(self, key: str) -> Any:
        try:
            return super()._get(key)
        except KeyError:
            index = self._argument_index(key)
            if index is None:
                raise KeyError(key) from None
        return argument(min(index, 2**32))

    def _argument_index(self, key: object) -> int | None:
        if not isinstance(key, str) or self._fold(key[:3]) != self._fold("LIN"):
            return None
        digits = key[3:]
        is_index = digits.isascii() and digits.isdigit() and digits == str(int(digits))
        return int(digits) if is_index else None

    def __iter__(self) -> Iterator[str]:
        names = dict.fromkeys(super().__iter__())
        index = 0
        while argument(index) is not None:
            names[self.spelling(f"LIN{index}")] = None
            index += 1
        return iter(names)
