//! Puts the fast code of each loop inside the general code that calls it, for a debugger. A
//! backtrace then has one frame for each call of a subroutine, and `next` steps through loops.

use cranelift_entity::EntityRef;

use crate::analysis::cfg::Cfg;
use crate::ir::ssa::{Block, Exit, Function, Program, Value};
use crate::ir::{BlockId, Op, Role, Transfer};
use crate::passes::renumber;

pub fn run(program: &mut Program) {
    for id in program.functions.keys() {
        let Role::Loop { of, .. } = program.functions[id].role else { continue };
        let region = program.functions[id].clone();
        let general = &mut program.functions[of];
        let is_call = |op| op == Op::Call(id);
        let calls = general
            .blocks
            .iter()
            .filter_map(|(at, it)| Some((at, it.insts.iter().position(|it| is_call(it.op))?)));
        for (block, index) in calls.collect::<Vec<_>>() {
            splice(general, block, index, &region);
        }
        renumber::blocks(general, &Cfg::new(general));
    }
    renumber::functions(program);
}

/// Replaces the call at this index of the block. A region takes no arguments.
fn splice(caller: &mut Function, block: BlockId, index: usize, region: &Function) {
    let mut insts = caller.blocks[block].insts.split_off(index);
    let (call, exit) = (insts.remove(0), std::mem::take(&mut caller.blocks[block].exit));
    let rest = caller.blocks.push(Block {
        params: call.results.into_vec(),
        insts,
        exit,
        ..Block::default()
    });

    let (first_value, first_block) = (caller.locals.len(), caller.blocks.len());
    caller.locals.extend(region.locals.values().copied());
    caller.blocks[block].exit = Exit::jump(BlockId::new(first_block), call.site);
    for mut copy in region.blocks.values().cloned() {
        copy.rename_vars(|value| Value::new(first_value + value.index()));
        copy.exit.targets.iter_mut().for_each(|it| *it = BlockId::new(first_block + it.index()));
        if copy.exit.transfer == Transfer::Return {
            copy.exit = Exit::new(Transfer::Jump, &copy.exit.args, &[rest], copy.exit.site);
        }
        caller.blocks.push(copy);
    }
}
