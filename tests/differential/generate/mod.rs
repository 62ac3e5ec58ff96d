//! Makes a terminating program from a seed.
//!
//! Programs live long because each register and stack has a [`Kind`] that statements respect, and
//! because operations that could fail are guarded. Only `hazards`, `unguarded` and `modules::failures`
//! set out to break those rules. Programs end because each loop and recursion has a counter of its own that no
//! other statement writes.

/// Adds a line. Its arguments may use the generator too.
macro_rules! emit {
    ($generator:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $generator.add_line(&text);
    }};
}

mod amath;
mod arithmetic;
mod branches;
mod effects;
mod handlers;
mod hazards;
mod hidden_kinds;
mod huge;
mod literals;
mod loops;
mod modules;
mod operands;
mod profile;
mod program;
mod stacks;
mod steady;
mod strings;
mod subroutines;
mod sweeps;
mod unguarded;
mod wide;

use std::hash::BuildHasher;
use std::ops::Range;

use fastrand::Rng;
use rustc_hash::FxBuildHasher;

use self::modules::Table;
pub use self::modules::{EXIT_STATUS, FILES, WARNING_PREFIX, is_seeded};
use self::operands::{Kind, Variable};
use self::profile::{Odds, Profile};
use self::subroutines::Subroutine;
use crate::case::{Case, Line};

/// Compound statements nest no deeper than this.
const DEEPEST_NESTING: usize = 5;

/// A program that may use anything but Python.
pub fn generate(seed: u64) -> Case {
    program_from(
        format!("fuzz-{seed}"),
        Rng::with_seed(seed),
        Odds { modules: 30, log: 3, ..Odds::NONE },
    )
}

/// One that has no log, whose words would show how it was laid out.
pub fn generate_without_log(seed: u64) -> Case {
    program_from(format!("fuzz-{seed}"), Rng::with_seed(seed), Odds { modules: 30, ..Odds::NONE })
}

pub fn generate_with_modules(seed: u64) -> Case {
    program_in_series("modules", seed, Odds { modules: 100, ..Odds::NONE })
}

pub fn generate_with_python(seed: u64) -> Case {
    program_in_series("python", seed, Odds { modules: 30, log: 3, python: 100, ..Odds::NONE })
}

/// One that makes very many passes of a loop, and holds little at the end of each.
pub fn generate_steady(seed: u64) -> Case {
    program_in_series("steady", seed, Odds { modules: 60, steady: 100, ..Odds::NONE })
}

/// No two series have a program in common.
fn program_in_series(series: &str, seed: u64, odds: Odds) -> Case {
    let name = format!("fuzz-{series}-{seed}");
    let rng = Rng::with_seed(FxBuildHasher.hash_one(&name));
    program_from(name, rng, odds)
}

fn program_from(name: String, mut rng: Rng, odds: Odds) -> Case {
    let profile = Profile::choose(&mut rng, odds);
    let generator = Generator {
        scope: Scope::new(profile.item_kind),
        rng,
        profile,
        lines: Vec::new(),
        statements: Vec::new(),
        names_made: 0,
        counters: Vec::new(),
        registers: Vec::new(),
        constants: Vec::new(),
        arrays: Vec::new(),
        tables: Vec::new(),
        last_written: None,
        subroutines: Vec::new(),
        cost: 0,
    };
    Case { name, extension: "vtgo", ..generator.program() }
}

struct Generator {
    rng: Rng,
    profile: Profile,
    lines: Vec<Line>,
    statements: Vec<Range<usize>>,
    names_made: usize,
    /// The registers that belong to one statement each. They start as 0.
    counters: Vec<String>,
    /// The registers that any statement may write.
    registers: Vec<Variable>,
    /// Arguments and immutables.
    constants: Vec<Variable>,
    /// The stacks that only the modules' statements use, and `side`.
    arrays: Vec<Variable>,
    tables: Vec<Table>,
    last_written: Option<Variable>,
    subroutines: Vec<Subroutine>,
    /// About how many instructions one run of the current body takes.
    cost: usize,
    scope: Scope,
}

