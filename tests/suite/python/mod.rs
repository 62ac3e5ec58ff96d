//! Python modules, beyond what the conformance cases show.

mod ending;
mod installations;
mod library;
mod process;
mod signals;
mod state;

use crate::support::{Outcome, Sandbox};

/// A sandbox in which `main.vtgo` is `program` and `m.py` is `module`.
fn sandbox(program: &str, module: &str) -> Sandbox {
    Sandbox::with_main(program).with("m.py", module)
}

/// The outcome on which all modes agree.
#[track_caller]
fn run(program: &str, module: &str) -> Outcome {
    sandbox(program, module).run_in_every_mode(&["main.vtgo"])
}

/// Defines `PY "code"`, which runs that code among the module's globals.
const PY: &str = "instruction_handlers['PY'] = lambda words: exec(words[1][1:-1], globals())\n";
