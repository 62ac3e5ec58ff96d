//! `match`: its filters in machine code, and then the runtime if they do not decide it.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::mangle::{case, table, text};

use super::filters::{Filter, Filters, Outline, Window};
use super::{Lowering, number, survey};
use crate::ir::{BlockId, IntOp, Operand};
use crate::lang::mangle::program::{CURSOR, Element, Int, Match, Piece};
use crate::lang::shared::emit::{Emit, Test};

/// No code in this range is a capital's.
const NO_CAPITALS: std::ops::Range<i64> = 'Z' as i64 + 1..'À' as i64;

impl Lowering<'_> {
    pub(super) fn try_match(&mut self, pattern: &Match) {
        let (start, mismatch) = (self.read(pattern.position), self.code.new_block());
        let mut filters = Filters::new();
        let steps: Vec<_> =
            pattern.elements.iter().map(|&it| self.element(it, &mut filters)).collect();

        let is_filtered = !self.traces && pattern.subject < text::LITERALS;
        if is_filtered {
            self.apply(&filters, pattern, start, mismatch);
        }
        let length = if is_filtered && filters.are_exact {
            number(filters.width)
        } else {
            let mut end = start;
            for (routine, operand) in steps {
                let args = [&[number(pattern.subject), end], operand.as_slice()].concat();
                end = self.ask(routine, &args);
            }
            self.leave_if(Test::less(end, 0), mismatch);
            self.int(IntOp::Subtract, end, start)
        };
        self.end_match(pattern, length, true);
        self.code.block = mismatch;
        self.end_match(pattern, 0.into(), false);
    }

    fn end_match(&mut self, pattern: &Match, length: Operand, matched: bool) {
        self.code.copy(self.state.match_length, length);
        if let Some(register) = pattern.length {
            self.set(register, length);
        }
        self.conclude(matched);
    }

    /// Reads an element and adds its filters. Gives the routine and the operand that match it.
    fn element(&mut self, element: Element, filters: &mut Filters) -> (Routine, Option<Operand>) {
        let exactly = |text: &str| Outline::of([text].into_iter());
        match element {
            Element::Any => {
                filters.add_character(None);
                (Routine::StepOverAny, None)
            }
            Element::Piece(Piece::Text(text)) => {
                filters.add_outline(
                    survey::literal(&self.survey.constants, text).map(exactly).as_ref(),
                );
                (Routine::StepOverWord, Some(number(text)))
            }
            Element::Piece(Piece::Code(code)) => {
                let code = self.read(code);
                match code.as_int().and_then(case::of_code) {
                    Some(character) => filters.add_outline(Some(&exactly(&character.to_string()))),
                    None => filters.add_character(Some(Filter::Like(code))),
                }
                (Routine::StepOverCode, Some(code))
            }
            Element::Piece(Piece::Table(letter)) => {
                filters.add_outline(self.survey.table_outline(letter));
                (Routine::StepOverEntry, Some(self.table(letter)))
            }
            Element::Matcher(matcher) => {
                filters.add_outline(self.survey.matcher_outline(matcher));
                let table = self.survey.matchers[matcher].unwrap_or(table::MATCHERS + matcher);
                (Routine::StepOverEntry, Some(number(table)))
            }
        }
    }

    /// Which characters come next is hard to predict, so each of the two rounds has one branch. The
    /// first is cheap, and lets little through that the second will not.
    fn apply(&mut self, filters: &Filters, pattern: &Match, start: Operand, mismatch: BlockId) {
        let length = self.length(pattern.subject);
        // The cursor is never negative, and never so large that a sum could wrap.
        if !matches!(pattern.position, Int::Register(CURSOR)) {
            self.leave_if(Test::below(length, start), mismatch);
        }
        let end = self.int(IntOp::Add, start, number(filters.width));
        self.leave_if(Test::less(length, end), mismatch);
        let address = self.address(pattern.subject, start);
        let bits =
            filters.strictest().filter_map(|(at, it)| self.may_pass(it, address, *at)).collect();
        self.require_all(bits, mismatch);
        let bits =
            filters.all.iter().filter_map(|(at, it)| self.passes(it, address, *at)).collect();
        self.require_all(bits, mismatch);
    }

    fn require_all(&mut self, bits: Vec<Operand>, mismatch: BlockId) {
        if let Some(all) = self.combine(IntOp::And, bits) {
            let lowest = self.int(IntOp::And, all, 1);
            self.leave_if(Test::equal(lowest, 0), mismatch);
        }
    }

    /// An integer whose lowest bit is set unless the filter is sure to fail. Likewise the next.
    fn may_pass(&mut self, filter: &Filter, address: Operand, offset: usize) -> Option<Operand> {
        match *filter {
            Filter::OneOf(ref set) => {
                let character = self.character_past(address, offset);
                Some(self.int(IntOp::ShiftRight, set.sieve() as i64, character))
            }
            Filter::Like(code) => {
                let character = self.character_past(address, offset);
                let past = self.int(IntOp::Subtract, code, NO_CAPITALS.start);
                let may_be_capital = Test::below(NO_CAPITALS.end - NO_CAPITALS.start - 1, past);
                let bits = [may_be_capital, Test::equal(character, code)].map(|it| self.truth(it));
                self.combine(IntOp::Or, bits.into())
            }
            Filter::Spelling(_) => None,
        }
    }

    fn passes(&mut self, filter: &Filter, address: Operand, offset: usize) -> Option<Operand> {
        let alternatives = match filter {
            Filter::OneOf(set) => {
                let character = self.character_past(address, offset);
                set.windows.iter().map(|&window| self.is_in(character, window)).collect()
            }
            Filter::Spelling(all) => {
                all.iter().filter_map(|it| self.spells(it, address, offset)).collect()
            }
            Filter::Like(_) => Vec::new(),
        };
        self.combine(IntOp::Or, alternatives)
    }

    fn spells(&mut self, entry: &[char], address: Operand, start: usize) -> Option<Operand> {
        let is_there = |(offset, &wanted): (usize, &char)| {
            let character = self.character_past(address, offset);
            self.truth(Test::equal(character, i64::from(u32::from(wanted))))
        };
        let bits = (start..).zip(entry).map(is_there).collect();
        self.combine(IntOp::And, bits)
    }

    fn combine(&mut self, op: IntOp, bits: Vec<Operand>) -> Option<Operand> {
        bits.into_iter().reduce(|left, right| self.int(op, left, right))
    }

    fn is_in(&mut self, character: Operand, window: Window) -> Operand {
        if window.bits == 1 {
            return self.truth(Test::equal(character, window.first));
        }
        let offset = self.int(IntOp::Subtract, character, window.first);
        let is_inside = self.truth(Test::below(offset, 64));
        let shifted = self.int(IntOp::ShiftRight, window.bits as i64, offset);
        self.int(IntOp::And, shifted, is_inside)
    }
}
