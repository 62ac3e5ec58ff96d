//! A file keeps its encoding, its byte order mark and the ending of each line.

use std::fs;

use super::{assert_becomes, assert_stays};
use crate::support::Sandbox;

#[track_caller]
fn assert_bytes_become(old: &[u8], new: &[u8]) {
    let sandbox = Sandbox::with_main(old);
    sandbox.run(&["fmt", "main.vtgo"]).success();
    let written = fs::read(sandbox.path("main.vtgo")).unwrap();
    assert_eq!(written.escape_ascii().to_string(), new.escape_ascii().to_string());
    sandbox.run(&["fmt", "--check", "main.vtgo"]).success();
}

#[test]
fn unicode_stays_in_its_form_with_or_without_a_mark() {
    let encoders: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    for encode in encoders {
        for mark in ["", "\u{feff}"] {
            assert_bytes_become(
                &encode(&format!("{mark}  loop\r\nin \"é€𝄞\" ; ü\r\nendloop")),
                &encode(&format!("{mark}LOOP\r\n  IN \"é€𝄞\"  ; ü\r\nENDLOOP")),
            );
        }
        assert_bytes_become(&encode("\u{feff}"), &encode("\u{feff}"));
    }
}

#[test]
fn every_byte_of_a_legacy_encoding_is_kept() {
    let high = Vec::from_iter(0x80..=0xff);
    let line = |start: &str, gap: &str| [start.as_bytes(), &high, gap.as_bytes(), &high].concat();
    assert_bytes_become(&line(" in \"", "\" ;"), &line("IN \"", "\"  ;"));
}

/// Windows-1252 reads the last byte of this Shift JIS letter as a no-break space.
#[test]
fn a_comment_in_a_misread_encoding_keeps_its_last_byte() {
    assert_bytes_become(b"dump ; \x82\xa0 \n", b"DUMP  ; \x82\xa0\n");
}

#[test]
fn a_line_stays_if_its_layout_rests_on_a_guessed_byte() {
    // The first line ends in a letter of Shift JIS, and the last starts with one of GBK.
    assert_bytes_become(b"reg \x8c\xa0\n dump\n\xa0dump\n", b"reg \x8c\xa0\nDUMP\n\xa0dump\n");
}

#[test]
fn each_line_keeps_its_own_ending() {
    assert_becomes("loop \r\ndump \rdump \n \r\nendloop ", "LOOP\r\n  DUMP\r  DUMP\n\r\nENDLOOP");
    // Without its space, the second line's LF would join the CR before it.
    assert_stays("DUMP\r \nDUMP\n");
}

#[test]
fn the_mark_of_a_joined_file_is_white_space() {
    assert_becomes("\u{feff}dump\n\u{feff}dump\n", "\u{feff}DUMP\nDUMP\n");
}

#[test]
fn a_binary_file_is_refused() {
    let old = b"\x7fELF\x02\x01\x01\0\0\0\0\0";
    let sandbox = Sandbox::with_main(old);
    sandbox.run(&["fmt", "main.vtgo"]).assert_fails(1, "it is a binary file");
    assert_eq!(fs::read(sandbox.path("main.vtgo")).unwrap(), old);
}
