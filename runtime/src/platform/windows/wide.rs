//! UTF-16, in which the system takes and gives text.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

/// With a NUL at the end. A name may have half of a surrogate pair, which Rust's library and
/// [`decode`] keep in the three bytes that UTF-8 would give it if it were a character.
pub fn encode(mut text: &[u8]) -> Vec<u16> {
    let mut units = Vec::with_capacity(text.len() + 1);
    while let Some(chunk) = text.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        text = &text[chunk.valid().len()..];
        if let [0xed, high @ 0xa0..0xc0, low @ 0x80..0xc0, ref rest @ ..] = *text {
            units.push(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f));
            text = rest;
        } else if !text.is_empty() {
            units.push(char::REPLACEMENT_CHARACTER as u16);
            text = &text[chunk.invalid().len()..];
        }
    }
    units.push(0);
    units
}

pub fn decode(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(units.len());
    for character in char::decode_utf16(units.iter().copied()) {
        match character.map_err(|error| error.unpaired_surrogate()) {
            Ok(whole) => bytes.extend(whole.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(half) => {
                bytes.extend([0xed, 0x80 | (half >> 6) as u8 & 0x3f, 0x80 | half as u8 & 0x3f]);
            }
        }
    }
    bytes
}

/// # Safety
/// `start` must point at text that ends in a NUL, and that lasts as long as the result.
pub unsafe fn until_nul<'a>(start: *const u16) -> &'a [u16] {
    // SAFETY: nothing is read past the NUL.
    unsafe {
        let length = (0..).take_while(|&index| *start.add(index) != 0).count();
        core::slice::from_raw_parts(start, length)
    }
}

/// Like [`fetch_units`], as a string.
pub fn fetch(fill: impl FnMut(*mut u16, u32) -> u32) -> Option<String> {
    fetch_units(fill).map(|units| String::from_utf16_lossy(&units))
}

/// Gets text from a function that fills a buffer of a given length. That gives the text's length,
/// or the length that it needs, or 0 for no text.
pub fn fetch_units(mut fill: impl FnMut(*mut u16, u32) -> u32) -> Option<Vec<u16>> {
    let mut buffer = vec![0; 260];
    loop {
        match fill(buffer.as_mut_ptr(), buffer.len() as u32) as usize {
            0 => return None,
            length if length < buffer.len() => {
                buffer.truncate(length);
                return Some(buffer);
            }
            needed => buffer.resize(needed + 1, 0),
        }
    }
}
