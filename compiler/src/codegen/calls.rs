//! Calls of the runtime: its routines, failures and reference counts.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use vertigo_runtime::abi::{Routine, Type};
use vertigo_runtime::layout::{self, tag};

use super::data::WORD;
use super::function::{Translator, UNREACHABLE};
use super::symbols::{Symbol, import_data, repr_of};
use super::values::{Datum, Memory};
use crate::ir::{Condition, Const, FaultId, Operand, Repr};

impl Translator<'_> {
    pub fn call(&mut self, callee: Symbol, args: &[clif::Value]) -> Vec<clif::Value> {
        let callee = *self
            .imports
            .entry(callee)
            .or_insert_with(|| callee.import(self.unit, &mut self.builder));
        let call = self.builder.ins().call(callee, args);
        self.builder.inst_results(call).to_vec()
    }

    /// Calls a routine on a path that is seldom taken. Gives the address of its result.
    pub fn call_rarely(&mut self, routine: Routine, words: &[clif::Value]) -> clif::Value {
        let outer = std::mem::replace(&mut self.data, import_data(&mut self.builder));
        let scratch = self.address(self.unit.data.scratch);
        self.data = outer;
        for (index, &word) in words.iter().enumerate() {
            self.store(Memory::Variables, word, scratch, index * WORD);
        }
        self.call(Symbol::Shim(routine), &[]);
        scratch
    }

    pub fn call_routine(&mut self, routine: Routine, args: &[Operand]) -> Option<Datum> {
        let signature = routine.signature();
        let mut words = Vec::from_iter(signature.takes_site.then(|| self.site_index()));
        for (&arg, &param) in args.iter().zip(signature.params) {
            match param {
                Type::Int => words.push(self.int(arg)),
                Type::Value => words.extend(self.routine_operand(arg)),
            }
        }
        let results = self.call(Symbol::Routine(routine), &words);
        Datum::from_words(signature.result.map(repr_of).into_iter(), &results).pop()
    }

    pub fn site_index(&mut self) -> clif::Value {
        self.constant(self.site.as_u32())
    }

    fn routine_operand(&mut self, operand: Operand) -> [clif::Value; 2] {
        let [tag, payload] = self.boxed(operand);
        match operand {
            Operand::Move(var) if self.unit.program.repr(self.function, var) == Repr::Value => {
                [self.builder.ins().bor_imm_u(tag, layout::MOVED as i64), payload]
            }
            _ => [tag, payload],
        }
    }

    pub fn check(&mut self, condition: Condition, fault: FaultId, args: &[Operand]) {
        let fails = self.condition(condition, args, false);
        let (failure, success) = self.fork(fails, true);
        self.builder.switch_to_block(failure);
        let details = &args[condition.arity()..];
        let detail =
            |index: usize, default: Const| details.get(index).copied().unwrap_or(default.into());
        let mut words = vec![self.site_index(), self.address(self.unit.data.faults[fault])];
        words.extend(self.boxed(detail(0, Const::None)));
        words.extend([1, 2].map(|index| self.int(detail(index, Const::Int(0)))));
        if self.is_hot {
            self.call_rarely(Routine::Raise, &words);
            self.builder.ins().trap(UNREACHABLE);
        } else {
            // Seeming to go on keeps the program's values within reach of a memory checker.
            self.call(Symbol::Routine(Routine::Raise), &words);
            self.builder.ins().jump(success, &[]);
        }
        self.builder.seal_block(success);
        self.builder.switch_to_block(success);
    }

    /// Reads an operand that is to be kept. A literal's count is too high to need keeping right.
    pub fn read_owned(&mut self, operand: Operand) -> Datum {
        let datum = self.read(operand);
        if matches!(operand, Operand::Var(_)) {
            self.retain(datum);
        }
        datum
    }

    pub fn retain(&mut self, datum: Datum) {
        let Datum::Boxed { tag, payload } = datum else { return };
        if self.is_hot {
            self.when_counted(tag, false, |this| _ = this.add_references(payload, 1));
        } else {
            self.call(Symbol::Routine(Routine::Retain), &[tag, payload]);
        }
    }

    pub fn release(&mut self, operand: Operand, rare: bool) {
        let words @ [tag, payload] = self.boxed(operand);
        if !self.is_hot {
            self.call(Symbol::Routine(Routine::Release), &words);
        } else if rare {
            self.when_counted(tag, true, |this| {
                _ = this.call_rarely(Routine::Release, &words);
            });
        } else {
            self.when_counted(tag, false, |this| {
                let left = this.add_references(payload, -1);
                let was_last = this.builder.ins().icmp_imm_u(IntCC::Equal, left, 0);
                this.when(was_last, true, |this| {
                    _ = this.call_rarely(Routine::Destroy, &words);
                });
            });
        }
    }

    fn when_counted(&mut self, tag: clif::Value, rare: bool, action: impl FnOnce(&mut Self)) {
        let first = i64::from(tag::FIRST_COUNTED);
        let is_counted =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThanOrEqual, tag, first);
        self.when(is_counted, rare, action);
    }

    /// Gives the new count.
    fn add_references(&mut self, payload: clif::Value, change: i64) -> clif::Value {
        let before = self.load(Memory::Heap, payload, layout::REFERENCES);
        let after = self.builder.ins().iadd_imm_s(before, change);
        self.store(Memory::Heap, after, payload, layout::REFERENCES);
        after
    }
}
