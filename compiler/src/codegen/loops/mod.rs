//! Prepares each innermost loop for the register allocator. This runs after Cranelift's optimiser,
//! which would undo it.

mod descriptors;
mod inputs;
mod old_values;

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{Block, BlockArg, Function, InstBuilder};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

pub fn prepare(context: &mut Context) {
    context.func.dfg.resolve_all_aliases();
    context.flowgraph();
    context.compute_loop_analysis();
    let loops = innermost_loops(context);
    for (&header, blocks) in &loops {
        old_values::recompute_at_exits(context, header, blocks);
    }
    for (&header, blocks) in &loops {
        let entrance = add_entrance(&mut context.func, &context.cfg, header, blocks);
        inputs::copy_all(&mut context.func, entrance, blocks);
        descriptors::hoist_loads(&mut context.func, entrance, blocks);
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
