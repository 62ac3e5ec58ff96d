//! The state of one lowering, and the instructions that every version lowers alike.

use rustc_hash::{FxHashMap, FxHashSet};
use vertigo_runtime::abi::Routine;

use super::cases::Cases;
use super::exits::Exits;
use super::held::Held;
use super::homes::Homes;
use super::source::{Lifetimes, Point, Source};
use crate::analysis::range::Range;
use crate::analysis::shapes::{Form, FunctionShapes, Shape};
use crate::ir::ssa::{Builder, Exit, Function, Inst, Operand, Operands, Value};
use crate::ir::{BlockId, Condition, Kinds, Op, Reason, Repr, Transfer};

/// Operands are the source's unless they are in a [`Held`], or a method says that it takes words.
pub struct Lowering<'a> {
    pub source: &'a Source<'a>,
    pub homes: &'a mut Homes,
    pub code: Builder<'a>,
    /// `None` in general code.
    pub shapes: Option<&'a FunctionShapes>,
    /// The values that are in registers. General code has only those that it is about to use.
    pub held: FxHashMap<Value, Held>,
    /// Those of them whose homes are up to date, and own their references.
    pub at_home: FxHashSet<Value>,
    pub point: Point,
    pub lifetimes: Lifetimes,
    /// In general code, the index from which the block may run with nothing in registers.
    pub horizon: usize,
    pub exits: Exits,
    pub cases: Cases,
    /// The two integers of which each of these floats is the quotient.
    pub ratios: FxHashMap<Operand, [Operand; 2]>,
    /// For each string that is indexed, its [`Self::ascii_length`]. Working that out where the
    /// string is defined keeps it out of the loops that walk the string.
    pub ascii_lengths: FxHashMap<Value, Operand>,
}

impl<'a> Lowering<'a> {
    pub fn new(
        source: &'a Source,
        homes: &'a mut Homes,
        function: &'a mut Function,
        shapes: Option<&'a FunctionShapes>,
    ) -> Self {
        let (held, at_home, point, lifetimes, horizon, exits, cases, ratios) = Default::default();
        let code = Builder::new(function, Function::ENTRY);
        Self {
            source,
            homes,
            code,
            shapes,
            held,
            at_home,
            point,
            lifetimes,
            horizon,
            exits,
            cases,
            ratios,
            ascii_lengths: FxHashMap::default(),
        }
    }

    pub fn is_fast(&self) -> bool {
        self.shapes.is_some()
    }

    pub fn begin_block(&mut self, block: BlockId) {
        self.lifetimes = Lifetimes::new(self.source, block);
        self.move_to(Point::start_of(block));
    }

    pub fn move_to(&mut self, point: Point) {
        let block = &self.source.function.blocks[point.block];
        self.code.site = block.insts.get(point.index).map_or(block.exit.site, |inst| inst.site);
        (self.point, self.exits.current) = (point, None);
    }

    /// The shape in which this version holds a value.
    pub fn shape(&self, value: Value) -> Shape {
        match self.shapes {
            Some(shapes) => shapes.values[value],
            None => Shape::certain(self.source.facts.of(value).kinds),
        }
    }

    pub fn held(&mut self, operand: Operand) -> Held {
        let value = match operand {
            Operand::Const(constant) => return Held::constant(constant),
            Operand::Var(value) | Operand::Move(value) => value,
        };
        self.held.get(&value).copied().unwrap_or_else(|| {
            debug_assert!(!self.is_fast(), "fast code loads all that it reads as it starts");
            let home = self.home(value);
            self.load(home)
        })
    }

    /// The machine integer that an operand is known to be.
    pub fn int(&mut self, operand: Operand) -> Operand {
        let held = self.held(operand);
        self.as_int(held)
    }

    /// Gives a result its value, which must have its shape.
    pub fn define(&mut self, value: Value, held: Held) {
        if !self.is_fast() && self.lifetimes.is_read_from(self.horizon, value) {
            self.held.remove(&value);
            let home = self.home(value);
            self.store(home, held);
        } else {
            self.held.insert(value, held);
        }
        if self.is_fast() && self.source.indexed.contains(value) {
            let length = self.ascii_length(held);
            self.ascii_lengths.insert(value, length);
        }
    }

