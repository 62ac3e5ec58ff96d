//! Calls of the runtime and of the program's own functions, and checks that raise an error.

use vertigo_runtime::abi::{Routine, Type};
use vertigo_runtime::layout;

use super::Signature;
use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::{Held, types_of};
use super::lowering::Lowering;
use super::source::Point;
use crate::analysis::shapes::Shape;
use crate::ir::ssa::{Inst, Operand, Value};
use crate::ir::{Condition, Const, FaultId, FunctionId, IntOp, Kinds, Op, Reason, Repr, routines};

impl Lowering<'_> {
    /// Calls a routine with these words, and gives its result if it has one.
    pub fn invoke(&mut self, routine: Routine, words: &[Operand]) -> Option<Held> {
        let op = Op::Invoke { routine, rarely: false };
        let results: Vec<_> =
            op.row().results.iter().map(|&it| self.code.function.add_local(it)).collect();
        self.code.emit(op, words, &results);
        match results[..] {
            [word] => Some(Held::int(word.into())),
            [tag, word] => {
                Some(Held::new(Shape::boxed(routines::row(routine).gives), tag.into(), word.into()))
            }
            _ => None,
        }
    }

    /// The tag and the payload with which a routine takes a value.
    pub fn routine_operand(&mut self, operand: Operand, held: Held) -> [Operand; 2] {
        let boxed = self.boxed(operand, held);
        if !held.is_large() && (!operand.is_moved() || held.shape.counted().is_empty()) {
            return [boxed.tag, boxed.word];
        }
        let moved = layout::MOVED as i64;
        let tag = boxed.tag.as_int().map(|tag| (tag | moved).into());
        [tag.unwrap_or_else(|| self.code.int(IntOp::Or, &[boxed.tag, moved.into()])), boxed.word]
    }

    /// Has the runtime do an instruction's work. Gives its result, in the shape for that.
    pub fn result_of_routine(&mut self, routine: Routine, inst: &Inst) -> Option<Held> {
        let mut words = Vec::new();
        for (&arg, &param) in inst.args.iter().zip(routine.signature().params) {
            let held = self.held(arg);
            match param {
                Type::Int => words.push(self.as_int(held)),
                Type::Value => words.extend(self.routine_operand(arg, held)),
            }
        }
        let result = self.invoke(routine, &words)?;
        self.accept(&inst.results, &[result]).pop()
    }

    pub fn call_routine(&mut self, routine: Routine, inst: &Inst) {
        if let Some(result) = self.result_of_routine(routine, inst) {
            self.introduce(inst.results[0], result);
        }
    }

    pub fn call(&mut self, callee: FunctionId, inst: &Inst) {
        let signature = self.source.context.signatures[callee].as_ref().filter(|_| self.is_fast());
        let results = match signature {
            Some(signature) => self.call_with_guard(callee, signature, inst),
            None => self.call_general(callee, inst),
        };
        let results = self.accept(&inst.results, &results);
        inst.results.iter().zip(results).for_each(|(&result, held)| self.introduce(result, held));
    }

    /// Gives the status, and the results if that is 0.
    pub fn call_fast(&mut self, signature: &Signature, args: &[Held]) -> (Operand, Vec<Held>) {
        let words: Vec<_> = args.iter().flat_map(|arg| arg.words()).collect();
        let types = signature.results.iter().flat_map(|&shape| types_of(shape));
        let types = signature.has_status.then_some(Repr::Int).into_iter().chain(types);
        let results: Vec<Value> = types.map(|repr| self.code.function.add_local(repr)).collect();
        self.code.emit(Op::Call(signature.function), &words, &results);
        let mut results = results.into_iter().map(Operand::from);
        let mut next = || results.next().expect("there is a word for each type");
        let status = if signature.has_status { next() } else { 0.into() };
        (
            status,
            signature.results.iter().map(|&shape| Held::from_words(shape, |_| next())).collect(),
        )
    }

    fn call_with_guard(
        &mut self,
        callee: FunctionId,
        signature: &Signature,
        inst: &Inst,
    ) -> Vec<Held> {
        let args = self.hand_over(&inst.args, &signature.params);
        let (status, results) = self.call_fast(signature, &args);
        if signature.has_status {
            let (point, unexpected) = (self.point, self.code.new_cold_block());
            self.code.guard((EQUAL, true), &[status, 0.into()], unexpected, Reason::Result);
            let expected = std::mem::replace(&mut self.code.block, unexpected);
            let boxed = self.load_results(callee, inst);
            self.pass_instruction(&inst.results, &boxed);
            let way_out = self.deoptimisation();
            self.code.jump(way_out);
            (self.code.block, self.point) = (expected, point);
        }
        results
    }

    fn load_results(&mut self, callee: FunctionId, inst: &Inst) -> Vec<Held> {
        let load = |index| {
            let home = self.homes.of_result(self.source.context, callee, index);
            self.load(home)
        };
        (0..inst.results.len()).map(load).collect()
    }

    fn call_general(&mut self, callee: FunctionId, inst: &Inst) -> Vec<Held> {
        let context = self.source.context;
        let mut saved = Vec::new();
        if !self.is_fast() && self.source.may_reenter(inst) {
            let after = Point { index: self.point.index + 1, ..self.point };
            for value in self.lifetimes.live_at(self.source, after) {
                if !inst.results.contains(&value) && !self.held.contains_key(&value) {
                    saved.push((self.home(value), self.held(value.into())));
                }
            }
        }
        let args: Vec<_> = inst.args.iter().map(|&arg| self.storable(arg)).collect();
        for (&param, held) in context.program.functions[callee].params.iter().zip(args) {
            let home = self.homes.of_value(context, callee, param);
            self.store(home, held);
        }
        let start = context.signatures[callee].as_ref().map(|_| Operand::from(0));
        self.code.emit(Op::Call(callee), start.as_slice(), &[]);
        saved.into_iter().for_each(|(home, held)| self.store(home, held));
        self.load_results(callee, inst)
    }

    pub fn check(&mut self, condition: Condition, fault: FaultId, args: &[Operand]) {
        let (test, words) = self.condition(condition, args);
        let details = &args[condition.arity()..];
        let reason = match condition {
            Condition::Is(_) => Reason::Kind,
            _ if details.len() > 1 => Reason::Index,
            _ => Reason::Rule,
        };
        // General code fails with every reference at home, so that none seems to have leaked.
        if self.is_fast() && self.holds_references() {
            return self.guard(test, &words, Bail::Deoptimise, reason);
        }
        let failure = self.code.new_cold_block();
        self.code.guard((test, true), &words, failure, reason);
        let success = std::mem::replace(&mut self.code.block, failure);
        let detail = |index: usize, default: Const| {
            details.get(index).map_or(default.into(), |it| it.unmoved())
        };
        let value = self.held(detail(0, Const::None));
        let [tag, payload] = self.routine_operand(detail(0, Const::None), value);
        let [stack, depth] = [1, 2].map(|index| self.int(detail(index, Const::Int(0))));
        self.invoke(Routine::Raise, &[Const::Fault(fault).into(), tag, payload, stack, depth]);
        if self.is_fast() || !self.holds_references() {
            self.code.block = success;
        } else {
            // Seeming to go on keeps the values within reach of a memory checker.
            self.code.fall_into(success);
        }
    }

    /// Whether some live reference is in no home.
    fn holds_references(&mut self) -> bool {
        let counted = |value: &Value, held: &Held| {
            let kinds = held.shape.counted() & self.source.facts.of(*value).counted();
            kinds != Kinds::empty() && !self.at_home.contains(value)
        };
        let live = self.lifetimes.live_at(self.source, self.point);
        live.iter().any(|value| self.held.get(value).is_some_and(|held| counted(value, held)))
    }
}
