//! Help for a line that would be right in another language, or elsewhere in this one.

use rustc_hash::FxHashMap;
use vertigo_runtime::modules::Module;

use crate::diagnostic::Help;
use crate::lang::shared::characters::{advice_on_minus, starts_like_comment, starts_like_number};
use crate::lang::vertigo::habits::{
    self, COMMENT, COPYING, DECLARING, PRINTING, READING, SELECTING,
};
use crate::lang::vertigo::instructions::{
    Form, LOGIC_OPERATIONS, MATH_OPERATIONS, Opcode, module_of_instruction,
};
use crate::lang::vertigo::syntax::Line;
use crate::source::Sources;

/// The instructions that calculate, among which an operation may be looked for under the wrong one.
/// Elsewhere one name stands for different things, as in `TABLE DELETE` and an array's item.
const CALCULATING: [&str; 4] = ["MATH", "OPS", "AMATH", "INTEGER"];

/// These end in a colon in Python, where they are no labels.
const CLAUSES: [&str; 4] = ["ELSE:", "TRY:", "EXCEPT:", "FINALLY:"];

/// Which of `NEW`, `REG` and `SUB` each name follows, for lines that are checked before the names
/// are declared.
pub struct Declarations<'s>(FxHashMap<&'s str, Opcode>);

impl<'s> Declarations<'s> {
    pub fn of(lines: &[Line], sources: &'s Sources) -> Self {
        let declared = |opcode| {
            let names = lines.iter().filter_map(move |line| line.operand_of(opcode));
            names.map(move |name| (sources.text(name), opcode))
        };
        Self([Opcode::Sub, Opcode::Reg, Opcode::New].into_iter().flat_map(declared).collect())
    }
}

/// For a line whose first word is neither an instruction nor a stack alone.
pub fn on_first_word(word: &str, operands: &[&str], declarations: &Declarations) -> Option<Help> {
    let upper = word.to_ascii_uppercase();
    let habit = habits::of_first_word(word, operands.is_empty());
    let assigns = word.contains('=') && habit.is_none()
        || operands.first().is_some_and(|it| it.starts_with('='));
    let help = match declarations.0.get(word) {
        _ if starts_like_comment(word) => {
            let text = word.trim_start_matches(['#', '/', '*', '-']);
            return Some(Help::replacing(COMMENT, format!(";{text}")));
        }
        _ if upper == "ODA" => PRINTING,
        _ if word.starts_with('"') || starts_like_number(word) => {
            "a line starts with an instruction, such as `PUSH`"
        }
        Some(Opcode::Reg) => COPYING,
        _ if assigns => COPYING,
        Some(Opcode::New) => SELECTING,
        Some(_) => return Some(Help::did_you_mean(word, &format!("CALL {word}"))),
        None if let (Some(name), []) = (word.strip_suffix(':'), operands)
            && !CLAUSES.contains(&upper.as_str()) =>
        {
            return Some(Help::replacing(
                "a label is written `POINT name`",
                format!("POINT {name}"),
            ));
        }
        None if let Some(advice) = habit => advice,
        None if word.contains('(') => "operands follow spaces, with no brackets",
        None => {
            let owner = owners_of(word).next()?;
            return Some(Help::replacing(meaning(owner, word), format!("{owner} {upper}")));
        }
    };
    Some(help.into())
}

/// For a `word` that is no operation of `instruction`.
pub fn on_operation(instruction: &str, word: &str) -> Option<String> {
    let is_kindred = |owner: &&str| [instruction, owner].iter().all(|it| CALCULATING.contains(it));
    let elsewhere = || owners_of(word).find(is_kindred).map(|owner| meaning(owner, word));
    habits::of_operation(instruction, word).map(str::to_owned).or_else(elsewhere)
}

/// Offers the operation `word` of the instruction `owner`.
fn meaning(owner: &str, word: &str) -> String {
    let import =
        module_of_instruction(owner).map(|it| format!(" It needs `IMPORT {}`.", it.name()));
    format!("did you mean `{owner} {}`?{}", word.to_ascii_uppercase(), import.unwrap_or_default())
}

