//! The import directory, which tells the loader what to put in each slot.
//!
//! It has a descriptor for each library, then the lookup tables, then the names. A lookup table
//! has a word for each of the library's slots, which leads to the name of that slot's function.

use object::bytes_of;
use object::pe::ImageImportDescriptor;

use crate::graph::{Role, WORD};
use crate::image::Image;

pub struct Directory {
    pub bytes: Vec<u8>,
    pub descriptors_size: u32,
    /// What the slots hold until the loader fills them: a copy of the lookup tables.
    pub slots: Vec<u8>,
}

/// `address` is the directory's own, from the start of the executable.
pub fn directory(image: &Image, address: u32) -> Directory {
    let libraries = || image.imports.chunk_by(|a, b| a.symbol.library == b.symbol.library);
    let descriptors_size = ((libraries().count() + 1) * size_of::<ImageImportDescriptor>()) as u32;
    let tables_offset = descriptors_size.next_multiple_of(WORD);
    let tables_size = image.section(Role::Imports).map_or(0, |it| it.size);

    let (mut bytes, mut tables, mut names) = (Vec::new(), Vec::new(), Vec::new());
    let mut add_name = |parts: &[&[u8]]| {
        let name_address = address + tables_offset + tables_size + names.len() as u32;
        names.extend(parts.concat());
        // A NUL ends it, and the next starts at an even address.
        names.resize((names.len() + 1).next_multiple_of(2), 0);
        name_address
    };
    for library in libraries() {
        let first_slot = image.address_of(library[0].slot).wrapping_sub(image.base);
        bytes.extend(bytes_of(&ImageImportDescriptor {
            original_first_thunk: (address + tables_offset + tables.len() as u32).into(),
            time_date_stamp: 0.into(),
            forwarder_chain: 0.into(),
            name: add_name(&[library[0].symbol.library.as_bytes()]).into(),
            first_thunk: (first_slot as u32).into(),
        }));
        for import in library {
            let no_hint = [0, 0];
            tables.extend(
                u64::from(add_name(&[&no_hint, import.symbol.name.as_bytes()])).to_le_bytes(),
            );
        }
        tables.extend([0; WORD as usize]);
    }
    bytes.resize(tables_offset as usize, 0);
    bytes.extend(tables.iter().chain(&names));
    Directory { bytes, descriptors_size, slots: tables }
}
