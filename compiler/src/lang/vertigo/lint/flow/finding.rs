//! What the flow analysis can find, and the warning for each.

use vertigo_runtime::modules::Operation;

use super::fact::Kinds;
use crate::analysis::range::Range;
use crate::diagnostic::{Diagnostic, counted, quoted};
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::program::{
    Body, Dump, ImmutableId, Instruction, JumpCondition, Loop, LoopId, Operand, Program,
    RegisterId, StackId, Statement,
};
use crate::lang::warnings;
use crate::source::{Sources, Span};

#[derive(Clone, Copy)]
pub enum Problem {
    NoStack,
    /// `stack` is known if only one can be selected.
    ShortStack {
        stack: Option<StackId>,
        needed: i64,
        depth: Range,
    },
    /// A name is used before this instruction has declared it.
    BeforeDeclaration(&'static str),
    RegisterBeforeDeclaration(RegisterId),
    Unset(RegisterId),
    WrongType {
        found: Kinds,
        wanted: &'static str,
    },
    Incomparable(Kinds, Kinds),
    WrongCounter(RegisterId, Kinds),
    SecondDefinition(ImmutableId),
    NoLimit(LoopId),
    LateStart,
    NoComparison(JumpCondition),
}

pub struct Finding<'p> {
    pub body: &'p Body,
    pub statement: &'p Statement,
    pub problem: Problem,
    /// The index of the word at fault, unless the whole statement is.
    pub word: Option<usize>,
    /// A `CALL` or a jump that leads to the statement.
    pub cause: Option<&'p Statement>,
}

