//! Integers of 64 to 128 bits, as hashes and random number generators use them.

use super::Generator;
use super::operands::Kind;

const POWERS: &[u32] = &[1, 8, 31, 32, 33, 53, 62, 63, 64, 64, 64, 64, 65, 100, 126];
const FACTORS: &[&str] = &[
    "31",
    "1099511628211",
    "6364136223846793005",
    "11400714819323198485",
    "18446744073709551615",
    "-4611686018427387905",
    "-18446744073709551616",
    "47026247687942121848144207491837523525",
];

impl Generator {
    /// Works on a remainder, so that the size of each result is known, and takes a remainder again.
    pub(super) fn wide_arithmetic(&mut self) {
        let state = self.destination_of_exactly(Kind::Integer);
        let modulus = self.wide_modulus();
        if self.chance(70) {
            emit!(self, "MATH MOD {state} {state} {modulus}");
        }
        emit!(self, "MATH MOD second {} {}", self.variable(Kind::Integer), self.wide_modulus());
        emit!(self, "MATH ADD first {state} 0");
        for _ in 0..self.rng.usize(1..=3) {
            let factor = self.pick(FACTORS);
            let other = self.pick(&[factor, factor, "second", "second", "CLI", &state]).to_owned();
            let operator = self.pick(&["MUL", "MUL", "ADD", "MINUS"]);
            match self.chance(80) {
                true => emit!(self, "MATH {operator} first first {other}"),
                false => emit!(self, "MATH {operator} first {other} first"),
            }
            if self.chance(20) {
                self.use_wide("first");
            }
        }
        emit!(self, "MATH MOD {state} first {modulus}");
        if self.chance(50) {
            self.use_wide(&state);
        }
    }

    fn wide_modulus(&mut self) -> i128 {
        let power = 1_i128 << self.pick(POWERS);
        match self.rng.u32(0..10) {
            0..6 => power,
            6..8 => power + self.pick(&[-1, 1, 59]),
            8 => -power,
            _ => self.divisor(),
        }
    }

    /// Reads all the bits of an integer, or its high ones.
    fn use_wide(&mut self, integer: &str) {
        match self.rng.u32(0..8) {
            0 => self.print(integer),
            1 => {
                let (relation, skip) = (self.pick(&["LT", "GT", "EQ", "NEQ"]), self.label());
                let (factor, small) = (self.pick(FACTORS), self.operand(Kind::Number));
                let other = self.pick(&[factor, "second", &small]).to_owned();
                self.jump_if(integer, relation, &other, &skip);
                self.print("second");
                emit!(self, "POINT {skip}");
            }
            2 | 3 => {
                let power = 1_i128 << self.pick(POWERS);
                if self.chance(50) {
                    emit!(self, "MATH MOD second {integer} {power}");
                    emit!(self, "MATH MINUS second {integer} second");
                    emit!(self, "MATH DIV second second {power}");
                } else {
                    emit!(self, "MATH DIV second {integer} {power}");
                }
                emit!(self, "AMATH FLOOR second second");
                self.print("second");
            }
            4 => {
                let operator = self.pick(&["MUL", "ADD", "DIV"]);
                emit!(self, "MATH {operator} {} {integer} 0.5", self.destination(Kind::Float));
            }
            5 => emit!(self, "OPS NOT {} {integer}", self.destination(Kind::Integer)),
            6 => emit!(self, "AMATH ABS second {integer}"),
            _ => {
                emit!(self, "MATH MOD second {integer} {}", self.wide_modulus());
                self.print("second");
            }
        }
    }

    /// A total that outgrows 64 bits, or that turns into a float, part way through a loop.
    pub(super) fn growing_total(&mut self) {
        let (total, passes, top) = (self.counter(), self.counter(), self.label());
        let (term, start) = (self.pick(&FACTORS[..6]), self.pick(&["0", "1", "LIN0", "0.5"]));
        emit!(self, "MATH ADD {total} {start} 0");
        emit!(self, "MATH ADD {passes} LIN0 {}", self.pick(&[1, 12, 25]));
        emit!(self, "POINT {top}");
        emit!(self, "MATH MUL first {passes} {term}");
        emit!(self, "MATH {} {total} {total} first", self.pick(&["ADD", "ADD", "MINUS"]));
        emit!(self, "MATH MINUS {passes} {passes} 1");
        self.jump_if(&passes, "GT", "0", &top);
        self.print(&total);
    }
}
