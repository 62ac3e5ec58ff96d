//! Measuring, comparing and extending strings without a call.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::{self, LONG_KEY, text};

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use super::memory::field;
use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{
    BlockId, Condition, Const, Conversion, IntOp, Kinds, Memory, Op, Orders, Reason, Repr, Width,
};

const WORD: i64 = 8;

impl Lowering<'_> {
    /// Lowers the routine's cases if its operands are expected to be strings. Says whether they are.
    pub fn text_routine(&mut self, routine: Routine, inst: &Inst, operands: &[Held]) -> bool {
        let class = routines::row(routine).class;
        let may_be = operands.iter().all(|it| it.kinds().contains(Kinds::TEXT));
        let must_be =
            routine == Routine::CompareStrings || operands.iter().any(|it| it.is(Kinds::TEXT));
        match class {
            _ if routine == Routine::Concat => self.concat(inst, operands[0], operands[1]),
            _ if routine == Routine::TextSlice => self.slice(inst, operands),
            Class::Length if may_be => {
                let bail = if routine == Routine::Size { Bail::Slow } else { Bail::Deoptimise };
                let string = self.restrict(operands[0], Kinds::TEXT, bail);
                let length = self.read(Width::Word, field(string.word, text::CODE_POINTS));
                self.release_moved(&inst.args);
                self.finish(Held::int(length));
            }
            Class::CodeAt if operands[0].kinds().contains(Kinds::TEXT) => {
                self.code_at(inst, operands[0], operands[1]);
            }
            Class::Code if may_be => self.code_of(inst, operands[0]),
            Class::Equal if must_be => self.equal_texts(inst, operands),
            Class::Compare if may_be && must_be => {
                let strings =
                    [0, 1].map(|it| self.restrict(operands[it], Kinds::TEXT, Bail::Slow).word);
                self.compare_texts(class, inst, strings);
            }
            _ => return false,
        }
        true
    }

    /// A string equals nothing but a string.
    fn equal_texts(&mut self, inst: &Inst, operands: &[Held]) {
        let other = self.code.new_block();
        let strings =
            [0, 1].map(|it| self.restrict(operands[it], Kinds::TEXT, Bail::To(other)).word);
        self.compare_texts(Class::Equal, inst, strings);
        self.code.block = other;
        self.release_moved(&inst.args);
        self.finish(Held::int(0.into()));
    }

    pub fn literal(&self, string: Operand) -> Option<&str> {
        match string {
            Operand::Const(Const::TextAddress(text)) => {
                Some(self.source.context.program.constants.text(text))
            }
            _ => None,
        }
    }

    fn key(&mut self, string: Operand) -> Operand {
        match self.literal(string) {
            Some(literal) => layout::text_key(literal).into(),
            None => self.read(Width::Word, field(string, text::KEY)),
        }
    }

    fn compare_texts(&mut self, class: Class, inst: &Inst, strings: [Operand; 2]) {
        let keys = strings.map(|string| self.key(string));
        let decided = self.code.new_block();
        let words = [(); 2].map(|()| self.code.add_param(decided, Repr::Int));
        if !keys.iter().any(|key| key.as_int().is_some_and(|key| key & LONG_KEY == 0)) {
            let by_keys = self.code.new_block();
            self.code.leave_if(false, EQUAL, &keys, by_keys);
            let is_long = self.code.int(IntOp::And, &[keys[0], LONG_KEY.into()]);
            self.code.leave_if(true, EQUAL, &[is_long, 0.into()], by_keys);
            self.compare_long_texts(strings, decided);
            self.code.block = by_keys;
        }
        self.code.jump_with(decided, &keys);
        self.code.block = decided;
        self.release_moved(&inst.args);
        self.finish_comparison(class, Repr::Int, words);
    }

    /// Passes `decided` two words that are in the order of two strings, both of a word or more.
    /// The last word that it reads of each overlaps the one before, and so ends with the shorter.
    fn compare_long_texts(&mut self, strings: [Operand; 2], decided: BlockId) {
        let least = |this: &mut Self, x, y| {
            this.code.int(Op::Select(Condition::Int(Orders::LESS)), &[x, y, x, y])
        };
        let lengths = strings.map(|string| self.read(Width::Word, field(string, text::BYTES)));
        let shorter = least(self, lengths[0], lengths[1]);
        let last = self.code.int(IntOp::Subtract, &[shorter, WORD.into()]);
        let [header, differ, same] = [(); 3].map(|()| self.code.new_block());
        self.code.jump_with(header, &[0.into()]);

        self.code.block = header;
        let start = self.code.add_param(header, Repr::Int);
        let start = least(self, start, last);
        let words = strings.map(|string| {
            let address = self.code.int(IntOp::Add, &[string, start]);
            self.read(Width::Word, field(address, text::CONTENT))
        });
        self.code.leave_if(false, EQUAL, &words, differ);
        self.code.leave_if(true, EQUAL, &[start, last], same);
        let next = self.code.int(IntOp::Add, &[start, WORD.into()]);
        self.code.jump_with(header, &[next]);

        self.code.block = same;
        self.code.jump_with(decided, &lengths);
        self.code.block = differ;
        let ordered = words.map(|word| {
            let first_byte_highest = self.code.int(Conversion::ReverseBytes, &[word]);
            self.code.int(IntOp::Xor, &[first_byte_highest, i64::MIN.into()])
        });
        self.code.jump_with(decided, &ordered);
    }

    /// Appends a short string in place to a long one that nothing else refers to.
    fn concat(&mut self, inst: &Inst, left: Held, right: Held) {
        let is_long_literal =
            self.literal(right.word).is_some_and(|it| layout::text_key(it) & LONG_KEY != 0);
        if !inst.args[0].is_moved()
            || !left.kinds().contains(Kinds::TEXT)
            || !right.is(Kinds::TEXT)
            || is_long_literal
        {
            return self.go_slowly();
        }
        let by_call = Bail::To(self.expect_slow_path());
        let (string, suffix) = (self.restrict(left, Kinds::TEXT, by_call).word, right.word);
        let count = self.read(
            Width::Word,
            ([string, 0.into(), (layout::REFERENCES as i64).into()], Memory::Counts),
        );
        self.guard(EQUAL, &[count, 1.into()], by_call, Reason::References);
        // A long string's key no longer changes, and a short one's holds all of it.
        let [own_key, key] = [string, suffix].map(|it| self.key(it));
        for (key, expected) in [(own_key, LONG_KEY), (key, 0)] {
            let is_long = self.code.int(IntOp::And, &[key, LONG_KEY.into()]);
            self.guard(EQUAL, &[is_long, expected.into()], by_call, Reason::Rule);
        }
        let [bytes, capacity] =
            [text::BYTES, text::CAPACITY].map(|it| self.read(Width::Word, field(string, it)));
        let room = self.code.int(IntOp::Subtract, &[capacity, bytes]);
        self.guard(Condition::Int(Orders::AT_LEAST), &[room, WORD.into()], by_call, Reason::Rule);

        let padded = self.code.int(IntOp::ShiftLeft, &[key, layout::KEY_SHIFT.into()]);
        let (padded, end) = (
            self.code.int(Conversion::ReverseBytes, &[padded]),
            self.code.int(IntOp::Add, &[string, bytes]),
        );
        let literal = self.literal(suffix).map(|it| [it.len(), it.chars().count()]);
        for (index, offset) in [text::BYTES, text::CODE_POINTS].into_iter().enumerate() {
            let more = match literal {
                Some(measures) => (measures[index] as i64).into(),
                None => self.read(Width::Word, field(suffix, offset)),
            };
            let before = self.read(Width::Word, field(string, offset));
            let after = self.code.int(IntOp::Add, &[before, more]);
            self.write(Width::Word, field(string, offset), after);
        }
        self.write(Width::Word, field(end, text::CONTENT), padded);
        self.release_moved(&inst.args[1..]);
        self.finish(left.narrowed(Kinds::TEXT));
    }
}
