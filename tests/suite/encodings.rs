//! Source as people save them.

use crate::support::{Outcome, Sandbox};

const MAIN: &str =
    "; dialect: v1\nBRING menu\nCALL show\nCONCAT ODA \"naïve €\" here\nSTEP\nPOINT here\n";
const LIBRARY: &str = "show:\n  CONCAT ODA \"café\" 1\n  STEP\nendsub:\n";
const OUTPUT: &str = "café1\nnaïve €6\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn run_saved_by(save: fn(&str) -> Vec<u8>) -> Outcome {
    Sandbox::with_main(save(MAIN)).with("menu.vtgo", save(LIBRARY)).run(&["interpret", "main.vtgo"])
}

pub const WAYS_OF_SAVING: [fn(&str) -> Vec<u8>; 10] = [
    |text| text.into(),
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(text, u16::to_le_bytes),
    |text| utf16(text, u16::to_be_bytes),
    |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| text.replace(" ODA ", "\tODA\u{a0}").replace("  ", "\t\u{a0}").into(),
    |text| text.trim_end().into(),
];

#[test]
fn every_way_of_saving_gives_the_same_program() {
    for (index, save) in WAYS_OF_SAVING.into_iter().enumerate() {
        assert_eq!(run_saved_by(save).success(), OUTPUT, "way {index}");
    }
}

#[test]
fn windows_1252_is_read_with_a_warning_for_each_file() {
    let outcome = run_saved_by(|text| encoding_rs::WINDOWS_1252.encode(text).0.into());
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, OUTPUT));
    for place in ["main.vtgo:4:15", "menu.vtgo:2:18"] {
        let warning = format!("is read as Windows-1252\n --> {place}\n");
        assert!(outcome.stderr.contains(&warning), "{outcome:?}");
    }
}

#[test]
fn an_extension_may_be_in_any_case() {
    let sandbox = Sandbox::new().with("MAIN.VTGO", MAIN).with("menu.VtGo", LIBRARY);
    assert_eq!(sandbox.run(&["interpret", "MAIN.VTGO"]).success(), OUTPUT);
}

#[test]
fn a_binary_file_is_named_as_one() {
    let binary = b"\x7fELF\x02\x01\x01\0\0\0\0\0\xff\xfe";
    let sandbox = Sandbox::with_main("BRING junk").with("junk.vtgo", binary);
    let sentence = "cannot read `junk.vtgo`: it is a binary file, not text in UTF-8 or UTF-16";
    sandbox.run(&["check", "junk.vtgo"]).assert_says(sentence);
    sandbox.run(&["check", "main.vtgo"]).assert_fails(1, sentence);
}