/// The instructions that have the operation `word`.
fn owners_of(word: &str) -> impl Iterator<Item = &'static str> {
    let of_modules = Module::ALL.iter().flat_map(|it| it.operations()).map(|it| it.row());
    let operations = (MATH_OPERATIONS.iter().map(|it| ("MATH", it.name)))
        .chain(LOGIC_OPERATIONS.iter().map(|it| ("OPS", it.name)))
        .chain(of_modules.map(|row| (row.module.instruction(), row.name)));
    operations.filter(|(_, name)| name.eq_ignore_ascii_case(word)).map(|(owner, _)| owner)
}

/// For an instruction with the wrong number of operands.
pub fn on_count(form: &Form, operands: &[&str]) -> Option<String> {
    if let (Opcode::Int, [_, "=", ..]) = (form.opcode, operands) {
        return Some(DECLARING.to_owned());
    } else if let Some(help) = on_punctuation(operands) {
        return Some(help.to_owned());
    }
    let help = match (form.opcode, operands) {
        (Opcode::Math | Opcode::Ops, [operation, ..])
            if owners_of(operation).all(|owner| owner != form.mnemonic)
                && let Some(help) = on_operation(form.mnemonic, operation) =>
        {
            return Some(help);
        }
        (Opcode::Math, [_, _, _]) => "the destination comes first, as in `MATH ADD n n 1`",
        (Opcode::Concat, [_, _]) => "to write one value, join it to `\"\"`",
        (Opcode::Concat, [_, _, _, ..]) => {
            "it joins two values; use another `CONCAT` for each more"
        }
        (Opcode::Reg, [_, _, ..]) => "`REG` declares one register, and gives it no value",
        (Opcode::Push, [_, _, ..]) => "`PUSH` takes one value, and text needs double quotes",
        (Opcode::Pop, []) => "`DROP` discards the top item",
        (Opcode::In, _) => READING,
        (Opcode::Jump(_), [_, _, ..]) => "a jump tests the latest `CMP`, which takes the values",
        (Opcode::Loop, _) => "a loop counts up to the register `LTM`; set that before `LOOP`",
        (Opcode::Sub, [_, _, _]) => "to subtract, write `MATH MINUS`",
        (Opcode::Sub | Opcode::Call, [_, ..]) => {
            "a subroutine has no parameters; pass values on a stack or in registers"
        }
        _ => return None,
    };
    Some(help.to_owned())
}

/// For words that have been split up in a way that their author did not expect.
pub fn on_punctuation(words: &[&str]) -> Option<&'static str> {
    // A comment may hold any of the others, so the earliest is taken.
    words.iter().find_map(|&word| match word {
        // What lies between two `\"` is outside any string.
        _ if word.ends_with('\\') => Some("`\\\"` ends a string, which has no escape for a quote"),
        _ if word.starts_with('\'') => Some("a string takes double quotes"),
        _ if starts_like_comment(word) => Some(COMMENT),
        _ if word.ends_with(',') || word == "=" => Some("operands are separated by spaces alone"),
        _ => None,
    })
}

/// For a word that is neither a literal nor a declared name.
pub fn on_operand(word: &str) -> Option<Help> {
    let help = match word.to_ascii_uppercase().as_str() {
        "NULL" | "NIL" => return Some(Help::did_you_mean(word, "NONE")),
        _ if word.starts_with('-') && word[1..].starts_with(char::is_alphabetic) => {
            Some("to negate a value, subtract it from 0 with `MATH MINUS`")
        }
        _ if word.contains(['+', '*', '/', '(']) => {
            Some("an operand is one value; `MATH` calculates")
        }
        _ if starts_like_number(word) => {
            Some("numbers are written as `42`, `-0x1F`, `1.5` or `2e10`")
        }
        _ => None,
    };
    advice_on_minus(word).or(on_punctuation(&[word]).or(help).map(Help::from))
}
