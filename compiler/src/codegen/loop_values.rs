//! Gives each innermost loop copies of its own of the integers that it reads from outside.
//!
//! The register allocator tends to leave in memory a value that lives through a large function, even
//! in the loop that reads it most. A copy made just before the loop lives only there, and so wins a
//! register. This runs after Cranelift's optimiser, which would remove the copies.

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, BlockArg, Function, InstBuilder, Opcode, Value, ValueDef};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

pub fn copy_into_loops(context: &mut Context) {
    context.func.dfg.resolve_all_aliases();
    context.flowgraph();
    context.compute_loop_analysis();
    for (header, blocks) in innermost_loops(context) {
        let entrance = add_entrance(&mut context.func, &context.cfg, header, &blocks);
        copy_inputs(&mut context.func, entrance, &blocks);
    }
    // Cranelift's verifier checks the function against these.
    context.flowgraph();
}

/// The blocks of each innermost loop that is not cold, by its header.
fn innermost_loops(context: &Context) -> IndexMap<Block, IndexSet<Block>> {
    let (analysis, layout) = (&context.loop_analysis, &context.func.layout);
    let outer: FxHashSet<_> = analysis.loops().filter_map(|it| analysis.loop_parent(it)).collect();
    let mut loops = IndexMap::<_, IndexSet<_>>::new();
    for block in layout.blocks() {
        if let Some(inner) = analysis.innermost_loop(block).filter(|it| !outer.contains(it)) {
            loops.entry(analysis.loop_header(inner)).or_default().insert(block);
        }
    }
    loops.retain(|&header, _| !layout.is_cold(header));
    loops
}

/// Leads every way into the loop through a new block.
fn add_entrance(
    function: &mut Function,
    cfg: &ControlFlowGraph,
    header: Block,
    blocks: &IndexSet<Block>,
) -> Block {
    let entrance = function.dfg.make_block();
    function.layout.insert_block(entrance, header);
    for from in cfg.pred_iter(header).filter(|from| !blocks.contains(&from.block)) {
        function.rewrite_branch_destination(from.inst, header, entrance);
    }
    let types: Vec<_> = function.dfg.block_param_types(header).collect();
    let param = |kind| BlockArg::from(function.dfg.append_block_param(entrance, kind));
    let args: Vec<_> = types.into_iter().map(param).collect();
    FuncCursor::new(function).at_bottom(entrance).ins().jump(header, &args);
    entrance
}

fn copy_inputs(function: &mut Function, entrance: Block, blocks: &IndexSet<Block>) {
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
