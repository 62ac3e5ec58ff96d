//! What each instruction requires of a state, and does to it.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use vertigo_runtime::modules::Operation;

use super::fact::{Fact, Kinds};
use super::finding::Problem;
use super::operands::Argument;
use super::stacks::Stack;
use super::stacks::least_index;
use super::state::State;
use super::table::Join;
use crate::analysis::range::Range;
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::program::{
    Dump, ImmutableId, Instruction, Program, Reach, RegisterId, Statement,
};

/// The running of one statement. After a failure it makes the cause unknown, and carries on.
pub struct Step<'a, 'p> {
    pub program: &'p Program,
    pub statement: &'p Statement,
    pub state: &'a mut State<'p>,
    /// The operand that is being looked at.
    pub word: Option<usize>,
    /// The first thing that is wrong, and the word at fault.
    pub problem: Option<(Problem, Option<usize>)>,
    pub fails: bool,
}

impl<'a, 'p> Step<'a, 'p> {
    pub fn new(program: &'p Program, statement: &'p Statement, state: &'a mut State<'p>) -> Self {
        Self { program, statement, state, word: None, problem: None, fails: false }
    }

    /// Records a mistake that the program survives.
    pub(super) fn note(&mut self, problem: Problem) {
        self.problem.get_or_insert((problem, self.word));
    }

    pub(super) fn fail(&mut self, problem: Problem) {
        if !std::mem::replace(&mut self.fails, true) {
            self.problem = Some((problem, self.word));
        }
    }

    /// Does all but transfer control. Gives whether the program may go on.
    pub fn run(&mut self) -> bool {
        let statement = self.statement;
        let arguments: SmallVec<[_; 2]> =
            statement.operands().map(|(word, operand)| self.evaluate(word, operand)).collect();
        match statement.instruction {
            Instruction::Interrupt(_, None) => return self.interrupt(arguments[0].fact),
            Instruction::Dump(Dump::CurrentStack) => {
                self.require_items(0);
                return self.program.dialect.status_after_dump.is_none();
            }
            Instruction::Register(id) => self.declare(id),
            Instruction::Immutable(id, _) => self.define(id, arguments[0].fact),
            Instruction::Operation(ref invocation) => {
                self.invoke(invocation, &arguments);
                return invocation.operation != Operation::IoExit;
            }
            Instruction::ImportBuiltIn(_, ref constants) => {
                for (id, value) in constants {
                    self.state.set_immutable(*id, Fact::literal(value));
                }
            }
            Instruction::Input(ref prompt) => {
                let converts = self.program.dialect.converts_input(prompt.is_some());
                let numbers = if converts { Kinds::NUMBER } else { Kinds::empty() };
                self.state.set_register(RegisterId::IDA, Fact::of(Kinds::TEXT | numbers));
            }
            Instruction::SetInterruptPrinting(_) => {
                self.state.set_printing(arguments[0].fact.truth());
            }
            Instruction::Faulty(reach) => self.forget(reach),
            Instruction::Step => self.clear_oda(Some(true)),
            Instruction::Wait(_) => self.require(arguments[0], Kinds::NUMBER, "a number"),
            Instruction::New(_)
            | Instruction::Select(_)
            | Instruction::Push(_)
            | Instruction::Pop(_)
            | Instruction::Drop
            | Instruction::Dup
            | Instruction::Swap
            | Instruction::Rot
            | Instruction::ReverseRot
            | Instruction::Pick(_)
            | Instruction::Raise(_)
            | Instruction::Clear => self.move_items(&arguments),
            Instruction::Math(..)
            | Instruction::Logic(..)
            | Instruction::Concat(..)
            | Instruction::Length(..)
            | Instruction::Compare(..)
            | Instruction::CompareStrings(..) => self.compute(&arguments),
            // The solver sees to these. None is left to a default, which would hide its effect.
            Instruction::Jump(_)
            | Instruction::Loop(_)
            | Instruction::EndLoop(_)
            | Instruction::Call(_)
            | Instruction::Import(_)
            | Instruction::Added { .. }
            | Instruction::SetAdded { .. }
            | Instruction::Interrupt(_, Some(_)) => {}
            Instruction::Nothing | Instruction::Dump(_) => {}
        }
        true
    }

