//! Slips in the names of instructions, where a Python module keeps them from being errors.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Help, quoted};
use crate::lang::vertigo::instructions::{INSTRUCTIONS, module_of_instruction};
use crate::lang::vertigo::program::{Instruction, Program, Statement};
use crate::lang::warnings::MISTYPED_INSTRUCTION;
use crate::source::Sources;

/// No mnemonic is within one slip of a longer word.
const LONGEST_SLIP: usize = 12;

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let mentioned = LazyCell::new(|| words_in_modules(program));
    let imports: FxHashSet<_> = program.built_in_imports().collect();
    let mut imports = Vec::from_iter(imports.iter().map(|it| it.instruction()));
    imports.sort_unstable();

    let warning = |statement: &Statement| {
        let Instruction::Added { name, stack: None, .. } = &statement.instruction else {
            return None;
        };
        let upper = Some(name.to_uppercase()).filter(|it| it.len() <= LONGEST_SLIP)?;
        // `IO` is no slip for `IN`, though it lacks its `IMPORT`.
        if module_of_instruction(name).is_some() || mentioned.contains(&upper) {
            return None;
        }
        let operands = statement.words.len() - 1;
        let fitting = INSTRUCTIONS.iter().filter(|form| form.arity.contains(&operands));
        let mnemonics = fitting.chain(&INSTRUCTIONS).map(|form| form.mnemonic);
        let length = upper.chars().count();
        let is_near = |mnemonic: &&str| {
            mnemonic.len().abs_diff(length) <= 1 && strsim::osa_distance(&upper, mnemonic) == 1
        };
        let meant = mnemonics.chain(imports.iter().copied()).find(is_near)?;
        let message = format!("{} is not a built-in instruction", quoted(name));
        let warning =
            Diagnostic::warning(MISTYPED_INSTRUCTION, statement.word_span(0, sources), message);
        Some(warning.label("no imported module mentions it").help(Help::did_you_mean(name, meant)))
    };
    program.statements().filter_map(warning).collect()
}

/// In capitals. A name such as `DUP?` is a word only between quotes or blanks, so the text is split
/// in that way too.
fn words_in_modules(program: &Program) -> FxHashSet<String> {
    let python = &program.python;
    let modules = python.modules.iter().chain(python.local_imports.iter().map(|it| &it.1));
    let words = modules.flat_map(|module| {
        let identifiers = module.source.split(|it: char| !it.is_alphanumeric() && it != '_');
        identifiers.chain(module.source.split(|it: char| it.is_whitespace() || "\"'`".contains(it)))
    });
    words.filter(|it| !it.is_empty()).map(str::to_uppercase).collect()
}
