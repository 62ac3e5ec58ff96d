//! `.eh_frame`, whose records tell how to unwind each function, and `.eh_frame_hdr`, its index.
//!
//! A record starts with its length. Next comes 0 in a common record (a CIE), and in that of a
//! function (an FDE) the distance back to its common record, and then the function's address.

use object::{ObjectSection, Section};

use crate::UnwindingRecord;
use crate::error::Result;
use crate::graph::{Atom, Role};
use crate::image::Image;
use crate::read::malformed;

const COMMON_FIELD: u32 = 4;
const FUNCTION_FIELD: u32 = 8;

/// A length of 0, which ends the table.
pub const TERMINATOR: [u8; 4] = [0; 4];

/// The index's version, and the encodings of what follows: the table's address as 4 bytes from
/// here, a count of 4 bytes, and pairs of addresses as 4 bytes from the index's start.
const INDEX_HEADER: [u8; 4] = [1, 0x1b, 0x03, 0x3b];

pub fn cuts(section: &Section) -> Result<Vec<u32>> {
    let bytes = section.data()?;
    let (mut cuts, mut end) = (Vec::new(), 0);
    while (end as usize) < bytes.len() {
        cuts.extend((end > 0).then_some(end));
        let length = number_at(bytes, end).filter(|length| length % 4 == 0);
        end = length
            .and_then(|length| end.checked_add(length)?.checked_add(4))
            .filter(|&end| end as usize <= bytes.len())
            .ok_or_else(|| malformed("a record has a bad length in", section))?;
    }
    Ok(cuts)
}

pub fn describe(record: &Atom, offset: u32) -> UnwindingRecord {
    match number_at(record.bytes, COMMON_FIELD) {
        None | Some(0) => UnwindingRecord::default(),
        Some(distance) => UnwindingRecord {
            function: Some(FUNCTION_FIELD),
            shared: Some((COMMON_FIELD, (offset + COMMON_FIELD).wrapping_sub(distance))),
        },
    }
}

/// The index, for a binary search by address, of the table that is at `table`.
pub fn index(image: &Image, address: u64, table: u64) -> Vec<u8> {
    let mut rows: Vec<_> = image
        .atoms(Role::Unwinding)
        .filter_map(|(record_address, record)| {
            let field = describe(record, 0).function?;
            let function = record.references.iter().find(|it| it.offset == field)?;
            Some([image.destination(function), record_address])
        })
        .collect();
    rows.sort_unstable();
    let header = [table.wrapping_sub(address + 4), rows.len() as u64];
    let numbers =
        header.into_iter().chain(rows.concat().into_iter().map(|it| it.wrapping_sub(address)));
    INDEX_HEADER.into_iter().chain(numbers.flat_map(|it| (it as u32).to_le_bytes())).collect()
}

fn number_at(bytes: &[u8], offset: u32) -> Option<u32> {
    Some(u32::from_le_bytes(*bytes.get(offset as usize..)?.first_chunk()?))
}
