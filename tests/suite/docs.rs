//! Each program in the docs prints the `output` block that follows it, and a reader can find each
//! file and heading that a page refers to.
//!
//! A second word after a block's language, as in `vertigo first.vtgo`, names its file. A named block
//! with no output is a library, or is run by a session that `walkthroughs.rs` follows.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, in_repository};

/// The name of a program that its page does not name.
const UNNAMED: &str = "unnamed";

#[test]
fn the_readme_is_true() {
    assert_programs_print_their_output("README.md", "vertigo", "vtgo");
}

#[test]
fn the_tutorial_is_true() {
    assert_programs_print_their_output("docs/tutorial.md", "vertigo", "vtgo");
}

#[test]
fn the_reference_is_true() {
    assert_programs_print_their_output("docs/language.md", "vertigo", "vtgo");
}

#[test]
fn the_page_on_modules_is_true() {
    assert_programs_print_their_output("docs/modules.md", "vertigo", "vtgo");
}

#[test]
fn the_page_on_debugging_is_true() {
    assert_programs_print_their_output("docs/debugging.md", "vertigo", "vtgo");
}

#[test]
fn the_other_references_are_true() {
    assert_programs_print_their_output("docs/vortex.md", "vortex", "vvm");
    assert_programs_print_their_output("docs/rotawheel.md", "rotawheel", "whl");
    assert_programs_print_their_output("docs/mangle.md", "mangle", "mangle");
}

/// The name after a block's language is not shown once the page is rendered.
#[test]
fn a_named_file_is_named_in_the_paragraph_before_it() {
    let mut named = 0;
    for page in pages().iter() {
        for block in blocks(&fs::read_to_string(page).unwrap()) {
            let Some(file) = block.file else { continue };
            let paragraph = block.prose.trim_end().rsplit("\n\n").next().unwrap();
            assert!(paragraph.contains(&format!("`{file}`")), "{}: {file}", page.display());
            named += 1;
        }
    }
    assert!(named > 0);
}

#[test]
fn every_link_leads_somewhere() {
    for page in pages() {
        let prose = prose_of(&page);
        let links = prose.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|it| !it.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let is_there = target.exists() && (anchor.is_empty() || has_anchor(&target, anchor));
            assert!(is_there, "{}: {link}", page.display());
        }
    }
}

fn assert_programs_print_their_output(page: &str, language: &str, extension: &str) {
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let blocks = blocks(&text);
    let unnamed = format!("{UNNAMED}.{extension}");
    let (mut sandbox, mut programs) = (Sandbox::new(), 0);
    for (index, block) in blocks.iter().enumerate().filter(|(_, it)| it.language == language) {
        let (file, program) = (block.file.unwrap_or(&unnamed), block.body);
        sandbox = sandbox.with(file, program);
        let Some(output) = blocks.get(index + 1).filter(|it| it.language == "output") else {
            assert!(block.file.is_some(), "this has neither a name nor an output:\n{program}");
            continue;
        };
        assert!(!output.body.contains(&unnamed), "this needs a name:\n{program}");
        let arguments = program.lines().find_map(|line| line.strip_prefix("# Run with "));
        let words: Vec<_> =
            [file].into_iter().chain(arguments.unwrap_or("").split_whitespace()).collect();
        let outcome = sandbox.run_in_every_mode(&words);
        let printed = outcome.stdout + &outcome.stderr;
        assert_eq!(printed.trim_end(), output.body.trim_end(), "{program}");
        programs += 1;
    }
    assert!(programs > 0, "{page} has no programs");
}

/// A fenced block of a page.
struct Block<'a> {
    /// The text between the previous block and this one.
    prose: &'a str,
    language: &'a str,
    file: Option<&'a str>,
    body: &'a str,
}

fn blocks(text: &str) -> Vec<Block<'_>> {
    let parts = Vec::from_iter(text.split("```"));
    let blocks = parts.chunks_exact(2).map(|pair| {
        let (heading, body) = pair[1].split_once('\n').unwrap();
        let mut words = heading.split(' ');
        Block { prose: pair[0], language: words.next().unwrap(), file: words.next(), body }
    });
    blocks.collect()
}

/// The Markdown files at the root and in both manuals.
fn pages() -> Vec<PathBuf> {
    let folders = [".", "docs", "docs/internals"];
    let entries = folders.into_iter().flat_map(|it| fs::read_dir(in_repository(it)).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

/// A page without its fenced blocks.
fn prose_of(page: &Path) -> String {
    fs::read_to_string(page).unwrap().split("```").step_by(2).collect()
}

/// A heading's anchor is its words in small letters, without punctuation and joined by hyphens.
fn has_anchor(page: &Path, anchor: &str) -> bool {
    prose_of(page).lines().filter(|line| line.starts_with('#')).any(|heading| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.replace(|it: char| !it.is_alphanumeric() && !matches!(it, '-' | '_'), "") == anchor
    })
}
