//! Writes a console program that Windows may load at any address.

use object::pe;
use object::write::pe::{NtHeaders, SectionRange, Writer};

use super::{Pe, imports, resources};
use crate::error::Result;
use crate::graph::Role;
use crate::image::Image;

const BASE: u64 = 0x1_4000_0000;
const PAGE: u32 = 0x1000;
const FILE_ALIGNMENT: u32 = 0x200;
/// As on Linux. It is only reserved, and the runtime makes a larger stack if the program needs one.
const STACK_BYTES: u64 = 8 << 20;

const CODE: u32 = pe::IMAGE_SCN_CNT_CODE | pe::IMAGE_SCN_MEM_READ | pe::IMAGE_SCN_MEM_EXECUTE;
const READ_ONLY: u32 = pe::IMAGE_SCN_CNT_INITIALIZED_DATA | pe::IMAGE_SCN_MEM_READ;

/// Each section's name, its flags, and what it holds. The loader writes pointers and imports even
/// where the program may not.
const SECTIONS: [(&[u8; 8], u32, &[Role]); 4] = [
    (b".text\0\0\0", CODE, &[Role::Code]),
    (b".rdata\0\0", READ_ONLY, &[Role::Imports, Role::Pointers, Role::Constants]),
    (b".data\0\0\0", READ_ONLY | pe::IMAGE_SCN_MEM_WRITE, &[Role::Data, Role::Zeros]),
    (b".pdata\0\0", READ_ONLY, &[Role::Unwinding]),
];

pub fn write(format: &Pe, mut image: Image) -> Result<Vec<u8>> {
    image.base = BASE;
    let has_bytes = |roles: &[Role<'static>]| {
        roles.iter().any(|&role| image.section(role).is_some_and(|it| it.size > 0))
    };
    let sections: Vec<_> = SECTIONS.into_iter().filter(|it| has_bytes(it.2)).collect();

    let mut file = Vec::new();
    let mut writer = Writer::new(true, PAGE, FILE_ALIGNMENT, &mut file);
    writer.reserve_dos_header_and_stub();
    writer.reserve_nt_headers(pe::IMAGE_NUMBEROF_DIRECTORY_ENTRIES);
    // The import directory, the resources and the list of pointers have a section each.
    writer.reserve_section_headers(sections.len() as u16 + 3);
    let mut pieces = Vec::new();
    for (name, flags, roles) in sections {
        pieces.extend(reserve(&mut writer, &mut image, name, flags, roles));
    }
    let directory = imports::directory(&image, writer.virtual_len());
    let size = directory.bytes.len() as u32;
    let directory_range = writer.reserve_section(*b".idata\0\0", READ_ONLY, size, size);
    let address = directory_range.virtual_address;
    writer.set_data_directory(
        pe::IMAGE_DIRECTORY_ENTRY_IMPORT,
        address,
        directory.descriptors_size,
    );
    let resources = resources::section(writer.virtual_len());
    let resources_range = writer.reserve_rsrc_section(resources.len() as u32);
    list_pointers(&mut writer, &image);

    writer.write_dos_header_and_stub()?;
    writer.write_nt_headers(headers(format, &image));
    writer.write_section_headers();
    for (role, offset) in pieces {
        let contents = match role {
            Role::Zeros => continue,
            Role::Imports => directory.slots.clone(),
            Role::Unwinding => sorted(&image.contents(role)?, format.unwinding_record_size),
            _ => image.contents(role)?,
        };
        writer.pad_until(offset);
        writer.write(&contents);
    }
    writer.write_section(directory_range.file_offset, &directory.bytes);
    writer.write_section(resources_range.file_offset, &resources);
    writer.write_reloc_section();
    Ok(file)
}

/// Places the roles of one section, and gives the offset of each in the file.
fn reserve(
    writer: &mut Writer,
    image: &mut Image,
    name: &[u8; 8],
    flags: u32,
    roles: &[Role<'static>],
) -> Vec<(Role<'static>, u32)> {
    let (start, mut size, mut size_in_file) = (writer.virtual_len(), 0u32, 0);
    let mut offsets = Vec::new();
    for &role in roles {
        let Some(section) = image.section(role) else { continue };
        let offset = size.next_multiple_of(section.alignment);
        let directory = match role {
            Role::Imports => Some(pe::IMAGE_DIRECTORY_ENTRY_IAT),
            Role::Unwinding => Some(pe::IMAGE_DIRECTORY_ENTRY_EXCEPTION),
            _ => None,
        };
        if let Some(directory) = directory {
            writer.set_data_directory(directory, start + offset, section.size);
        }
        size = offset + section.size;
        if role != Role::Zeros {
            size_in_file = size;
        }
        image.place(role, BASE + u64::from(start + offset));
        offsets.push((role, offset));
    }
    let SectionRange { file_offset, .. } = writer.reserve_section(*name, flags, size, size_in_file);
    offsets.into_iter().map(|(role, offset)| (role, file_offset + offset)).collect()
}

fn list_pointers(writer: &mut Writer, image: &Image) {
    let mut addresses: Vec<_> = image.pointers().map(|it| (it.address - BASE) as u32).collect();
    addresses.sort_unstable();
    addresses.iter().for_each(|&it| writer.add_reloc(it, pe::IMAGE_REL_BASED_DIR64));
    if addresses.is_empty() {
        // An executable with no list at all is never moved. This entry is one that does nothing.
        writer.add_reloc(PAGE, pe::IMAGE_REL_BASED_ABSOLUTE);
    }
    writer.reserve_reloc_section();
}

/// The records for unwinding, by the addresses of their functions, for a binary search.
fn sorted(table: &[u8], record_size: usize) -> Vec<u8> {
    let mut records: Vec<_> = table.chunks(record_size).collect();
    records.sort_by_key(|record| record.first_chunk().copied().map(u32::from_le_bytes));
    records.concat()
}

fn headers(format: &Pe, image: &Image) -> NtHeaders {
    NtHeaders {
        machine: format.machine,
        // The same input gives the same bytes.
        time_date_stamp: 0,
        characteristics: pe::IMAGE_FILE_EXECUTABLE_IMAGE | pe::IMAGE_FILE_LARGE_ADDRESS_AWARE,
        major_linker_version: 1,
        minor_linker_version: 0,
        address_of_entry_point: (image.address_of(image.entry) - BASE) as u32,
        image_base: BASE,
        // From 6.3 on, Windows demands a table of security settings that C's start-up code brings.
        major_operating_system_version: 6,
        minor_operating_system_version: 0,
        major_image_version: 0,
        minor_image_version: 0,
        major_subsystem_version: 6,
        minor_subsystem_version: 0,
        subsystem: pe::IMAGE_SUBSYSTEM_WINDOWS_CUI,
        dll_characteristics: pe::IMAGE_DLLCHARACTERISTICS_HIGH_ENTROPY_VA
            | pe::IMAGE_DLLCHARACTERISTICS_DYNAMIC_BASE
            | pe::IMAGE_DLLCHARACTERISTICS_NX_COMPAT
            | pe::IMAGE_DLLCHARACTERISTICS_TERMINAL_SERVER_AWARE,
        size_of_stack_reserve: STACK_BYTES,
        size_of_stack_commit: PAGE.into(),
        size_of_heap_reserve: 1 << 20,
        size_of_heap_commit: PAGE.into(),
    }
}
