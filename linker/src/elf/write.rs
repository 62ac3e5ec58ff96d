//! Writes a position-independent executable.

use object::write::elf::{FileHeader, SectionHeader, SectionIndex, Sym, Writer};
use object::{Endianness, elf};
use twox_hash::XxHash3_128;

use super::dynamic::{self, Imported};
use super::layout::{self, Access, Description, Part, Section};
use super::{Elf, unwinding};
use crate::error::Result;
use crate::graph::{Label, Role, WORD};
use crate::image::Image;

/// A note's header: the sizes of its owner's name and of its content, its type, and that name.
const BUILD_ID_HEADER: [[u8; 4]; 4] =
    [4u32.to_le_bytes(), 16u32.to_le_bytes(), elf::NT_GNU_BUILD_ID.to_le_bytes(), *b"GNU\0"];

struct Executable<'e, 'a> {
    elf: &'e Elf,
    image: Image<'a>,
    imported: Imported,
    sections: Vec<Section<'a>>,
}

pub fn write(elf: &Elf, image: Image) -> Result<Vec<u8>> {
    let imported = Imported::new(&image.imports);
    let mut executable = Executable { elf, image, imported, sections: Vec::new() };
    executable.lay_out()?;
    let mut file = executable.file()?;

    // Profilers tell executables apart by this, so it is a digest of all the rest.
    let digest = XxHash3_128::oneshot(&file).to_le_bytes();
    let note = executable.section(Part::BuildId).expect("every executable has one");
    let content = note.offset as usize + size_of_val(&BUILD_ID_HEADER);
    file[content..content + digest.len()].copy_from_slice(&digest);
    Ok(file)
}

