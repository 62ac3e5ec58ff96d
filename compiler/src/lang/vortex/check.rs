//! From source to a checked program: one walk finds the labels, and another reads the instructions.

use indexmap::IndexMap;

use super::LANGUAGE;
use super::instructions::{FORMS, Form, Shape, advice_on};
use super::program::{Cells, Instruction, Program};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Speller, counted};
use crate::lang::Options;
use crate::lang::index::{Meaning, NameKind};
use crate::lang::reading::Marks;
use crate::lang::shared::characters::{separates_words, starts_like_comment, stray_character};
use crate::lang::shared::dialect;
use crate::lang::shared::lines::{Piece, too_many_instructions, too_many_operands};
use crate::lang::warnings;
use crate::limits;
use crate::source::{FileId, Location, Sources, Span};

pub fn check(
    main: FileId,
    options: &Options,
    sources: &Sources,
    marks: &mut Marks,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut checker = Checker::default();
    let (mut lines, mut locations) = (Vec::new(), Vec::new());
    for location in sources.lines(main) {
        let mut rest = Piece::line(sources, location);
        let mut line = rest.take_until(|it| it == ';').trimmed();
        marks.add(rest.span(), Meaning::Comment);
        if line.text.ends_with(':') {
            let name = line.take(line.text.len() - 1).trimmed();
            marks.add(name.span(), Meaning::Declaration(NameKind::Label));
            checker.define(name, lines.len());
        } else if !line.text.is_empty() {
            if lines.len() == limits::INSTRUCTIONS {
                diagnostics.report(too_many_instructions(line.span()));
                return None;
            }
            lines.push(line);
            locations.push(location);
        }
    }
    let first = locations.first().copied();
    let dialect = options
        .dialect
        .or_else(|| dialect::stated(LANGUAGE.dialects, main, first, sources, diagnostics));

    checker.instruction_count = lines.len();
    lines.iter().for_each(|&line| checker.mark(line, marks));
    let read = |line| checker.instruction(line).map_err(|error| diagnostics.report(error)).ok();
    let instructions = lines.into_iter().filter_map(read).collect();
    if diagnostics.has_errors() {
        return None;
    }
    locations.push(locations.last().copied().unwrap_or(Location { file: main, line: 1 }));
    let jumps_pop = dialect != Some("upstream");
    Some(Program { instructions, locations, jumps_pop, warnings: checker.warnings })
}

#[derive(Default)]
struct Checker<'s> {
    /// The number of the instruction that each stands for, and where it is defined.
    labels: IndexMap<&'s str, (usize, Span)>,
    instruction_count: usize,
    speller: Speller,
    /// Shown only if there are no errors.
    warnings: Vec<Diagnostic>,
}

impl<'s> Checker<'s> {
    fn define(&mut self, name: Piece<'s>, number: usize) {
        self.warnings.extend(instruction_as_label(name));
        if let Some((_, earlier)) = self.labels.insert(name.text, (number, name.span())) {
            let message = format!("the label {} is defined again", name.quoted());
            let warning = Diagnostic::warning(warnings::SECOND_LABEL, name.span(), message)
                .label("every jump goes here");
            self.warnings.push(warning.related(earlier, "no jump goes here"));
        }
    }

    fn mark(&self, line: Piece, marks: &mut Marks) {
        let mut words = line.words();
        let Some((head, form)) = words.next().and_then(|it| Some((it, Form::named(it.text)?)))
        else {
            return;
        };
        marks.add(head.span(), Meaning::Instruction(form.name));
        for word in words {
            let is_number = word.text.parse::<i64>().is_ok();
            let is_jump = matches!(form.shape, Shape::Jump { .. });
            if is_jump && (!is_number || self.labels.contains_key(word.text)) {
                marks.add(word.span(), Meaning::Use(NameKind::Label));
            } else if is_number {
                marks.add(word.span(), Meaning::Number);
            }
        }
    }

