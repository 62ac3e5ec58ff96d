//! `MATH` and `OPS`, with the guards that keep them from failing and their results from growing.

use super::Generator;
use super::operands::Kind;

/// Results beyond one of these are replaced. All are far below the largest float.
const BOUNDS: &[&str] =
    &["1000", "4294967296", "9007199254740999", "9223372036854775807", "1e19", "1e25", "1e60"];

impl Generator {
    /// Two operands on which `MATH` gives that kind, and a destination that is often the first.
    fn operation(&mut self, kind: Kind) -> [String; 3] {
        let destination = self.destination_of_exactly(kind);
        let left = if self.chance(40) { destination.clone() } else { self.operand(kind) };
        let mixes = kind == Kind::Float && self.chance(30);
        let right = self.operand(if mixes { Kind::Number } else { kind });
        if self.chance(20) { [destination, right, left] } else { [destination, left, right] }
    }

    pub(super) fn add_or_subtract(&mut self) {
        let kind = self.numeric_kind();
        let [result, left, right] = self.operation(kind);
        emit!(self, "MATH {} {result} {left} {right}", self.pick(&["ADD", "ADD", "MINUS"]));
        // A sum of two variables can double at each pass.
        let is_literal = |operand: &String| operand.parse::<f64>().is_ok();
        if !is_literal(&left) && !is_literal(&right) && self.chance(70) {
            self.bound(&result, kind);
        }
    }

    pub(super) fn multiply(&mut self) {
        let kind = self.numeric_kind();
        let [result, left, right] = self.operation(kind);
        emit!(self, "MATH MUL {result} {left} {right}");
        self.bound(&result, kind);
    }

    pub(super) fn modulo(&mut self) {
        let kind = self.numeric_kind();
        let dividend = self.operand(kind);
        self.with_divisor(kind, |this, divisor| {
            emit!(this, "MATH MOD {} {dividend} {divisor}", this.destination(kind));
        });
    }

    pub(super) fn divide(&mut self) {
        let kind = self.numeric_kind();
        let dividend = self.operand(kind);
        self.with_divisor(kind, |this, divisor| {
            emit!(this, "MATH DIV {} {dividend} {divisor}", this.destination(Kind::Float));
        });
    }

    pub(super) fn power(&mut self) {
        let kind = self.numeric_kind();
        let base = self.operand(kind);
        self.if_between(&base, "-1e20", "1e20", |this| {
            emit!(this, "MATH MOD first {} 5", this.variable(Kind::Integer));
            let exponent = this.pick(&["0", "1", "2", "2", "3", "first"]);
            let result = this.destination_of_exactly(kind);
            emit!(this, "MATH POW {result} {base} {exponent}");
            this.bound(&result, kind);
        });
        if self.chance(40) {
            emit!(self, "MATH MOD first {} {}", self.variable(Kind::Integer), self.pick(&[5, 70]));
            emit!(
                self,
                "MATH POW {} {} first",
                self.destination(Kind::Integer),
                self.pick(&[2, -1])
            );
        }
        self.if_between(&base, "0.001", "1e20", |this| {
            let exponent = this.pick(&["-1", "-2", "0.5", "2.0", "-1.5"]);
            emit!(this, "MATH POW {} {base} {exponent}", this.destination(Kind::Float));
        });
    }

    /// Takes off the remainder and then divides, which gives a whole float.
    pub(super) fn divide_exactly(&mut self) {
        let number = self.whole_number();
        self.with_divisor(Kind::Integer, |this, divisor| {
            emit!(this, "MATH MOD first {number} {divisor}");
            emit!(this, "MATH MINUS {number} {number} first");
            emit!(this, "MATH DIV {number} {number} {divisor}");
            if this.chance(50) {
                let sum = this.destination_of_exactly(Kind::Number);
                emit!(this, "MATH ADD {sum} {sum} first");
            }
        });
    }

    /// A step like the Collatz sequence's.
    pub(super) fn divide_if_multiple(&mut self) {
        let number = self.whole_number();
        let (other, end) = (self.label(), self.label());
        let divisor = if self.chance(70) { self.pick(&[2, 2, 3, -2]) } else { self.divisor() };
        emit!(self, "MATH MOD first {number} {divisor}");
        self.jump_if("first", "NEQ", "0", &other);
        emit!(self, "MATH DIV {number} {number} {divisor}");
        emit!(self, "JUMP {end}");
        emit!(self, "POINT {other}");
        emit!(self, "MATH MUL {number} {number} {}", self.pick(&[3, 3, 5, -3, -1, 0, 1_000_001]));
        emit!(self, "MATH ADD {number} {number} {}", self.pick(&[1, 1, 0, -1]));
        self.bound(&number, Kind::Integer);
        emit!(self, "POINT {end}");
    }