impl<'a> Executable<'_, 'a> {
    fn lay_out(&mut self) -> Result<()> {
        let for_debugger = self.image.roles().filter(|role| matches!(role, Role::Debug(_)));
        let mut sections = Vec::new();
        for part in layout::LOADED.into_iter().chain(for_debugger.map(Part::Atoms)) {
            if let Some((size, alignment)) = self.measure(part)? {
                sections.push(Section { part, size, alignment, offset: 0, address: 0 });
            }
        }
        let mut nowhere = Vec::new();
        let headers = start_file(&mut nowhere).reserved_len() as u64;
        layout::place(&mut sections, headers, self.elf.largest_page);
        for section in &sections {
            if let Part::Atoms(role) = section.part {
                self.image.place(role, section.address);
            }
        }
        self.sections = sections;
        Ok(())
    }

    /// The size and the alignment of a part, unless it is left out.
    fn measure(&self, part: Part<'a>) -> Result<Option<(u64, u64)>> {
        let alignment = match part {
            Part::Atoms(Role::Unwinding) => {
                let records = self.image.section(Role::Unwinding).map_or(0, |it| it.size);
                return Ok(Some((u64::from(records) + unwinding::TERMINATOR.len() as u64, 8)));
            }
            // The writable segment must reach the end of RELRO, even with nothing to follow it.
            Part::Atoms(Role::Data) if self.image.section(Role::Data).is_none() => {
                return Ok(Some((0, 1)));
            }
            Part::Atoms(role) => {
                return Ok(self
                    .image
                    .section(role)
                    .map(|it| (it.size.into(), it.alignment.into())));
            }
            Part::Loader | Part::Strings => 1,
            Part::Versions => 2,
            Part::BuildId | Part::UnwindingIndex => 4,
            _ => WORD.into(),
        };
        // A table's size does not depend on the addresses in it.
        Ok(Some((self.contents(part)?.len() as u64, alignment)))
    }

    fn section(&self, part: Part) -> Option<&Section<'a>> {
        self.sections.iter().find(|it| it.part == part)
    }

    fn address_of(&self, part: Part) -> u64 {
        self.section(part).map_or(0, |it| it.address)
    }

    /// Section 0 is null.
    fn index_of(&self, part: Part) -> u32 {
        self.sections.iter().position(|it| it.part == part).map_or(0, |it| it as u32 + 1)
    }

    fn contents(&self, part: Part<'a>) -> Result<Vec<u8>> {
        let Self { elf, image, imported, .. } = self;
        Ok(match part {
            Part::Loader => elf.loader.bytes().chain([0]).collect(),
            Part::BuildId => [BUILD_ID_HEADER.as_flattened(), &[0; 16]].concat(),
            Part::Hash => dynamic::hash_table(image),
            Part::Symbols => imported.symbols.clone(),
            Part::Strings => imported.strings.clone(),
            Part::Versions => imported.versions.clone(),
            Part::Needs => imported.needs.clone(),
            Part::Relocations => dynamic::relocations(elf, image),
            Part::Dynamic => dynamic::directory(image, imported, |part| self.address_of(part)),
            Part::UnwindingIndex => {
                let table = self.address_of(Part::Atoms(Role::Unwinding));
                unwinding::index(image, self.address_of(part), table)
            }
            Part::Atoms(Role::Zeros) => Vec::new(),
            Part::Atoms(role @ Role::Unwinding) => {
                [&image.contents(role)?[..], &unwinding::TERMINATOR].concat()
            }
            Part::Atoms(role) => image.contents(role)?,
        })
    }

    fn file(&self) -> Result<Vec<u8>> {
        let mut file = Vec::new();
        let mut writer = start_file(&mut file);
        let end = self.sections.last().map_or(0, |it| it.offset + it.size_in_file());
        writer.reserve_until(end as usize);
        let headers: Vec<_> = self.sections.iter().map(|it| self.header(it, &mut writer)).collect();
        let symbols = self.symbols(&mut writer);
        writer.reserve_symtab_section_index();
        writer.reserve_strtab_section_index();
        writer.reserve_shstrtab_section_index();
        writer.reserve_symtab();
        writer.reserve_strtab();
        writer.reserve_shstrtab();
        writer.reserve_section_headers();

        writer.write_file_header(&FileHeader {
            os_abi: elf::ELFOSABI_NONE,
            abi_version: 0,
            e_type: elf::ET_DYN,
            e_machine: self.elf.machine,
            e_entry: self.image.address_of(self.image.entry),
            e_flags: 0,
        })?;
        for segment in layout::segments(&self.sections, self.elf.largest_page) {
            writer.write_program_header(&segment);
        }
        for section in &self.sections {
            writer.pad_until(section.offset as usize);
            writer.write(&self.contents(section.part)?);
        }
        writer.write_null_symbol();
        symbols.iter().for_each(|symbol| writer.write_symbol(symbol));
        writer.write_strtab();
        writer.write_shstrtab();
        writer.write_null_section_header();
        headers.iter().for_each(|header| writer.write_section_header(header));
        // Nothing is linked against an executable, so all its symbols are local.
        writer.write_symtab_section_header(symbols.len() as u32 + 1);
        writer.write_strtab_section_header();
        writer.write_shstrtab_section_header();
        Ok(file)
    }

    fn header<'w>(&'w self, section: &Section<'a>, writer: &mut Writer<'w>) -> SectionHeader {
        let Description { name, kind, access, entry_size, link } = section.part.description();
        writer.reserve_section_index();
        let flags = match access {
            Access::Read => elf::SHF_ALLOC,
            Access::Run => elf::SHF_ALLOC | elf::SHF_EXECINSTR,
            Access::WrittenByLoader | Access::Write => elf::SHF_ALLOC | elf::SHF_WRITE,
            Access::NotLoaded => 0,
        };
        SectionHeader {
            name: Some(writer.add_section_name(name.as_bytes())),
            sh_type: kind,
            sh_flags: flags.into(),
            sh_addr: section.address,
            sh_offset: section.offset,
            sh_size: section.size,
            sh_link: link.map_or(0, |part| self.index_of(part)),
            sh_info: match section.part {
                // How many symbols are local: only the null one.
                Part::Symbols => 1,
                Part::Needs => self.imported.libraries.len() as u32,
                _ => 0,
            },
            sh_addralign: section.alignment,
            sh_entsize: entry_size,
        }
    }

    fn symbols<'w>(&'w self, writer: &mut Writer<'w>) -> Vec<Sym> {
        writer.reserve_null_symbol_index();
        let mut symbols = Vec::new();
        for role in [Role::Code, Role::Constants, Role::Pointers, Role::Data, Role::Zeros] {
            let section = Some(SectionIndex(self.index_of(Part::Atoms(role))));
            let kind = if role == Role::Code { elf::STT_FUNC } else { elf::STT_OBJECT };
            for (address, atom) in self.image.atoms(role) {
                for Label { name, offset, size } in &atom.labels {
                    writer.reserve_symbol_index(section);
                    symbols.push(Sym {
                        name: Some(writer.add_string(name.as_bytes())),
                        section,
                        st_info: elf::STB_LOCAL << 4 | kind,
                        st_other: elf::STV_DEFAULT,
                        st_shndx: 0,
                        st_value: address + u64::from(*offset),
                        st_size: (*size).into(),
                    });
                }
            }
        }
        symbols
    }
}

/// A writer that has made room for the file's header and those of its segments.
fn start_file(file: &mut Vec<u8>) -> Writer<'_> {
    let mut writer = Writer::new(Endianness::Little, true, file);
    writer.reserve_file_header();
    writer.reserve_program_headers(layout::SEGMENTS);
    writer
}
