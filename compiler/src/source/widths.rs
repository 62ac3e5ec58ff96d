//! How long a part of a text is in characters and in UTF-16, in a time that its length does not affect.

use std::ops::Range;
use std::sync::OnceLock;

const BLOCK: usize = 256;

#[derive(Clone, Copy, Default)]
pub struct Width {
    pub characters: u32,
    pub utf16_units: u32,
}

impl Width {
    /// A character counts at its first byte, so `bytes` may start or end inside one.
    fn plus(mut self, bytes: &[u8]) -> Self {
        for byte in bytes.iter().filter(|byte| !matches!(byte, 0x80..0xC0)) {
            self.characters += 1;
            self.utf16_units += if *byte >= 0xF0 { 2 } else { 1 };
        }
        self
    }
}

/// The width of the text before each block of bytes. It is worked out when a long part first needs it.
#[derive(Default)]
pub struct Widths(OnceLock<Vec<Width>>);

impl Widths {
    /// `text` must be the same each time.
    pub fn of(&self, text: &str, part: Range<usize>) -> Width {
        let bytes = text.as_bytes();
        if part.len() <= BLOCK {
            return Width::default().plus(&bytes[part]);
        }
        let blocks = self.0.get_or_init(|| {
            let mut blocks = vec![Width::default()];
            for (index, block) in bytes.chunks(BLOCK).enumerate() {
                blocks.push(blocks[index].plus(block));
            }
            blocks
        });
        let before = |end: usize| blocks[end / BLOCK].plus(&bytes[end - end % BLOCK..end]);
        let (start, end) = (before(part.start), before(part.end));
        Width {
            characters: end.characters - start.characters,
            utf16_units: end.utf16_units - start.utf16_units,
        }
    }
}
