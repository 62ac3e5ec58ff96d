//! UTF-16, in which the system takes and gives text.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

/// With a NUL at the end.
pub fn encode(text: &[u8]) -> Vec<u16> {
    String::from_utf8_lossy(text).encode_utf16().chain([0]).collect()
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

/// Gets text from a function that fills a buffer of a given length. That gives the text's length,
/// or the length that it needs, or 0 for no text.
pub fn fetch(mut fill: impl FnMut(*mut u16, u32) -> u32) -> Option<String> {
    let mut buffer = vec![0; 260];
    loop {
        match fill(buffer.as_mut_ptr(), buffer.len() as u32) as usize {
            0 => return None,
            length if length < buffer.len() => {
                return Some(String::from_utf16_lossy(&buffer[..length]));
            }
            needed => buffer.resize(needed + 1, 0),
        }
    }
}
