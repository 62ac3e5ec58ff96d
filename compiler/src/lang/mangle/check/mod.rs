//! From source to a checked program, a line at a time. A line gets one error at most.

mod instructions;
mod operands;

use indexmap::{IndexMap, IndexSet};
use vertigo_runtime::mangle::{Constants, accents, case, table, text};

pub use self::instructions::topics;
use self::instructions::{FORMS, Form};
use self::operands::Operands;
use super::program::{Instruction, Label, Program, Text};
use super::syntax::{self, Statement, Token};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Speller, counted};
use crate::lang::index::{Meaning, NameKind};
use crate::lang::reading::Marks;
use crate::lang::shared::lines::{Piece, too_many_instructions};
use crate::limits;
use crate::source::{FileId, Location, Sources, Span};

pub fn check(
    main: FileId,
    sources: &Sources,
    marks: &mut Marks,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let mut checker = Checker::default();
    let (mut instructions, mut locations, mut listing) = (Vec::new(), Vec::new(), Vec::new());
    for location in sources.lines(main) {
        let mut line = Piece::line(sources, location);
        let defined = syntax::label(&mut line).map_or(Ok(()), |name| {
            marks.add(name.span(), Meaning::Declaration(NameKind::Label));
            checker.define(name, listing.len())
        });
        let checked = syntax::statement(line, marks).and_then(|statement| {
            statement.iter().for_each(|it| mark(it, marks));
            defined?;
            statement.map(|it| Ok((checker.instruction(&it)?, span_of(&it)))).transpose()
        });
        match checked {
            Ok(Some((_, span))) if listing.len() == limits::INSTRUCTIONS => {
                diagnostics.report(too_many_instructions(span));
                return None;
            }
            Ok(Some((instruction, span))) => {
                instructions.push(instruction);
                locations.push(location);
                listing.push((location.line, sources.text(span).to_owned()));
            }
            Ok(None) => {}
            Err(error) => diagnostics.report(error),
        }
    }
    // A faulty line may have been meant to define a label.
    if diagnostics.has_errors() {
        return None;
    }
    let labels = checker.resolve_labels(diagnostics)?;
    locations.push(locations.last().copied().unwrap_or(Location { file: main, line: 1 }));
    let (literals, tables) = (Vec::from_iter(checker.literals), Vec::from_iter(checker.tables));
    let kept_marks = accents::marks_in(sources.file_text(main));
    Some(Program {
        instructions,
        locations,
        labels,
        constants: Constants { literals, tables, listing, kept_marks },
    })
}

fn mark(statement: &Statement, marks: &mut Marks) {
    let form = Form::named(statement.name.text);
    if let Some(form) = form {
        marks.add(statement.name.span(), Meaning::Instruction(form.name));
    }
    for (index, (token, piece)) in statement.operands.iter().enumerate() {
        let meaning = match token {
            Token::Integer(_) => Meaning::Number,
            Token::Character(_) | Token::String(_) | Token::Map(_) => Meaning::Text,
            Token::Wildcard => Meaning::Sigil,
            Token::Name if form.is_some_and(|it| it.takes_label(index)) => {
                Meaning::Use(NameKind::Label)
            }
            Token::Name => Meaning::BuiltInRegister(None),
        };
        marks.add(piece.span(), meaning);
    }
}

fn span_of(statement: &Statement) -> Span {
    let last = statement.operands.last().map_or(statement.name, |&(_, piece)| piece);
    statement.name.span().through(last.span())
}

#[derive(Default)]
struct Checker<'s> {
    /// The index of the instruction that each stands for, and where it is defined.
    definitions: IndexMap<&'s str, (usize, Span)>,
    /// Each use of a label.
    references: Vec<Piece<'s>>,
    literals: IndexSet<String>,
    tables: IndexSet<Vec<(Text, u64)>>,
    speller: Speller,
}

impl<'s> Checker<'s> {
    fn define(&mut self, name: Piece<'s>, index: usize) -> Result<(), Diagnostic> {
        let (_, first) = *self.definitions.entry(name.text).or_insert((index, name.span()));
        if first == name.span() {
            return Ok(());
        }
        let message = format!("the label {} is defined twice", name.quoted());
        Err(name.error(ErrorClass::Name, message).related(first, "first defined here"))
    }

    fn refer_to(&mut self, name: Piece<'s>) -> Label {
        self.references.push(name);
        self.references.len() - 1
    }

    fn resolve_labels(&mut self, diagnostics: &mut Diagnostics) -> Option<Vec<usize>> {
        let resolve = |name: &Piece| {
            let definition = self.definitions.get(name.text);
            if definition.is_none() {
                let help = self.speller.suggest(name.text, self.definitions.keys().copied());
                let message = format!("there is no label {}", name.quoted());
                diagnostics.report(name.error(ErrorClass::Name, message).or_help(help));
            }
            definition.map(|&(index, _)| index)
        };
        let indices: Vec<_> = self.references.iter().map(resolve).collect();
        indices.into_iter().collect()
    }

    fn literal(&mut self, characters: impl IntoIterator<Item = char>) -> Text {
        text::LITERALS
            + self.literals.insert_full(characters.into_iter().map(case::lower).collect()).0
    }

    fn constant_table(&mut self, entries: Vec<(Text, u64)>) -> usize {
        table::CONSTANTS + self.tables.insert_full(entries).0
    }

    fn instruction(&mut self, statement: &Statement<'s>) -> Result<Instruction, Diagnostic> {
        let Statement { name, operands } = statement;
        let form = Form::named(name.text).ok_or_else(|| self.unknown_instruction(*name))?;
        let usage = || form.usages().collect::<Vec<_>>().join(" or ");
        if !form.takes(operands.len()) {
            let given = counted(operands.len(), "operand");
            let error =
                name.error(ErrorClass::Syntax, format!("`{}` cannot take {given}", form.name));
            return Err(error.expected(usage()));
        }
        (form.read)(&mut Operands::new(self, operands)).map_err(|error| error.expected(usage()))
    }

    fn unknown_instruction(&mut self, name: Piece) -> Diagnostic {
        let advice = match name.text {
            "mov" | "set" => Some("`load` copies a value"),
            "cmp" | "if" | "jz" | "jnz" | "je" | "jne" => {
                Some("compare with `eq`, `lt` or the like, and then use `jmp_ok` or `jmp_fail`")
            }
            "append" | "push" => Some("`insert w, w.len, ...` adds to the end of the word"),
            "print" => Some("`debug` prints a string, and `log` prints a value"),
            "upper" | "lower" => {
                Some("a program sees lower case, and the input's capitals are put back")
            }
            "goto" => Some("did you mean `jmp`?"),
            "return" => Some("did you mean `ret`?"),
            "exit" | "end" | "stop" => Some("`halt` ends the word"),
            _ => None,
        };
        name.error(ErrorClass::Syntax, format!("unknown instruction {}", name.quoted()))
            .or_help(advice.map(str::to_owned))
            .or_help(self.speller.suggest(name.text, FORMS.iter().map(|form| form.name)))
    }
}
