"""Prints COUNT cases drawn with SEED, each with CPython's result, for cpython.rs to check."""

import math
import operator
import random
import re
import signal
import struct
import sys

EDGE_BITS = [0, 1, 31, 32, 52, 53, 54, 62, 63, 64, 65, 127, 128, 129, 1023, 1024, 1074]
EDGE_FLOATS = [
    0.0,
    0.5,
    1.0,
    2.0,
    1e-5,
    1e-4,
    1e15,
    1e16,
    1e22,
    1e23,
    709.782712893384,
    745.1332191019411,
    5e-324,
    sys.float_info.min,
    sys.float_info.max,
    math.pi,
    math.inf,
    math.nan,
]
DECIMAL = re.compile(r"-?[0-9]+")
HEXADECIMAL = re.compile(r"-?0[xX][0-9a-fA-F]+")
FLOAT = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")


def one_of(*makers):
    return random.choice(makers)()


def integer():
    return random.choice([1, -1]) * one_of(
        lambda: random.randrange(12),
        lambda: random.getrandbits(random.randrange(1, 70)),
        lambda: random.getrandbits(random.randrange(1, 1200)),
        lambda: random.getrandbits(random.choice([140, 140, 140, 5000])),
        lambda: 2 ** random.choice(EDGE_BITS) + random.randint(-2, 2),
        # At or beside a tie between two floats, the last of which is the limit of their range.
        lambda: ((random.getrandbits(54) | 1) << random.randrange(980)) + random.randint(-1, 1),
        lambda: ((2**54 - 1) << random.choice([10, 970, 1200])) + random.randint(-1, 1),
        lambda: random.randrange(100) * 5 * 10 ** random.randrange(30),
    )


def real():
    return random.choice([1, -1]) * one_of(
        lambda: random.choice(EDGE_FLOATS),
        lambda: math.nextafter(random.choice(EDGE_FLOATS), random.choice([0, math.inf])),
        lambda: struct.unpack("d", random.randbytes(8))[0],
        lambda: random.random() * 10 ** random.randint(-8, 20),
        lambda: round(random.uniform(0, 10), random.randrange(5)),
        lambda: math.ldexp(random.getrandbits(random.randrange(1, 54)), random.randint(-12, 12)),
        lambda: math.ldexp(random.random(), -random.randint(1015, 1075)),
        lambda: 2.0 ** min(random.choice(EDGE_BITS), 1023),
    )


def number():
    return random.random() < 0.5 if random.random() < 0.04 else one_of(integer, real)


def complex_number():
    return complex(real(), one_of(real, real, float))


def string():
    alphabet = ["'", '"', "\\", "a", "Ω", "\ufffd", "😀", chr(random.randrange(256))]
    return "".join(random.choices(alphabet, k=random.randrange(5)))


def anything():
    return one_of(number, number, complex_number, string, lambda: None)


def mostly(maker):
    return maker() if random.random() < 0.95 else anything()


def near(value):
    """A value that is equal or nearly so, perhaps of another kind."""
    try:
        return one_of(
            lambda: value, lambda: float(value), lambda: complex(value), lambda: int(value) + 1
        )
    except (TypeError, ValueError, OverflowError):
        return value


def one():
    return [mostly(number)]


def two():
    left = mostly(number)
    return [left, near(left) if random.random() < 0.15 else mostly(number)]


def any_two():
    left = anything()
    return random.sample([left, one_of(anything, lambda: near(left))], 2)


def one_complex():
    return [mostly(complex_number)]


def base_and_exponent():
    base, exponent = two()
    if isinstance(base, int) and isinstance(exponent, int) and abs(base) > 1 and exponent > 0:
        exponent %= 2 + 3000 // base.bit_length()
    return [base, exponent]


def value_and_digits():
    value = mostly(number)
    few = one_of(lambda: random.randint(-30, 30), lambda: random.uniform(-330, 330))
    # For an integer, CPython would raise 10 to however many digits it is given.
    return [value, few if isinstance(value, int) or random.random() < 0.9 else mostly(number)]


def factorial_operand():
    value = mostly(number)
    return [value % 400 if isinstance(value, int) and 400 < value < 2**63 else value]


def word():
    pieces = ["0", "1", "9", "-", "+", ".", "e", "E", "0x", "f", "_", "inf", "nan", " ", "٣"]
    return [
        one_of(
            lambda: "".join(random.choices(pieces, k=random.randrange(6))),
            lambda: repr(number()),
            lambda: hex(integer()),
            lambda: f"{real():.{random.randrange(40)}e}",
            lambda: f"{integer()}.{abs(integer())}e{random.randint(-400, 400)}",
        )
    ]


def is_number(value):
    return isinstance(value, (int, float))


def taking(accepts, refusal, function):
    """Narrows a function to the kinds of operand that the language allows it."""

    def narrowed(*operands):
        if not all(map(accepts, operands)):
            raise refusal
        return function(*operands)

    return narrowed


def arithmetic(function):
    return taking(is_number, ArithmeticError, function)


def on_numbers(function):
    return taking(is_number, TypeError, function)


def on_complex(function):
    return taking(lambda value: isinstance(value, complex), TypeError, function)


def compare(left, right):
    return -1 if left < right else 1 if left > right else 0 if left == right else None


