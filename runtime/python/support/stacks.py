"""The mapping of names to stacks."""

from _vertigo.native import add_stack, create_stack, creation_order
from _vertigo.stack import Stack
from _vertigo.variables import View


class Stacks(View):
    def __init__(self, ignores_case, names):
        super().__init__(ignores_case)
        # What `curstack` is with no stack selected, and then with each one.
        self.names = ["", *names]
        self._numbers = {self._declare(name): number for number, name in enumerate(names)}

    def number(self, key):
        """The program's number for a stack that has been created, or None."""
        number = self._numbers.get(self.spelling(key))
        return number if number is not None and creation_order(number) else None

    def _get(self, key):
        number = self.number(key)
        if number is None:
            raise KeyError(key)
        return self._known.setdefault(self.spelling(key), Stack(number))

    def _set(self, key, items):
        if not isinstance(key, str):
            raise TypeError(f"a stack's name is a string, not {key!r}")
        name = self.spelling(key)
        if name in self._known and self._known[name] is items:
            return
        items = list(items)
        if name in self._known:
            self._known.pop(name)._detach()
        if name not in self._numbers:
            self._numbers[self._declare(name)] = add_stack(name)
            self.names.append(name)
        create_stack(self._numbers[name])
        Stack(self._numbers[name])._replace_from(0, items)

    def _delete(self, key):
        if key not in self:
            raise KeyError(key)
        raise RuntimeError(f"a module can empty the stack {key!r}, but cannot remove it")

    def __iter__(self):
        orders = {name: creation_order(number) for name, number in self._numbers.items()}
        return iter(sorted(filter(orders.get, orders), key=orders.get))
