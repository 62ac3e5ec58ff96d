//! Translates one function's blocks, instructions and exits into Cranelift IR.

use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlotData, StackSlotKind, TrapCode};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use rustc_hash::FxHashMap;

use super::Unit;
use super::code::source_loc;
use super::data::WORD;
use super::symbols::{Symbol, import_data};
use super::values::{Datum, Storage};
use crate::ir::{
    BlockId, Exit, Function, FunctionId, Inst, LocalId, Op, Operand, Repr, Site, Transfer, Var,
};

/// Marks code that follows a call that never returns.
pub const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

/// The translation of one function.
pub struct Translator<'a> {
    pub unit: &'a Unit<'a>,
    pub function: &'a Function,
    pub builder: FunctionBuilder<'a>,
    /// The program's data, as the current block refers to it. Each cold block has a reference of
    /// its own, so that its calls do not cut up the live range of the address in hot code.
    pub data: clif::GlobalValue,
    hot_data: clif::GlobalValue,
    pub locals: SecondaryMap<LocalId, Option<Storage>>,
    pub imports: FxHashMap<Symbol, clif::FuncRef>,
    blocks: PrimaryMap<BlockId, clif::Block>,
    pub site: Site,
    /// What [`Op::Line`] writes to.
    line_slot: Option<clif::StackSlot>,
    /// Whether the current block is worth more code to run faster.
    pub is_hot: bool,
}

pub fn translate(
    unit: &Unit,
    id: FunctionId,
    output: &mut clif::Function,
    scratch: &mut FunctionBuilderContext,
) {
    let function = &unit.program.functions[id];
    output.signature = Symbol::Function(id).signature(unit);
    // Positions are kept relative to this, and the one just below it would read as none.
    output.params.ensure_base_srcloc(clif::SourceLoc::new(0));
    let mut builder = FunctionBuilder::new(output, scratch);
    let blocks = function.blocks.keys().map(|_| builder.create_block()).collect();
    let data = import_data(&mut builder);
    let (locals, imports, site) = Default::default();
    let mut translator = Translator {
        unit,
        function,
        builder,
        data,
        locals,
        imports,
        blocks,
        site,
        line_slot: None,
        is_hot: false,
        hot_data: data,
    };
    function.blocks.keys().for_each(|block| translator.block(block));
    translator.builder.seal_all_blocks();
    translator.builder.finalize(unit.backend.isa().frontend_config());
}

