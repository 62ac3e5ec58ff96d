//! The sections of an executable, their order, and the segments that load them.
//!
//! There are three segments: read-only, code, and writable. The last starts with what only the
//! loader writes, which ends at a page boundary so that the loader can protect all of it (RELRO).

use object::elf::{self, PF_R, PF_W, PF_X};
use object::write::elf::ProgramHeader;

use crate::graph::Role;

/// The smallest page. Code starts and ends on one in the file, so that no data is mapped as code.
const FILE_PAGE: u64 = 0x1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part<'a> {
    Loader,
    BuildId,
    Hash,
    Symbols,
    Strings,
    Versions,
    Needs,
    Relocations,
    UnwindingIndex,
    Dynamic,
    Atoms(Role<'a>),
}

/// The parts that are loaded, in order.
pub const LOADED: [Part; 17] = [
    Part::Loader,
    Part::BuildId,
    Part::Hash,
    Part::Symbols,
    Part::Strings,
    Part::Versions,
    Part::Needs,
    Part::Relocations,
    Part::Atoms(Role::Constants),
    Part::UnwindingIndex,
    Part::Atoms(Role::Unwinding),
    Part::Atoms(Role::Code),
    Part::Atoms(Role::Pointers),
    Part::Dynamic,
    Part::Atoms(Role::Imports),
    Part::Atoms(Role::Data),
    Part::Atoms(Role::Zeros),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Run,
    WrittenByLoader,
    Write,
    NotLoaded,
}

pub struct Description<'a> {
    pub name: &'a str,
    pub kind: u32,
    pub access: Access,
    /// The size of each entry, in a table.
    pub entry_size: u64,
    /// The section that its entries refer to.
    pub link: Option<Part<'a>>,
}

impl<'a> Part<'a> {
    pub fn description(self) -> Description<'a> {
        let plain =
            |name, kind, access| Description { name, kind, access, entry_size: 0, link: None };
        let bytes = |name, access| plain(name, elf::SHT_PROGBITS, access);
        let table = |name, kind, entry_size, link| Description {
            entry_size,
            link: Some(link),
            ..plain(name, kind, Access::Read)
        };
        match self {
            Self::Loader => bytes(".interp", Access::Read),
            Self::BuildId => plain(".note.gnu.build-id", elf::SHT_NOTE, Access::Read),
            Self::Hash => table(".hash", elf::SHT_HASH, 4, Self::Symbols),
            Self::Symbols => table(".dynsym", elf::SHT_DYNSYM, 24, Self::Strings),
            Self::Strings => plain(".dynstr", elf::SHT_STRTAB, Access::Read),
            Self::Versions => table(".gnu.version", elf::SHT_GNU_VERSYM, 2, Self::Symbols),
            Self::Needs => table(".gnu.version_r", elf::SHT_GNU_VERNEED, 0, Self::Strings),
            Self::Relocations => table(".rela.dyn", elf::SHT_RELA, 24, Self::Symbols),
            Self::UnwindingIndex => bytes(".eh_frame_hdr", Access::Read),
            Self::Dynamic => Description {
                access: Access::WrittenByLoader,
                ..table(".dynamic", elf::SHT_DYNAMIC, 16, Self::Strings)
            },
            Self::Atoms(Role::Constants) => bytes(".rodata", Access::Read),
            Self::Atoms(Role::Unwinding) => bytes(".eh_frame", Access::Read),
            Self::Atoms(Role::Code) => bytes(".text", Access::Run),
            Self::Atoms(Role::Pointers) => bytes(".data.rel.ro", Access::WrittenByLoader),
            Self::Atoms(Role::Imports) => bytes(".got", Access::WrittenByLoader),
            Self::Atoms(Role::Data) => bytes(".data", Access::Write),
            Self::Atoms(Role::Zeros) => plain(".bss", elf::SHT_NOBITS, Access::Write),
            Self::Atoms(Role::Debug(name)) => bytes(name, Access::NotLoaded),
        }
    }
}

pub struct Section<'a> {
    pub part: Part<'a>,
    pub size: u64,
    pub alignment: u64,
    pub offset: u64,
    /// 0 if it is not loaded.
    pub address: u64,
}

impl Section<'_> {
    pub fn access(&self) -> Access {
        self.part.description().access
    }

    pub fn size_in_file(&self) -> u64 {
        if self.part == Part::Atoms(Role::Zeros) { 0 } else { self.size }
    }
}

