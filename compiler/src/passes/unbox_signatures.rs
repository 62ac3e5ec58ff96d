//! Passes an argument or a result without a tag if it is always an integer or always a float.

use crate::analysis::facts::{Facts, State};
use crate::ir::{Function, Inst, Kinds, Program, Repr, Site, Transfer};

pub fn run(program: &mut Program) {
    let passes_values = |it: &Function| {
        it.params
            .iter()
            .map(|&param| program.repr(it, param))
            .chain(it.results.iter().copied())
            .any(|it| it == Repr::Value)
    };
    if !program.functions.values().any(passes_values) {
        return;
    }
    let facts = Facts::new(program);
    let mut state = State::new(program, &facts.liveness);
    for (id, function) in &mut program.functions {
        let mut returned = vec![Kinds::empty(); function.results.len()];
        for (block, contents) in
            function.blocks.iter().filter(|(_, it)| it.exit.transfer == Transfer::Return)
        {
            if facts.enter(&mut state, id, block)
                && contents.insts.iter().all(|inst| facts.step(&mut state, inst))
            {
                returned
                    .iter_mut()
                    .zip(&contents.exit.args)
                    .for_each(|(kinds, &arg)| *kinds |= state.fact(arg).kinds);
            }
        }
        for (repr, kinds) in function.results.iter_mut().zip(returned) {
            *repr = Repr::unboxed(kinds).unwrap_or(*repr);
        }

        let live = facts.liveness.live_in(id, Function::ENTRY);
        let is_called = facts.enter(&mut state, id, Function::ENTRY);
        for index in 0..function.params.len() {
            let boxed = function.params[index];
            if is_called
                && facts.liveness.slots.is_in(live, boxed)
                && let Some(repr) = Repr::unboxed(state.fact(boxed).kinds)
            {
                function.params[index] = function.add_local(repr);
                let copy = Inst::copy(boxed, function.params[index], Site::default());
                function.blocks[Function::ENTRY].insts.insert(0, copy);
            }
        }
    }
}
