//! Operations with nothing to check their operands first.

use super::Generator;
use super::operands::Kind;

/// Each `?` stands for an operand.
const OPERATIONS: &[&str] = &[
    "MATH ADD first ? ?",
    "MATH MUL first ? ?",
    "MATH DIV first ? ?",
    "MATH MOD first ? ?",
    "AMATH FLOOR first ?",
    "AMATH SQRT first ?",
    "STRLEN first ?",
    "CMP ? ?",
    "STRCMP ? ?",
    "PUSH ?\nPOP first\nPICK first\nPOP first",
];

const MODULE_OPERATIONS: &[&str] = &[
    "TEXT AT first ? ?",
    "TEXT CODE first ?",
    "TEXT CHAR first ?",
    "TEXT SLICE first ? ? ?",
    "ARRAY GET first side ?",
    "INTEGER DIV first ? ?",
    "INTEGER AND first ? ?",
    "INTEGER SHR first ? ?",
];

/// As a divisor, an index or an address, each of these would crash the processor.
const HARMFUL: &[&str] =
    &["0", "-1", "8", "4294967296", "1000000000000", "-9223372036854775808", "\"\"", "NONE"];

impl Generator {
    /// It is likely to end the program, with a message that shows its operands.
    pub(super) fn operation_on_anything(&mut self) {
        if self.chance(20) {
            self.make_huge("second");
        }
        self.once(|this| {
            this.unguarded_operation_from(|this| match this.chance(20) {
                true => "second".to_owned(),
                false => this.operand(Kind::Any),
            });
            this.print("first");
        });
    }

    /// Only a test that always fails stands before it, so it must not be done any sooner.
    pub(super) fn operation_never_reached(&mut self) {
        let (harmful, skip) = (self.counter(), self.label());
        let source = self.pick(HARMFUL);
        self.copy(&harmful, source);
        self.perhaps_in_loop(|this| {
            emit!(this, "MATH MOD first {} 50", this.variable(Kind::Integer));
            emit!(this, "MATH ADD first first LIN0");
            this.jump_if("first", "LT", "100", &skip);
            this.unguarded_operation_from(|this| match this.rng.u32(0..4) {
                0 => this.pick(HARMFUL).to_owned(),
                1 => harmful.clone(),
                _ => this.operand(Kind::Any),
            });
            this.print("first");
            emit!(this, "POINT {skip}");
        });
    }

    fn unguarded_operation_from(&mut self, mut operand: impl FnMut(&mut Self) -> String) {
        let of_module = self.profile.uses_modules && self.chance(50);
        for line in self.pick(if of_module { MODULE_OPERATIONS } else { OPERATIONS }).lines() {
            let word = |word: &str| if word == "?" { operand(self) } else { word.to_owned() };
            emit!(self, "{}", Vec::from_iter(line.split(' ').map(word)).join(" "));
        }
    }
}
