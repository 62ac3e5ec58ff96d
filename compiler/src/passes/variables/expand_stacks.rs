//! Turns operations on whole stacks into arithmetic on their depths and accesses to their items.
//!
//! ```text
//! stack.push $s, 7        =>      item.reserve $s, %depth.s
//!                                 item.store $s, %depth.s, 7
//!                                 %depth.s = int.add %depth.s, 1
//! ```
//!
//! Each stack's depth becomes a global, which later passes treat like any other. In a program that
//! chooses stacks at run time, the depths stay with the stacks instead. The first push of a block
//! reserves room for those that follow it.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use vertigo_runtime::abi::Routine;

use crate::ir::{
    Builder, Condition, Const, Function, Inst, IntOp, ItemOp, Op, Operand, Orders, Phase, Program,
    Repr, StackId, StackOp, Var,
};

pub fn run(program: &mut Program) {
    let depths = (!program.has_dynamic_stacks()).then(|| {
        let names: Vec<_> =
            program.stacks.values().map(|it| format!("depth.{}", it.name)).collect();
        names.into_iter().map(|name| program.add_global(name, Repr::Int)).collect()
    });
    for function in program.functions.values_mut() {
        let code = Builder::new(function, Function::ENTRY);
        let mut expander = Expander { code, depths: depths.as_ref(), rooms: FxHashMap::default() };
        for block in expander.code.function.blocks.keys() {
            expander.code.block = block;
            expander.rooms.clear();
            for inst in std::mem::take(&mut expander.code.function.blocks[block].insts) {
                match inst.op {
                    Op::Stack(op) => expander.expand(op, &inst),
                    _ => expander.code.push(inst),
                }
            }
        }
    }
    program.phase = Phase::Expanded;
}

/// What a block knows about the positions above a stack's top.
#[derive(Default)]
struct Room {
    /// How many of them exist.
    vacant: u32,
    /// The index of the sum that gives the farthest position that has been reserved.
    reservation: Option<usize>,
}

impl Room {
    /// Makes sure that the position above the top exists, and counts it as taken.
    fn take(&mut self, code: &mut Builder, stack: Operand, depth: Operand) {
        if let Some(left) = self.vacant.checked_sub(1) {
            self.vacant = left;
            return;
        }
        let insts = &mut code.function.blocks[code.block].insts;
        if let Some(index) = self.reservation
            && let Some(reach @ ..ItemOp::FARTHEST_RESERVED) = insts[index].args[1].as_int()
        {
            insts[index].args[1] = (reach + 1).into();
            return;
        }
        self.reservation = Some(insts.len());
        let farthest = code.int(IntOp::Add, &[depth, 0.into()]);
        code.emit(ItemOp::Reserve, &[stack, farthest], &[]);
    }
}

struct Expander<'a> {
    code: Builder<'a>,
    depths: Option<&'a PrimaryMap<StackId, Var>>,
    rooms: FxHashMap<StackId, Room>,
}

impl Expander<'_> {
    fn expand(&mut self, op: StackOp, inst: &Inst) {
        self.code.site = inst.site;
        let stack = inst.args[0];
        if let StackOp::RequireSelected(fault) = op {
            let check = Op::Check(Condition::Int(Orders::UNEQUAL), fault);
            return self.code.emit(check, &[stack, 0.into()], &[]);
        }
        let global = self.depths.zip(inst.stack()).map(|(depths, stack)| depths[stack]);
        if let StackOp::Refresh | StackOp::Reload = op {
            self.rooms.clear();
            let depth = global.unwrap_or_else(|| self.code.function.add_local(Repr::Int));
            let load = if op == StackOp::Refresh { ItemOp::Refresh } else { ItemOp::LoadDepth };
            return self.code.emit(load, &[stack], &[depth]);
        }
        let depth = global.unwrap_or_else(|| {
            let depth = self.code.function.add_local(Repr::Int);
            self.code.emit(ItemOp::LoadDepth, &[stack], &[depth]);
            depth
        });
        self.with_depth(op, inst, depth);
        let changes_depth = matches!(op, StackOp::Push | StackOp::Pop | StackOp::Clear);
        let stores_depth = if global.is_some() { op == StackOp::Publish } else { changes_depth };
        if stores_depth {
            self.code.emit(ItemOp::StoreDepth, &[stack, depth.into()], &[]);
        }
    }

    fn with_depth(&mut self, op: StackOp, inst: &Inst, depth_var: Var) {
        let (code, stack, depth) = (&mut self.code, inst.args[0], Operand::from(depth_var));
        // What is known of one stack says nothing if another name for it may have been used.
        let known = inst.stack().filter(|_| self.depths.is_some());
        let mut unknown = Room::default();
        let room = known.map_or(&mut unknown, |stack| self.rooms.entry(stack).or_default());
        match op {
            StackOp::RequireItem(fault) => {
                let (index, elsewhere) = (inst.args[1], inst.args[2]);
                let depth = match elsewhere.as_int() {
                    Some(0) => depth,
                    _ => code.compute(Repr::Int, IntOp::Add, &[depth, elsewhere]),
                };
                let check = Op::Check(Condition::Int(Orders::LESS), fault);
                code.emit(check, &[index, depth, inst.args[3], stack, depth], &[]);
            }
            StackOp::Push => {
                room.take(code, stack, depth);
                code.emit(ItemOp::Store, &[stack, depth, inst.args[1]], &[]);
                code.emit(IntOp::Add, &[depth, 1.into()], &[depth_var]);
            }
            StackOp::Pop => {
                room.vacant += 1;
                code.emit(IntOp::Subtract, &[depth, 1.into()], &[depth_var]);
                code.emit(ItemOp::Take, &[stack, depth], &inst.results);
            }
            StackOp::Peek => {
                let top = code.compute(Repr::Int, IntOp::Subtract, &[depth, 1.into()]);
                let position = match inst.args[1] {
                    Operand::Const(Const::Int(0)) => top,
                    index => code.compute(Repr::Int, IntOp::Subtract, &[top, index]),
                };
                code.emit(ItemOp::Load, &[stack, position], &inst.results);
            }
            StackOp::Get => code.emit(ItemOp::Load, &inst.args, &inst.results),
            StackOp::Set => {
                code.compute(Repr::Value, ItemOp::Take, &inst.args[..2]);
                code.emit(ItemOp::Store, &inst.args, &[]);
            }
            StackOp::Clear => {
                code.emit(Routine::ClearStack, &[stack, depth], &[]);
                code.emit(Routine::TrimStack, &[stack, 0.into()], &[]);
                code.copy(depth_var, 0);
                *room = Room::default();
            }
            StackOp::Trim => {
                code.emit(Routine::TrimStack, &[stack, depth], &[]);
                *room = Room::default();
            }
            StackOp::Depth => code.copy(inst.results[0], depth),
            StackOp::Raise => {
                // The routine may move the stack up within its storage.
                *room = Room::default();
                code.emit(Routine::RaiseItem, &[stack, depth, inst.args[1]], &[]);
            }
            StackOp::Join => {
                code.emit(Routine::JoinStack, &[stack, depth, inst.args[1]], &inst.results);
            }
            StackOp::Print => code.emit(Routine::PrintStack, &[stack, depth], &[]),
            StackOp::RequireSelected(_) | StackOp::Publish | StackOp::Refresh | StackOp::Reload => {
            }
        }
    }
}
