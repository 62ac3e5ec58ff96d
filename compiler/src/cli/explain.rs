//! `vertigo explain`, of instructions, built-in registers and warnings.

use super::failure::Failure;
use crate::diagnostic::{Speller, Warning, quoted};
use crate::lang::{LANGUAGES, Language, Topic, warnings};

const WIDTH: usize = 80;

/// A name may mean something in several languages, and as an operation of several instructions.
pub fn explain(words: &[String]) -> Result<String, Failure> {
    let name = Vec::from_iter(words.iter().flat_map(|it| it.split_whitespace())).join(" ");
    if let Some(warning) = warnings::named(&name) {
        return Ok(of_warning(warning));
    }
    let with_language = |language: &'static Language| {
        (language.topics)().into_iter().map(move |topic| (language, topic))
    };
    let topics = Vec::from_iter(LANGUAGES.iter().flat_map(with_language));
    let mut found = Vec::from_iter(topics.iter().filter(|(_, topic)| topic.is_called(&name)));
    if found.is_empty() {
        return Err(unknown(&name, topics.iter().map(|(_, topic)| topic)));
    }
    // `SET` is an instruction first, and only then an operation of `ARRAY` and `TABLE`.
    found.sort_by_key(|(language, topic)| {
        (language.name != LANGUAGES[0].name, !topic.name.eq_ignore_ascii_case(&name))
    });
    Ok(Vec::from_iter(found.iter().map(|(language, topic)| of_topic(language, topic))).join("\n"))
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

fn unknown<'t>(name: &str, topics: impl Iterator<Item = &'t Topic>) -> Failure {
    let names = topics.flat_map(|topic| [topic.name.as_str(), topic.last_word()]);
    let meant =
        Speller::default().nearest(name, names.chain(warnings::ALL.iter().map(|it| it.name)));
    let advice = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
    Failure::Usage(format!("there is no instruction or warning {}{advice}", quoted(name)))
}

#[test]
fn every_row_of_the_tables_is_explained_in_any_letter_case() {
    let in_one_line = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let topics = Vec::from_iter(LANGUAGES.iter().flat_map(|it| (it.topics)()));
    let of_topics = topics.iter().flat_map(|it| {
        [(it.name.as_str(), it.summary.as_str()), (it.last_word(), it.usages[0].as_str())]
    });
    for (name, part) in of_topics.chain(warnings::ALL.iter().map(|it| (it.name, it.explanation))) {
        for spelling in [name.to_lowercase(), name.to_uppercase()] {
            let text = explain(&[spelling]).unwrap_or_default();
            assert!(in_one_line(&text).contains(&in_one_line(part)), "{name}: {text}");
        }
    }
}