impl Finding<'_> {
    pub fn warning(&self, program: &Program, sources: &Sources) -> Option<Diagnostic> {
        let statement = self.statement;
        let span = self.word.map_or(statement.span, |word| statement.word_span(word, sources));
        let subject = quoted(&statement.words[self.word.unwrap_or(0)]);
        let has_operation = matches!(statement.instruction, Instruction::Operation(_));
        let instruction = quoted(&statement.words[..=usize::from(has_operation)].join(" "));
        let warn = |row, message: String| Diagnostic::warning(row, span, message);
        let warning = match self.problem {
            Problem::NoStack => {
                warn(warnings::NO_STACK, format!("{subject} runs with no stack selected")).help(
                    "create a stack with `NEW name`, then select it with its name on a line alone",
                )
            }
            Problem::ShortStack { stack, needed, depth } => {
                let message = format!("{subject} needs {}", counted(needed as usize, "item"));
                let name = stack.map(|id| quoted(&program.stacks[id].name));
                let label = format!("{} {}", name.as_deref().unwrap_or("the stack"), holds(depth));
                warn(warnings::SHORT_STACK, format!("{message}, but the stack is too short"))
                    .label(label)
            }
            Problem::BeforeDeclaration(keyword) => before_declaration(span, &subject, keyword),
            Problem::RegisterBeforeDeclaration(id) => {
                before_declaration(span, &quoted(&program.registers[id].name), "REG")
            }
            Problem::Unset(id) => {
                let help = match id {
                    RegisterId::IDA => "`IN` gives it one",
                    _ => {
                        "`REG` does not give it one; write to it first, as with `PUSH 0` and `POP`"
                    }
                };
                let message = format!(
                    "{} is read before it has a value",
                    quoted(&program.registers[id].name)
                );
                warn(warnings::UNSET_REGISTER, message).label("this is None").help(help)
            }
            Problem::WrongType { found, wanted } => {
                warn(warnings::WRONG_TYPE, format!("{instruction} needs {wanted} here"))
                    .label(format!("this is {}", describe(found)))
                    .or_help(self.explain_type(program, found).map(str::to_owned))
            }
            Problem::Incomparable(left, right) => {
                let (left, right) = (describe(left), describe(right));
                warn(
                    warnings::WRONG_TYPE,
                    format!("{instruction} cannot compare {left} with {right}"),
                )
                .help("`OPS EQUAL` takes any two values")
            }
            Problem::WrongCounter(id, found) => {
                let name = quoted(&program.registers[id].name);
                warn(warnings::WRONG_TYPE, format!("{instruction} needs a number in {name}"))
                    .label(format!("{name} is {} here", describe(found)))
            }
            Problem::SecondDefinition(id) => self.second_definition(program, id),
            Problem::NoLimit(id) => self.no_limit(program, &self.body.loops[id])?,
            Problem::LateStart => warn(warnings::LATE_LOOP, "this loop may start late".to_owned())
                .label("this counts on from what is in `CLI`, not from 1")
                .related(self.cause?.span, "this jump leaves a loop, and its count stays in `CLI`")
                .help("set `CLI` to 0 before this `LOOP`"),
            Problem::NoComparison(condition) => no_comparison(span, &instruction, condition),
        };
        Some(match self.cause.filter(|_| warning.related.is_none()) {
            Some(call) => warning.related(call.span, "called from here"),
            None => warning,
        })
    }

    /// The register that the word at fault names.
    fn register(&self) -> Option<RegisterId> {
        match self.statement.operands().find(|&(word, _)| Some(word) == self.word)? {
            (_, &Operand::Register(id)) => Some(id),
            _ => None,
        }
    }

    fn explain_type(&self, program: &Program, found: Kinds) -> Option<&'static str> {
        let clears_oda = program.dialect.oda_printing != OdaPrinting::OnWrite;
        match self.register() {
            Some(RegisterId::IDA)
                if found == Kinds::TEXT && program.dialect.converts_input(true) =>
            {
                (!program.dialect.converts_input(false))
                    .then_some("in this dialect, `IN` gives a number only if it has a prompt")
            }
            Some(RegisterId::IDA) if found == Kinds::TEXT => {
                Some("in this dialect, `IN` always gives a string")
            }
            Some(RegisterId::ODA) if found == Kinds::NONE && clears_oda => {
                Some("in this dialect, `ODA` is cleared when it is printed")
            }
            _ => (found == Kinds::FLOAT && self.statement.words.len() == 2)
                .then_some("`DIV` always gives a float; `AMATH FLOOR` makes an integer of one"),
        }
    }

    fn second_definition(&self, program: &Program, id: ImmutableId) -> Diagnostic {
        let name = quoted(&format!("+{}", program.immutables[id]));
        let message = format!("{name} is already defined, so this `IM` changes nothing");
        Diagnostic::warning(warnings::SECOND_IM, self.statement.span, message)
            .help("an immutable keeps its first value; use a register for one that changes")
    }

    fn no_limit(&self, program: &Program, this: &Loop) -> Option<Diagnostic> {
        let label = match program.dialect.loop_tests_first {
            true => "`LTM` is 0 here, so the loop never runs",
            false if self.may_be_left(this) => return None,
            false => "`LTM` is 0 here and nothing leaves the loop, so it never ends",
        };
        let message = "`LTM` is not set for this loop";
        let reason = match this.outermost {
            true => "a loop that ends resets it to 0",
            false => "a loop in a subroutine gives back the value that the call began with",
        };
        let warning = Diagnostic::warning(warnings::NO_LOOP_LIMIT, self.statement.span, message)
            .label(label)
            .help(format!("write the number of passes to `LTM` first; {reason}"));
        Some(warning)
    }

    /// Whether a loop with no limit may end, or waits and so is meant not to.
    pub fn may_be_left(&self, this: &Loop) -> bool {
        self.body.statements[this.start..this.end].iter().any(|it| match it.instruction {
            Instruction::Jump(jump) => !(this.start + 1..=this.end).contains(&jump.target),
            Instruction::Interrupt(_, None) => it.interrupt_number() != Some(1),
            Instruction::Call(_)
            | Instruction::Input(_)
            | Instruction::Wait(_)
            | Instruction::Dump(Dump::CurrentStack) => true,
            _ if it.invokes(Operation::IoExit) || it.invokes(Operation::IoLine) => true,
            _ => it.runs_python() || it.written_register() == Some(RegisterId::LTM),
        })
    }
}

fn no_comparison(span: Span, instruction: &str, condition: JumpCondition) -> Diagnostic {
    let how_often = if condition == JumpCondition::NotEqual { "always" } else { "never" };
    let message = format!("no comparison runs before this {instruction}");
    Diagnostic::warning(warnings::NO_COMPARISON, span, message)
        .label(format!("this {how_often} jumps"))
        .help("only `CMP` and `STRCMP` set the flags that a jump tests; `OPS` does not")
}

fn before_declaration(span: Span, name: &str, keyword: &str) -> Diagnostic {
    let message = format!("{name} is used before its `{keyword}` has run");
    Diagnostic::warning(warnings::BEFORE_DECLARATION, span, message)
        .help(format!("`{keyword}` takes effect when it runs, so move it earlier"))
}

fn holds(depth: Range) -> String {
    let items = counted(depth.high as usize, "item");
    match depth.single() {
        _ if depth.high == 0 => "is empty here".to_owned(),
        Some(_) => format!("has {items} here"),
        None => format!("has at most {items} here"),
    }
}

fn describe(kinds: Kinds) -> String {
    let names = [
        (Kinds::NUMBER, "a number"),
        (Kinds::INTEGER, "an integer"),
        (Kinds::FLOAT, "a float"),
        (Kinds::COMPLEX, "a complex number"),
        (Kinds::TEXT, "a string"),
        (Kinds::NONE, "None"),
    ];
    kinds.named_by(&names).join(" or ")
}