def parse(text):
    if DECIMAL.fullmatch(text):
        return int(text)
    if HEXADECIMAL.fullmatch(text):
        return int(text, 16)
    return float(text) if FLOAT.fullmatch(text) else None


def magnitude(value):
    # With a NaN part, `abs` mistakes an earlier operation's errno for its own. This resets it.
    math.sqrt(1.0)
    return abs(value)


def on_integers(function):
    return taking(lambda value: isinstance(value, int), TypeError, lambda *it: +function(*it))


def text():
    # Long ones have marks, and the rest have edges of case and of white space.
    length = random.choice([0, 1, 3, 8, 20, 150])
    return "".join(random.choices(random.choice(["ab", "aB \t", "aéΣß \x1cİ😀"]), k=length))


def part():
    return text()[: random.randrange(3)]


def small():
    return random.choice([random.randint(-25, 25), random.randint(-160, 160)])


def bound():
    return random.choice([small(), small(), None, 10**30, -(10**30)])


def drawing(*makers):
    return lambda: [make() for make in makers]


def pad(value, width):
    return value.rjust(width) if width > 0 else value.ljust(-width)


FROM_MATH = "Sin Cos Tan Asin Acos Atan Log Log10 Exp Sqrt Floor Ceil".split()
OPERATIONS = [
    *2
    * [
        ("Add", two, arithmetic(operator.add)),
        ("Subtract", two, arithmetic(operator.sub)),
        ("Multiply", two, arithmetic(operator.mul)),
        ("Divide", two, arithmetic(operator.truediv)),
        ("Modulo", two, arithmetic(operator.mod)),
        ("Power", base_and_exponent, arithmetic(operator.pow)),
        ("RoundTo", value_and_digits, on_numbers(lambda x, digits: round(x, int(digits)))),
    ],
    *[(name, one, on_numbers(getattr(math, name.lower()))) for name in FROM_MATH],
    ("Abs", one, magnitude),
    ("Round", one, round),
    ("Factorial", factorial_operand, math.factorial),
    ("Atan2", two, on_numbers(math.atan2)),
    ("Complex", two, on_numbers(complex)),
    ("Gcd", two, on_numbers(lambda x, y: math.gcd(int(x), int(y)))),
    ("Lcm", two, on_numbers(lambda x, y: math.lcm(int(x), int(y)))),
    ("RealPart", one_complex, on_complex(lambda z: z.real)),
    ("ImagPart", one_complex, on_complex(lambda z: z.imag)),
    ("Conjugate", one_complex, on_complex(complex.conjugate)),
    ("Magnitude", one_complex, on_complex(magnitude)),
    ("Phase", one_complex, on_complex(lambda z: math.atan2(z.imag, z.real))),
    ("IntegerDiv", two, on_integers(operator.floordiv)),
    ("IntegerAnd", two, on_integers(operator.and_)),
    ("IntegerOr", two, on_integers(operator.or_)),
    ("IntegerXor", two, on_integers(operator.xor)),
    ("IntegerShl", lambda: [*one(), small()], on_integers(operator.lshift)),
    ("IntegerShr", lambda: [*one(), small()], on_integers(operator.rshift)),
    ("IntegerSqrt", one, on_integers(math.isqrt)),
    ("IntegerPowmod", lambda: [*one(), *two()], on_integers(pow)),
    ("TextAt", drawing(text, small), operator.getitem),
    ("TextSlice", drawing(text, bound, bound), lambda it, start, end: it[start:end]),
    ("TextFindFrom", drawing(text, part, small), str.find),
    ("TextReplace", drawing(text, part, part), str.replace),
    ("TextRepeat", drawing(part, small), operator.mul),
    ("TextUpper", drawing(text), str.upper),
    ("TextLower", drawing(text), str.lower),
    ("TextTrim", drawing(text), str.strip),
    ("TextPad", drawing(text, small), pad),
    ("TextFixed", lambda: [*one(), abs(small())], on_numbers(lambda x, it: f"{x:.{it}f}")),
    ("Compare", two, compare),
    ("Compare", any_two, compare),
    ("Equal", any_two, operator.eq),
    ("Truth", lambda: [anything()], bool),
    ("Repr", lambda: [anything()], lambda value: value),
    ("Repr", lambda: [real()], lambda value: value),
    ("Parse", word, parse),
]


def bits(value):
    return struct.unpack("Q", struct.pack("d", value))[0]


def encode(value):
    if value is None:
        return "none"
    if isinstance(value, bool):
        return f"bool {value}"
    if isinstance(value, int):
        return f"int {value:#x}"
    if isinstance(value, float):
        return f"float {bits(value)}"
    if isinstance(value, complex):
        return f"complex {bits(value.real)} {bits(value.imag)}"
    return " ".join(["str", *(str(ord(character)) for character in value)])


def main(count, seed):
    # A case that never ends must not hang the test that reads these.
    signal.alarm(300 + count // 100)
    random.seed(seed)
    sys.set_int_max_str_digits(0)
    for _ in range(count):
        name, make_operands, function = random.choice(OPERATIONS)
        operands = make_operands()
        try:
            expected = repr(function(*operands))
        except (ArithmeticError, IndexError, TypeError, ValueError) as error:
            expected = type(error).__name__
        print("\t".join([expected, name, *map(encode, operands)]))


main(*map(int, sys.argv[1:]))
