//! A *summary* tells a user what one row of an instruction table does. It is one to three sentences
//! of Markdown, with no links, that make sense with only the row's usage line beside them. The
//! language's reference page repeats it word for word.

/// Makes an array of rows, each written as a doc comment and a call. The comment's lines are joined
/// and passed as the call's last argument, so a row without a summary does not compile.
macro_rules! summarised {
    ($($(#[doc = $line:literal])+ $make:ident($($argument:expr),* $(,)?),)*) => {
        [$($make($($argument,)* concat!($($line),+).trim_ascii_start()),)*]
    };
}

pub(crate) use summarised;

/// Fails unless the page has each summary, apart from the page's links and line breaks.
#[cfg(test)]
#[track_caller]
pub fn assert_page_has(page: &str, summaries: impl Iterator<Item = &'static str>) {
    let prose = as_read(page);
    let missing = Vec::from_iter(summaries.filter(|it| it.is_empty() || !prose.contains(it)));
    assert!(missing.is_empty(), "the reference lacks these summaries: {missing:#?}");
}

/// The page on one line, with each `[text](target)` reduced to its text.
#[cfg(test)]
fn as_read(page: &str) -> String {
    let mut prose = String::new();
    let mut rest = page;
    while let Some((before, target)) = rest.split_once("](") {
        let (plain, text) = before.rsplit_once('[').expect("a link starts with `[`");
        prose.extend([plain, text]);
        (_, rest) = target.split_once(')').expect("a link ends with `)`");
    }
    prose += rest;
    Vec::from_iter(prose.split_whitespace()).join(" ")
}

#[test]
fn links_and_line_breaks_are_ignored() {
    let page = "`IN [prompt]` reads a\nline of [input](input.md) (or [two](#two)).";
    assert_eq!(as_read(page), "`IN [prompt]` reads a line of input (or two).");
}

#[test]
#[should_panic(expected = "Pops a value.")]
fn a_reworded_summary_is_reported() {
    assert_page_has("| `POP` | Pops one value. |", ["Pops a value."].into_iter());
}
