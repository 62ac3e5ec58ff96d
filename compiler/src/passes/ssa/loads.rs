//! What is known to be in memory at one point, so that a load can reuse an earlier load or store.

use smallvec::SmallVec;

use crate::ir::ssa::{Inst, Operand};
use crate::ir::{GlobalOp, Memory, Op};

/// Each entry keeps a value in a register, and there are not many more of those.
const MOST_ENTRIES: usize = 12;

#[derive(Clone, Default)]
pub struct Contents(Vec<Entry>);

#[derive(Clone, PartialEq)]
struct Entry {
    memory: Memory,
    load: Op,
    address: SmallVec<[Operand; 3]>,
    value: Operand,
}

impl Contents {
    /// What holds in all of them.
    pub fn common<'a>(mut all: impl Iterator<Item = &'a Self>) -> Self {
        let mut common = all.next().cloned().unwrap_or_default();
        all.for_each(|other| common.0.retain(|entry| other.0.contains(entry)));
        common
    }

    /// Follows an instruction. If it is a load whose result is known, gives that.
    pub fn pass(&mut self, inst: &Inst) -> Option<Operand> {
        // A value that is kept across a call is stored and loaded again anyway.
        let is_call = inst.op.clobbers_registers();
        if !inst.op.is_removable() || is_call {
            self.0.retain(|entry| !is_call && !inst.op.may_write(entry.memory));
        }
        let entry = Entry::of(inst)?;
        let is_same = |it: &&Entry| (it.load, &it.address) == (entry.load, &entry.address);
        if let Some(known) = self.0.iter().find(is_same) {
            return Some(known.value);
        }
        self.0.drain(..self.0.len().saturating_sub(MOST_ENTRIES - 1));
        self.0.push(entry);
        None
    }
}

impl Entry {
    fn of(inst: &Inst) -> Option<Self> {
        let (memory, load) = match inst.op {
            Op::Load(width, memory) | Op::Store(width, memory) => (memory, Op::Load(width, memory)),
            Op::Global(GlobalOp::Take, _) => return None,
            Op::Global(_, global) => (Memory::Global(global), Op::Global(GlobalOp::Load, global)),
            _ => return None,
        };
        let (value, address) = match inst.results.first() {
            Some(&result) => (result.into(), &inst.args[..]),
            None => inst.args.split_last().map(|(&value, address)| (value, address))?,
        };
        Some(Self { memory, load, address: address.into(), value })
    }
}
