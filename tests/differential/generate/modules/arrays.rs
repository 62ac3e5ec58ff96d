//! `ARRAY`, and the other operations that replace a stack's items. The optimiser holds a stack's
//! top items and depth in variables, so these are mixed with pushes and pops of the same stack.

use crate::generate::Generator;
use crate::generate::operands::{Kind, Variable};

/// Operations on all the items of a deeper stack are skipped.
pub const DEEPEST: &str = "40";

impl Generator {
    /// Like `side`, an array has no floor, and is only ever current for a moment.
    pub(super) fn declare_arrays(&mut self) {
        self.arrays.push(Variable { name: "side".to_owned(), kind: self.profile.side_kind });
        for kind in [self.kind(), Kind::Text, Kind::Any] {
            let name = self.name("cells");
            emit!(self, "NEW {name}");
            let (count, usual) = (self.pick(&["LIN0", "4", "9", "30"]), self.narrow(kind));
            emit!(self, "ARRAY FILL {name} {count} {}", self.literal(usual));
            self.arrays.push(Variable { name, kind });
        }
    }

    /// Adds what `write` adds, given a stack that may hold `kind`, whose items it may replace.
    /// That stack is often the current one, with items just pushed.
    pub(super) fn on_stack_for(&mut self, kind: Kind, write: impl FnOnce(&mut Self, &Variable)) {
        if !self.scope.balanced && kind.fits(self.profile.item_kind) && self.chance(40) {
            return self.on_shared_stack(write);
        }
        let suitable = Vec::from_iter(self.arrays.iter().filter(|it| kind.fits(it.kind)).cloned());
        let array = self.pick(&suitable);
        if !self.can_visit() || self.chance(40) {
            write(self, &array);
            return self.print(&format!("${}", array.name));
        }
        self.visit(&array, |this| {
            let pushed = this.pick_few();
            this.need_spare(pushed);
            write(this, &array);
            this.scope.spare = 0;
            this.unless(&format!("${}", array.name), "LT", "2", |this| {
                this.scope.spare = 2;
                this.stir();
            });
        });
    }

    fn on_shared_stack(&mut self, write: impl FnOnce(&mut Self, &Variable)) {
        let name = if self.chance(70) { self.known_stack() } else { self.any_stack() };
        let stack = Variable { name, kind: self.profile.item_kind };
        let spare = self.scope.spare + self.pick_few();
        self.need_spare(spare);
        write(self, &stack);
        if self.scope.stack.as_ref() != Some(&stack.name) {
            emit!(self, "{}", stack.name);
        }
        (self.scope.stack, self.scope.spare) = (Some(stack.name.clone()), 0);
        let (depth, floor) = (format!("${}", stack.name), self.profile.floor);
        if floor > 0 {
            self.unless(&depth, "GT", &floor.to_string(), Self::lay_floor);
        }
        self.stir();
        self.print(&depth);
    }

    fn pick_few(&mut self) -> usize {
        self.pick(&[0, 1, 2, 3])
    }

    /// Uses the current stack in the ordinary ways, and shows its top.
    fn stir(&mut self) {
        for _ in 0..self.rng.usize(1..4) {
            self.pick(&[Self::push, Self::pop, Self::pop, Self::shuffle, Self::pick_by_value])(
                self,
            );
        }
        if self.reach() > 0 {
            self.print("@");
        }
    }

    /// Any stack at all, to read. In balanced code, a shared one may hold a count of recursion.
    pub(super) fn readable_stack(&mut self) -> Variable {
        if self.chance(50) {
            return self.pick(&self.arrays.clone());
        }
        let kind = if self.scope.balanced { Kind::Any } else { self.profile.item_kind };
        let current = self.scope.stack.clone().filter(|_| self.chance(70));
        Variable { name: current.unwrap_or_else(|| self.any_stack()), kind }
    }

    /// A stack whose items may be changed in place.
    fn writable_stack(&mut self) -> Variable {
        if self.scope.balanced { self.pick(&self.arrays.clone()) } else { self.readable_stack() }
    }

    pub(in crate::generate) fn get_item(&mut self) {
        let Variable { name, kind } = self.readable_stack();
        self.with_index(&format!("${name}"), |this, index| {
            this.compute_and_use("ARRAY GET", kind, &format!("{name} {index}"));
        });
    }

    pub(in crate::generate) fn set_item(&mut self) {
        let stack = self.writable_stack();
        self.with_index(&format!("${}", stack.name), |this, index| this.change_item(&stack, index));
    }

    fn change_item(&mut self, Variable { name, kind }: &Variable, index: &str) {
        match self.rng.u32(0..10) {
            0..3 if kind.fits(Kind::Number) => {
                emit!(self, "ARRAY GET first {name} {index}");
                let operator = self.pick(&["ADD", "MINUS", "MUL"]);
                emit!(self, "MATH {operator} first first {}", self.operand(*kind));
                self.bound("first", *kind);
                emit!(self, "ARRAY SET {name} {index} first");
            }
            // The stack holds a value of any kind for a moment.
            3 => {
                emit!(self, "ARRAY GET first {name} {index}");
                emit!(self, "ARRAY SET {name} {index} {}", self.operand(Kind::Any));
                emit!(self, "ARRAY GET second {name} {}", self.pick(&[index, "0", "-1"]));
                emit!(self, "ARRAY SET {name} {index} first");
                self.print("second");
            }
            4 | 5 => {
                let end = self.pick(&["0", "-1"]);
                emit!(self, "ARRAY GET first {name} {index}");
                emit!(self, "ARRAY GET second {name} {end}");
                emit!(self, "ARRAY SET {name} {end} first");
                emit!(self, "ARRAY SET {name} {index} second");
            }
            _ => emit!(self, "ARRAY SET {name} {index} {}", self.operand(*kind)),
        }
    }

