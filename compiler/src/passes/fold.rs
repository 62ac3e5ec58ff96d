//! Does at compile time what the inferred facts settle: constants, branches, checks, and
//! arithmetic on integers that cannot overflow. It also notes which stacks hold one kind only.

use vertigo_runtime::abi::Routine;

use crate::analysis::facts::{Facts, State};
use crate::ir::{
    Block, Condition, Const, Constants, Exit, Inst, IntOp, ItemOp, Kinds, Op, Operand, Program,
    Transfer,
};

/// Up to this index, moving items one by one is faster than a call.
const NEAR_THE_TOP: i64 = 12;
/// A program that prints only these needs no code to format floats and big integers.
const PLAIN: Kinds = Kinds::TEXT.union(Kinds::INT);

pub fn run(program: &mut Program) {
    let facts = Facts::new(program);
    let constants = &program.constants;
    let mut state = State::new(program, &facts.liveness);
    for (id, function) in &mut program.functions {
        for (block, contents) in &mut function.blocks {
            let original = std::mem::take(contents);
            if facts.enter(&mut state, id, block) {
                *contents = fold_block(original, constants, &facts, &mut state);
            }
        }
    }
    for (id, stack) in &mut program.stacks {
        stack.uniform = Some(facts.items(id))
            .filter(|it| it.counted().is_empty())
            .map(|it| it.kinds)
            .filter(|&it| it != Kinds::NONE && it.single_tag().is_some());
    }
}

fn fold_block(original: Block, constants: &Constants, facts: &Facts, state: &mut State) -> Block {
    let mut folded = Block::default();
    for inst in original.insts {
        folded.insts.extend(fold_inst(&inst, constants, facts, state));
        if !facts.step(state, &inst) {
            return folded;
        }
    }
    folded.exit = original.exit;
    let exit = &mut folded.exit;
    if let Transfer::Branch(condition) = &mut exit.transfer {
        match state.decide(*condition, &exit.args) {
            Some(truth) => *exit = Exit::jump(exit.targets[usize::from(!truth)], exit.site),
            None => *condition = on_machine_integers(*condition, &exit.args, state),
        }
    }
    substitute_constants(&mut exit.args, state);
    folded
}

fn fold_inst(inst: &Inst, constants: &Constants, facts: &Facts, state: &State) -> Option<Inst> {
    let mut folded = inst.clone();
    substitute_constants(&mut folded.args, state);
    let all_are = |kinds| inst.args.iter().all(|&arg| state.fact(arg).is(kinds));
    match inst.op {
        Op::Check(condition, _) if state.decide(condition, &inst.args) == Some(true) => {
            return None;
        }
        Op::Runtime(Routine::Add)
            if folded.args[1].as_int() == Some(0) && all_are(Kinds::INT | Kinds::BIG) =>
        {
            return Some(Inst::copy(inst.results[0], folded.args[0], inst.site));
        }
        Op::Runtime(Routine::Concat) if all_are(Kinds::TEXT) => {
            let is_empty = |arg: &Operand| match *arg {
                Operand::Const(Const::Text(text)) => constants.text(text).is_empty(),
                _ => false,
            };
            if let Some(empty) = inst.args.iter().position(is_empty) {
                return Some(Inst::copy(inst.results[0], inst.args[1 - empty], inst.site));
            }
        }
        Op::Runtime(Routine::RaiseItem)
            if matches!(folded.args[2].as_int(), Some(0..=NEAR_THE_TOP)) =>
        {
            folded.op = ItemOp::Raise.into();
        }
        Op::Runtime(Routine::Print) if all_are(PLAIN) => folded.op = Routine::PrintPlain.into(),
        Op::Runtime(Routine::PrintLine) if all_are(PLAIN) => {
            folded.op = Routine::PrintPlainLine.into();
        }
        Op::Runtime(routine) if all_are(Kinds::INT) && facts.result(state, inst).is(Kinds::INT) => {
            folded.op = IntOp::like(routine).map_or(inst.op, Op::Int);
        }
        _ => {}
    }
    if folded.op.is_pure()
        && let Some(constant) = facts.result(state, inst).as_constant()
    {
        return Some(Inst::copy(inst.results[0], constant, inst.site));
    }
    Some(folded)
}

fn substitute_constants(args: &mut [Operand], state: &State) {
    for arg in args {
        if let Some(constant) = state.fact(*arg).as_constant() {
            *arg = constant.into();
        }
    }
}

fn on_machine_integers(condition: Condition, args: &[Operand], state: &State) -> Condition {
    match condition {
        Condition::Values(Routine::Compare | Routine::CompareLoosely, orders)
            if args.iter().all(|&arg| state.fact(arg).is(Kinds::INT)) =>
        {
            Condition::Int(orders)
        }
        _ => condition,
    }
}
