//! What each instruction requires of a state, and does to it.

use cranelift_entity::EntityRef;
use smallvec::SmallVec;
use vertigo_runtime::Value;
use vertigo_runtime::amath::Function;
use vertigo_runtime::compare::compare_loosely;

use super::fact::{Fact, Kinds};
use super::finding::Problem;
use super::operands::Argument;
use super::range::Range;
use super::stacks::Stack;
use super::state::State;
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::program::{
    Dump, ImmutableId, Instruction, Logic, Program, RegisterId, Statement,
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
            Instruction::ImportAmath(ref constants) => {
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
            Instruction::Step => self.clear_oda(Some(true)),
            Instruction::Wait(_) => self.require(arguments[0], Kinds::NUMBER, "a number"),
            _ => {
                self.move_items(&arguments);
                self.compute(&arguments);
            }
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

    fn compute(&mut self, arguments: &[Argument<'p>]) {
        match (&self.statement.instruction, arguments) {
            (&Instruction::Math(operator, to, ..), &[left, right]) => {
                self.require_all(arguments, Kinds::NUMBER, "a number");
                self.store(to, self.unless_failed(left.fact.apply(operator, right.fact)));
            }
            (&Instruction::Logic(logic, to, _), _) => {
                self.store(to, Fact::of_truth(truth(logic, arguments)));
            }
            (&Instruction::Amath(function, to, _), _) => {
                let (kinds, wanted) = operand_kinds(function);
                self.require_all(arguments, kinds, wanted);
                self.store(to, Fact::of(Kinds::NUMBER | Kinds::COMPLEX));
            }
            (&Instruction::Concat(id, ..), &[left, right]) => {
                self.write(id, left.fact.concat(right.fact));
            }
            (&Instruction::Length(id, _), &[string]) => {
                self.require(string, Kinds::TEXT, "a string");
                let length =
                    string.fact.literal.and_then(|it| vertigo_runtime::strings::length(it).ok());
                self.write(id, Fact::integer(length.map_or(Range::NATURAL, Range::exactly)));
            }
            (Instruction::Compare(..), &[left, right]) => {
                self.require_all(arguments, Kinds::NUMBER | Kinds::TEXT, "a number or a string");
                if !self.are_comparable(left.fact, right.fact) {
                    self.fail(Problem::Incomparable(left.fact.kinds, right.fact.kinds));
                }
                self.state.set_flags(left.fact.orders(right.fact));
            }
            (Instruction::CompareStrings(..), &[left, right]) => {
                self.require_all(arguments, Kinds::TEXT, "a string");
                self.state.set_flags(left.fact.orders(right.fact));
            }
            _ => {}
        }
    }

    fn require_all(&mut self, arguments: &[Argument<'p>], kinds: Kinds, wanted: &'static str) {
        arguments.iter().for_each(|&argument| self.require(argument, kinds, wanted));
    }

    pub(super) fn unless_failed(&self, fact: Fact<'p>) -> Fact<'p> {
        if self.fails { Fact::ANY } else { fact }
    }

    fn are_comparable(&self, left: Fact, right: Fact) -> bool {
        let both = |kinds| left.may_be(kinds) && right.may_be(kinds);
        let may_spell_number = |fact: Fact| {
            fact.literal.is_none_or(|literal| compare_loosely(literal, &Value::Int(0)).is_ok())
        };
        both(Kinds::NUMBER)
            || both(Kinds::TEXT)
            || self.program.dialect.compares_numeric_strings
                && may_spell_number(left)
                && may_spell_number(right)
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
        let nearest = self.item(above.low());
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

fn truth(logic: Logic, arguments: &[Argument]) -> Option<bool> {
    let truths = || arguments.iter().map(|argument| argument.fact.truth());
    let any_is = |truth| match truths().any(|it| it == Some(truth)) {
        true => Some(true),
        false => truths().all(|it| it.is_some()).then_some(false),
    };
    match logic {
        Logic::Or => any_is(true),
        Logic::And => any_is(false).map(|it| !it),
        Logic::Not => any_is(false),
        Logic::Equal => arguments[0].fact.equals(arguments[1].fact),
        Logic::NotEqual => arguments[0].fact.equals(arguments[1].fact).map(|it| !it),
    }
}

fn operand_kinds(function: Function) -> (Kinds, &'static str) {
    match function {
        Function::RealPart
        | Function::ImagPart
        | Function::Conjugate
        | Function::Magnitude
        | Function::Phase => (Kinds::COMPLEX, "a complex number"),
        _ => (Kinds::NUMBER | Kinds::COMPLEX, "a number"),
    }
}
