//! Tests of a value's kind, and conversions from one shape to another.
//!
//! Only [`Lowering::boxed`] allocates, and none of them changes a reference count.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout::{self, tag};

use super::cases::Bail;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::Operand;
use crate::ir::{Condition, Conversion, IntOp, Kinds, Op, Orders, Reason};

pub const EQUAL: Condition = Condition::Int(Orders::EQUAL);

pub fn tag_word(tag: u8) -> Operand {
    i64::from(tag).into()
}

impl Lowering<'_> {
    /// The cheapest test of whether the value is of these kinds.
    pub fn is_of(&mut self, mut held: Held, kinds: Kinds) -> (Condition, [Operand; 2]) {
        let mut possible = held.shape.tagged();
        if held.is_large() && kinds.contains(Kinds::INT) != kinds.contains(Kinds::BIG) {
            (held.tag, possible) = (self.true_tag(held), held.kinds());
        }
        let [yes, no] = [possible & kinds, possible - kinds];
        let compare = |orders, tag: i64| (Condition::Int(orders), [held.tag, tag.into()]);
        let ends = |kinds: Kinds| kinds.tags().next().zip(kinds.tags().next_back());
        match (ends(yes), ends(no)) {
            (None, _) | (_, None) => (EQUAL, [0.into(), i64::from(yes.is_empty()).into()]),
            (Some((only, last)), _) if only == last => compare(Orders::EQUAL, only),
            (_, Some((only, last))) if only == last => compare(Orders::UNEQUAL, only),
            (Some((_, last)), Some((first, _))) if last < first => compare(Orders::AT_MOST, last),
            (Some((first, _)), Some((_, last))) if last < first => compare(Orders::AT_LEAST, first),
            _ => {
                let shifted =
                    self.code.int(IntOp::ShiftRight, &[i64::from(yes.bits()).into(), held.tag]);
                let bit = self.code.int(IntOp::And, &[shifted, 1.into()]);
                (Condition::Int(Orders::UNEQUAL), [bit, 0.into()])
            }
        }
    }

    /// The tag that a wide integer would have in memory.
    fn true_tag(&mut self, held: Held) -> Operand {
        let sign = self.sign_of(held.word);
        self.code.int(Op::Select(EQUAL), &[held.high, sign, held.tag, tag_word(tag::BIG)])
    }

    /// All ones for a negative word, and otherwise 0.
    pub fn sign_of(&mut self, word: Operand) -> Operand {
        self.code.int(IntOp::ShiftRight, &[word, 63.into()])
    }

    /// Goes on only if the value is of these kinds.
    pub fn restrict(&mut self, held: Held, kinds: Kinds, bail: Bail) -> Held {
        if held.is(kinds) {
            return held;
        }
        let reason = if held.is_large() { Reason::Overflow } else { Reason::Kind };
        let (test, words) = self.is_of(held, kinds);
        self.guard(test, &words, bail, reason);
        let held = held.narrowed(kinds);
        match held.kinds() {
            none if none.is_empty() => Held::placeholder(Shape::certain(kinds)),
            left if held.is_large() && !left.contains(Kinds::BIG) => {
                Held::new(Shape::boxed(left), held.tag, held.word)
            }
            _ => held,
        }
    }

    /// Goes on only if a word is in the range.
    pub fn confine(&mut self, word: Operand, range: Range, bail: Bail, reason: Reason) {
        for (orders, bound) in [(Orders::AT_LEAST, range.low), (Orders::AT_MOST, range.high)] {
            let is_trivial = word.as_int().is_some_and(|int| range.contains(int.into()));
            if let Some(bound) = i64::try_from(bound).ok().filter(|_| !is_trivial) {
                self.guard(Condition::Int(orders), &[word, bound.into()], bail, reason);
            }
        }
    }

    /// The word of a value that is known to be a small integer.
    pub fn as_int(&mut self, held: Held) -> Operand {
        match held.form() {
            Form::Float => self.code.int(Conversion::FloatToInt, &[held.word]),
            _ => held.word,
        }
    }

    /// Gives the value the shape, and deoptimises if it does not fit. An integer of more than one
    /// word must go through [`Self::boxed`] if the shape is a payload that may be big.
    pub fn convert(&mut self, held: Held, shape: Shape) -> Held {
        let held = self.restrict(held, shape.kinds, Bail::Deoptimise);
        let converted = match (held.form(), shape.form) {
            (from, to) if from == to => held,
            (_, Form::Payload) => self.boxed_number(held),
            (_, Form::Float) => Held { word: self.float_word(held), ..held },
            (_, Form::Whole) => Held { word: self.whole_word(held), ..held },
            (_, Form::Wide | Form::Low) => self.widen(held),
        };
        Held { shape, ..converted }
    }

    /// Chooses between two ways of making a word, by whether the value is an integer.
    fn by_kind(
        &mut self,
        held: Held,
        form: Form,
        if_integer: impl FnOnce(&mut Self) -> Operand,
        otherwise: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        if !held.kinds().contains(Kinds::INT) {
            return otherwise(self);
        } else if !held.kinds().contains(Kinds::FLOAT) {
            return if_integer(self);
        }
        let shape = if form == Form::Float { Shape::FLOAT } else { Shape::INT };
        let other = self.code.new_block();
        self.code.leave_if(false, EQUAL, &[held.tag, tag_word(tag::INT)], other);
        // Integers among floats are mostly their first values.
        self.code.function.blocks[self.code.block].cold |=
            form == Form::Float || held.form() == Form::Float;
        let first = Held::new(shape, 0.into(), if_integer(self));
        let first = (std::mem::replace(&mut self.code.block, other), first);
        let second = Held::new(shape, 0.into(), otherwise(self));
        self.join(shape, &[first, (self.code.block, second)]).word
    }

    fn float_word(&mut self, held: Held) -> Operand {
        if held.form() == Form::Whole {
            return self.code.float(Conversion::IntToFloat, &[held.word]);
        }
        let exactly = |this: &mut Self| {
            this.confine(held.word, Range::EXACT, Bail::Deoptimise, Reason::Exactness);
            this.code.float(Conversion::IntToFloat, &[held.word])
        };
        self.by_kind(held, Form::Float, exactly, |it| {
            it.code.float(Conversion::BitsToFloat, &[held.word])
        })
    }

    fn whole_word(&mut self, held: Held) -> Operand {
        let from_float = |this: &mut Self| {
            let float = match held.form() {
                Form::Float => held.word,
                _ => this.code.float(Conversion::BitsToFloat, &[held.word]),
            };
            let int = this.code.int(Conversion::FloatToInt, &[float]);
            let back = this.code.float(Conversion::IntToFloat, &[int]);
            let bits = [float, back].map(|it| this.code.int(Conversion::FloatToBits, &[it]));
            this.guard(EQUAL, &bits, Bail::Deoptimise, Reason::Exactness);
            int
        };
        let word = self.by_kind(held, Form::Whole, |this| this.as_int(held), from_float);
        self.confine(word, Range::EXACT, Bail::Deoptimise, Reason::Exactness);
        word
    }

    /// The value as memory holds it. For an integer of more than one word, that is a new reference.
    pub fn boxed(&mut self, operand: Operand, held: Held) -> Held {
        let definition = self.source.definitions.inst(self.source.function, operand);
        let Some(inst) = definition.filter(|_| held.form() == Form::Low) else {
            return self.boxed_number(held);
        };
        // Only the low bits were worked out, so the operation is done again in full.
        let Op::Runtime(routine) = inst.op else { unreachable!("only arithmetic wraps") };
        let mut words = Vec::new();
        for &arg in &inst.args {
            let held = self.held(arg);
            words.extend(self.routine_operand(arg.unmoved(), held));
        }
        self.invoke(routine, &words).expect("arithmetic has a result").narrowed(Shape::LOW.kinds)
    }

    /// The same, for a value that is not just low bits.
    pub fn boxed_number(&mut self, held: Held) -> Held {
        let shape = Shape::boxed(held.kinds());
        let bits = |this: &mut Self, float| this.code.int(Conversion::FloatToBits, &[float]);
        let word = match held.form() {
            Form::Payload => held.word,
            Form::Float => {
                self.by_kind(held, Form::Payload, |it| it.as_int(held), |it| bits(it, held.word))
            }
            Form::Whole => {
                let as_float = |this: &mut Self| {
                    let float = this.code.float(Conversion::IntToFloat, &[held.word]);
                    bits(this, float)
                };
                self.by_kind(held, Form::Payload, |_| held.word, as_float)
            }
            Form::Wide | Form::Low => return self.boxed_wide(held),
        };
        Held::new(shape, held.tag, word)
    }

    fn boxed_wide(&mut self, held: Held) -> Held {
        let shape = Shape::boxed(held.kinds() | Kinds::INT);
        // Ways out of fast code box many values, so there the test is left to the routine.
        if self.code.function.blocks[self.code.block].cold && held.is(Kinds::INT | Kinds::BIG) {
            let made = self.invoke(Routine::FromWide, &[held.word, held.high]);
            return made.expect("it has a result").narrowed(shape.kinds);
        }
        let big = self.code.new_block();
        let sign = self.sign_of(held.word);
        self.code.leave_if(false, EQUAL, &[held.high, sign], big);
        let small =
            (std::mem::replace(&mut self.code.block, big), Held::new(shape, held.tag, held.word));
        let made =
            self.invoke(Routine::FromWide, &[held.word, held.high]).expect("it has a result");
        self.join(shape, &[small, (self.code.block, made)])
    }

    /// An integer of any form, or None, as two words.
    pub fn widen(&mut self, held: Held) -> Held {
        if held.is_large() {
            return held;
        }
        let shape = Shape { form: Form::Wide, kinds: held.kinds() | Shape::WIDE.kinds };
        let mut paths = Vec::new();
        if held.kinds().contains(Kinds::BIG) {
            let (small, is_big) = (self.code.new_block(), [held.tag, tag_word(tag::BIG)]);
            self.code.leave_if(false, EQUAL, &is_big, small);
            let word = |this: &mut Self, routine| {
                this.invoke(routine, &[held.tag, held.word]).expect("it has a result").word
            };
            let high = word(self, Routine::HighWord);
            let fits = [high, layout::TOO_WIDE.into()];
            self.guard(Condition::Int(Orders::UNEQUAL), &fits, Bail::Deoptimise, Reason::Overflow);
            let big = Held::wide(word(self, Routine::LowWord), high);
            paths.push((std::mem::replace(&mut self.code.block, small), big));
        }
        let mut low = self.as_int(held);
        if held.kinds().contains(Kinds::NONE) {
            // None has no payload to speak of, and must not seem too large for one word.
            low = self.code.int(Op::Select(EQUAL), &[held.tag, tag_word(tag::NONE), 0.into(), low]);
        }
        let small = Held { high: self.sign_of(low), ..Held::new(shape, held.tag, low) };
        paths.push((self.code.block, small));
        self.join(shape, &paths)
    }
}
