//! Translates one function's blocks, instructions and exits into Cranelift IR.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{
    self as clif, BlockArg, InstBuilder, StackSlotData, StackSlotKind, TrapCode,
};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Switch};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use vertigo_runtime::abi::Routine;

use super::Unit;
use super::code::source_loc;
use super::data::WORD;
use super::symbols::{Symbol, type_of};
use crate::ir::ssa::{Exit, Function, Inst, Operand, Value};
use crate::ir::{BlockId, FunctionId, IntOp, Op, Site, Transfer};

/// Marks code that follows a call that never returns.
const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

pub type Words = SmallVec<[clif::Value; 6]>;

/// The translation of one function.
pub struct Translator<'a> {
    pub unit: &'a Unit<'a>,
    pub builder: FunctionBuilder<'a>,
    pub values: SecondaryMap<Value, Option<clif::Value>>,
    /// The addresses of the data that the current block has named. Each block has its own, so that
    /// none takes up a register through a loop.
    pub addresses: FxHashMap<Symbol, clif::Value>,
    pub data: FxHashMap<Symbol, clif::GlobalValue>,
    callees: FxHashMap<Symbol, clif::FuncRef>,
    blocks: PrimaryMap<BlockId, clif::Block>,
    site: Site,
    /// What [`Op::Line`] writes to.
    line_slot: Option<clif::StackSlot>,
}

/// The function's blocks must be in an order in which definitions come before their uses.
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
    let (values, addresses, data, callees, site, line_slot) = Default::default();
    let mut translator =
        Translator { unit, builder, values, addresses, data, callees, blocks, site, line_slot };
    for (id, &block) in &translator.blocks {
        for &param in function.params_of(id) {
            let word =
                translator.builder.append_block_param(block, type_of(function.locals[param]));
            translator.values[param] = Some(word);
        }
    }
    function.blocks.keys().for_each(|block| translator.block(function, block));
    translator.builder.seal_all_blocks();
    translator.builder.finalize(unit.backend.isa().frontend_config());
}

