//! Settles what each line is, an instruction or a stack's name, and counts its operands.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use vertigo_runtime::modules::Module;

use super::{Checker, advice};
use crate::diagnostic::{Diagnostic, ErrorClass, Help, counted, quoted};
use crate::lang::vertigo::instructions::{ANY, Form, INSTRUCTIONS, Opcode};
use crate::lang::vertigo::syntax::{Line, Role};
use crate::source::{Sources, Span};

/// Whether `name` is an instruction in upper case, which cannot be a stack's name. Of the modules'
/// instructions, the language reserves only `AMATH`.
pub fn is_reserved(name: &str) -> bool {
    name == Module::Amath.instruction() || INSTRUCTIONS.iter().any(|form| form.mnemonic == name)
}

/// A word spelled exactly as in some `NEW` selects that stack, even if it reads as an instruction.
/// This comes before the choice of dialect, which depends on whether `step` is an instruction.
pub fn mark_exact_selections(lines: &mut [Line], sources: &Sources) {
    let stacks: FxHashSet<&str> = lines
        .iter()
        .filter_map(|line| line.operand_of(Opcode::New))
        .map(|name| sources.text(name))
        .filter(|name| !is_reserved(name))
        .collect();
    for line in lines {
        if line.operands().is_empty()
            && !line.is_implied
            && stacks.contains(sources.text(line.head()))
        {
            line.role = Role::Selection;
        }
    }
}

impl Checker<'_> {
    pub(super) fn check_forms(&mut self, lines: &mut [Line]) {
        let declarations = advice::Declarations::of(lines, self.sources);
        for line in lines.iter_mut().filter(|line| !line.faulty) {
            match line.role {
                Role::Selection | Role::Module(_) => {}
                Role::Unknown if let Some(module) = self.module_of(line) => {
                    line.role = Role::Module(module);
                }
                Role::Unknown if self.imports_python => {}
                Role::Instruction(form) if form.arity.contains(&line.operands().len()) => {}
                Role::Instruction(form) => {
                    let error = miscount(form.mnemonic, &form.arity, line, line.operands());
                    let help = advice::on_count(form, &self.texts(line.operands()));
                    self.diagnostics.report(error.expected(form.usage()).or_help(help));
                    line.faulty = true;
                }
                Role::Unknown
                    if line.operands().is_empty() && self.is_stack(self.text(line.head())) =>
                {
                    line.role = Role::Selection;
                }
                Role::Unknown => {
                    line.faulty = true;
                    line.role = self.report_unknown_instruction(line, &declarations);
                }
            }
        }
    }

    fn is_stack(&self, word: &str) -> bool {
        self.names.stacks.get(word).is_some()
    }

    /// Gives the role that the line was probably meant to have.
    fn report_unknown_instruction(
        &mut self,
        line: &Line,
        declarations: &advice::Declarations,
    ) -> Role {
        let word = self.text(line.head());
        let is_alone = line.operands().is_empty();
        let kind = if is_alone { "instruction or stack" } else { "instruction" };
        let message = format!("unknown {kind} {}", quoted(word));
        let mut error = Diagnostic::error(ErrorClass::Syntax, line.head(), message);
        let mut role = Role::Unknown;
        let is_near_stack =
            is_alone && self.speller.nearest(word, self.names.stacks.spellings()).is_some();
        let habit = advice::on_first_word(word, &self.texts(line.operands()), declarations);
        if let Some(help) = habit.filter(|_| !is_near_stack) {
            error = error.help(help);
        } else if let Some(meant) = self.nearest_first_word(word, line.operands().len()) {
            error = error.help(Help::did_you_mean(word, meant));
            if let Some(form) = Form::named(meant) {
                error = error.expected(form.usage());
                role = Role::Instruction(form);
            }
        } else if is_alone {
            error = error.help("a word alone selects a stack, which some `NEW` must create");
            error = error.fixes(self.declaring("NEW", word));
        }
        // A word in capitals that is near an instruction's name is a slip, not a program's stack.
        let is_slip = matches!(role, Role::Instruction(_)) && word == word.to_uppercase();
        if is_alone && !is_slip && self.is_name(word) {
            self.refuse_undeclared::<()>(error);
            return if self.is_lone_library { Role::Unknown } else { role };
        }
        self.diagnostics.report(error);
        role
    }

    /// Among equally near words, prefers a stack or an instruction that fits the operands.
    fn nearest_first_word(&mut self, word: &str, operands: usize) -> Option<&str> {
        let stacks = self.names.stacks.spellings().take_while(|_| operands == 0);
        let fitting = INSTRUCTIONS.iter().filter(|form| form.arity.contains(&operands));
        let mnemonics = fitting.chain(&INSTRUCTIONS).map(|form| form.mnemonic);
        let modules =
            Module::ALL.iter().filter(|it| operands > 0 && self.built_in_imports.contains(it));
        self.speller
            .nearest(word, stacks.chain(modules.map(|it| it.instruction())).chain(mnemonics))
    }
}

/// The error for a line on which `subject` has `operands`, a number outside `arity`.
pub fn miscount(
    subject: &str,
    arity: &RangeInclusive<usize>,
    line: &Line,
    operands: &[Span],
) -> Diagnostic {
    let (least, most) = (*arity.start(), *arity.end());
    let wanted = match most {
        0 => "no operands".to_owned(),
        ANY => format!("at least {}", counted(least, "operand")),
        _ if least == most => counted(most, "operand"),
        _ if least == 0 => format!("at most {}", counted(most, "operand")),
        _ => format!("{least} or {most} operands"),
    };
    let message = format!("`{subject}` takes {wanted}, but has {}", operands.len());
    match operands.get(most) {
        Some(extra) => Diagnostic::error(ErrorClass::Syntax, extra.through(line.span()), message)
            .label(format!("{} too many", operands.len() - most)),
        None => Diagnostic::error(ErrorClass::Syntax, line.span(), message)
            .label(format!("{} missing", counted(least - operands.len(), "operand"))),
    }
}
