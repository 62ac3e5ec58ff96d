//! Integers beyond the range of floats. A quotient by one underflows, and to convert one overflows.

use super::Generator;
use super::operands::Kind;

impl Generator {
    pub(super) fn beyond_floats(&mut self) {
        self.make_huge("second");
        let small = self.small_operand();
        match self.rng.u32(0..10) {
            0..5 => {
                emit!(self, "MATH DIV first {small} second");
                if self.chance(80) {
                    emit!(
                        self,
                        "AMATH {} first first",
                        self.pick(&["FLOOR", "FLOOR", "CEIL", "ROUND"])
                    );
                }
            }
            5 => {
                emit!(self, "MATH ADD first second {small}");
                emit!(self, "MATH {} first first second", self.pick(&["DIV", "MINUS", "MOD"]));
            }
            6 => {
                emit!(self, "MATH {} first {small} second", self.pick(&["MOD", "MUL", "MINUS"]));
                emit!(self, "MATH MOD first first {}", self.divisor());
            }
            7 => {
                emit!(self, "AMATH ABS first second");
                emit!(self, "AMATH {} first first", self.pick(&["LOG", "LOG10"]));
            }
            _ => {
                let (relation, skip) = (self.pick(&["LT", "GT", "EQ"]), self.label());
                let other = self.operand(Kind::Number);
                emit!(self, "MATH ADD first 0 0");
                self.jump_if("second", relation, &other, &skip);
                emit!(self, "MATH ADD first 1 0");
                emit!(self, "POINT {skip}");
            }
        }
        self.print("first");
        emit!(self, "MATH ADD second 0 0");
    }

    /// The optimiser knows it exactly, or only that it is large, or only its sign.
    pub(super) fn make_huge(&mut self, register: &str) {
        let (base, exponent) =
            self.pick(&[(10, 309), (10, 400), (2, 1024), (2, 1075), (2, 1200), (3, 800), (7, 400)]);
        match self.rng.u32(0..4) {
            0 => emit!(self, "MATH ADD {register} 1{} 0", "0".repeat(exponent.min(400))),
            1 => emit!(self, "MATH POW {register} {base} {exponent}"),
            2 => {
                emit!(self, "MATH MOD {register} ${} 3", self.any_stack());
                emit!(self, "MATH ADD {register} {register} {exponent}");
                emit!(self, "MATH POW {register} {base} {register}");
            }
            _ => {
                emit!(self, "MATH MOD {register} {} 3", self.variable(Kind::Integer));
                emit!(self, "MATH ADD {register} {register} {base}");
                emit!(self, "MATH POW {register} {register} {exponent}");
            }
        }
        if self.chance(20) {
            emit!(self, "MATH MINUS {register} 0 {register}");
        }
    }

    /// An integer whose range, or whose sign, is often known.
    fn small_operand(&mut self) -> String {
        if self.chance(40) {
            return self.pick(&["-1", "-1", "-7", "1"]).to_owned();
        } else if self.chance(40) {
            return self.integer().to_string();
        }
        emit!(self, "MATH MOD first {} 9", self.variable(Kind::Integer));
        emit!(self, "MATH ADD first first {}", self.pick(&[-20, -9, -4, 0, 1]));
        "first".to_owned()
    }
}
