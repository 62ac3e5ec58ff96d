//! The section of resources, which holds only the manifest.
//!
//! The manifest says that the program knows Windows 10 and 11, which otherwise pose as Windows 8,
//! that it takes long paths, and that it never needs an administrator, even if it is named `setup`.
//! The compiler's own executable has the same one.

use object::bytes_of;
use object::pe::{
    self, ImageResourceDataEntry, ImageResourceDirectory, ImageResourceDirectoryEntry,
};

const MANIFEST: &[u8] = include_bytes!("manifest.xml");

/// A resource is found through three directories: by type, by number and by language. The loader
/// takes the manifest that has the number 1, and 0x409 is the customary language.
const PATH: [u32; 3] = [pe::RT_MANIFEST as u32, 1, 0x409];

const LEVEL_SIZE: u32 =
    (size_of::<ImageResourceDirectory>() + size_of::<ImageResourceDirectoryEntry>()) as u32;

/// `address` is the section's own, from the start of the executable.
pub fn section(address: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (level, id) in (1..).zip(PATH) {
        bytes.extend(bytes_of(&ImageResourceDirectory {
            characteristics: 0.into(),
            time_date_stamp: 0.into(),
            major_version: 0.into(),
            minor_version: 0.into(),
            number_of_named_entries: 0.into(),
            number_of_id_entries: 1.into(),
        }));
        let is_last = level == PATH.len() as u32;
        let kind = if is_last { 0 } else { pe::IMAGE_RESOURCE_DATA_IS_DIRECTORY };
        bytes.extend(bytes_of(&ImageResourceDirectoryEntry {
            name_or_id: id.into(),
            offset_to_data_or_directory: (kind | (level * LEVEL_SIZE)).into(),
        }));
    }
    let offset = bytes.len() + size_of::<ImageResourceDataEntry>();
    bytes.extend(bytes_of(&ImageResourceDataEntry {
        offset_to_data: (address + offset as u32).into(),
        size: (MANIFEST.len() as u32).into(),
        code_page: 0.into(),
        reserved: 0.into(),
    }));
    bytes.extend(MANIFEST);
    bytes
}