    fn move_items(&mut self, arguments: &[Argument<'p>]) {
        match self.statement.instruction {
            Instruction::New(id) => self.state.stacks.set(id.index(), Stack::initial(true)),
            Instruction::Select(id) => self.select(id),
            Instruction::Push(_) => self.push(arguments[0].fact),
            Instruction::Pop(id) => {
                self.require_declared(id);
                let item = self.pop();
                self.write(id, item);
            }
            Instruction::Drop => _ = self.pop(),
            Instruction::Dup => self.pick(Range::exactly(0)),
            Instruction::Swap => self.raise(Range::exactly(1)),
            Instruction::Rot => self.raise(Range::exactly(2)),
            Instruction::ReverseRot => (0..2).for_each(|_| self.raise(Range::exactly(2))),
            Instruction::Pick(_) => {
                let above = self.index(arguments[0]);
                self.pick(above);
            }
            Instruction::Raise(_) => {
                let above = self.index(arguments[0]);
                self.raise(above);
            }
            Instruction::Clear => {
                self.require_items(0);
                self.change_stack(|stack| *stack = Stack::initial(true));
            }
            _ => {}
        }
    }

    fn forget(&mut self, reach: Reach) {
        let unknown = State::unknown(self.program);
        self.state.forget_values(&unknown);
        match reach {
            Reach::Registers => {}
            Reach::CurrentStack => self.change_stack(|stack| *stack = Stack::UNKNOWN),
            Reach::AllStacks => self.state.stacks = unknown.stacks,
            Reach::Selection => *self.state = unknown,
        }
    }

    pub(super) fn unless_failed(&self, fact: Fact<'p>) -> Fact<'p> {
        if self.fails { Fact::ANY } else { fact }
    }

    fn declare(&mut self, id: RegisterId) {
        let fact = self.state.register(id);
        if fact.may_be(Kinds::ABSENT) {
            let kinds = (fact.kinds - Kinds::ABSENT) | Kinds::UNSET;
            self.state.set_register(id, Fact { kinds, literal: None, ..fact });
        }
    }

    fn define(&mut self, id: ImmutableId, value: Fact<'p>) {
        let fact = self.state.immutable(id);
        match fact.may_be(Kinds::ABSENT) {
            true => self.state.set_immutable(id, fact.value().or(value)),
            false => self.note(Problem::SecondDefinition(id)),
        }
    }

    fn index(&mut self, argument: Argument<'p>) -> Range {
        self.require(argument, Kinds::INTEGER, "an integer");
        self.unless_failed(argument.fact).range.at_least(0)
    }

    fn pick(&mut self, above: Range) {
        let nearest = self.item(least_index(above));
        self.push(if above.single().is_some() { nearest } else { Fact::ANY });
    }

    fn interrupt(&mut self, number: Fact) -> bool {
        // If it goes on, it was `INT 1`.
        self.clear_oda(self.state.printing());
        number.truth() != Some(false)
    }

    /// What follows each line of the main program.
    pub fn finish_main_line(&mut self) {
        if self.program.dialect.oda_printing == OdaPrinting::AfterMainLine {
            self.clear_oda(self.state.printing().map(|is_on| !is_on));
        }
    }

    fn clear_oda(&mut self, happens: Option<bool>) {
        let cleared = match happens {
            Some(false) => return,
            Some(true) => Fact::of(Kinds::NONE),
            None => Fact::of(Kinds::NONE).or(self.state.register(RegisterId::ODA)),
        };
        self.state.set_register(RegisterId::ODA, cleared);
    }
}