    /// Reaches items that were just pushed by the name of a stack that is, or may be, the current one.
    pub(in crate::generate) fn index_spare_items(&mut self) {
        let spare = self.rng.usize(1..=3);
        self.need_spare(spare);
        let name = self.scope.stack.clone().unwrap_or_else(|| self.any_stack());
        let stack = Variable { name, kind: self.scope.item_kind };
        let depth = format!("${}", stack.name);
        let write = |this: &mut Self| {
            let mut index = this.integer_between("place", -(spare as i64), -1);
            if this.chance(30) {
                emit!(this, "MATH ADD place {index} {depth}");
                index = "place".to_owned();
            }
            if this.chance(60) {
                emit!(this, "ARRAY SET {} {index} {}", stack.name, this.operand(stack.kind));
            }
            format!("{} {index}", stack.name)
        };
        if self.scope.stack.is_some() {
            let operands = write(self);
            emit!(self, "ARRAY GET & {operands}");
            self.scope.spare += 1;
        } else {
            self.unless(&depth, "LT", &spare.to_string(), |this| {
                let operands = write(this);
                this.compute_and_use("ARRAY GET", stack.kind, &operands);
            });
        }
        self.stir();
    }

    /// Reads or changes each item in turn.
    pub(in crate::generate) fn scan_items(&mut self) {
        let (stack, total) = (self.writable_stack(), self.counter());
        self.for_each_index(&stack.name, |this, index| {
            if this.chance(50) {
                this.change_item(&stack, index);
            }
            emit!(this, "ARRAY GET first {} {index}", stack.name);
            if !stack.kind.fits(Kind::Number) {
                emit!(this, "OPS EQUAL first first {}", this.operand(stack.kind));
            }
            this.fold_into(&total, "first");
        });
        self.print(&total);
    }

    pub(in crate::generate) fn fill_or_copy(&mut self) {
        if self.chance(50) {
            let kind = self.kind();
            return self.on_stack_for(kind, |this, stack| {
                let count = match this.chance(10) {
                    true => this.boolean("first"),
                    false => this.integer_between("first", 0, 20),
                };
                emit!(this, "ARRAY FILL {} {count} {}", stack.name, this.operand(kind));
            });
        }
        let source = self.readable_stack();
        self.on_stack_for(source.kind, |this, stack| {
            let source = if this.chance(15) { &stack.name } else { &source.name };
            this.unless(&format!("${source}"), "GT", DEEPEST, |this| {
                emit!(this, "ARRAY COPY {} {source}", stack.name);
            });
        });
    }

    /// Fills a stack, and then takes its items from the bottom.
    pub(in crate::generate) fn serve_queue(&mut self) {
        if !self.can_visit() {
            return;
        }
        let queue = self.pick(&self.arrays.clone());
        let (again, count) = (self.label(), self.pick(&[1, 3, 9, 49]));
        emit!(self, "ARRAY FILL {} {count} {}", queue.name, self.operand(queue.kind));
        self.visit(&queue, |this| {
            emit!(this, "POINT {again}");
            emit!(this, "MATH MINUS place ${} 1", queue.name);
            emit!(this, "PPICK place");
            emit!(this, "POP {}", this.destination(queue.kind));
            this.jump_if(&format!("${}", queue.name), "GT", "0", &again);
        });
    }

    pub(in crate::generate) fn reorder_items(&mut self) {
        let kind = self.kind();
        self.on_stack_for(kind, |this, Variable { name, kind }| {
            let depth = format!("${name}");
            match this.rng.u32(0..4) {
                0 | 1 if *kind != Kind::Any => this.sort(name, *kind),
                choice => this.unless(&depth, "GT", DEEPEST, |this| {
                    let operation =
                        if choice % 2 == 0 { "ARRAY REVERSE" } else { "RANDOM SHUFFLE" };
                    emit!(this, "{operation} {name}");
                }),
            }
        });
    }

    fn sort(&mut self, stack: &str, kind: Kind) {
        let deepest = self.affordable_passes(40).to_string();
        self.unless(&format!("${stack}"), "GT", &deepest, |this| {
            // NaN has no place in the order.
            if matches!(kind, Kind::Float | Kind::Number) {
                this.for_each_index(stack, |this, index| {
                    emit!(this, "ARRAY GET first {stack} {index}");
                    this.unless("first", "EQ", "first", |this| {
                        emit!(this, "ARRAY SET {stack} {index} 1.0");
                    });
                });
            }
            emit!(this, "ARRAY SORT {stack}");
        });
    }
}
