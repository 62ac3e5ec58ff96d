//! `AMATH`, on operands within each operation's domain.

use super::Generator;
use super::operands::Kind;

/// Each operation gives a float between these two exclusive bounds on its operand.
const REAL_FUNCTIONS: &[(&str, &str, &str)] = &[
    ("SQRT", "-5e-324", "1e300"),
    ("SQRT", "0", "1e300"),
    ("SIN", "-1e300", "1e300"),
    ("COS", "-1e300", "1e300"),
    ("TAN", "-1e300", "1e300"),
    ("ATAN", "-1e300", "1e300"),
    ("ASIN", "-1", "1"),
    ("ACOS", "-1", "1"),
    ("LOG", "0", "1e999"),
    ("LOG10", "0", "1e999"),
    ("EXP", "-1000", "700"),
];

impl Generator {
    pub(super) fn real_function(&mut self) {
        let kind = self.numeric_kind();
        let value = self.operand(kind);
        match self.rng.u32(0..10) {
            0..2 => emit!(self, "AMATH ABS {} {value}", self.destination(kind)),
            2 => {
                let other = self.operand(kind);
                emit!(self, "AMATH ATAN2 {} {value} {other}", self.destination(Kind::Float));
            }
            _ => {
                let (operation, low, high) = self.pick(REAL_FUNCTIONS);
                self.if_between(&value, low, high, |this| {
                    emit!(this, "AMATH {operation} {} {value}", this.destination(Kind::Float));
                });
            }
        }
    }

    pub(super) fn integer_function(&mut self) {
        let kind = self.numeric_kind();
        let (value, other) = (self.operand(kind), self.operand(Kind::Integer));
        self.if_between(&value, "-1e30", "1e30", |this| match this.rng.u32(0..10) {
            0..6 => {
                let rounding = this.pick(&["FLOOR", "CEIL", "ROUND"]);
                emit!(this, "AMATH {rounding} {} {value}", this.destination(Kind::Integer));
            }
            6 => {
                let digits = this.rng.i32(-2..4);
                emit!(this, "AMATH ROUND {} {value} {digits}", this.destination(kind));
            }
            7 => {
                emit!(this, "MATH MOD first {other} 25");
                emit!(this, "AMATH FACTORIAL {} first", this.destination(Kind::Integer));
            }
            _ => {
                let result = this.destination_of_exactly(Kind::Integer);
                emit!(this, "AMATH {} {result} {value} {other}", this.pick(&["GCD", "LCM"]));
                this.bound(&result, Kind::Integer);
            }
        });
    }

    pub(super) fn complex_function(&mut self) {
        let (real, imaginary) = (self.operand(Kind::Number), self.operand(Kind::Number));
        let complex = self.destination(Kind::Any);
        if self.chance(70) {
            emit!(self, "AMATH COMPLEX {complex} {real} {imaginary}");
        } else {
            emit!(self, "MATH POW {complex} {} 0.5", self.rng.i32(-9..0));
        }
        if self.chance(30) {
            emit!(self, "AMATH CONJUGATE {complex} {complex}");
        }
        let part = self.pick(&["REALPART", "IMAGPART", "MAGNITUDE", "PHASE", "ABS"]);
        emit!(self, "AMATH {part} {} {complex}", self.destination(Kind::Float));
    }
}
