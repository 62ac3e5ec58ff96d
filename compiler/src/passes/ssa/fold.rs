//! Does at compile time what the [facts](crate::analysis::facts) settle: constants, checks and
//! branches. This is conditional constant propagation, with kinds, ranges and relations.
//!
//! ```text
//! if int v0 < v1: block1, ...             if int v0 < v1: block1, ...
//! block1:                         =>      block1:
//!     v2 = add(v0, 1)                         v2 = exact.add v0, 1
//!     check int v2 <= v1 else IndexError
//! ```

use cranelift_entity::EntitySet;
use vertigo_runtime::abi::Routine;

use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::analysis::facts::{Facts, FunctionFacts, Scope};
use crate::analysis::range::Range;
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Block, Exit, Function, Inst, Operand, Program};
use crate::ir::{BlockId, Condition, Const, Constants, IntOp, Kinds, Op, Repr, Transfer};
use crate::passes::Setting;

/// A program that prints only these needs no code to format floats and big integers.
const PLAIN: Kinds = Kinds::TEXT.union(Kinds::INT);

pub fn run(program: &mut Program) {
    let mut facts = Facts::new(program);
    for (id, function) in &mut program.functions {
        fold(function, Some(std::mem::take(&mut facts.functions[id])), &program.constants);
    }
}

/// Uses only the facts that need nothing from other functions.
pub fn within(function: &mut Function, setting: &Setting) {
    fold(function, None, setting.constants);
}

fn fold(function: &mut Function, facts: Option<FunctionFacts>, constants: &Constants) {
    let cfg = Cfg::new(function);
    let tree = Dominators::new(&cfg);
    let facts = facts.unwrap_or_else(|| FunctionFacts::new(function, &cfg, &tree, constants));
    let mut folder = Folder { scope: Scope::new(facts.clone(), &cfg, &tree), facts, constants };
    let mut reached = EntitySet::new();
    for &id in &tree.preorder {
        if folder.scope.enter(function, id) {
            reached.insert(id);
            folder.block(id, &mut function.blocks[id]);
        }
    }
    for (id, block) in &mut function.blocks {
        let mut open =
            (0..block.exit.targets.len()).filter(|&it| reached.contains(block.exit.targets[it]));
        match (reached.contains(id), open.next(), open.next()) {
            (false, ..) => *block = Block { params: block.params.clone(), ..Block::default() },
            (true, Some(way), None) if block.exit.transfer != Transfer::Jump => {
                block.exit.settle_on(way);
            }
            _ => {}
        }
    }
}

struct Folder<'a> {
    scope: Scope<'a>,
    /// As they are where each value is defined.
    facts: FunctionFacts,
    constants: &'a Constants,
}

impl Folder<'_> {
    fn block(&mut self, id: BlockId, block: &mut Block) {
        for inst in std::mem::take(&mut block.insts) {
            block.insts.extend(self.instruction(&inst));
            if !self.scope.pass(&inst) {
                block.exit = Exit { site: inst.site, ..Exit::default() };
                return;
            }
        }
        self.scope.leave(id);
        for arg in &mut block.exit.args {
            // A constant that holds only on one path would hide that a loop passes a value on.
            *arg = self.facts.of(*arg).as_constant().map_or(*arg, Operand::from);
        }
    }

    fn instruction(&self, inst: &Inst) -> Option<Inst> {
        let constant = inst.results.first().and_then(|&it| self.facts.of(it).as_constant());
        if let Some(constant) =
            constant.filter(|_| inst.op.is_removable() && inst.results.len() == 1)
        {
            return Some(Inst::copy(inst.results[0], constant, inst.site));
        }
        let mut folded = inst.clone();
        for arg in &mut folded.args {
            *arg = self.scope.fact(*arg).as_constant().map_or(*arg, Operand::from);
        }
        let copy_of = |operand| Some(Inst::copy(inst.results[0], operand, inst.site));
        match inst.op {
            Op::Check(test, _) if self.scope.decide(test, &inst.args) == Some(true) => return None,
            Op::Assume if folded.args[0].var().is_none() => return None,
            Op::Select(test) => {
                if let Some(truth) = self.scope.decide(test, &inst.args) {
                    return copy_of(folded.args[test.arity() + usize::from(!truth)]);
                }
            }
            Op::Int(IntOp::SignExtend)
                if self.scope.range(inst.args[0]).is_within(Range::SIGNED_HALF_WORD) =>
            {
                return copy_of(folded.args[0]);
            }
            Op::Int(op) if self.scope.decide(Condition::Fits(op), &inst.args) == Some(true) => {
                folded.op = Op::Exact(op);
            }
            Op::Runtime(Routine::PinObject | Routine::UnpinObject)
                if self.all_are(!Kinds::OBJECT, &inst.args) =>
            {
                return None;
            }
            Op::Runtime(Routine::KeepObject) if self.all_are(!Kinds::OBJECT, &inst.args) => {
                folded.args[1] = Const::None.into();
            }
            Op::Runtime(routine) => match self.identity(routine, &folded.args) {
                Some(operand) => return copy_of(operand),
                None => folded.op = self.cheaper(routine, inst).unwrap_or(inst.op),
            },
            _ => {}
        }
        folded.drop_needless_guard();
        Some(folded)
    }

    fn all_are(&self, kinds: Kinds, args: &[Operand]) -> bool {
        args.iter().all(|&arg| self.scope.fact(arg).is(kinds))
    }

    /// The operand that the routine would give back unchanged.
    fn identity(&self, routine: Routine, args: &[Operand]) -> Option<Operand> {
        let is_empty = |arg: &Operand| match *arg {
            Operand::Const(Const::Text(text)) => self.constants.text(text).is_empty(),
            _ => false,
        };
        let are_integers = self.all_are(Kinds::INT | Kinds::BIG, args);
        match (routine, routines::row(routine).class) {
            (Routine::Add, _) if are_integers => {
                Some(args[1 - args.iter().position(|arg| arg.as_int() == Some(0))?])
            }
            (Routine::Concat, _) if self.all_are(Kinds::TEXT, args) => {
                Some(args[1 - args.iter().position(is_empty)?])
            }
            (_, Class::Round(_)) if are_integers => Some(args[0]),
            (_, Class::Index) if self.all_are(Kinds::INT, args) => {
                (self.scope.range(args[0]).low >= 0).then_some(args[0])
            }
            _ => None,
        }
    }

    fn cheaper(&self, routine: Routine, inst: &Inst) -> Option<Op> {
        let are_small = self.all_are(Kinds::INT, &inst.args);
        Some(match (routine, routines::row(routine).class) {
            (Routine::Print, _) if self.all_are(PLAIN, &inst.args) => Routine::PrintPlain.into(),
            (Routine::PrintLine, _) if self.all_are(PLAIN, &inst.args) => {
                Routine::PrintPlainLine.into()
            }
            (Routine::Compare | Routine::CompareLoosely, _) if are_small => Op::Order(Repr::Int),
            (_, Class::Ring(op @ (IntOp::Add | IntOp::Subtract | IntOp::Multiply), _))
                if are_small && self.facts.of(inst.results[0]).is(Kinds::INT) =>
            {
                Op::Exact(op)
            }
            _ => return None,
        })
    }
}
