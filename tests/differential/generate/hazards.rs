//! Rare events in the middle of a loop, after the optimised code has settled on its guesses.

use super::Generator;
use super::operands::Kind;

impl Generator {
    /// Once, gives a register a value that is allowed but unlike its usual ones.
    pub(super) fn surprise(&mut self) {
        let kind = self.kind();
        let value = match self.narrow(kind) {
            Kind::Integer => self.edge_integer().to_string(),
            Kind::Float => self.pick(&["-0.0", "0.5", "1e999", "+nan", "1e18"]).to_owned(),
            _ => self.literal(kind),
        };
        let register = self.destination_of_exactly(kind);
        self.once(|this| this.copy(&register, &value));
    }

    /// Something that is likely to end the program, there or later.
    pub(super) fn hazard(&mut self) {
        match self.rng.u32(0..10) {
            0..3 => self.unguarded_operation(),
            3 => self.use_before_declaration(),
            4..7 => self.once(Self::break_a_rule),
            _ => self.once(Self::fail),
        }
    }

    fn unguarded_operation(&mut self) {
        let kind = self.numeric_kind();
        let (left, right) = (self.operand(kind), self.variable(kind));
        match self.rng.u32(0..6) {
            0 => emit!(self, "MATH MOD first {left} {right}"),
            1 => emit!(self, "MATH DIV first {left} {right}"),
            2 => {
                let operation = self.pick(&["SQRT", "LOG", "FLOOR", "SIN", "EXP", "ASIN"]);
                emit!(self, "AMATH {operation} first {right}");
            }
            3 => emit!(self, "CMP {left} {}", self.variable(Kind::Any)),
            4 => emit!(self, "MATH ADD first {left} {}", self.variable(Kind::Any)),
            _ => {
                emit!(self, "PICK {right}");
                emit!(self, "DROP");
            }
        }
    }

    fn use_before_declaration(&mut self) {
        let (name, skip) = (self.name("maybe"), self.label());
        let (declaration, operand) = self.pick(&[
            (format!("REG {name}"), name.clone()),
            (format!("IM {name} 1"), format!("+{name}")),
            (format!("NEW {name}"), format!("${name}")),
        ]);
        self.jump_sometimes(&skip);
        emit!(self, "{declaration}");
        emit!(self, "POINT {skip}");
        self.print(&operand);
    }

    /// Breaks what other statements rely on, and leaves it to them to fail.
    fn break_a_rule(&mut self) {
        if self.chance(30) {
            emit!(self, "CLEAR");
            return;
        }
        let kind = self.kind();
        let (register, value) = (self.register(kind), self.operand(Kind::Any));
        self.copy(&register, &value);
    }

    fn fail(&mut self) {
        let value = self.variable(Kind::Number);
        match self.rng.u32(0..10) {
            0 => emit!(self, "INT {}", self.pick(&[0, 0, 7])),
            1 => emit!(self, "MATH {} first {value} 0", self.pick(&["DIV", "MOD"])),
            2 => emit!(self, "MATH MOD first {value} -0.0"),
            3 => emit!(self, "MATH POW first 10.0 400"),
            4 => emit!(self, "STRLEN first {value}"),
            5 => emit!(self, "PUSH @100000"),
            6 => emit!(self, "WAIT -1"),
            7 => emit!(self, "CONCAT {} \"x\" {value}", self.pick(&["CLI", "LTM"])),
            8 => {
                emit!(self, "CLEAR");
                emit!(
                    self,
                    "{}",
                    self.pick(&["DROP", "DUP", "SWAP", "ROT", "POP first", "PPICK 0"])
                );
            }
            _ => {
                let again = self.label();
                emit!(self, "POINT {again}");
                emit!(self, "IN");
                emit!(self, "JUMP {again}");
            }
        }
    }
}
