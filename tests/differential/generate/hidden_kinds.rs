//! Values whose kinds the program is sure of, for reasons that the optimiser sees late or never. It
//! then has code for the wrong kind, often with constant operands, that must never run.

use super::Generator;
use super::operands::Kind;

const NARROW: [Kind; 3] = [Kind::Integer, Kind::Float, Kind::Text];

impl Generator {
    /// A flag in one register says what another holds.
    pub(super) fn kind_by_flag(&mut self) {
        let (flag, value) = (self.counter(), self.counter());
        let kinds = [Kind::Text, self.pick(&[Kind::Integer, Kind::Integer, Kind::Float])];
        emit!(self, "MATH MOD {flag} {} 2", self.variable(Kind::Integer));
        self.either_way(&flag, |this, way| {
            let source = this.operand(kinds[way]);
            this.copy(&value, &source);
        });
        self.perhaps_in_loop(|this| {
            this.either_way(&flag, |this, way| this.use_as(kinds[way], &value));
        });
    }

    fn either_way(&mut self, flag: &str, mut write: impl FnMut(&mut Self, usize)) {
        let (other, end) = (self.label(), self.label());
        self.jump_if(flag, "NEQ", "0", &other);
        write(self, 0);
        emit!(self, "JUMP {end}");
        emit!(self, "POINT {other}");
        write(self, 1);
        emit!(self, "POINT {end}");
    }

    /// Memory that may hold any kind is given a constant, which is read straight back.
    pub(super) fn kind_just_stored(&mut self) {
        let stacks: Vec<_> = (0..self.rng.usize(1..=4)).map(|_| self.name("cell")).collect();
        if !self.profile.uses_modules {
            return self.kind_just_pushed(stacks.len());
        }
        let former = self.pick(&[Kind::Text, Kind::Text, Kind::Any]);
        for stack in &stacks {
            emit!(self, "NEW {stack}");
            emit!(self, "ARRAY FILL {stack} 1 {}", self.literal(former));
        }
        let kinds: Vec<_> = stacks
            .iter()
            .map(|_| self.pick(&[Kind::Integer, Kind::Integer, Kind::Float, Kind::Text]))
            .collect();
        self.perhaps_in_loop(|this| {
            for (stack, &kind) in stacks.iter().zip(&kinds) {
                emit!(this, "ARRAY SET {stack} 0 {}", this.literal(kind));
            }
            for (stack, &kind) in stacks.iter().zip(&kinds) {
                emit!(this, "ARRAY GET second {stack} 0");
                this.use_as(kind, "second");
            }
        });
    }

    /// A pick by a computed index sends the items to memory.
    fn kind_just_pushed(&mut self, count: usize) {
        let kinds: Vec<_> = (0..count).map(|_| self.pick(&NARROW)).collect();
        emit!(self, "PUSH {}", self.literal(Kind::Text));
        self.perhaps_in_loop(|this| {
            kinds.iter().for_each(|&kind| emit!(this, "PUSH {}", this.literal(kind)));
            emit!(this, "MATH MINUS first LIN0 LIN0");
            emit!(this, "PPICK first");
            for &kind in kinds.iter().rev() {
                emit!(this, "POP second");
                this.use_as(kind, "second");
            }
        });
        emit!(self, "DROP");
    }

    /// A small loop of its own is one that the optimiser moves code out of.
    pub(super) fn perhaps_in_loop(&mut self, write: impl FnOnce(&mut Self)) {
        if self.chance(25) {
            return write(self);
        }
        let (passes, top) = (self.counter(), self.label());
        emit!(self, "MATH ADD {passes} 0 0");
        emit!(self, "POINT {top}");
        write(self);
        emit!(self, "MATH ADD {passes} {passes} 1");
        let limit = self.pick(&["3", "LIN0"]);
        self.jump_if(&passes, "LT", limit, &top);
    }

    /// Does something with a register that suits the kind, and adds the result to a total.
    fn use_as(&mut self, kind: Kind, register: &str) {
        match (kind, self.rng.u32(0..6)) {
            (_, 0) => emit!(self, "OPS NOT first {register}"),
            (_, 1 | 2) => emit!(self, "OPS EQUAL first {register} {}", self.operand(Kind::Text)),
            (_, 3) => emit!(self, "MATH ADD first ${register} 0"),
            (Kind::Text, _) => emit!(self, "STRLEN first {register}"),
            _ => emit!(self, "MATH MOD first {register} 7"),
        }
        let total = self.destination_of_exactly(Kind::Number);
        emit!(self, "MATH ADD {total} {total} first");
    }
}
