//! A main body that makes very many passes of one loop, and lets nothing pile up. Whatever memory it
//! gains on the way has been leaked or hoarded.

use super::Generator;
use super::operands::Kind;

/// Enough for a leak of the smallest block in each to show.
const PASSES: usize = 150_000;
/// A stack or a table is emptied once it has more items than this.
const FULLEST: &str = "60";

impl Generator {
    pub(super) fn steady_loop(&mut self) {
        let (passes, top) = (self.counter(), self.label());
        emit!(self, "POINT {top}");
        // Inner loops and calls are then as short as they can be.
        self.scope.repeats = 200;
        self.compound(|this| {
            let lines = this.rng.usize(5..30);
            this.block(if this.profile.uses_modules { 2 * lines } else { lines });
        });
        self.scope.repeats = 1;
        self.cut_back();
        emit!(self, "MATH ADD {passes} {passes} 1");
        self.jump_if(&passes, "LT", &PASSES.to_string(), &top);
    }

    fn cut_back(&mut self) {
        for register in self.registers.clone().into_iter().filter(|it| it.kind.fits(Kind::Number)) {
            self.bound(&register.name, register.kind);
        }
        let others = self.arrays.iter().map(|it| it.name.clone()).chain(["side".to_owned()]);
        for stack in Vec::from_iter(others) {
            self.if_too_full(&format!("${stack}"), |this| emit!(this, "NEW {stack}"));
        }
        for table in self.tables.clone() {
            emit!(self, "TABLE SIZE first {}", table.name);
            self.if_too_full("first", |this| emit!(this, "TABLE NEW {}", table.name));
        }
        for stack in self.profile.stacks.clone() {
            emit!(self, "{stack}");
            self.if_too_full(&format!("${stack}"), |this| {
                emit!(this, "CLEAR");
                this.lay_floor();
            });
        }
    }

    fn if_too_full(&mut self, size: &str, empty: impl FnOnce(&mut Self)) {
        let skip = self.label();
        self.jump_if(size, "LT", FULLEST, &skip);
        empty(self);
        emit!(self, "POINT {skip}");
    }
}
