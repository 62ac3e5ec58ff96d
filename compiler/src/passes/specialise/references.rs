//! Reference counts, and handing values on with their references.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout;

use super::cases::Bail;
use super::held::Held;
use super::lowering::Lowering;
use super::source::Point;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::{Operand, Value};
use crate::ir::{Condition, IntOp, Kinds, Memory, Op, Orders, Reason, Width};

/// A value on its way to something that keeps it.
#[derive(Clone, Copy)]
pub struct Gift {
    pub held: Held,
    /// The kinds for which the giver keeps its reference, so that a new one must be counted.
    pub shared: Kinds,
}

impl Gift {
    pub fn owned(held: Held) -> Self {
        Self { held, shared: Kinds::empty() }
    }
}

impl Lowering<'_> {
    /// Whether keeping the operand means counting a new reference.
    pub fn is_copied(&self, operand: Operand) -> bool {
        !operand.is_moved() && !self.source.facts.of(operand).counted().is_empty()
    }

    /// The operands in these shapes, each with a reference of its own.
    pub fn hand_over(&mut self, args: &[Operand], shapes: &[Shape]) -> Vec<Held> {
        let gift = |this: &mut Self, arg: Operand| {
            let shared = this.source.facts.of(arg).counted().when(!arg.is_moved());
            Gift { held: this.held(arg), shared }
        };
        let gifts: Vec<_> = args.iter().map(|&arg| gift(self, arg)).collect();
        self.give(&gifts, shapes)
    }

    /// Every guard comes before any count changes, so that general code can start afresh.
    pub fn give(&mut self, gifts: &[Gift], shapes: &[Shape]) -> Vec<Held> {
        let allocates =
            |held: Held, shape: Shape| held.is_large() && shape.counted().contains(Kinds::BIG);
        let mut given = Vec::with_capacity(gifts.len());
        for (gift, &shape) in gifts.iter().zip(shapes) {
            given.push(match allocates(gift.held, shape) {
                true => self.restrict(gift.held, shape.kinds, Bail::Deoptimise),
                false => self.convert(gift.held, shape),
            });
        }
        for ((gift, &shape), held) in gifts.iter().zip(shapes).zip(&mut given) {
            let counted = gift.held.shape.counted() & shape.kinds;
            let kept = gift.held.narrowed(shape.kinds);
            if allocates(gift.held, shape) {
                *held = Held { shape, ..self.boxed_number(*held) };
            } else if shape.form == Form::Payload {
                self.retain(kept, counted & gift.shared);
            } else if gift.shared.is_empty() {
                self.release(kept, counted);
            }
        }
        given
    }

    /// Takes in what the current instruction has produced, which general code must not produce
    /// again. Gives the values in their own shapes.
    pub fn accept(&mut self, results: &[Value], helds: &[Held]) -> Vec<Held> {
        if !self.is_fast() {
            let narrow = |(&result, held): (_, &Held)| held.narrowed(self.shape(result).kinds);
            return results.iter().zip(helds).map(narrow).collect();
        }
        self.pass_instruction(results, helds);
        let shapes: Vec<_> = results.iter().map(|&result| self.shape(result)).collect();
        let possible = |(&result, held): (&Value, &Held)| {
            let kinds = self.source.facts.of(result).kinds & held.kinds();
            Gift::owned(if held.is_large() || kinds.is_empty() {
                *held
            } else {
                held.narrowed(kinds)
            })
        };
        let gifts: Vec<_> = results.iter().zip(helds).map(possible).collect();
        self.give(&gifts, &shapes)
    }

    /// From here on, deoptimising resumes after the current instruction, which has these results.
    pub fn pass_instruction(&mut self, results: &[Value], helds: &[Held]) {
        self.held.extend(results.iter().copied().zip(helds.iter().copied()));
        self.point = Point { index: self.point.index + 1, ..self.point };
        self.exits.current = None;
    }

    /// Counts a new reference, if the value is of these kinds.
    pub fn retain(&mut self, held: Held, counted: Kinds) {
        self.when_counted(held, counted, Routine::Retain, |this| _ = this.add_references(held, 1));
    }

    pub fn release(&mut self, held: Held, counted: Kinds) {
        self.when_counted(held, counted, Routine::Release, |this| {
            let is_in_use =
                (Condition::Int(Orders::UNEQUAL), &[this.add_references(held, -1), 0.into()][..]);
            this.unless(is_in_use, Reason::References, |it| {
                _ = it.invoke(Routine::Destroy, &[held.tag, held.word]);
            });
        });
    }

    pub fn release_moved(&mut self, args: &[Operand]) {
        for &arg in args.iter().filter(|arg| arg.is_moved()) {
            let held = self.held(arg);
            self.release(held, self.source.facts.of(arg).counted());
        }
    }

    /// General code calls `routine`, which does the same as `inline`.
    fn when_counted(
        &mut self,
        held: Held,
        kinds: Kinds,
        routine: Routine,
        inline: impl FnOnce(&mut Self),
    ) {
        if !held.shape.counted().intersects(kinds) {
            return;
        }
        if !self.is_fast() {
            self.invoke(routine, &[held.tag, held.word]);
            return;
        }
        // Where numbers mix with other values, they are mostly the greater part.
        if held.kinds().intersects(Kinds::INT | Kinds::FLOAT) {
            let (is_plain, words) = self.is_of(held, !Kinds::COUNTED);
            return self.unless((is_plain, &words), Reason::References, inline);
        }
        let (is_counted, words) = self.is_of(held, Kinds::COUNTED);
        self.when(is_counted, &words, inline);
    }

    /// Gives the new count.
    fn add_references(&mut self, held: Held, change: i64) -> Operand {
        let place = [held.word, 0.into(), (layout::REFERENCES as i64).into()];
        let before = self.code.int(Op::Load(Width::Word, Memory::Counts), &place);
        let after = self.code.int(IntOp::Add, &[before, change.into()]);
        self.code.emit(
            Op::Store(Width::Word, Memory::Counts),
            &[&place[..], &[after]].concat(),
            &[],
        );
        after
    }
}
