//! A function that is being lowered, and what is live at each point of it.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use vertigo_runtime::abi::Routine;

use super::Context;
use crate::analysis::cfg::Cfg;
use crate::analysis::definitions::Definitions;
use crate::analysis::facts::FunctionFacts;
use crate::analysis::liveness::Liveness;
use crate::analysis::shapes::{FunctionShapes, Outlook};
use crate::ir::ssa::{Function, Inst, Value};
use crate::ir::{BlockId, FunctionId, Op, Site};

pub struct Source<'a> {
    pub context: &'a Context<'a>,
    pub id: FunctionId,
    pub function: &'a Function,
    pub facts: &'a FunctionFacts,
    pub cfg: Cfg,
    pub liveness: Liveness,
    pub definitions: Definitions,
    /// The values of which a character is taken by its index.
    pub indexed: EntitySet<Value>,
}

/// The place just before a block's instruction of this index, or before its exit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Point {
    pub block: BlockId,
    pub index: usize,
}

impl Point {
    pub fn start_of(block: BlockId) -> Self {
        Self { block, index: 0 }
    }
}

impl<'a> Source<'a> {
    pub fn new(context: &'a Context, id: FunctionId) -> Self {
        let function = &context.program.functions[id];
        let facts = &context.facts.functions[id];
        let cfg = Cfg::new(function);
        let (liveness, definitions) = (Liveness::new(function, &cfg), Definitions::new(function));
        let mut indexed = EntitySet::new();
        let takers = function.insts().filter(|inst| inst.op == Routine::CodeAt.into());
        indexed.extend(takers.filter_map(|inst| inst.args[0].var()));
        Self { context, id, function, facts, cfg, liveness, definitions, indexed }
    }

    pub fn shapes(&self, outlook: Outlook) -> &'a FunctionShapes {
        &self.context.shapes(outlook).functions[self.id]
    }

    /// Under `-g`, the mark of the line with which every call starts.
    pub fn first_line(&self) -> Option<(Point, Site)> {
        let insts = &self.function.blocks[Function::ENTRY].insts;
        let index = insts.iter().position(|inst| inst.op == Op::Line)?;
        Some((Point { block: Function::ENTRY, index }, insts[index].site))
    }

    /// Whether the function may run again before the instruction ends, and overwrite its homes.
    pub fn may_reenter(&self, inst: &Inst) -> bool {
        let cycles = &self.context.cycles;
        matches!(inst.op, Op::Call(callee) if cycles[callee] == cycles[self.id])
    }
}

/// The live values of one block, for a walk from its start to its end.
#[derive(Default)]
pub struct Lifetimes {
    /// The index of each value's last reader, which is past the exit if another block reads it.
    last_uses: FxHashMap<Value, usize>,
    /// Those that were live at `index`, the oldest first.
    live: Vec<Value>,
    index: usize,
}

impl Lifetimes {
    pub fn new(source: &Source, id: BlockId) -> Self {
        let block = &source.function.blocks[id];
        let mut last_uses = FxHashMap::default();
        let all_args = block.insts.iter().map(|inst| &inst.args).chain([&block.exit.args]);
        for (index, args) in all_args.enumerate() {
            last_uses.extend(args.iter().filter_map(|arg| Some((arg.var()?, index))));
        }
        for &target in &block.exit.targets {
            last_uses.extend(source.liveness.live_in(target).iter().map(|&it| (it, usize::MAX)));
        }
        let live = [source.liveness.live_in(id), &block.params].concat();
        Self { last_uses, live, index: 0 }
    }

    pub fn is_read_from(&self, index: usize, value: Value) -> bool {
        self.last_uses.get(&value).is_some_and(|&last| last >= index)
    }

    /// The point must not come before the one that was asked for last.
    pub fn live_at(&mut self, source: &Source, point: Point) -> Vec<Value> {
        let passed = &source.function.blocks[point.block].insts[self.index..point.index];
        let mut live = std::mem::take(&mut self.live);
        live.extend(passed.iter().flat_map(|inst| &inst.results));
        live.retain(|&value| self.is_read_from(point.index, value));
        (self.live, self.index) = (live.clone(), point.index);
        live
    }
}
