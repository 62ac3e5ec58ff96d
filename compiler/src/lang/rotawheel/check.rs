//! From source to a checked program, a line at a time.

use super::LANGUAGE;
use super::instructions::{FORMS, Form};
use super::operands::{NO_LABELS, Operands, ends_word};
use super::program::{Definition, Dialect, Instruction, Program, Terms};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Speller};
use crate::lang::Options;
use crate::lang::index::Meaning;
use crate::lang::reading::Marks;
use crate::lang::shared::characters::{starts_like_comment, stray_character};
use crate::lang::shared::dialect;
use crate::lang::shared::lines::{Piece, too_many_instructions};
use crate::limits;
use crate::source::{FileId, Location, Sources};

pub fn check(
    main: FileId,
    options: &Options,
    sources: &Sources,
    marks: &mut Marks,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let lines = || {
        let lines = sources.lines(main).map(|it| (it, Piece::line(sources, it).trimmed()));
        lines.filter(|(_, line)| !line.text.is_empty() && !line.text.starts_with(';'))
    };
    if let Some((_, excess)) = lines().nth(limits::INSTRUCTIONS) {
        diagnostics.report(too_many_instructions(excess.span()));
        return None;
    }
    let first = lines().next().map(|(location, _)| location);
    let stated = || dialect::stated(LANGUAGE.dialects, main, first, sources, diagnostics);
    let is_upstream = options.dialect.or_else(stated) == Some("upstream");
    let mut program = Program {
        dialect: if is_upstream { Dialect::UPSTREAM } else { Dialect::MANUAL },
        instructions: Vec::new(),
        locations: Vec::new(),
        mnemonics: String::new(),
        functions: Default::default(),
        returns: Vec::new(),
    };

    let all_lines = sources.lines(main).map(|it| Piece::line(sources, it).trimmed());
    for comment in all_lines.filter(|line| line.text.starts_with(';')) {
        marks.add(comment.span(), Meaning::Comment);
    }
    let mut speller = Speller::default();
    for (location, line) in lines() {
        match read(line, &mut speller, marks) {
            Ok((form, instruction)) => add(&mut program, form, instruction, location),
            Err(error) => diagnostics.report(error),
        }
    }
    let end = program.locations.last().copied();
    program.locations.push(end.unwrap_or(Location { file: main, line: 1 }));
    (!diagnostics.has_errors()).then_some(program)
}

fn add(program: &mut Program, form: &Form, mut instruction: Instruction, location: Location) {
    let index = program.instructions.len();
    match &mut instruction {
        Instruction::Define(name, count) => {
            program.functions.insert(name.clone(), Definition { index, count: *count });
        }
        Instruction::Return => program.returns.push(index),
        Instruction::Arithmetic(_, terms @ Terms::CellAnd(0))
            if program.dialect.zero_is_no_operand =>
        {
            *terms = Terms::Wheel;
        }
        _ => {}
    }
    program.instructions.push(instruction);
    program.locations.push(location);
    program.mnemonics.extend([form.name, "\n"]);
}

fn read(
    line: Piece,
    speller: &mut Speller,
    marks: &mut Marks,
) -> Result<(&'static Form, Instruction), Diagnostic> {
    let mut rest = line;
    let head = rest.take_until(ends_word);
    let shown = if head.text.is_empty() { line } else { head };
    let form = Form::named(head.text).ok_or_else(|| unknown_instruction(shown, speller))?;
    marks.add(head.span(), Meaning::Instruction(form.name));
    let mut operands = Operands::read(rest, marks)?;
    let instruction = (form.read)(&mut operands);
    operands.mark(form.name == "DEF", marks);
    let lacking =
        || head.error(ErrorClass::BadOperand, format!("`{}` lacks an operand", form.name));
    match operands.finish(form.name).and_then(|()| instruction.ok_or_else(lacking)) {
        Ok(instruction) => Ok((form, instruction)),
        Err(error) => Err(error.expected(form.usages().collect::<Vec<_>>().join(" or "))),
    }
}

fn unknown_instruction(word: Piece, speller: &mut Speller) -> Diagnostic {
    let class = ErrorClass::UnknownInstruction;
    stray_character(class, word.span(), word.text).unwrap_or_else(|| {
        let advice = match word.text.to_ascii_uppercase().as_str() {
            text if text.ends_with(':') => Some(NO_LABELS),
            text if starts_like_comment(text) => Some("a comment starts with `;`"),
            "PUSH" => Some("`NEWV` adds a value to the wheel, and `ADDARG` adds an argument"),
            "PRINT" => Some("did you mean `OUT`?"),
            "JNZ" | "JZ" => Some("the one conditional jump is `JIZ`"),
            "INPUT" | "READ" => Some("did you mean `INP`?"),
            "SLEEP" | "WAIT" => Some("`DEL` waits, for so many milliseconds"),
            "HALT" | "EXIT" | "END" => Some("`RET` outside any call ends the program"),
            "POP" | "DROP" => Some("a value stays on its wheel; `MOVVW` moves to another"),
            "MOV" | "MOVE" => Some("`MOVVW` moves the cursor, and `NEWV` adds a value"),
            "MOD" => Some("there is no remainder; work it out with `DIV`, `MUL` and `SUB`"),
            _ => None,
        };
        word.error(class, format!("unknown instruction {}", word.quoted()))
            .or_help(advice.map(str::to_owned))
            .or_help(speller.suggest(word.text, FORMS.iter().map(|form| form.name)))
    })
}
