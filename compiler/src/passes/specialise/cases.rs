//! Splits an operation into a case for each kind of number that its operands are expected to be,
//! and joins their results with that of the slow path.

use smallvec::SmallVec;
use vertigo_runtime::abi::Routine;

use super::held::Held;
use super::lowering::Lowering;
use super::references::Gift;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{BlockId, Condition, Conversion, Kinds, Reason};

/// Where a failed guard leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bail {
    /// To general code, for what fails or gives a result of the wrong shape.
    Deoptimise,
    /// To the slow path.
    Slow,
    /// To the slow path if the result may be a big integer, and otherwise to general code.
    Overflow,
    To(BlockId),
}

/// The cases of the current instruction.
#[derive(Default)]
pub struct Cases {
    /// That of the result.
    pub shape: Shape,
    slow: Option<BlockId>,
    /// The block that each finished case has got to, and its result.
    ends: Vec<(BlockId, Held)>,
}

/// Operands that are numbers. Each is a small integer, a large one or a float, unless its form
/// lets the operation treat integers and floats alike.
pub type Numbers = SmallVec<[Held; 2]>;

impl Lowering<'_> {
    pub fn inline_routine(&mut self, routine: Routine, inst: &Inst) {
        let row = routines::row(routine);
        match (routine, row.class) {
            (Routine::CreateStack, _) => return self.create_stack(inst),
            (Routine::ClearStack, _) => return self.clear_stack(inst),
            (Routine::TrimStack, _) => return self.trim_stack(inst),
            (Routine::KeepObject | Routine::PinObject | Routine::UnpinObject, _) => {
                return self.object_routine(routine, inst);
            }
            (Routine::RaiseItem, _) => return self.raise_item(inst),
            (Routine::Concat | Routine::TextSlice, _) => {}
            (_, Class::TableAccess) => return self.table_access(routine, inst),
            (_, Class::Call | Class::Input) => return self.call_routine(routine, inst),
            _ => {}
        }
        self.cases = Cases { shape: self.shape(inst.results[0]), ..Cases::default() };
        let operands: Numbers = inst.args.iter().map(|&arg| self.held(arg)).collect();
        let is_number =
            |(index, held): (_, &Held)| inline_kinds(*held).intersects(row.accepts(index));
        if !self.text_routine(routine, inst, &operands) {
            if !operands.iter().enumerate().all(is_number) {
                return self.call_routine(routine, inst);
            }
            for (block, numbers) in self.split_all(&operands, routine) {
                self.code.block = block;
                self.numeric_case(routine, inst, &numbers);
            }
        }
        self.join_cases(routine, inst);
    }

    fn numeric_case(&mut self, routine: Routine, inst: &Inst, numbers: &[Held]) {
        let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
        match routines::row(routine).class {
            Class::Ring(int, float) => self.ring((int, float), inst, first, last),
            Class::Modulo => self.modulo(inst, first, last),
            Class::Bitwise(op) => self.bitwise(op, inst, first, last),
            Class::ShiftLeft => self.shift_left(inst, first, last),
            _ if numbers.iter().any(|it| it.form() == Form::Low) => self.go_slowly(),
            Class::Divide => self.divide(inst, first, last),
            Class::Power => self.power(first, last),
            class @ (Class::Compare | Class::Equal) => self.compare(class, first, last),
            Class::Truth => self.compare(Class::Truth, first, Held::int(0.into())),
            Class::Abs => self.abs(first),
            Class::Round(rounding) => self.round(rounding, first),
            Class::Sqrt => self.square_root(first),
            Class::Library => self.library(routine, numbers),
            Class::Index => self.index(inst, first),
            Class::Length => self.finish(Held::int(1.into())),
            Class::ShiftRight => self.shift_right(first, last),
            Class::Quotient => self.quotient(inst, first, last),
            Class::IntegerRoot => self.integer_root(first),
            Class::RandomInteger => self.random_integer(first, numbers[1], last),
            Class::Position => self.position(inst, first, last),
            Class::ValidCode => self.valid_code(first),
            Class::Character => self.character(first),
            Class::CodeAt | Class::Code | Class::TableAccess | Class::Input | Class::Call => {
                self.go_slowly();
            }
        }
    }

    pub fn guard(&mut self, test: Condition, words: &[Operand], bail: Bail, reason: Reason) {
        let failure = self.bail(bail);
        self.code.guard((test, true), words, failure, reason);
    }

    pub fn bail(&mut self, bail: Bail) -> BlockId {
        match bail {
            Bail::To(block) => block,
            Bail::Overflow if self.cases.shape.counted().is_empty() => self.deoptimisation(),
            Bail::Deoptimise => self.deoptimisation(),
            Bail::Slow | Bail::Overflow => {
                *self.cases.slow.get_or_insert_with(|| self.code.new_cold_block())
            }
        }
    }

    /// Ends the current case with a call of the routine.
    pub fn go_slowly(&mut self) {
        let slow = self.expect_slow_path();
        self.code.jump(slow);
    }

    /// The slow path, for a case that the guesses say will come up.
    pub fn expect_slow_path(&mut self) -> BlockId {
        let slow = self.bail(Bail::Slow);
        let blocks = &mut self.code.function.blocks;
        blocks[slow].cold &= blocks[self.code.block].cold;
        slow
    }

    /// Ends the current case with its result.
    pub fn finish(&mut self, result: Held) {
        let result = self.give(&[Gift::owned(result)], &[self.cases.shape])[0];
        self.cases.ends.push((self.code.block, result));
    }

    fn join_cases(&mut self, routine: Routine, inst: &Inst) {
        let Cases { shape, slow, mut ends } = std::mem::take(&mut self.cases);
        if let Some(slow) = slow {
            self.code.block = slow;
            let result =
                self.result_of_routine(routine, inst).expect("an inline routine has a result");
            ends.push((self.code.block, result));
        }
        let result = self.join(shape, &ends);
        // What follows runs as often as the instruction does, whichever of its cases are left.
        if self.code.function.blocks[self.code.block].cold
            && !self.source.function.blocks[self.point.block].cold
        {
            let next = self.code.new_block();
            self.code.function.blocks[next].cold = false;
            self.code.fall_into(next);
        }
        match slow {
            Some(_) => self.introduce(inst.results[0], result),
            None => self.define(inst.results[0], result),
        }
    }

    /// A block for each combination of the operands' kinds.
    fn split_all(&mut self, operands: &[Held], routine: Routine) -> Vec<(BlockId, Numbers)> {
        let mut cases = vec![(self.code.block, Numbers::new())];
        let has_float = operands.iter().any(|it| it.is(Kinds::FLOAT));
        // Only a string compares with a string, so one that meets a number is an error.
        let meets_number = routine == Routine::Compare
            && !operands.iter().all(|it| it.kinds().contains(Kinds::TEXT));
        for (index, &operand) in operands.iter().enumerate() {
            let accepted = routines::row(routine).accepts(index) - Kinds::TEXT.when(meets_number);
            for (block, numbers) in std::mem::take(&mut cases) {
                self.code.block = block;
                let floats_first = has_float || numbers.iter().any(|it| it.is(Kinds::FLOAT));
                for (block, number) in self.split(operand, routine, accepted, floats_first) {
                    cases.push((block, numbers.iter().copied().chain([number]).collect()));
                }
            }
        }
        cases
    }

    fn split(
        &mut self,
        held: Held,
        routine: Routine,
        accepted: Kinds,
        floats_first: bool,
    ) -> Vec<(BlockId, Held)> {
        let inline = inline_kinds(held) & accepted;
        let otherwise = match (held.kinds() - inline).intersects(accepted) {
            // What may be anything is seldom a big integer.
            true if held.kinds().contains(Kinds::TEXT | Kinds::BIG)
                && !accepted.contains(Kinds::TEXT) =>
            {
                Bail::Slow
            }
            true => Bail::To(self.expect_slow_path()),
            false => Bail::Deoptimise,
        };
        let treats_alike = match (held.form(), routines::row(routine).class) {
            (Form::Wide | Form::Low, _) => true,
            (Form::Payload, _) | (_, Class::Power) => false,
            (form, class) => form == Form::Whole || class != Class::Modulo,
        };
        let mut groups = [inline - Kinds::FLOAT, inline & Kinds::FLOAT];
        if treats_alike {
            groups = [inline, Kinds::empty()];
        } else if floats_first {
            groups.reverse();
        }
        let (mut untested, mut cases) = (held, Vec::new());
        let mut groups = groups.into_iter().filter(|group| !group.is_empty()).peekable();
        while let Some(group) = groups.next() {
            let next = groups.peek().map(|_| self.code.new_block());
            let number = self.restrict(untested, group, next.map_or(otherwise, Bail::To));
            let number = self.plain_number(number);
            cases.push((self.code.block, number));
            untested = untested.narrowed(!group);
            next.into_iter().for_each(|next| self.code.block = next);
        }
        cases
    }

    /// Gives a number of one kind the usual form for that kind. A boolean counts as an integer.
    fn plain_number(&mut self, held: Held) -> Held {
        match held.form() {
            Form::Wide | Form::Low => held,
            _ if held.is(Kinds::INT | Kinds::BOOL) => Held::int(self.as_int(held)),
            Form::Payload => Held::float(self.code.float(Conversion::BitsToFloat, &[held.word])),
            Form::Float | Form::Whole => held,
        }
    }
}

/// The kinds of the value on which fast code computes by itself.
fn inline_kinds(held: Held) -> Kinds {
    held.kinds() & (Kinds::NUMBER - held.shape.counted())
}