impl Translator<'_> {
    fn block(&mut self, function: &Function, id: BlockId) {
        let block = &function.blocks[id];
        self.builder.switch_to_block(self.blocks[id]);
        self.addresses.clear();
        if block.cold && id != Function::ENTRY {
            self.builder.set_cold_block(self.blocks[id]);
        }
        for inst in &block.insts {
            self.move_to(inst.site);
            let words = self.instruction(inst);
            inst.results
                .iter()
                .zip(words)
                .for_each(|(&result, word)| self.values[result] = Some(word));
        }
        self.move_to(block.exit.site);
        self.exit(id, &block.exit);
    }

    fn move_to(&mut self, site: Site) {
        self.site = site;
        self.builder.set_srcloc(source_loc(site, false));
    }

    pub fn words(&mut self, operands: &[Operand]) -> Words {
        operands.iter().map(|&operand| self.word(operand)).collect()
    }

    fn instruction(&mut self, inst: &Inst) -> Words {
        let args = &inst.args[..];
        let word = match inst.op {
            Op::Copy => self.word(args[0]),
            Op::Int(op) | Op::Exact(op) => self.int_op(op, args[0], args[1]),
            Op::Checked(op) => return self.checked_op(op, args)[..].into(),
            Op::Float(op) => self.float_op(op, args),
            Op::Convert(conversion) => self.convert(conversion, args[0]),
            Op::Test(condition) => self.truth(condition, args),
            Op::Order(repr) => self.order(repr, args),
            Op::Select(condition) => self.select(condition, args),
            Op::Load(width, _) => self.load(width, args),
            Op::Store(width, _) => {
                self.store(width, args);
                return Words::new();
            }
            Op::MovePair(width) => {
                self.move_pair(width, args);
                return Words::new();
            }
            Op::Guard => return Words::new(),
            Op::Line => {
                self.mark_line();
                return Words::new();
            }
            Op::Call(callee) => return self.call_with(Symbol::Function(callee), args),
            Op::Library(routine) => return self.call_with(Symbol::Library(routine), args),
            Op::Invoke { routine, rarely } => return self.invoke(routine, rarely, inst),
            op => unreachable!("{op:?} is left for code generation"),
        };
        smallvec![word]
    }

    /// Cranelift has no instruction that does nothing, so this is a store that nothing reads.
    fn mark_line(&mut self) {
        let size = StackSlotData::new(StackSlotKind::ExplicitSlot, WORD as u32, WORD.ilog2() as u8);
        let slot =
            *self.line_slot.get_or_insert_with(|| self.builder.create_sized_stack_slot(size));
        self.builder.set_srcloc(source_loc(self.site, true));
        let (address, word) =
            (self.builder.ins().stack_addr(I64, slot, 0), self.constant(self.site.as_u32()));
        self.builder.ins().store(clif::MemFlagsData::new(), word, address, 0);
    }

    fn call_with(&mut self, callee: Symbol, args: &[Operand]) -> Words {
        let words = self.words(args);
        self.call(callee, &words)
    }

    fn call(&mut self, callee: Symbol, words: &[clif::Value]) -> Words {
        let callee = *self
            .callees
            .entry(callee)
            .or_insert_with(|| callee.import(self.unit, &mut self.builder));
        let call = self.builder.ins().call(callee, words);
        // Making an address again costs less than keeping it across the call.
        self.addresses.clear();
        self.builder.inst_results(call).into()
    }

    fn invoke(&mut self, routine: Routine, rarely: bool, inst: &Inst) -> Words {
        let mut words = self.words(&inst.args);
        words.extend(routine.signature().takes_site.then(|| self.constant(self.site.as_u32())));
        if !rarely {
            return self.call(Symbol::Routine(routine), &words);
        }
        let (flags, at) = (clif::MemFlagsData::trusted(), |index: usize| (index * WORD) as i32);
        let scratch = self.address_of(Symbol::Variables);
        words.iter().enumerate().for_each(|(index, &word)| {
            _ = self.builder.ins().store(flags, word, scratch, at(index));
        });
        self.call(Symbol::Shim(routine), &[]);
        (0..inst.results.len())
            .map(|index| self.builder.ins().load(I64, flags, scratch, at(index)))
            .collect()
    }

    fn exit(&mut self, block: BlockId, exit: &Exit) {
        let targets: Vec<_> = exit.targets.iter().map(|&target| self.blocks[target]).collect();
        match exit.transfer {
            Transfer::Jump => {
                let args: Vec<_> = self.words(&exit.args).into_iter().map(BlockArg::from).collect();
                self.builder.ins().jump(targets[0], &args);
            }
            Transfer::Branch(condition) => {
                // Cranelift lays out the second target of a branch first.
                let distance =
                    |index: usize| exit.targets[index].as_u32().wrapping_sub(block.as_u32() + 1);
                let far = usize::from(distance(1) > distance(0));
                let leaves = self.condition(condition, &exit.args, far == 0);
                self.builder.ins().brif(leaves, targets[far], &[], targets[1 - far], &[]);
            }
            Transfer::Switch(ref cases) => {
                // Cranelift makes one test of bounds for cases that start at 0, and else three.
                let least = cases.iter().copied().min().unwrap_or(0);
                let subject = match least {
                    0 => self.word(exit.args[0]),
                    _ => self.int_op(IntOp::Subtract, exit.args[0], least.into()),
                };
                let mut switch = Switch::new();
                for (&case, &target) in cases.iter().zip(&targets) {
                    switch.set_entry(case.abs_diff(least).into(), target);
                }
                switch.emit(&mut self.builder, subject, targets[cases.len()]);
            }
            Transfer::Return => {
                let words = self.words(&exit.args);
                self.builder.ins().return_(&words);
            }
            Transfer::Unreachable => _ = self.builder.ins().trap(UNREACHABLE),
            Transfer::Call(_) => unreachable!("in SSA form a call is an instruction"),
        }
    }
}
