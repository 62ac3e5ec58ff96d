//! `INTEGER`, on operands of each size that the optimiser holds in a way of its own.

use crate::generate::Generator;
use crate::generate::operands::Kind;

pub const WORD_MASK: &str = "0xFFFFFFFFFFFFFFFF";
const MASKS: &[&str] = &[
    "1",
    "255",
    "0xFFFFFFFF",
    "0xFFFFFFFF",
    "0x7FFFFFFFFFFFFFFF",
    "0x8000000000000000",
    WORD_MASK,
    WORD_MASK,
    "0x10000000000000000",
    "0x1FFFFFFFFFFFFFFFF",
    "0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF",
    "0",
    "-1",
    "-256",
    "-4294967296",
    "-9223372036854775808",
    "-18446744073709551616",
];
const COUNTS: &[u32] = &[0, 1, 1, 3, 7, 13, 31, 32, 33, 62, 63, 63, 64, 64, 65, 127, 128, 200];
const LARGE: &[&str] = &[
    "0x9E3779B97F4A7C15",
    "0x7FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF",
    "0x80000000000000000000000000000000",
    "-170141183460469231731687303715884105728",
    "47026247687942121848144207491837523525",
    "-1606938044258990275541962092341162602522202993782792835301377",
];

impl Generator {
    /// An integer of any size, which may be worked out in `register` so that its range is known.
    pub(super) fn bits(&mut self, register: &str) -> String {
        let source = self.variable(Kind::Integer);
        match self.rng.u32(0..16) {
            0..5 => return source,
            5 => return self.edge_integer().to_string(),
            6 => return self.pick(LARGE).to_owned(),
            7 => return self.boolean(register),
            8 => return self.integer_between(register, -300, 300),
            9 => emit!(self, "INTEGER AND {register} {source} {}", self.pick(MASKS)),
            10 => emit!(self, "MATH ADD {register} {source} {}", self.edge_integer()),
            11 => emit!(self, "MATH MUL {register} {source} {}", self.pick(LARGE)),
            12 | 13 => {
                emit!(self, "MATH MUL {register} {source} {}", LARGE[0]);
                emit!(self, "INTEGER AND {register} {register} {WORD_MASK}");
            }
            _ => {
                let modulus = self.pick(&["9223372036854775807", "-9223372036854775808", "1000"]);
                emit!(self, "MATH MOD {register} {source} {modulus}");
                emit!(self, "MATH MUL {register} {register} {}", self.edge_integer());
            }
        }
        register.to_owned()
    }

    pub(super) fn shift_count(&mut self, register: &str) -> String {
        match self.rng.u32(0..12) {
            0..6 => return self.pick(COUNTS).to_string(),
            6 => return self.boolean(register),
            7 => emit!(self, "INTEGER AND {register} {} 63", self.variable(Kind::Integer)),
            _ => {
                let (low, high) = self.pick(&[(0, 7), (0, 64), (61, 66), (0, 140)]);
                return self.integer_between(register, low, high);
            }
        }
        register.to_owned()
    }

    /// A few operations in a row, of whose result all the bits are read, or only the low ones.
    pub(in crate::generate) fn combine_bits(&mut self) {
        let mut value = self.bits("first");
        for _ in 0..self.pick(&[1, 1, 2, 3]) {
            let operation = self.pick(&["AND", "OR", "XOR", "SHL", "SHR"]);
            let is_shift = operation.starts_with("SH");
            let other = match is_shift {
                true => self.shift_count("second"),
                false if self.chance(40) => self.pick(MASKS).to_owned(),
                false => self.bits("second"),
            };
            let swaps = !is_shift && self.chance(30);
            let operands = if swaps { [other, value] } else { [value, other] };
            self.compute(&format!("INTEGER {operation}"), "first", &operands.join(" "));
            value = "first".to_owned();
        }
        self.use_bits("first");
    }

    pub(super) fn use_bits(&mut self, integer: &str) {
        let result = self.destination_of_exactly(Kind::Integer);
        match self.rng.u32(0..8) {
            0..3 => {
                self.print(integer);
                emit!(self, "MATH MOD {result} {integer} {}", self.divisor());
            }
            3 => emit!(self, "MATH MOD {result} {integer} {}", 1_u128 << self.pick(&[8, 32, 64])),
            4..7 => emit!(self, "INTEGER AND {result} {integer} {}", self.pick(&MASKS[..11])),
            _ => {
                emit!(self, "MATH ADD {result} {integer} 0");
                self.bound(&result, Kind::Integer);
            }
        }
        if self.chance(50) {
            self.print(&result);
        }
    }

    /// Leaves a result on the stack.
    pub(in crate::generate) fn push_bits(&mut self) {
        if Kind::Integer.fits(self.scope.item_kind) {
            let (operation, value) =
                (self.pick(&["AND", "SHR", "DIV"]), self.variable(Kind::Integer));
            emit!(self, "INTEGER {operation} & {value} {}", self.pick(&[1, 7, 63, 64]));
            self.scope.spare += 1;
        }
    }

    pub(in crate::generate) fn divide_integers(&mut self) {
        let dividend = self.bits("first");
        let divisor =
            if self.chance(50) { self.divisor().to_string() } else { self.bits("second") };
        self.unless(&divisor, "EQ", "0", |this| {
            this.compute("INTEGER DIV", "first", &format!("{dividend} {divisor}"));
            this.use_bits("first");
        });
    }

    pub(in crate::generate) fn root_or_modular_power(&mut self) {
        let value = self.bits("first");
        match self.rng.u32(0..4) {
            0 => {
                let exponent = self.integer_between("second", 0, 70);
                let exponent = self.pick(&[&exponent, &exponent, LARGE[0]]);
                let operands = format!("{value} {exponent} {}", self.divisor());
                self.compute_and_use("INTEGER POWMOD", Kind::Integer, &operands);
            }
            // A float's root is wrong first for a number just under a square.
            1 => {
                let near = self.pick(&[1, (1 << 26) - 2, 94_906_264, 3_037_000_497, (1 << 32) - 2]);
                let root = self.integer_between("first", near, near + 4);
                emit!(self, "MATH MUL first {root} {root}");
                emit!(self, "MATH MINUS first first {}", self.rng.u32(0..2));
                self.compute("INTEGER SQRT", "first", "first");
                self.print("first");
            }
            _ => self.unless(&value, "LT", "0", |this| {
                this.compute("INTEGER SQRT", "first", &value);
                this.use_bits("first");
            }),
        }
    }
}