/// Gives each section its offset and its address, the first at `offset`.
///
/// In a segment the two advance together, and they must be equal modulo the page. Each segment
/// moves on to a page of its own in memory, so that it can have its own permissions.
pub fn place(sections: &mut [Section], mut offset: u64, page: u64) {
    let (mut previous, mut address_less_offset) = (Access::Read, 0);
    for index in 0..sections.len() {
        let access = sections[index].access();
        if access != previous {
            offset = match access {
                Access::Run => offset.next_multiple_of(FILE_PAGE),
                Access::WrittenByLoader => {
                    let (size, alignment) = extent(&sections[index..], access);
                    let size = size.next_multiple_of(alignment);
                    (offset.next_multiple_of(FILE_PAGE) + size).next_multiple_of(page) - size
                }
                Access::Write => offset.next_multiple_of(page),
                Access::Read | Access::NotLoaded => offset,
            };
            if matches!(access, Access::Run | Access::WrittenByLoader) {
                address_less_offset += page;
            }
        }
        let section = &mut sections[index];
        section.offset = offset.next_multiple_of(section.alignment);
        if access != Access::NotLoaded {
            section.address = section.offset + address_less_offset;
        }
        (previous, offset) = (access, section.offset + section.size_in_file());
    }
}

/// The size and the alignment of the first sections, as far as they have this access.
fn extent(sections: &[Section], access: Access) -> (u64, u64) {
    let run = sections.iter().take_while(|it| it.access() == access);
    run.fold((0, 1), |(size, alignment), it| {
        (size.next_multiple_of(it.alignment) + it.size, alignment.max(it.alignment))
    })
}

/// How many headers [`segments`] gives.
pub const SEGMENTS: u32 = 10;

pub fn segments(sections: &[Section], page: u64) -> [ProgramHeader; SEGMENTS as usize] {
    let with = |accesses: &[Access], kind, flags| {
        covering(sections.iter().filter(|it| accesses.contains(&it.access())), kind, flags)
    };
    let of =
        |part, kind, flags| covering(sections.iter().filter(|it| it.part == part), kind, flags);
    let load =
        |accesses, flags| ProgramHeader { p_align: page, ..with(accesses, elf::PT_LOAD, flags) };

    let read_only = load(&[Access::Read], PF_R);
    let read_only = ProgramHeader {
        p_align: page,
        ..segment(elf::PT_LOAD, PF_R, 0, read_only.p_offset + read_only.p_filesz)
    };
    let relro = with(&[Access::WrittenByLoader], elf::PT_GNU_RELRO, PF_R);
    let protected = (relro.p_vaddr + relro.p_memsz).next_multiple_of(page) - relro.p_vaddr;
    let table_size =
        u64::from(SEGMENTS) * size_of::<elf::ProgramHeader64<object::LittleEndian>>() as u64;
    let table_offset = size_of::<elf::FileHeader64<object::LittleEndian>>() as u64;
    [
        segment(elf::PT_PHDR, PF_R, table_offset, table_size),
        of(Part::Loader, elf::PT_INTERP, PF_R),
        read_only,
        load(&[Access::Run], PF_R | PF_X),
        load(&[Access::WrittenByLoader, Access::Write], PF_R | PF_W),
        of(Part::Dynamic, elf::PT_DYNAMIC, PF_R | PF_W),
        of(Part::BuildId, elf::PT_NOTE, PF_R),
        of(Part::UnwindingIndex, elf::PT_GNU_EH_FRAME, PF_R),
        ProgramHeader { p_align: 16, ..segment(elf::PT_GNU_STACK, PF_R | PF_W, 0, 0) },
        ProgramHeader { p_filesz: protected, p_memsz: protected, p_align: 1, ..relro },
    ]
}

/// A segment among the headers, where an address is the same as its offset.
fn segment(kind: u32, flags: u32, offset: u64, size: u64) -> ProgramHeader {
    ProgramHeader {
        p_type: kind,
        p_flags: flags,
        p_offset: offset,
        p_vaddr: offset,
        p_paddr: offset,
        p_filesz: size,
        p_memsz: size,
        p_align: 8,
    }
}

fn covering<'s>(
    mut sections: impl Iterator<Item = &'s Section<'s>>,
    kind: u32,
    flags: u32,
) -> ProgramHeader {
    let first = sections.next().expect("every executable has a section for each segment");
    let last = sections.last().unwrap_or(first);
    ProgramHeader {
        p_vaddr: first.address,
        p_paddr: first.address,
        p_memsz: last.address + last.size - first.address,
        p_align: first.alignment,
        ..segment(kind, flags, first.offset, last.offset + last.size_in_file() - first.offset)
    }
}
