//! Turns dynamic values into machine words, by speculation with deoptimisation (Hölzle, Chambers
//! and Ungar, 1992). Each function is lowered several times:
//!
//! - Its *general* code handles every case. It keeps each value in memory, in its *home*, and
//!   calls the runtime for each operation.
//! - Each of its loops gets *fast* code, in a function of its own. So does all of it, if it is
//!   called over and over. Fast code holds each value in the [shape](crate::analysis::shapes) that
//!   has been guessed for it, and computes inline.
//!
//! ```text
//! v2 = add(v0, v1)        =>      if add v0, v1 fits: block1, block2
//!                                 block1:
//!                                     v2 = exact.add v0, v1
//!                                 block2 cold:
//!                                     store.word [&%main.v0 +8], v0
//!                                     return 1
//! ```
//!
//! A *guard* is a test that fast code expects to pass. Where one fails, a *slow path* calls the
//! runtime for that one operation, and fast code goes on if the result has the expected shape. If
//! not, it *deoptimises*: it writes its values home, and general code resumes at the same point.
//! That enters fast code again at the next loop header or call.
//!
//! If an innermost loop keeps deoptimising, a version of it for another [`Outlook`] takes over.

mod arithmetic;
mod calls;
mod cases;
mod comparisons;
mod conversions;
mod exits;
mod fast;
mod functions;
mod general;
mod guards;
mod held;
mod homes;
mod indexing;
mod integers;
mod lowering;
mod memory;
mod objects;
mod powers;
mod references;
mod regions;
mod source;
mod spans;
mod stacks;
mod tables;
mod texts;
mod wide;

use std::cell::OnceCell;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use self::homes::Homes;
use self::source::Source;
use super::ssa::simplify_cfg;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::facts::{Cell, Fact, Facts};
use crate::analysis::shapes::{Outlook, Shape, Shapes};
use crate::ir::ssa::{Function, Program};
use crate::ir::{FunctionId, Kinds, Phase, Role};
use crate::parallel;

/// What is known about the whole program.
struct Context<'a> {
    program: &'a Program,
    facts: &'a Facts,
    /// For each outlook, once it is needed.
    shapes: [OnceCell<Shapes>; 3],
    /// Functions that may call one another have the same entry.
    cycles: SecondaryMap<FunctionId, Option<FunctionId>>,
    /// For each function that has fast code for all of it, how to call that.
    signatures: SecondaryMap<FunctionId, Option<Signature>>,
}

#[derive(Clone)]
struct Signature {
    function: FunctionId,
    params: Vec<Shape>,
    results: Vec<Shape>,
    /// Whether a first word comes back, which is 0 if the results have those shapes. If they do
    /// not, they are in their homes.
    has_status: bool,
}

pub fn run(program: &mut Program, facts: &Facts) {
    let shapes: [OnceCell<_>; 3] = Default::default();
    if program.goals.optimises {
        let usual = shapes[Outlook::Usual as usize]
            .get_or_init(|| Shapes::new(program, facts, Outlook::Usual));
        choose_stack_kinds(program, facts, usual);
    }
    let calls = CallGraph::new(program);
    let repetitions = calls.loop_depths(program);
    let mut homes = Homes::new(program.globals.clone());
    let (cycles, signatures) = (calls.cycles(), SecondaryMap::new());
    let mut context = Context { program, facts, shapes, cycles, signatures };

    // General code takes the place of the function that it comes from.
    let mut output: PrimaryMap<_, _> =
        program.functions.keys().map(|_| Function::default()).collect();
    let may_be_fast = |id: FunctionId| program.goals.optimises && !program.functions[id].is_cold;
    let is_hot = |id| may_be_fast(id) && repetitions[id] > 0;
    // A debugger should see one frame for each call, so there fast code is never called directly.
    for id in program.functions.keys().filter(|&id| is_hot(id) && !program.goals.for_debugger) {
        context.signatures[id] = Some(context.signature(id, output.push(Function::default())));
    }
    let mut room = regions::Room::full();
    for id in program.functions.keys() {
        let source = Source::new(&context, id);
        let mut regions = regions::Regions::default();
        if may_be_fast(id) {
            regions = regions::build(&source, is_hot(id), &mut homes, &mut output, &mut room);
        }
        output[id] = general::build(&source, &regions, &mut homes);
    }
    parallel::map(output.values_mut(), program.size(), |(): &mut (), function| {
        simplify_cfg::tidy(function);
        if function.role != Role::General {
            guards::name_all(function);
        }
    });
    (program.functions, program.globals, program.phase) =
        (output, homes.into_globals(), Phase::Machine);
}

fn choose_stack_kinds(program: &mut Program, facts: &Facts, shapes: &Shapes) {
    // A stack cannot be marked as holding only None, whose tag is 0.
    let only = |kinds: Kinds| kinds.single_tag().is_some_and(|tag| tag != 0).then_some(kinds);
    for (id, stack) in &mut program.stacks {
        let items = facts.items(Some(id));
        stack.proved_kind = stack.proved_kind.or(only(facts.of_cell(items).kinds));
        let can_track = stack.proved_kind.is_none() && items == Cell::Items(Some(id));
        stack.usual_kind = only(shapes.of_cell(items, facts).kinds).filter(|_| can_track);
    }
}

impl Context<'_> {
    fn shapes(&self, outlook: Outlook) -> &Shapes {
        self.shapes[outlook as usize].get_or_init(|| Shapes::new(self.program, self.facts, outlook))
    }

    fn signature(&self, id: FunctionId, fast: FunctionId) -> Signature {
        let (function, shapes) = (&self.program.functions[id], self.shapes(Outlook::Usual));
        let params = function.params.iter().map(|&it| shapes.functions[id].values[it]).collect();
        let cells = (0..function.results.len()).map(|index| Cell::Result(id, index));
        let results: Vec<_> = cells.map(|cell| shapes.of_cell(cell, self.facts)).collect();
        let is_certain =
            |(index, shape): (_, &Shape)| shape.is_certain(self.result_fact(id, index));
        let has_status = !results.iter().enumerate().all(is_certain);
        Signature { function: fast, params, results, has_status }
    }

    fn result_fact(&self, id: FunctionId, index: usize) -> Fact {
        let kinds = Fact::kinds_of(self.program.functions[id].results[index]);
        self.facts.of_cell(Cell::Result(id, index)).narrowed(kinds)
    }
}
