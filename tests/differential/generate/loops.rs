//! Loops of every shape, each with a bound on its passes.

use super::Generator;
use super::operands::{Kind, Variable};
use super::profile::Dialect;

/// The greatest value of `LIN0`, which gives some loops and recursions their length.
pub const MOST_ARGUMENT_PASSES: usize = 5;
const MOST_REPEATS_IN_MAIN: usize = 400;
const MOST_REPEATS_IN_SUBROUTINE: usize = 12;

impl Generator {
    /// Chooses a number of passes that keeps the program quick, for the scope's new loop.
    pub(super) fn choose_passes(&mut self, lines: usize) -> usize {
        let most = match self.scope.in_subroutine {
            true => MOST_REPEATS_IN_SUBROUTINE,
            false => MOST_REPEATS_IN_MAIN,
        };
        let affordable = (most / self.scope.repeats).min(5000 / lines).clamp(2, 40);
        let passes = self.rng.usize(affordable.div_ceil(3)..=affordable);
        self.scope.repeats *= passes;
        passes
    }

    fn body_length(&mut self) -> usize {
        self.pick(&[1, 3, 6, 12, 20])
    }

    /// Writes a number from 0 or 1 to about `passes`, which is often known only at run time.
    fn set_limit(&mut self, register: &str, passes: usize) {
        // In this dialect, a limit of 0 never ends a loop.
        let least = u8::from(self.profile.dialect == Dialect::Upstream || self.chance(70));
        match self.rng.u32(0..10) {
            0..4 => emit!(self, "MATH ADD {register} {passes} 0"),
            4..8 => {
                emit!(
                    self,
                    "MATH ADD {register} LIN0 {}",
                    passes.saturating_sub(MOST_ARGUMENT_PASSES)
                );
            }
            _ if self.scope.repeats == passes => emit!(self, "MATH ADD {register} {passes}.5 0"),
            _ => {
                emit!(self, "MATH MOD {register} {} {passes}", self.variable(Kind::Integer));
                emit!(self, "MATH ADD {register} {register} {least}");
            }
        }
    }

    pub(super) fn counted_loop(&mut self) {
        let lines = self.body_length();
        self.counted_loop_of(lines);
    }

    pub(super) fn counted_loop_of(&mut self, lines: usize) {
        self.compound(|this| {
            let passes = this.choose_passes(lines);
            this.set_limit("LTM", passes);
            // A jump out of an earlier outermost loop has left its count behind.
            if this.is_outermost() && this.chance(70) {
                emit!(this, "MATH ADD CLI 0 0");
            }
            let (end, next) = (this.open_exit(), this.open_exit());
            this.begin_loop();
            this.block(lines);
            emit!(this, "POINT {next}");
            emit!(this, "ENDLOOP");
            emit!(this, "POINT {end}");
        });
    }

    fn is_outermost(&self) -> bool {
        !self.scope.in_loop && !self.scope.in_subroutine
    }

    fn begin_loop(&mut self) {
        emit!(self, "LOOP");
        self.scope.in_loop = true;
        self.scope.counters.push(Variable { name: "CLI".to_owned(), kind: Kind::Integer });
    }

    pub(super) fn label_loop(&mut self) {
        let lines = self.body_length();
        self.label_loop_of(lines);
    }

    /// A loop made of jumps, whose counter may go either way and cross an edge.
    pub(super) fn label_loop_of(&mut self, lines: usize) {
        self.compound(|this| {
            let passes = this.choose_passes(lines);
            let (counter, limit, top) = (this.counter(), this.counter(), this.label());
            let step = this.pick(&[1, 1, 1, -1, -1, 3, -7]);
            let middle = if this.at_edge() { this.edge_integer() } else { 0 };
            let start = middle - step * this.rng.i128(0..=passes as i128);
            let is_float = middle == 0 && this.numeric_kind() == Kind::Float;
            emit!(this, "MATH ADD {counter} {start} {}", if is_float { "0.5" } else { "0" });
            this.set_limit(&limit, passes);
            emit!(this, "AMATH FLOOR {limit} {limit}");
            emit!(this, "MATH MUL {limit} {limit} {step}");
            emit!(this, "MATH ADD {limit} {limit} {start}");
            let limit = match this.chance(30) {
                true => (start + step * passes as i128).to_string(),
                false => limit,
            };

            let (end, next) = (this.open_exit(), this.open_exit());
            let (before, beyond) = if step > 0 { ("LT", "GT") } else { ("GT", "LT") };
            let tests_first = this.chance(50);
            emit!(this, "POINT {top}");
            if tests_first {
                this.jump_if(&counter, beyond, &limit, &end);
            }
            let kind = if is_float { Kind::Float } else { Kind::Integer };
            this.scope.counters.push(Variable { name: counter.clone(), kind });
            this.block(lines);
            emit!(this, "POINT {next}");
            emit!(this, "MATH ADD {counter} {counter} {step}");
            if tests_first {
                emit!(this, "JUMP {top}");
            } else {
                this.jump_if(&counter, before, &limit, &top);
            }
            emit!(this, "POINT {end}");
        });
    }