impl Translator<'_> {
    fn block(&mut self, id: BlockId) {
        let (block, output) = (&self.function.blocks[id], self.blocks[id]);
        self.builder.switch_to_block(output);
        self.is_hot = self.function.is_hot && !block.cold;
        self.data = if block.cold { import_data(&mut self.builder) } else { self.hot_data };
        if id == Function::ENTRY {
            self.builder.seal_block(output);
            self.builder.append_block_params_for_function_params(output);
            let words = self.builder.block_params(output).to_vec();
            let reprs = self
                .function
                .params
                .iter()
                .map(|&param| self.unit.program.repr(self.function, param));
            self.write_all(&self.function.params, Datum::from_words(reprs, &words));
        } else if block.cold {
            self.builder.set_cold_block(output);
        }
        for inst in &block.insts {
            self.move_to(inst.site);
            let results = self.instruction(inst);
            self.write_all(&inst.results, results);
        }
        self.move_to(block.exit.site);
        self.exit(id, &block.exit);
    }

    fn move_to(&mut self, site: Site) {
        self.site = site;
        self.builder.set_srcloc(source_loc(site, false));
    }

    /// Cranelift has no instruction that does nothing, so this is a store that nothing reads.
    fn mark_line(&mut self) {
        let size = StackSlotData::new(StackSlotKind::ExplicitSlot, WORD as u32, WORD.ilog2() as u8);
        let slot =
            *self.line_slot.get_or_insert_with(|| self.builder.create_sized_stack_slot(size));
        self.builder.set_srcloc(source_loc(self.site, true));
        let (address, word) =
            (self.builder.ins().stack_addr(clif::types::I64, slot, 0), self.site_index());
        self.builder.ins().store(clif::MemFlagsData::new(), word, address, 0);
        // Without this, the next such store would make it dead.
        self.builder.ins().sequence_point();
    }

    fn write_all(&mut self, vars: &[Var], data: impl IntoIterator<Item = Datum>) {
        vars.iter().zip(data).for_each(|(&var, datum)| self.write(var, datum));
    }

    fn instruction(&mut self, inst: &Inst) -> Vec<Datum> {
        let args = &inst.args[..];
        let result = match inst.op {
            Op::Share if args[0] == Operand::Move(inst.results[0]) => None,
            Op::Copy | Op::Share => Some(self.read_owned(args[0])),
            Op::Line => {
                self.mark_line();
                None
            }
            Op::Drop { rare } => {
                self.release(args[0], rare);
                None
            }
            Op::Runtime(routine) => self.call_routine(routine, args),
            Op::Int(op) => Some(Datum::Int(self.int_op(op, args))),
            Op::Load(width) => Some(Datum::Int(self.load_int(width, args))),
            Op::Checked(op) => return self.checked_op(op, args).map(Datum::Int).into(),
            Op::Float(op) => Some(Datum::Float(self.float_op(op, args))),
            Op::IntToFloat | Op::FloatToInt | Op::TextLength => {
                Some(self.conversion(inst.op, args[0]))
            }
            Op::Select => Some(self.select(args)),
            Op::TextKey => Some(Datum::Int(self.text_key(args[0]))),
            Op::Test(condition) => {
                let holds = self.condition(condition, args, true);
                Some(Datum::Int(self.builder.ins().uextend(clif::types::I64, holds)))
            }
            Op::Check(condition, fault) => {
                self.check(condition, fault, args);
                None
            }
            Op::Item(op) => self.item_op(op, inst),
            Op::Stack(_) => unreachable!("stack operations have been expanded"),
        };
        result.into_iter().collect()
    }

    fn exit(&mut self, block: BlockId, exit: &Exit) {
        let targets: Vec<_> = exit.targets.iter().map(|&target| self.blocks[target]).collect();
        match exit.transfer {
            Transfer::Jump => _ = self.builder.ins().jump(targets[0], &[]),
            Transfer::Branch(condition) => {
                // Cranelift lays out the second target of a branch first.
                let distance =
                    |index: usize| exit.targets[index].as_u32().wrapping_sub(block.as_u32() + 1);
                let far = usize::from(distance(1) > distance(0));
                let leaves = self.condition(condition, &exit.args, far == 0);
                self.builder.ins().brif(leaves, targets[far], &[], targets[1 - far], &[]);
            }
            Transfer::Switch(ref cases) => {
                let (subject, mut switch) = (self.int(exit.args[0]), Switch::new());
                cases
                    .iter()
                    .zip(&targets)
                    .for_each(|(&case, &to)| switch.set_entry((case as u64).into(), to));
                switch.emit(&mut self.builder, subject, targets[cases.len()]);
            }
            Transfer::Call(id) => {
                let (program, callee) = (self.unit.program, &self.unit.program.functions[id]);
                let words = self.hand_over(
                    exit,
                    callee.params.iter().map(|&param| program.repr(callee, param)),
                );
                let words = self.call(Symbol::Function(id), &words);
                self.write_all(
                    &exit.results,
                    Datum::from_words(callee.results.iter().copied(), &words),
                );
                self.builder.ins().jump(targets[0], &[]);
            }
            Transfer::Return => {
                let words = self.hand_over(exit, self.function.results.iter().copied());
                self.builder.ins().return_(&words);
            }
            Transfer::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
        }
    }

    /// The exit's operands as the words of these types.
    fn hand_over(&mut self, exit: &Exit, reprs: impl Iterator<Item = Repr>) -> Vec<clif::Value> {
        let mut words = Vec::new();
        for (&arg, repr) in exit.args.iter().zip(reprs) {
            let datum = self.read_owned(arg);
            words.extend(self.convert(datum, repr).words());
        }
        words
    }

    /// Emits `action` to run only if `condition` is true, in a block that is cold if that is rare.
    pub fn when(&mut self, condition: clif::Value, rare: bool, action: impl FnOnce(&mut Self)) {
        let (then, done) = self.fork(condition, rare);
        self.builder.switch_to_block(then);
        action(self);
        self.builder.ins().jump(done, &[]);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
    }

    /// Branches to two new blocks, of which the first is sealed.
    pub fn fork(&mut self, condition: clif::Value, rare: bool) -> (clif::Block, clif::Block) {
        let (then, otherwise) = (self.builder.create_block(), self.builder.create_block());
        let is_cold =
            self.builder.current_block().is_some_and(|it| self.builder.func.layout.is_cold(it));
        for (block, cold) in [(then, is_cold || rare), (otherwise, is_cold)] {
            if cold {
                self.builder.set_cold_block(block);
            }
        }
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
        self.builder.seal_block(then);
        (then, otherwise)
    }
}
