//! Gives a loop values of its own for what it reads from outside.
//!
//! The register allocator tends to leave in memory a value that lives through a large function, even
//! in the loop that reads it most. A copy made just before the loop lives only there, and so wins a
//! register.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, Function, InstBuilder, Opcode, Value, ValueDef};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

pub fn copy_all(function: &mut Function, entrance: Block, blocks: &IndexSet<Block>) {
    let insts_of = |block: &Block| function.layout.block_insts(*block);
    let hot = blocks.iter().filter(|&&block| !function.layout.is_cold(block));
    let read = hot.flat_map(insts_of).flat_map(|inst| function.dfg.inst_args(inst));
    let inputs: IndexSet<_> =
        read.copied().filter(|&value| !blocks.contains(&home(function, value))).collect();
    let insts: Vec<_> = blocks.iter().flat_map(insts_of).collect();

    let mut cursor = FuncCursor::new(function).at_last_inst(entrance);
    let copies: FxHashMap<_, _> =
        inputs.into_iter().map(|it| (it, copy(&mut cursor, it))).collect();
    for inst in insts {
        function.dfg.map_inst_values(inst, |value| *copies.get(&value).unwrap_or(&value));
    }
}

fn home(function: &Function, value: Value) -> Block {
    match function.dfg.value_def(value) {
        ValueDef::Param(block, _) => block,
        def => function.layout.inst_block(def.unwrap_inst()).expect("a used value is defined"),
    }
}

/// Cranelift has no instruction for a copy, so this makes a constant afresh, or adds zero.
fn copy(cursor: &mut FuncCursor, value: Value) -> Value {
    let dfg = &mut cursor.func.dfg;
    if let Some(inst) = dfg.value_def(value).inst()
        && let Opcode::Iconst | Opcode::F64const | Opcode::SymbolValue = dfg.insts[inst].opcode()
    {
        let clone = dfg.clone_inst(inst);
        cursor.insert_inst(clone);
        return cursor.func.dfg.first_result(clone);
    }
    if dfg.value_type(value) != I64 {
        return value;
    }
    let zero = cursor.ins().iconst(I64, 0);
    cursor.ins().iadd(value, zero)
}
