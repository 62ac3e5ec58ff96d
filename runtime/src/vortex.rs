//! What Vortex programs need beyond the common library.

use crate::{Result, io};

/// Prints the low 8 bits of each cell as a code point.
pub fn print_low_bytes(cells: impl Iterator<Item = i64>) -> Result<()> {
    io::print_with(|sink| {
        cells.for_each(|cell| sink.put(char::from(cell as u8).encode_utf8(&mut [0; 2])));
    })
}
