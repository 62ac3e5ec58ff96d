//! `vertigo explain`, of instructions, built-in registers, errors, warnings, and the words that a
//! newcomer brings from other languages.

use super::failure::Failure;
use crate::diagnostic::{Speller, Warning, quoted};
use crate::lang::errors::ERRORS;
use crate::lang::{LANGUAGES, Language, Topic, habits, warnings};

const WIDTH: usize = 80;

/// A name may mean something in several languages, and as an operation of several instructions.
pub fn explain(words: &[String]) -> Result<String, Failure> {
    let written = Vec::from_iter(words.iter().flat_map(|it| it.split_whitespace())).join(" ");
    let name = without_punctuation(&written);
    if let Some(warning) = warnings::named(name) {
        return Ok(of_warning(warning));
    } else if let Some(it) = ERRORS.iter().find(|it| it.class.name().eq_ignore_ascii_case(name)) {
        return Ok(format!("{}    ({})\n{}", it.class, it.languages, paragraph(it.summary)));
    }
    let with_language = |language: &'static Language| {
        (language.topics)().into_iter().map(move |topic| (language, topic))
    };
    let topics = Vec::from_iter(LANGUAGES.iter().flat_map(with_language));
    let mut found = Vec::from_iter(topics.iter().filter(|(_, topic)| topic.is_called(name)));
    // `SET` is an instruction first, and only then an operation of `ARRAY` and `TABLE`.
    let is_vertigo = |language: &Language| language.name == LANGUAGES[0].name;
    found.sort_by_key(|(language, topic)| {
        (!is_vertigo(language), !topic.name.eq_ignore_ascii_case(name))
    });
    let mut entries = Vec::from_iter(found.iter().map(|(it, topic)| of_topic(it, topic)));
    if let Some(entry) = of_habit(name) {
        entries.insert(found.iter().take_while(|(it, _)| is_vertigo(it)).count(), entry);
    }
    match entries.is_empty() {
        true => Err(unknown(&written, &Vec::from_iter(topics.into_iter().map(|it| it.1)))),
        false => Ok(entries.join("\n")),
    }
}

/// Every name that it knows in one word, for a shell to offer.
pub fn names(topics: &[Topic]) -> impl Iterator<Item = &str> {
    let errors = ERRORS.iter().map(|it| it.class.name());
    topics.iter().map(Topic::last_word).chain(warnings::ALL.iter().map(|it| it.name)).chain(errors)
}

/// A name may be copied from a message or a program, as in `error[TypeError]:` or `print()`.
fn without_punctuation(written: &str) -> &str {
    let name = written.trim_matches(['`', ':']).trim_end_matches("()");
    name.strip_suffix(']').and_then(|it| it.split_once('[')).map_or(name, |(_, inside)| inside)
}

fn of_habit(name: &str) -> Option<String> {
    // It may be of two words, as in `array append` or `else if`.
    let (first, rest) = name.split_once(' ').unwrap_or((name, ""));
    let advice = habits::of_operation(&first.to_uppercase(), rest)
        .or_else(|| habits::of_first_word(first, false))?;
    let sentence = format!("{}{}.", advice[..1].to_uppercase(), &advice[1..]);
    Some(format!("Vertigo has no instruction {}.\n{}", quoted(name), paragraph(&sentence)))
}

fn of_topic(language: &Language, topic: &Topic) -> String {
    let usages = topic.usages.join("\n");
    format!("{usages}    ({})\n{}", language.name, paragraph(&topic.summary))
}

fn of_warning(warning: &Warning) -> String {
    let Warning { name, summary, explanation, can_be_allowed } = *warning;
    let mut text = format!("{name}\n{}\n{}", paragraph(summary), paragraph(explanation));
    if can_be_allowed {
        text += &format!("\n    To silence it on one line, end the line with `; allow: {name}`.\n");
    }
    text
}

fn paragraph(text: &str) -> String {
    let layout = textwrap::Options::new(WIDTH).initial_indent("    ").subsequent_indent("    ");
    textwrap::fill(text, layout.word_splitter(textwrap::WordSplitter::NoHyphenation)) + "\n"
}

fn unknown(name: &str, topics: &[Topic]) -> Failure {
    let candidates = topics.iter().map(|topic| topic.name.as_str()).chain(names(topics));
    let meant = Speller::default().nearest(name, candidates);
    let advice = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
    Failure::Usage(format!("there is no instruction, error or warning {}{advice}", quoted(name)))
}

#[test]
fn every_row_of_the_tables_is_explained_in_any_letter_case() {
    let in_one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let topics = Vec::from_iter(LANGUAGES.iter().flat_map(|it| (it.topics)()));
    let of_topics = topics.iter().flat_map(|it| {
        [(it.name.as_str(), it.summary.as_str()), (it.last_word(), it.usages[0].as_str())]
    });
    let of_warnings = warnings::ALL.iter().map(|it| (it.name, it.explanation));
    let of_errors = ERRORS.iter().map(|it| (it.class.name(), it.summary));
    for (name, part) in of_topics.chain(of_warnings).chain(of_errors) {
        for spelling in [name.to_lowercase(), name.to_uppercase()] {
            let text = explain(&[spelling]).unwrap_or_default();
            assert!(in_one_line(&text).contains(&in_one_line(part)), "{name}: {text}");
        }
    }
}
