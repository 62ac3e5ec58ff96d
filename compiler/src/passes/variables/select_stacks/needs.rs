//! Where the selector may be read before it is written. Elsewhere, one copy of the code serves.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::Selection;
use crate::analysis::call_graph::CallGraph;
use crate::analysis::cfg::Cfg;
use crate::ir::{BlockId, Function, FunctionId, Inst, Program, Transfer, Var};

#[derive(Default)]
pub struct Needs {
    /// The functions that name it, themselves or through their callees.
    pub involved: SecondaryMap<FunctionId, bool>,
    blocks: SecondaryMap<FunctionId, EntitySet<BlockId>>,
    pub after_return: EntitySet<FunctionId>,
}

impl Needs {
    pub fn new(program: &Program, selector: Var) -> Self {
        let calls = CallGraph::new(program);
        let mut needs = Self::default();
        let mut pending = Vec::new();
        for &id in &calls.order {
            for (block, contents) in &program.functions[id].blocks {
                let reads = |inst: &Inst| inst.args.contains(&selector.into());
                let mut insts = contents.insts.iter();
                if let Some(first) = insts.find(|it| reads(it) || it.results.contains(&selector)) {
                    needs.involved[id] = true;
                    pending.extend(reads(first).then_some((id, block)));
                }
            }
        }
        calls.propagate_to_callers(&mut needs.involved, |caller, &callee| {
            callee && !std::mem::replace(caller, true)
        });

        let cfgs: PrimaryMap<FunctionId, _> = program.functions.values().map(Cfg::new).collect();
        let passes_through = |&(id, block): &(FunctionId, BlockId)| {
            program.functions[id].blocks[block].results().all(|var| var != selector)
        };
        while let Some((id, block)) = pending.pop() {
            if !needs.blocks[id].insert(block) {
                continue;
            }
            if block == Function::ENTRY {
                pending.extend(calls.callers[id].iter().copied().filter(passes_through));
            }
            for &from in &cfgs[id].predecessors[block] {
                match program.functions[id].blocks[from]
                    .exit
                    .callee()
                    .filter(|&it| needs.involved[it])
                {
                    Some(callee) if needs.after_return.insert(callee) => {
                        let blocks = program.functions[callee].blocks.iter();
                        let returns = blocks.filter(|(_, it)| it.exit.transfer == Transfer::Return);
                        pending.extend(
                            returns.map(|(block, _)| (callee, block)).filter(passes_through),
                        );
                    }
                    Some(_) => {}
                    None => pending.extend(Some((id, from)).filter(passes_through)),
                }
            }
        }
        needs
    }

    pub fn at(&self, function: FunctionId, block: BlockId, selection: Selection) -> Selection {
        selection.filter(|_| self.blocks[function].contains(block))
    }
}