    /// A register that may hold a float, and often has just been given an integer.
    fn whole_number(&mut self) -> String {
        let start = self.operand(Kind::Integer);
        let number = self.destination_of_exactly(Kind::Number);
        if self.chance(40) {
            emit!(self, "MATH ADD {number} {start} 0");
        }
        number
    }

    pub(super) fn divide_and_floor(&mut self) {
        let mut dividend = self.variable(Kind::Integer);
        if self.chance(40) {
            let bounded = self.counter();
            emit!(self, "MATH MOD {bounded} {dividend} {}", self.pick(&[1000, -100_003]));
            dividend = bounded;
        }
        self.with_divisor(Kind::Integer, |this, divisor| {
            emit!(this, "MATH DIV first {dividend} {divisor}");
            let rounding = this.pick(&["FLOOR", "FLOOR", "FLOOR", "CEIL", "ROUND"]);
            emit!(this, "AMATH {rounding} first first");
            if this.chance(50) {
                emit!(this, "MATH MUL first first {divisor}");
                emit!(this, "MATH MINUS first {dividend} first");
            }
            emit!(this, "MATH ADD {} first 0", this.destination(Kind::Integer));
        });
    }

    pub(super) fn multiply_modulo(&mut self) {
        let [result, left, right] = self.operation(Kind::Integer);
        self.with_divisor(Kind::Integer, |this, divisor| {
            emit!(this, "MATH MUL first {left} {right}");
            if this.chance(40) {
                emit!(this, "MATH ADD first first {}", this.operand(Kind::Integer));
            }
            emit!(this, "MATH MOD {result} first {divisor}");
        });
    }

    /// Remainders have known ranges, from which the optimiser decides what can overflow.
    pub(super) fn compute_from_remainders(&mut self) {
        for scratch in ["first", "second"] {
            let divisor = if self.chance(50) { self.edge_integer() } else { self.divisor() };
            emit!(self, "MATH MOD {scratch} {} {divisor}", self.variable(Kind::Integer));
        }
        for _ in 0..self.rng.usize(1..=3) {
            let literal = self.integer().to_string();
            let right = self.pick(&["second", "second", &literal]).to_owned();
            emit!(self, "MATH {} first first {right}", self.pick(&["ADD", "MINUS", "MUL"]));
        }
        emit!(self, "MATH MOD {} first {}", self.destination(Kind::Integer), self.divisor());
        if self.chance(40) {
            self.print("first");
        }
    }

    /// Keeps the lesser or the greater of two numbers, which the optimiser does without a branch.
    pub(super) fn keep_extreme(&mut self) {
        let kind = self.numeric_kind();
        let (other, kept) = (self.register(kind), self.destination_of_exactly(kind));
        let (relation, skip) = (self.pick(&["LT", "GT"]), self.label());
        let [left, right] = if self.chance(50) { [&other, &kept] } else { [&kept, &other] };
        self.jump_if(left, relation, right, &skip);
        self.copy(&kept, &other);
        emit!(self, "POINT {skip}");
    }

    pub(super) fn logic(&mut self) {
        let operation = self.pick(&["AND", "OR", "NOT", "EQUAL", "NEQUAL"]);
        let count = match operation {
            "NOT" => 1,
            "AND" | "OR" => self.rng.usize(2..=4),
            _ => 2,
        };
        let mut operands = Vec::new();
        for _ in 0..count {
            let kind = self.kind();
            operands.push(self.operand(kind));
        }
        if self.chance(10) {
            operands[self.rng.usize(..count)] = "NONE".to_owned();
        }
        emit!(self, "OPS {operation} {} {}", self.destination(Kind::Integer), operands.join(" "));
    }

    /// Adds what `write` adds, and skips it when the divisor that it is given is zero.
    fn with_divisor(&mut self, kind: Kind, write: impl FnOnce(&mut Self, &str)) {
        if self.chance(60) {
            let fraction = if kind == Kind::Integer { "" } else { self.pick(&["", ".0", ".5"]) };
            let divisor = format!("{}{fraction}", self.divisor());
            return write(self, &divisor);
        }
        // A copy, since the statement may change the original before its last use.
        let divisor = self.variable(kind);
        emit!(self, "MATH ADD second {divisor} 0");
        let skip = self.label();
        self.jump_if("second", "EQ", "0", &skip);
        write(self, "second");
        emit!(self, "POINT {skip}");
    }

    /// Keeps a register from growing without end, or from staying NaN.
    pub(super) fn bound(&mut self, register: &str, kind: Kind) {
        if self.chance(50) {
            emit!(self, "MATH MOD {register} {register} {}", self.divisor());
            return;
        }
        let (bound, end) = (self.pick(BOUNDS), self.label());
        self.if_between(register, &format!("-{bound}"), bound, |this| emit!(this, "JUMP {end}"));
        if self.chance(30) {
            self.print(register);
        }
        emit!(self, "MATH ADD {register} {} 0", self.literal(kind));
        emit!(self, "POINT {end}");
    }
}
