//! Slips in the names of instructions, where a Python module keeps them from being errors.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Help, quoted};
use crate::lang::vertigo::instructions::INSTRUCTIONS;
use crate::lang::vertigo::program::{Instruction, Program, Statement};
use crate::lang::warnings::MISTYPED_INSTRUCTION;
use crate::source::Sources;

/// No mnemonic is within one slip of a longer word.
const LONGEST_SLIP: usize = 12;

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let python = &program.python;
    let modules = python.modules.iter().chain(python.local_imports.iter().map(|it| &it.1));
    let in_modules = Vec::from_iter(modules.map(|it| it.source.to_uppercase()));
    let imports: FxHashSet<_> = program.built_in_imports().collect();
    let mut imports = Vec::from_iter(imports.iter().map(|it| it.instruction()));
    imports.sort_unstable();
    let mut is_mentioned = FxHashMap::default();

    let warning = |statement: &Statement| {
        let Instruction::Added { name, stack: None, .. } = &statement.instruction else {
            return None;
        };
        let upper = Some(name.to_uppercase()).filter(|it| it.len() <= LONGEST_SLIP)?;
        let operands = statement.words.len() - 1;
        let fitting = INSTRUCTIONS.iter().filter(|form| form.arity.contains(&operands));
        let mnemonics = fitting.chain(&INSTRUCTIONS).map(|form| form.mnemonic);
        let is_near = |mnemonic: &&str| strsim::osa_distance(&upper, mnemonic) == 1;
        let meant = mnemonics.chain(imports.iter().copied()).find(is_near)?;
        let search = |upper: &String| in_modules.iter().any(|source| has_word(source, upper));
        if *is_mentioned.entry(upper).or_insert_with_key(search) {
            return None;
        }
        let message = format!("{} is not a built-in instruction", quoted(name));
        let warning =
            Diagnostic::warning(MISTYPED_INSTRUCTION, statement.word_span(0, sources), message);
        Some(warning.label("no imported module mentions it").help(Help::did_you_mean(name, meant)))
    };
    program.statements().filter_map(warning).collect()
}

fn has_word(text: &str, word: &str) -> bool {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    text.match_indices(word).any(|(start, _)| {
        !text[..start].ends_with(is_in_word) && !text[start + word.len()..].starts_with(is_in_word)
    })
}
