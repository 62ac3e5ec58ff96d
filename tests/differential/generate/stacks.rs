//! Stack operations.
//!
//! Vertigo cannot ask the depth of whichever stack is current. So between statements each stack
//! keeps a *floor* of items, which may be read and reordered, and only *spare* items are removed.

use super::Generator;
use super::operands::{Kind, Variable};

/// More items than the optimiser holds in variables.
const MOST_SPARE: usize = 11;

impl Generator {
    /// How many items may be read and reordered. Balanced code keeps off the floor, which may be
    /// a caller's count of its recursion.
    pub(super) fn reach(&self) -> usize {
        self.scope.spare + if self.scope.balanced { 0 } else { self.profile.floor }
    }

    pub(super) fn any_stack(&mut self) -> String {
        self.profile.stacks[self.rng.usize(..self.profile.stacks.len())].clone()
    }

    pub(super) fn lay_floor(&mut self) {
        for _ in 0..self.profile.floor {
            emit!(self, "PUSH {}", self.literal(self.profile.item_kind));
        }
    }

    pub(super) fn push(&mut self) {
        for _ in 0..self.pick(&[1, 1, 1, 2, 3, 9]) {
            if self.scope.spare < MOST_SPARE {
                self.push_one();
            }
        }
    }

    fn push_one(&mut self) {
        let kind = self.scope.item_kind;
        let (value, target) = (self.operand(kind), self.pick(&["&", "&", "@"]));
        match self.rng.u32(0..10) {
            0..2 if kind.fits(Kind::Number) => {
                emit!(self, "MATH ADD {target} {value} {}", self.literal(kind));
            }
            2 if kind.fits(Kind::Number) => {
                emit!(self, "MATH MOD {target} {value} {}", self.divisor());
            }
            3 if Kind::Integer.fits(kind) => emit!(self, "OPS NOT {target} {value}"),
            _ => emit!(self, "PUSH {value}"),
        }
        self.scope.spare += 1;
    }

    /// Pushes an item that tells what a small integer was.
    pub(super) fn push_made_from(&mut self, integer: &str) {
        let kind = self.scope.item_kind;
        if kind.fits(Kind::Number) {
            emit!(self, "MATH ADD & {integer} {}", self.literal(kind));
        } else {
            let text = self.destination_of_exactly(Kind::Text);
            emit!(self, "CONCAT {text} {} {integer}", self.literal(Kind::Text));
            emit!(self, "PUSH {text}");
        }
        self.scope.spare += 1;
    }

    pub(super) fn pop(&mut self) {
        if self.scope.spare > 0 {
            self.scope.spare -= 1;
            self.remove_top();
        } else if !self.scope.balanced {
            let stack = self.known_stack();
            // One item, or all that there are.
            let (again, end) = (self.label(), self.label());
            emit!(self, "POINT {again}");
            self.jump_if(&format!("${stack}"), "LT", &(self.profile.floor + 1).to_string(), &end);
            self.remove_top();
            if self.chance(25) {
                emit!(self, "JUMP {again}");
            }
            emit!(self, "POINT {end}");
        }
    }

    fn remove_top(&mut self) {
        if self.chance(80) {
            emit!(self, "POP {}", self.destination(self.scope.item_kind));
        } else {
            emit!(self, "{}", self.pick(&["DROP", "RM"]));
        }
    }

    /// Pushes or pops until that many items are spare.
    pub(super) fn settle(&mut self, spare: usize) {
        while self.scope.spare > spare {
            self.pop();
        }
        self.need_spare(spare);
    }

    pub(super) fn need_spare(&mut self, spare: usize) {
        while self.scope.spare < spare {
            self.push_one();
        }
    }

    fn need_reach(&mut self, items: usize) {
        while self.reach() < items {
            self.push_one();
        }
    }

    /// Keeps items on the stack across a call, a loop or both, and then shows them.
    pub(super) fn hold_items(&mut self) {
        let (outer_balance, spare) = (self.scope.balanced, self.scope.spare);
        self.scope.balanced = true;
        let held = self.rng.usize(1..4);
        self.need_spare(spare + held);
        for _ in 0..self.rng.usize(1..4) {
            self.pick(&[Self::call, Self::loop_over_items, Self::conditional])(self);
        }
        while self.scope.spare > spare {
            self.print("@");
            self.pop();
        }
        self.scope.balanced = outer_balance;
    }

    /// A short loop that reads the spare items, and leaves them where they are.
    pub(super) fn loop_over_items(&mut self) {
        self.need_spare(1);
        let (passes, top) = (self.counter(), self.label());
        emit!(self, "MATH MOD {passes} LIN0 3");
        emit!(self, "POINT {top}");
        for depth in 0..self.scope.spare.min(self.pick(&[1, 4])) {
            self.print(&self.item(depth));
        }
        emit!(self, "MATH MINUS {passes} {passes} 1");
        self.jump_if(&passes, "GT", "0", &top);
    }

