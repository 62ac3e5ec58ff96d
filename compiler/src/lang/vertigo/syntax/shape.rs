//! Tells a library from a program, by its text alone.

use super::blocks::Blocks;
use super::words::Scanner;
use crate::diagnostic::Diagnostics;
use crate::lang::vertigo::instructions::Opcode;
use crate::source::{FileId, Sources};

/// Whether, `BRING` lines aside, a file starts with a colon block or has only `SUB` blocks.
pub fn is_library(file: FileId, sources: &Sources) -> bool {
    // The file's faults are reported when it is read in earnest.
    let mut unheard = Diagnostics::default();
    let (mut blocks, mut lines, mut tokens) = (Blocks::default(), Vec::new(), Vec::new());
    let (mut has_block, mut is_in_block, mut stray_lines) = (false, false, 0);
    for location in sources.lines(file) {
        let mut scanner = Scanner::new(sources, location, &mut tokens);
        while !scanner.is_finished() {
            let phrase = scanner.phrase(!has_block, &mut unheard);
            match phrase.line.as_ref().map(|line| line.opcode()) {
                None | Some(Some(Opcode::Bring)) => {}
                Some(Some(Opcode::Sub)) => (has_block, is_in_block) = (true, true),
                Some(Some(Opcode::EndSub)) => is_in_block = false,
                Some(_) => stray_lines += usize::from(!is_in_block),
            }
            // One may yet prove to be a block's name, whose colon can be on a later line.
            if stray_lines > 1 {
                return false;
            }
            blocks.add(phrase, &mut lines, &mut unheard);
            if blocks.starts_with_colon_block() {
                return true;
            }
        }
    }
    has_block && stray_lines == 0
}

pub fn may_bring(file: FileId, sources: &Sources) -> bool {
    sources.file_text(file).as_bytes().windows(5).any(|it| it.eq_ignore_ascii_case(b"BRING"))
}

#[test]
fn a_library_has_blocks_and_nothing_to_run() {
    let is_library = |text: &str| {
        let mut sources = Sources::default();
        is_library(sources.add("file".as_ref(), text.as_bytes()).unwrap(), &sources)
    };
    for text in ["a: PUSH 1", "; b\nBRING c\ndup\n\n:\nDUP", "BRING c\nSUB a\nDUP\nDUP\nENDSUB"] {
        assert!(is_library(text), "{text}");
    }
    for text in ["", "BRING c", "s", "NEW s\na:\nDUP", "SUB a\nENDSUB\nCALL a", "SUB a\nENDSUB\nb:"]
    {
        assert!(!is_library(text), "{text}");
    }
}