    /// Defines a value that comes from where machine code will show nothing of its range.
    pub fn introduce(&mut self, value: Value, mut held: Held) {
        let range = self.source.facts.of(value).range;
        let known = match held.form() {
            Form::Whole if !held.kinds().contains(Kinds::NONE) => Range::EXACT,
            Form::Payload if held.is(Kinds::INT) => range.intersection(Range::WORD),
            Form::Wide if range.is_within(Range::UNSIGNED_WORD) => {
                held.high = 0.into();
                Range::WORD
            }
            _ => Range::WORD,
        };
        if self.is_fast() && known != Range::WORD && !known.is_empty() {
            let [low, high] = [known.low, known.high].map(|bound| (bound as i64).into());
            self.code.emit(Op::Assume, &[held.word, low, high], &[]);
        }
        self.define(value, held);
    }

    pub fn instruction(&mut self, inst: &Inst) {
        match inst.op {
            // General code starts with this one.
            Op::Line if self.source.first_line().is_some_and(|(it, _)| it == self.point) => {}
            Op::Line => self.code.emit(Op::Line, &[], &[]),
            Op::Copy => {
                let shape = self.shape(inst.results[0]);
                let held = match self.source.function.locals[inst.results[0]] {
                    Repr::Int => Held::int(self.int(inst.args[0])),
                    _ => self.hand_over(&inst.args, &[shape])[0],
                };
                self.define(inst.results[0], held);
            }
            Op::Drop => self.release_moved(&inst.args),
            Op::Call(callee) => self.call(callee, inst),
            Op::Runtime(routine) if self.is_fast() => self.inline_routine(routine, inst),
            Op::Runtime(Routine::ClearStack) => self.clear_stack(inst),
            Op::Runtime(routine) => self.call_routine(routine, inst),
            Op::Check(condition, fault) => self.check(condition, fault, &inst.args),
            Op::Item(op) => self.item_op(op, inst),
            Op::Global(op, global) => self.global_op(op, global, inst),
            Op::Test(condition) => {
                let (condition, words) = self.condition(condition, &inst.args);
                let truth = self.code.int(Op::Test(condition), &words);
                self.define(inst.results[0], Held::int(truth));
            }
            op => {
                let words: Operands = inst.args.iter().map(|&arg| self.int(arg)).collect();
                let result = self.code.int(op, &words);
                self.define(inst.results[0], Held::int(result));
            }
        }
    }

    /// The same condition on words.
    pub fn condition(&mut self, condition: Condition, args: &[Operand]) -> (Condition, Operands) {
        let Condition::Is(kinds) = condition else {
            return (
                condition,
                args[..condition.arity()].iter().map(|&arg| self.int(arg)).collect(),
            );
        };
        let held = self.held(args[0]);
        let (condition, words) = self.is_of(held, kinds);
        (condition, words[..].into())
    }

    /// Lowers an exit that is neither a jump nor a return.
    pub fn branch(&mut self, exit: &Exit, targets: &[BlockId]) {
        let (transfer, words) = match exit.condition() {
            Some(condition) => {
                let (condition, words) = self.condition(condition, &exit.args);
                (Transfer::Branch(condition), words)
            }
            None => (exit.transfer.clone(), exit.args.iter().map(|&arg| self.int(arg)).collect()),
        };
        self.code.finish(transfer, &words, targets);
        self.code.function.blocks[self.code.block].exit.reason = exit.reason;
    }

    /// Emits `action` to run only if the condition on these words holds.
    pub fn when(&mut self, test: Condition, words: &[Operand], action: impl FnOnce(&mut Self)) {
        let done = self.code.new_block();
        self.code.leave_if(false, test, words, done);
        action(self);
        self.code.fall_into(done);
    }

    /// Like `when`, for an action that is needed only if a guard fails.
    pub fn unless(
        &mut self,
        (test, words): (Condition, &[Operand]),
        reason: Reason,
        action: impl FnOnce(&mut Self),
    ) {
        let rare = self.code.new_cold_block();
        self.code.guard((test, true), words, rare, reason);
        let done = self.code.new_block();
        self.code.jump(done);
        self.code.block = rare;
        action(self);
        self.code.fall_into(done);
    }

    /// Makes paths meet. Each has got to a block, and has a value of the shape.
    pub fn join(&mut self, shape: Shape, paths: &[(BlockId, Held)]) -> Held {
        if let &[(block, held)] = paths {
            self.code.block = block;
            return held;
        }
        let is_cold = paths.iter().all(|&(block, _)| self.code.function.blocks[block].cold);
        let join = self.code.new_block();
        self.code.function.blocks[join].cold = is_cold;
        for &(block, held) in paths {
            self.code.block = block;
            self.code.jump_with(join, &Held { shape, ..held }.words().collect::<Operands>());
        }
        self.code.block = join;
        Held::from_words(shape, |repr| self.code.add_param(join, repr))
    }
}
