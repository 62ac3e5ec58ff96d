//! Reads where the stacks are before a loop that cannot move them, instead of in each pass.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    Block, DataFlowGraph, Function, GlobalValue, Inst, InstBuilder, InstructionData, Opcode,
};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::codegen::values::Memory;

pub fn hoist_loads(function: &mut Function, entrance: Block, blocks: &IndexSet<Block>) {
    let (dfg, layout) = (&function.dfg, &function.layout);
    let insts = || blocks.iter().flat_map(|&block| layout.block_insts(block));
    let accesses: Vec<_> =
        insts().filter(|&inst| Memory::Descriptors.is_accessed_by(dfg, inst)).collect();
    let calls = insts().any(|inst| dfg.insts[inst].opcode().is_call());
    if calls || accesses.iter().any(|&inst| dfg.insts[inst].opcode().can_store()) {
        return;
    }
    let mut hoisted = FxHashMap::default();
    for load in accesses {
        let Some((symbol, offset)) = static_place(&function.dfg, load) else { continue };
        let flags = function.dfg.insts[load].memflags_data(&function.dfg).expect("it is a load");
        let early = *hoisted.entry(offset).or_insert_with(|| {
            let mut cursor = FuncCursor::new(function).at_last_inst(entrance);
            let data = cursor.ins().symbol_value(I64, symbol);
            cursor.ins().load(I64, flags, data, offset)
        });
        let result = function.dfg.first_result(load);
        function.layout.remove_inst(load);
        function.dfg.clear_results(load);
        function.dfg.change_to_alias(result, early);
    }
}

/// The program's data and an offset in it. No other address is valid before the loop's own checks.
fn static_place(dfg: &DataFlowGraph, load: Inst) -> Option<(GlobalValue, i32)> {
    let source = |value| Some(dfg.insts[dfg.value_def(value).inst()?]);
    let mut address = source(dfg.inst_args(load)[0])?;
    let mut offset = dfg.insts[load].load_store_offset()?;
    if let InstructionData::Binary { opcode: Opcode::Iadd, args: [base, term] } = address
        && let InstructionData::UnaryImm { imm, .. } = source(term)?
    {
        (address, offset) = (source(base)?, offset + i32::try_from(imm.bits()).ok()?);
    }
    match address {
        InstructionData::UnaryGlobalValue { global_value, .. } => Some((global_value, offset)),
        _ => None,
    }
}
