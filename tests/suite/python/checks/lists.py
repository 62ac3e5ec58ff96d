"""Does the same things to a stack and to a list, and prints how many it has compared."""

import copy
import itertools
import pickle
import random

BOUNDS = [None, -9, -2, 0, 1, 4, 9]
SLICES = list(itertools.starmap(slice, itertools.product(BOUNDS, BOUNDS, [None, 2, -1, -3])))
INDEXES = [-6, -5, -1, 0, 2, 4, 5, True, "0", 1.0]

OPERATIONS = [
    *(f"r = s[{it!r}]" for it in SLICES + INDEXES),
    *(f"del s[{it!r}]" for it in SLICES + INDEXES),
    *(f"s[{it!r}] = {items}" for it in SLICES + INDEXES for items in ["[]", "'xyz'"]),
    *(f"r = s.pop({it!r}); s.insert({it!r}, 'x')" for it in INDEXES),
    *(f"r = s {it} [3, 1], [3, 1, 4, 1, 5] {it} s, s {it} s" for it in "== != < <= > >= +".split()),
    *"""s.insert(-99, 0); s.insert(99, 2.5); s.append(None)
s[1:2] = s
s.extend(s)
s += (1, 2)
s *= 2
r = s * 2, 2 * s
r = s + (1,)
s.sort(key=lambda it: -it, reverse=True)
s.reverse(); r = list(reversed(s))
s.remove(1)
s.remove(7)
s.clear(); r = bool(s); s.pop()
r = s.index(1, 2), s.count(1), 4 in s, len(s), sum(s), repr(s), str(s), s == (3, 1, 4, 1, 5)
r = s.copy(), copy.copy(s), copy.deepcopy(s), pickle.loads(pickle.dumps(s))
r = hash(s)
random.Random(1).shuffle(s)
a, *r = s""".split("\n"),
]


def outcome(operation, sequence):
    names = {"s": sequence, "r": None, "copy": copy, "pickle": pickle, "random": random}
    try:
        exec(operation, names)
    except Exception as error:
        names["r"] = type(error)
    return repr(names["r"]), list(sequence)


for operation in OPERATIONS:
    expected = outcome(operation, [3, 1, 4, 1, 5])
    stacks["native"][:] = stacks["assigned"] = [3, 1, 4, 1, 5]
    for name, stack in stacks.items():
        ours = outcome(operation, stack)
        assert ours == expected, (name, operation, ours, expected)
print(len(OPERATIONS), "agree")
