//! Comparisons and forward jumps.

use super::Generator;
use super::operands::Kind;
use super::profile::Dialect;

impl Generator {
    pub(super) fn jump_if(&mut self, left: &str, relation: &str, right: &str, label: &str) {
        emit!(self, "CMP {left} {right}");
        emit!(self, "JUMP{relation} {label}");
    }

    /// Adds what `write` adds, and skips it unless `low < value < high`, which NaN is not.
    pub(super) fn if_between(
        &mut self,
        value: &str,
        low: &str,
        high: &str,
        write: impl FnOnce(&mut Self),
    ) {
        let skip = self.label();
        for (relation, bound) in [("GT", low), ("LT", high)] {
            let within = self.label();
            self.jump_if(value, relation, bound, &within);
            emit!(self, "JUMP {skip}");
            emit!(self, "POINT {within}");
        }
        write(self);
        emit!(self, "POINT {skip}");
    }

    /// Adds what `write` adds, to run only once, when this place is reached for some n-th time.
    pub(super) fn once(&mut self, write: impl FnOnce(&mut Self)) {
        let (visits, skip) = (self.counter(), self.label());
        let chosen = self.rng.usize(1..=self.scope.repeats.clamp(3, 30));
        emit!(self, "MATH ADD {visits} {visits} 1");
        self.jump_if(&visits, "NEQ", &chosen.to_string(), &skip);
        write(self);
        emit!(self, "POINT {skip}");
    }

    /// Jumps on some condition, or on the flags as an earlier comparison left them.
    pub(super) fn jump_sometimes(&mut self, label: &str) {
        if self.chance(90) {
            self.compare();
        }
        if self.chance(10) {
            self.assign();
        }
        for _ in 0..self.pick(&[1, 1, 1, 1, 2]) {
            emit!(self, "JUMP{} {label}", self.pick(&["EQ", "NEQ", "LT", "GT"]));
        }
    }

    fn compare(&mut self) {
        let kind = self.numeric_kind();
        match self.rng.u32(0..20) {
            0..5 => {
                emit!(self, "MATH MOD first {} {}", self.variable(kind), self.rng.u32(2..5));
                emit!(self, "CMP first {}", self.rng.u32(0..2));
            }
            5..8 if self.profile.palette.contains(&Kind::Text) => {
                let instruction = self.pick(&["CMP", "STRCMP"]);
                let (left, right) = (self.variable(Kind::Text), self.operand(Kind::Text));
                emit!(self, "{instruction} {left} {right}");
            }
            8 if self.profile.dialect == Dialect::V1 => {
                emit!(self, "CMP {} \"{}\"", self.variable(kind), self.integer());
            }
            9..12 => emit!(self, "CMP {} {}", self.operand(Kind::Number), self.variable(kind)),
            _ => emit!(self, "CMP {} {}", self.variable(kind), self.operand(kind)),
        }
    }

    pub(super) fn conditional(&mut self) {
        self.compound(|this| {
            let (otherwise, end) = (this.label(), this.label());
            this.jump_sometimes(&otherwise);
            this.short_block();
            if this.chance(50) {
                emit!(this, "POINT {otherwise}");
                return;
            }
            emit!(this, "JUMP {end}");
            emit!(this, "POINT {otherwise}");
            this.short_block();
            emit!(this, "POINT {end}");
        });
    }

    /// Tests one value against several constants, as an interpreter's dispatch does.
    pub(super) fn equality_chain(&mut self) {
        self.compound(|this| {
            let cases: Vec<_> =
                (0..this.pick(&[3, 4, 5, 6, 7, 8, 19])).map(|_| this.label()).collect();
            let lowest = if this.chance(50) { 0 } else { this.integer() };
            let kind = this.numeric_kind();
            emit!(this, "MATH MOD first {} {}", this.variable(kind), cases.len() + 3);
            emit!(this, "MATH ADD first first {}", lowest - 1);
            let subject = if this.chance(80) { "first".to_owned() } else { this.variable(kind) };
            for (offset, case) in (0..).zip(&cases) {
                // Some constants repeat, and some leave a gap.
                let offset = if this.chance(85) { offset } else { this.rng.i128(-3..12) };
                this.jump_if(&subject, "EQ", &(lowest + offset).to_string(), case);
            }
            let end = this.open_exit();
            for case in &cases {
                this.block(1);
                if this.chance(80) {
                    emit!(this, "JUMP {end}");
                }
                emit!(this, "POINT {case}");
            }
            this.block(1);
            emit!(this, "POINT {end}");
        });
    }

    /// Now and then, breaks or continues an enclosing loop, or returns.
    pub(super) fn leave(&mut self) {
        let mut exits = self.scope.exits.clone();
        exits.retain(|exit| exit.spare.is_none_or(|spare| spare == self.scope.spare));
        if exits.is_empty() {
            return;
        }
        let label = self.pick(&exits).label;
        match self.rng.u32(0..4) {
            0 => self.jump_sometimes(&label),
            1 => self.once(|this| emit!(this, "JUMP {label}")),
            _ => {
                emit!(self, "MATH MOD first {} 7", self.variable(Kind::Integer));
                self.jump_if("first", "EQ", "5", &label);
            }
        }
    }
}
