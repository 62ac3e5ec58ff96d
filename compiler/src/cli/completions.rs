//! `vertigo completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, CommandFactory};
use clap_complete::Shell;
use indexmap::IndexSet;

use super::arguments::{CodeOptions, CommandLine, SourceOptions};
use super::explain;
use crate::lang::LANGUAGES;

pub fn script(shell: Shell) -> Vec<u8> {
    // The options of `run` may also come first, since it may be left out.
    let mut command =
        SourceOptions::augment_args(CodeOptions::augment_args(CommandLine::command()))
            .mut_args(offer_dialects)
            .mut_subcommands(|command| command.mut_args(offer_dialects))
            .mut_subcommand("explain", |command| command.mut_arg("words", offer_topics));
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "vertigo", &mut script);
    script
}

/// The parser itself takes any name, since which are right depends on the file's language.
fn offer_dialects(option: Arg) -> Arg {
    if option.get_id() != "dialect" {
        return option;
    }
    let names: IndexSet<_> = LANGUAGES.iter().flat_map(|it| it.dialects).copied().collect();
    option.value_parser(PossibleValuesParser::new(names))
}

/// Without these, a shell would offer the names of files.
fn offer_topics(argument: Arg) -> Arg {
    // Clap keeps only names that last for ever, and this process is about to end.
    let topics = LANGUAGES.iter().flat_map(|it| (it.topics)()).collect::<Vec<_>>().leak();
    let names = explain::names(topics);
    argument.value_parser(PossibleValuesParser::new(IndexSet::<_>::from_iter(names)))
}