    fn instruction(&mut self, line: Piece) -> Result<Instruction, Diagnostic> {
        let words: Vec<_> = line.words().take(limits::OPERANDS + 2).collect();
        let (head, operands) = (words[0], &words[1..]);
        let form = Form::named(head.text).ok_or_else(|| self.unknown_instruction(head))?;
        check_count(form, head, operands)?;
        let integer = |index: usize| {
            let integer = operands[index].integer::<i32>(ErrorClass::BadOperand);
            integer.map_err(|error| {
                let error = error.or_help(advice_on_operands(&operands[index..=index]));
                if error.expected.is_none() { error.expected(form.usage()) } else { error }
            })
        };
        let cells = || Ok(Cells { address: integer(0)?.into(), count: integer(1)?.into() });
        Ok(match form.shape {
            Shape::Bare(ref instruction) => {
                self.warnings.extend(ignored_operands(form, operands));
                instruction.clone()
            }
            Shape::Push => Instruction::Push(integer(0)?),
            Shape::Immediate(operator) => Instruction::Immediate(operator, integer(0)?),
            Shape::Jump { if_zero } => {
                let target = Some(self.target(operands[0])?);
                let target = target.filter(|&target| target < self.instruction_count);
                Instruction::Jump { if_zero, target }
            }
            Shape::Write => {
                let address = integer(0)?.into();
                Instruction::Write(
                    address,
                    (1..operands.len()).map(integer).collect::<Result<_, _>>()?,
                )
            }
            Shape::Store => Instruction::Store(cells()?),
            Shape::Read => Instruction::Read(integer(0)?.into()),
            Shape::Print => Instruction::Print(cells()?),
        })
    }

    fn target(&mut self, word: Piece) -> Result<usize, Diagnostic> {
        if let Some(&(number, _)) = self.labels.get(word.text) {
            return Ok(number);
        }
        match word.text.parse::<i32>() {
            Ok(number) if !word.text.starts_with('-') => Ok(number as usize),
            _ => {
                let help = match word.text.parse::<i128>() {
                    Ok(_) => Some("an instruction's number is from 0 to 2147483647".into()),
                    Err(_) => self.speller.suggest(word.text, self.labels.keys().copied()),
                };
                let message = format!("there is no label {}", word.quoted());
                Err(word.error(ErrorClass::UnknownLabel, message).or_help(help))
            }
        }
    }

    fn unknown_instruction(&mut self, word: Piece) -> Diagnostic {
        let class = ErrorClass::UnknownInstruction;
        stray_character(class, word.span(), word.text).unwrap_or_else(|| {
            let advice = match word.text {
                text if text.contains(':') => {
                    Some("a label is a name and a colon, on a line of its own")
                }
                text if starts_like_comment(text) => Some("a comment starts with `;`"),
                text => advice_on(text),
            };
            let names = FORMS.iter().map(|form| form.name);
            word.error(class, format!("unknown instruction {}", word.quoted()))
                .or_help(advice.map(str::to_owned))
                .or_help(self.speller.suggest(word.text, names))
        })
    }
}

fn check_count(form: &Form, head: Piece, operands: &[Piece]) -> Result<(), Diagnostic> {
    too_many_operands(operands.len(), head.span()).map_or(Ok(()), Err)?;
    let (needed, given) = (form.operands().len(), operands.len());
    let takes_more = matches!(form.shape, Shape::Bare(_) | Shape::Write);
    if given == needed || given > needed && takes_more {
        return Ok(());
    }
    let least = if takes_more { "at least " } else { "" };
    let message =
        format!("`{}` takes {least}{}, but has {given}", form.name, counted(needed, "operand"));
    let place = operands.get(needed).unwrap_or(&head);
    let error = place.error(ErrorClass::BadOperand, message).expected(form.usage());
    Err(error.or_help(advice_on_operands(operands)))
}

fn advice_on_operands(operands: &[Piece]) -> Option<String> {
    let help = operands.iter().find_map(|word| match word.text {
        text if starts_like_comment(text) => Some("a comment starts with `;`"),
        text if text.starts_with(['"', '\'']) => Some(
            "there is no text; `MEMWRITE` puts character codes in cells, and `PRINT` prints cells",
        ),
        _ => None,
    });
    help.map(str::to_owned)
}

fn instruction_as_label(mut name: Piece) -> Option<Diagnostic> {
    let span = name.span();
    let form =
        Form::named(name.take_until(separates_words).text).filter(|_| !name.text.is_empty())?;
    let message = format!("this line ends in a colon, so it is a label and not a `{}`", form.name);
    Some(
        Diagnostic::warning(warnings::INSTRUCTION_AS_LABEL, span, message)
            .help("leave out the colon"),
    )
}

fn ignored_operands(form: &Form, operands: &[Piece]) -> Option<Diagnostic> {
    let span = operands.first()?.span().through(operands.last()?.span());
    let message = format!("`{}` takes no operand, so this is ignored", form.name);
    let immediate = Form::named(&format!("{}S", form.name));
    let help = immediate.map(|it| format!("`{}` works with a constant", it.usage()));
    Some(Diagnostic::warning(warnings::IGNORED_OPERAND, span, message).or_help(help))
}