/// What holds at the place where the next line goes.
#[derive(Clone)]
struct Scope {
    nesting: usize,
    /// About how often this place is reached in one run of its body.
    repeats: usize,
    in_subroutine: bool,
    in_library: bool,
    /// Whether a `LOOP` of this body encloses it.
    in_loop: bool,
    /// The counters of the enclosing loops, which are for reading only.
    counters: Vec<Variable>,
    exits: Vec<Exit>,
    /// Whether all paths must agree on the current stack and its depth.
    balanced: bool,
    /// The current stack, if every path agrees on it.
    stack: Option<String>,
    item_kind: Kind,
    /// How many items of the current stack may be removed.
    spare: usize,
}

impl Scope {
    fn new(item_kind: Kind) -> Self {
        Self {
            nesting: 0,
            repeats: 1,
            in_subroutine: false,
            in_library: false,
            in_loop: false,
            counters: Vec::new(),
            exits: Vec::new(),
            balanced: false,
            stack: None,
            item_kind,
            spare: 0,
        }
    }
}

/// A label further on to which any statement may jump.
#[derive(Clone)]
struct Exit {
    label: String,
    /// The spare items that a jump must arrive with, in balanced code.
    spare: Option<usize>,
}

impl Generator {
    fn add_line(&mut self, text: &str) {
        let text = format!("{}{text}", "  ".repeat(self.scope.nesting));
        self.lines.push(Line { text, in_library: self.scope.in_library });
        self.cost += self.scope.repeats;
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names_made += 1;
        format!("{prefix}{}", self.names_made)
    }

    fn label(&mut self) -> String {
        self.name("to")
    }

    fn counter(&mut self) -> String {
        let counter = self.name("count");
        self.counters.push(counter.clone());
        counter
    }

    /// Marks what `write` adds as a unit for the shrinker.
    fn group(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.lines.len();
        write(self);
        if self.lines.len() > start + 1 {
            self.statements.push(start..self.lines.len());
        }
    }

    /// One of the sizes, or in a small program one of the first few.
    fn size(&mut self, sizes: &[usize], few: usize) -> usize {
        self.pick(if self.profile.is_small { &sizes[..few] } else { sizes })
    }

    fn statement(&mut self) {
        let deepest = if self.profile.is_small { 2 } else { DEEPEST_NESTING };
        let may_nest = self.scope.nesting < deepest && !self.chance(15 * self.scope.nesting as u32);
        let choices =
            if may_nest { &self.profile.statements } else { &self.profile.flat_statements };
        let write = choices[self.rng.usize(..choices.len())];
        self.group(write);
    }

    /// Adds statements until there are at least that many more lines.
    fn fill(&mut self, lines: usize) {
        let end = self.lines.len() + lines;
        while self.lines.len() < end {
            self.statement();
        }
    }

    /// A run of statements that begins and ends where paths meet.
    fn block(&mut self, lines: usize) {
        let spare = self.scope.spare;
        self.scope.nesting += 1;
        self.fill(lines);
        if self.scope.balanced {
            self.settle(spare);
        }
        self.scope.nesting -= 1;
        self.forget_stack_unless_balanced();
    }

    fn short_block(&mut self) {
        let lines = self.rng.usize(1..6);
        self.block(lines);
    }

    /// Adds a statement that has blocks, in a scope of its own that may be balanced.
    fn compound(&mut self, write: impl FnOnce(&mut Self)) {
        let outer = self.scope.clone();
        self.scope.balanced |= self.chance(self.profile.balanced_percent);
        self.forget_stack_unless_balanced();
        write(self);
        self.forget_stack_unless_balanced();
        self.scope = Scope { stack: self.scope.stack.take(), spare: self.scope.spare, ..outer };
    }

    fn forget_stack_unless_balanced(&mut self) {
        if !self.scope.balanced {
            self.scope.stack = None;
            self.scope.spare = 0;
        }
    }

    /// Makes a label, and lets the statements of this scope jump to it.
    fn open_exit(&mut self) -> String {
        let label = self.label();
        let spare = self.scope.balanced.then_some(self.scope.spare);
        self.scope.exits.push(Exit { label: label.clone(), spare });
        label
    }
}
