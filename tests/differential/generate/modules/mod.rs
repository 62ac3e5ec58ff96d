//! The built-in modules other than `amath`, and what their statements share.

mod arrays;
mod characters;
mod failures;
mod hashes;
mod integers;
mod io;
mod random;
mod tables;
mod tests;
mod text;

pub use self::io::{EXIT_STATUS, FILES, WARNING_PREFIX};
pub use self::random::is_seeded;
pub(super) use self::tables::Table;
use super::Generator;
use super::operands::Kind;

impl Generator {
    pub(super) fn declare_modules(&mut self) {
        for module in ["text", "array", "table", "integer", "io"] {
            emit!(self, "IMPORT {module}");
        }
        self.group(Self::import_random);
        for scratch in ["place", "letter"] {
            emit!(self, "REG {scratch}");
        }
        self.declare_arrays();
        self.declare_tables();
    }

    pub(super) fn print_containers(&mut self) {
        for table in self.tables.clone() {
            if self.chance(70) {
                self.group(|this| this.print_table(&table));
            }
        }
    }

    /// Adds an instruction whose result reaches the register, now and then by way of the stack.
    fn compute(&mut self, instruction: &str, register: &str, operands: &str) {
        if self.chance(10) {
            emit!(self, "{instruction} {} {operands}", self.pick(&["&", "&", "@"]));
            emit!(self, "POP {register}");
        } else {
            emit!(self, "{instruction} {register} {operands}");
        }
    }

    /// Adds an instruction whose result is of that kind, and prints the result or keeps it.
    fn compute_and_use(&mut self, instruction: &str, kind: Kind, operands: &str) {
        let register = self.destination(kind);
        self.compute(instruction, &register, operands);
        if self.chance(40) {
            self.print(&register);
        }
    }

    /// Adds what `write` adds, and skips it if the comparison holds.
    fn unless(&mut self, left: &str, relation: &str, right: &str, write: impl FnOnce(&mut Self)) {
        let skip = self.label();
        self.jump_if(left, relation, right, &skip);
        write(self);
        emit!(self, "POINT {skip}");
    }

    /// An integer from `low` to `high`: a literal, or `register` with one known only at run time.
    fn integer_between(&mut self, register: &str, low: i64, high: i64) -> String {
        if self.chance(40) {
            return self.rng.i64(low..=high).to_string();
        }
        emit!(self, "MATH MOD {register} {} {}", self.variable(Kind::Integer), high - low + 1);
        if low != 0 {
            emit!(self, "MATH ADD {register} {register} {low}");
        }
        register.to_owned()
    }

    /// A literal, or `register` with either truth value. Only in `v1` are they not integers.
    fn boolean(&mut self, register: &str) -> String {
        if self.chance(40) {
            return self.pick(&["TRUE", "FALSE"]).to_owned();
        }
        emit!(self, "MATH MOD {register} {} 3", self.variable(Kind::Integer));
        emit!(self, "CMP {register} 1");
        let end = self.label();
        self.copy(register, "TRUE");
        emit!(self, "JUMPEQ {end}");
        let other = self.pick(&["FALSE", "FALSE", "0"]);
        self.copy(register, other);
        emit!(self, "POINT {end}");
        register.to_owned()
    }

    /// Adds what `write` adds, given an index among `length` elements, unless they are too few.
    /// The optimiser has a path for each thing that it may know of the sign.
    fn with_index(&mut self, length: &str, write: impl FnOnce(&mut Self, &str)) {
        let (choice, source) = (self.rng.u32(0..12), self.variable(Kind::Integer));
        let least = if choice < 5 { self.pick(&[2, 2, 4]) } else { 1 };
        self.unless(length, "LT", &least.to_string(), |this| {
            let index = match choice {
                0 => this.rng.i32(0..least).to_string(),
                1 | 2 => this.rng.i32(-least..0).to_string(),
                3 => this.boolean("place"),
                _ => {
                    match choice {
                        4 => emit!(this, "INTEGER AND place {source} {}", least - 1),
                        5..8 => emit!(this, "MATH MOD place {source} {length}"),
                        8 => {
                            emit!(this, "MATH MOD place {source} {length}");
                            emit!(this, "MATH MINUS place -1 place");
                        }
                        _ => {
                            emit!(this, "MATH MUL place {length} 2");
                            emit!(this, "MATH MOD place {source} place");
                            emit!(this, "MATH MINUS place place {length}");
                        }
                    }
                    if this.chance(2) {
                        this.once(|this| this.leave_range(length));
                    }
                    "place".to_owned()
                }
            };
            write(this, &index);
        });
    }

    fn leave_range(&mut self, length: &str) {
        match self.rng.u32(0..5) {
            0 | 1 => emit!(self, "MATH ADD place {length} 0"),
            2 | 3 => emit!(self, "MATH MINUS place -1 {length}"),
            _ => emit!(self, "MATH ADD place place {}", self.edge_integer()),
        }
    }

    /// A loop over the indexes of a stack, from either end, that is cut short where it would be slow.
    fn for_each_index(&mut self, stack: &str, body: impl FnOnce(&mut Self, &str)) {
        let (count, top, end) = (self.counter(), self.label(), self.label());
        let (repeats, passes) = (self.scope.repeats, self.affordable_passes(40));
        emit!(self, "MATH ADD {count} 0 0");
        self.scope.repeats *= passes;
        emit!(self, "POINT {top}");
        let relation = self.pick(&["EQ", "GT"]);
        emit!(self, "MATH MINUS place ${stack} {}", u8::from(relation == "GT"));
        self.jump_if(&count, relation, "place", &end);
        if self.chance(70) {
            body(self, &count);
        } else {
            emit!(self, "MATH MINUS place -1 {count}");
            body(self, "place");
        }
        emit!(self, "MATH ADD {count} {count} 1");
        self.jump_if(&count, "LT", &passes.to_string(), &top);
        emit!(self, "POINT {end}");
        self.scope.repeats = repeats;
    }

    /// How many passes, up to `wanted`, a loop of a few lines may make here.
    fn affordable_passes(&self, wanted: usize) -> usize {
        let most = if self.scope.in_subroutine { 150 } else { 1500 };
        (most / self.scope.repeats).clamp(2, wanted)
    }
}