    pub(super) fn shuffle(&mut self) {
        let depth = self.rng.usize(..self.reach().max(1));
        let (pick, move_up) = (format!("PICK {depth}"), format!("PPICK {depth}"));
        let (instruction, needed, added) = self.pick(&[
            ("DUP", 1, 1),
            ("SWAP", 2, 0),
            ("ROT", 3, 0),
            ("RROT", 3, 0),
            (&pick, 1, 1),
            (&move_up, 1, 0),
        ]);
        self.need_reach(needed);
        emit!(self, "{instruction}");
        self.scope.spare += added;
    }

    /// Replaces the top item with something made from it.
    pub(super) fn combine_top(&mut self) {
        self.need_reach(1);
        let kind = self.scope.item_kind;
        let other = self.operand(kind);
        if kind.fits(Kind::Number) {
            emit!(self, "MATH {} first @ {other}", self.pick(&["ADD", "MINUS", "MUL"]));
            self.bound("first", kind);
            emit!(self, "DROP");
        } else {
            emit!(self, "POP first");
            emit!(self, "CONCAT first first {}", self.literal(Kind::Any));
            self.bound_length("first");
        }
        emit!(self, "PUSH first");
    }

    /// `PICK` or `PPICK` at a depth that is known only at run time.
    pub(super) fn pick_by_value(&mut self) {
        self.need_reach(1);
        let items = match &self.scope.stack {
            Some(stack) if !self.scope.balanced => format!("${stack}"),
            _ => self.reach().to_string(),
        };
        emit!(self, "MATH MOD first {} {items}", self.variable(Kind::Integer));
        let copies = self.chance(60);
        emit!(self, "{} first", if copies { "PICK" } else { "PPICK" });
        self.scope.spare += usize::from(copies);
    }

    pub(super) fn select(&mut self) {
        if !self.scope.balanced {
            let stack = self.any_stack();
            emit!(self, "{stack}");
            self.scope.stack = Some(stack);
            self.scope.spare = 0;
        }
    }

    /// The name of the current stack, in code that is not balanced and so may select one.
    pub(super) fn known_stack(&mut self) -> String {
        if self.scope.stack.is_none() {
            self.select();
        }
        self.scope.stack.clone().unwrap()
    }

    pub(super) fn select_by_path(&mut self) {
        if self.scope.balanced {
            return;
        }
        let end = self.label();
        let stacks = self.profile.stacks.clone();
        emit!(self, "MATH MOD first {} {}", self.variable(Kind::Integer), stacks.len() + 1);
        for (index, stack) in stacks.iter().enumerate() {
            self.jump_if("first", "EQ", &index.to_string(), &end);
            emit!(self, "{stack}");
        }
        emit!(self, "POINT {end}");
        self.forget_stack_unless_balanced();
    }

    /// Moves an item from one stack to another, if there is one.
    pub(super) fn transfer(&mut self) {
        if self.scope.balanced {
            return;
        }
        let (from, end) = (self.any_stack(), self.label());
        self.jump_if(&format!("${from}"), "EQ", &self.profile.floor.to_string(), &end);
        emit!(self, "{from}");
        emit!(self, "POP first");
        self.select();
        emit!(self, "PUSH first");
        emit!(self, "POINT {end}");
        self.forget_stack_unless_balanced();
    }

    /// Works on the stack whose items are of another kind.
    pub(super) fn visit_side_stack(&mut self) {
        if !self.can_visit() {
            return;
        }
        let side = Variable { name: "side".to_owned(), kind: self.profile.side_kind };
        self.visit(&side, |this| {
            for _ in 0..this.rng.usize(1..4) {
                this.pick(&[Self::push_one, Self::shuffle, Self::combine_top, Self::pop])(this);
            }
            if this.chance(70) {
                let empty = this.label();
                this.jump_if("$side", "EQ", "0", &empty);
                this.remove_top();
                emit!(this, "POINT {empty}");
            }
        });
    }

    /// Whether there would be a way back from another stack.
    pub(super) fn can_visit(&self) -> bool {
        !self.scope.balanced || self.scope.stack.is_some()
    }

    /// Adds what `write` adds while a stack that has no floor is current, and comes back.
    pub(super) fn visit(&mut self, stack: &Variable, write: impl FnOnce(&mut Self)) {
        let home = self.known_stack();
        let outer = self.scope.clone();
        self.scope.balanced = true;
        self.scope.item_kind = stack.kind;
        self.scope.spare = 0;
        emit!(self, "{}", stack.name);
        write(self);
        self.scope = outer;
        emit!(self, "{home}");
    }

    pub(super) fn empty_stack(&mut self) {
        if self.scope.balanced {
            return;
        }
        if self.chance(50) {
            emit!(self, "CLEAR");
        } else {
            emit!(self, "NEW {}", self.known_stack());
        }
        self.lay_floor();
        self.scope.spare = 0;
    }
}
