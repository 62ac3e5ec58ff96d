//! Global value numbering down the dominator tree (Briggs, Cooper and Simpson, 1997). An operation
//! that has been done on every path to it is not done again.
//!
//! ```text
//! v2 = int.add v0, v1                 v2 = int.add v0, v1
//! v3 = int.add v1, v0         =>      v4 = int.multiply v2, v2
//! v4 = int.multiply v2, v3
//! ```
//!
//! On the way it applies the rules of [`peephole`](super::peephole), and reuses what is known to be
//! in memory ([`loads`](super::loads)).

use std::collections::hash_map::Entry;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::loads::Contents;
use super::peephole::Peephole;
use super::substitution::Substitution;
use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::{Dominators, Undo};
use crate::ir::ssa::{Function, Inst, Operands, Program, Value};
use crate::ir::{BlockId, Constants, Effect, Op, Repr};
use crate::passes::Setting;

pub fn run(program: &mut Program) {
    let Program { functions, constants, .. } = program;
    functions.values_mut().for_each(|function| number(function, Some(constants)));
}

pub fn within(function: &mut Function, _: &Setting) {
    number(function, None);
}

/// With `constants`, it can work on string literals.
fn number(function: &mut Function, constants: Option<&mut Constants>) {
    let cfg = Cfg::new(function);
    let tree = Dominators::new(&cfg);
    let (known, undo, substitution) = Default::default();
    let mut numberer = Numberer { peephole: Peephole::new(constants), known, undo, substitution };
    let mut at_exits = SecondaryMap::<BlockId, Contents>::new();
    for &id in &tree.preorder {
        numberer.undo.enter(tree.depth[id]).for_each(|key| _ = numberer.known.remove(&key));
        // A loop's latch has not been visited yet, so nothing is known at its header.
        let mut memory = Contents::common(cfg.predecessors[id].iter().map(|&from| &at_exits[from]));
        let Function { blocks, locals, .. } = function;
        blocks[id].insts.retain_mut(|inst| numberer.is_new(inst, &mut memory, |it| locals[it]));
        numberer.substitution.apply(&mut blocks[id].exit.args);
        numberer.peephole.exit(&mut blocks[id].exit);
        at_exits[id] = memory;
    }
}

type Key = (Op, Operands);

struct Numberer<'a> {
    peephole: Peephole<'a>,
    known: FxHashMap<Key, SmallVec<[Value; 2]>>,
    undo: Undo<Key>,
    substitution: Substitution,
}

impl Numberer<'_> {
    /// Simplifies an instruction, and says whether it is still needed.
    fn is_new(
        &mut self,
        inst: &mut Inst,
        memory: &mut Contents,
        repr: impl Fn(Value) -> Repr,
    ) -> bool {
        self.substitution.apply(&mut inst.args);
        self.peephole.instruction(inst);
        inst.drop_needless_guard();
        if let Some(value) = memory.pass(inst) {
            *inst = Inst::copy(inst.results[0], value, inst.site);
        }
        // Only a copy can say that a dynamic value is known to be a machine integer.
        let unboxes =
            || repr(inst.results[0]) == Repr::Int && inst.uses().any(|it| repr(it) == Repr::Value);
        if inst.op == Op::Copy && !unboxes() {
            self.substitution.replace(inst.results[0], inst.args[0]);
            return false;
        }
        if matches!(inst.op.effect(), Effect::Pure | Effect::Guarded | Effect::Fails) {
            let key = (inst.op, inst.args.clone());
            if let Some(earlier) = self.known.get(&key) {
                let pairs = inst.results.iter().zip(earlier);
                pairs.for_each(|(&own, &earlier)| self.substitution.replace(own, earlier.into()));
                return false;
            }
            self.remember(key, &inst.results);
            if let Op::Checked(op) = inst.op {
                self.remember((Op::Int(op), inst.args.clone()), &inst.results[..1]);
            }
        }
        self.peephole.record(inst);
        true
    }

    fn remember(&mut self, key: Key, results: &[Value]) {
        if let Entry::Vacant(entry) = self.known.entry(key) {
            self.undo.log(entry.key().clone());
            entry.insert(results.into());
        }
    }
}
