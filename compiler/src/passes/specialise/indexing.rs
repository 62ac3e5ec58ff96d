//! Indexes into stacks and strings, slices, and single characters.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::{CHARACTER_STRIDE, text};

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use super::memory::field;
use crate::analysis::range::Range;
use crate::analysis::shapes::Shape;
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, Const, IntOp, Kinds, Memory, Op, Reason, Width};

const ASCII: Range = Range::new(0, 0x7f);
/// The codes up to the first that is not a character's.
const BELOW_SURROGATES: Range = Range::new(0, 0xd7ff);

impl Lowering<'_> {
    pub fn position(&mut self, inst: &Inst, index: Held, depth: Held) {
        let position =
            self.locate((inst.args[0], index), depth.word, Bail::Deoptimise, Reason::Index);
        self.finish(Held::int(position));
    }

    /// Where an index leads among so many elements. One unsigned comparison covers both ends, and an
    /// index of unknown sign is taken not to be negative.
    fn locate(
        &mut self,
        (source, index): (Operand, Held),
        length: Operand,
        bail: Bail,
        reason: Reason,
    ) -> Operand {
        let (range, index) =
            (self.source.facts.of(source).range, self.restrict(index, Kinds::INT, Bail::Slow));
        let index = self.as_int(index);
        if range.low >= 0 {
            self.guard(Condition::Below, &[index, length], bail, reason);
            return index;
        }
        let mut paths = Vec::new();
        if range.high >= 0 {
            let other = self.code.new_cold_block();
            self.guard(Condition::Below, &[index, length], Bail::To(other), reason);
            paths.push((std::mem::replace(&mut self.code.block, other), Held::int(index)));
        }
        let from_end = self.apply(IntOp::Add, index, length);
        self.guard(Condition::Below, &[from_end, length], bail, reason);
        paths.push((self.code.block, Held::int(from_end)));
        self.join(Shape::INT, &paths).word
    }

    /// The length of a string of ASCII, and 0 for any other value. An index that is below it needs no
    /// other test.
    pub fn ascii_length(&mut self, value: Held) -> Operand {
        if let Some(literal) = self.literal(value.word) {
            return (if literal.is_ascii() { literal.len() as i64 } else { 0 }).into();
        } else if !value.kinds().contains(Kinds::TEXT) {
            return 0.into();
        }
        let other = (!value.is(Kinds::TEXT)).then(|| self.code.new_block());
        if let Some(other) = other {
            let (is_text, words) = self.is_of(value, Kinds::TEXT);
            self.code.leave_if(false, is_text, &words, other);
        }
        let [bytes, code_points] = [text::BYTES, text::CODE_POINTS]
            .map(|it| self.read(Width::Word, field(value.word, it)));
        let length = self.code.int(Op::Select(EQUAL), &[bytes, code_points, bytes, 0.into()]);
        let mut paths = vec![(self.code.block, Held::int(length))];
        paths.extend(other.map(|block| (block, Held::int(0.into()))));
        self.join(Shape::INT, &paths).word
    }

    pub fn code_at(&mut self, inst: &Inst, string: Held, index: Held) {
        let known = inst.args[0].var().and_then(|it| self.ascii_lengths.get(&it).copied());
        let length = known.unwrap_or_else(|| self.ascii_length(string));
        let position = self.locate((inst.args[1], index), length, Bail::Slow, Reason::Ascii);
        self.finish_with_byte(inst, string.word, position);
    }

    /// Calls a routine that has no kinds to test.
    pub fn slice(&mut self, inst: &Inst, operands: &[Held]) {
        let mut words = vec![self.restrict(operands[0], Kinds::TEXT, Bail::Deoptimise).word];
        for (&bound, if_none) in operands[1..].iter().zip([0, i64::MAX]) {
            words.push(match bound.is(Kinds::NONE) {
                true => if_none.into(),
                false => {
                    let bound = self.restrict(bound, Kinds::INT, Bail::Slow);
                    self.as_int(bound)
                }
            });
        }
        let piece = self.invoke(Routine::SliceString, &words).expect("it has a result");
        self.release_moved(&inst.args);
        self.finish(piece);
    }

    pub fn code_of(&mut self, inst: &Inst, character: Held) {
        let string = self.restrict(character, Kinds::TEXT, Bail::Deoptimise).word;
        let bytes = self.read(Width::Word, field(string, text::BYTES));
        self.guard(EQUAL, &[bytes, 1.into()], Bail::Slow, Reason::Ascii);
        self.finish_with_byte(inst, string, 0.into());
    }

    fn finish_with_byte(&mut self, inst: &Inst, string: Operand, position: Operand) {
        let code = self
            .read(Width::Byte, ([string, position, (text::CONTENT as i64).into()], Memory::Heap));
        self.release_moved(&inst.args);
        self.finish(Held::int(code));
    }

    pub fn valid_code(&mut self, number: Held) {
        let code = self.restrict(number, Kinds::INT, Bail::Deoptimise).word;
        self.confine(code, BELOW_SURROGATES, Bail::Slow, Reason::Rule);
        self.finish(Held::int(code));
    }

    pub fn character(&mut self, code: Held) {
        self.confine(code.word, ASCII, Bail::Slow, Reason::Ascii);
        let offset = self.apply(IntOp::Multiply, code.word, (CHARACTER_STRIDE as i64).into());
        let string = self.apply(IntOp::Add, Const::Characters.into(), offset);
        self.finish(Held::new(Shape::boxed(Kinds::TEXT), 0.into(), string));
    }
}