    /// A `LOOP` whose body changes `CLI` and `LTM`. If it is outermost, jumps also enter it.
    pub(super) fn unruly_loop(&mut self) {
        self.compound(|this| {
            let outermost = this.is_outermost();
            let passes = this.choose_passes(1);
            let (fuel, middle, detour) = (this.counter(), this.label(), this.label());
            emit!(this, "MATH ADD {fuel} {passes} 0");
            this.set_limit("LTM", passes);
            // Every way out must pass the line that puts `CLI` right again.
            this.scope.exits.clear();
            let end = this.open_exit();
            if outermost {
                this.jump_sometimes(&middle);
            }
            this.begin_loop();
            this.burn(&fuel, &end);
            this.short_block();
            this.disturb_loop_registers();
            if outermost {
                this.jump_sometimes(&detour);
            }
            this.short_block();
            emit!(this, "POINT {middle}");
            this.short_block();
            emit!(this, "ENDLOOP");
            if outermost {
                emit!(this, "JUMP {end}");
                emit!(this, "POINT {detour}");
                this.print("CLI");
                emit!(this, "JUMP {middle}");
            }
            emit!(this, "POINT {end}");
            this.print("CLI");
            this.print("LTM");
            if outermost {
                emit!(this, "MATH ADD CLI 0 0");
                emit!(this, "MATH ADD LTM 0 0");
            }
        });
    }

    fn disturb_loop_registers(&mut self) {
        let (register, skip) = (self.pick(&["CLI", "LTM"]), self.label());
        self.jump_sometimes(&skip);
        match self.rng.u32(0..8) {
            0..3 => emit!(self, "MATH ADD {register} {register} {}", self.rng.i32(-2..3)),
            3 => emit!(self, "MATH ADD {register} {register} 0.5"),
            4 => emit!(self, "MATH ADD {register} {} 0", self.operand(Kind::Integer)),
            5 => emit!(self, "MATH ADD LTM 0 0"),
            _ => {
                let edge = self.edge_integer();
                emit!(self, "MATH ADD CLI {edge} -2");
                emit!(self, "MATH ADD LTM {edge} {}", self.rng.i32(-1..3));
            }
        }
        emit!(self, "POINT {skip}");
    }

    /// Blocks that jump to one another at random, which makes loops with several entries.
    pub(super) fn tangle(&mut self) {
        self.compound(|this| {
            let steps = this.choose_passes(1) * 2;
            let labels: Vec<_> = (0..this.rng.usize(2..6)).map(|_| this.label()).collect();
            let (fuel, end) = (this.counter(), this.open_exit());
            emit!(this, "MATH ADD {fuel} {steps} 0");
            this.scope.counters.push(Variable { name: fuel.clone(), kind: Kind::Integer });
            for label in &labels {
                let target = this.pick(&labels);
                this.jump_sometimes(&target);
                emit!(this, "POINT {label}");
                this.burn(&fuel, &end);
                this.short_block();
            }
            emit!(this, "JUMP {}", this.pick(&labels));
            emit!(this, "POINT {end}");
        });
    }

    /// Counts `fuel` down, and jumps to `end` when there is none.
    fn burn(&mut self, fuel: &str, end: &str) {
        emit!(self, "MATH MINUS {fuel} {fuel} 1");
        self.jump_if(fuel, "LT", "0", end);
    }
}
