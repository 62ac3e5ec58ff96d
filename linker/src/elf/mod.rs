//! ELF: how its object files are read. `write` makes the executable.

mod dynamic;
mod layout;
mod unwinding;
mod write;

use object::elf::{SHF_ALLOC, SHF_MERGE, SHF_STRINGS};
use object::{
    BinaryFormat, File, Object, ObjectSection, Relocation, RelocationFlags, Section, SectionFlags,
    SectionKind,
};

use crate::error::{Error, Result, small};
use crate::graph::{Atom, Role};
use crate::image::Image;
use crate::rule::Rule;
use crate::{Format, UnwindingRecord};

/// What an architecture's psABI adds to the format.
pub struct Elf {
    pub architecture: object::Architecture,
    pub machine: u16,
    /// The largest page that a kernel may use. Segments are laid out to suit it.
    pub largest_page: u64,
    pub loader: &'static str,
    /// The loader's relocation for an address in the executable.
    pub pointer_relocation: u32,
    /// The loader's relocation for the slot of an import.
    pub import_relocation: u32,
    pub rule_of: fn(u32) -> Option<Rule>,
}

impl Format for Elf {
    fn accepts(&self, file: &File) -> bool {
        (file.format(), file.architecture()) == (BinaryFormat::Elf, self.architecture)
    }

    fn role_of<'a>(&self, section: &Section<'a, '_>) -> Result<Option<Role<'a>>> {
        let name = section.name()?;
        if !has_flag(section, SHF_ALLOC) {
            return Ok(name.starts_with(".debug_").then_some(Role::Debug(name)));
        }
        Ok(Some(match section.kind() {
            _ if name == ".eh_frame" => Role::Unwinding,
            SectionKind::Text => Role::Code,
            SectionKind::ReadOnlyData | SectionKind::ReadOnlyString => Role::Constants,
            SectionKind::Data if name.starts_with(".data.rel.ro") => Role::Pointers,
            SectionKind::Data => Role::Data,
            SectionKind::UninitializedData => Role::Zeros,
            // Notes claim that code has some hardening, and an executable need claim none.
            SectionKind::Note => return Ok(None),
            _ => return Err(Error::UnknownSection(name.to_owned())),
        }))
    }

    /// A section that may be merged is a row of strings or of numbers, each of which stands alone.
    fn cuts(&self, section: &Section, role: Role) -> Result<Vec<u32>> {
        let (bytes, size) = (section.data()?, small(section.size())?);
        let number_size =
            section.name()?.strip_prefix(".rodata.cst").and_then(|it| it.parse().ok());
        Ok(match (role, number_size) {
            (Role::Unwinding, _) => unwinding::cuts(section)?,
            _ if role != Role::Constants || !has_flag(section, SHF_MERGE) => Vec::new(),
            _ if has_flag(section, SHF_STRINGS) && section.align() == 1 => {
                (1..size).filter(|&offset| bytes[offset as usize - 1] == 0).collect()
            }
            (_, Some(step @ 1..)) => (0..size).step_by(step).skip(1).collect(),
            _ => Vec::new(),
        })
    }

    fn rule_of(&self, relocation: &Relocation) -> Option<Rule> {
        let RelocationFlags::Elf { r_type } = relocation.flags() else { return None };
        (self.rule_of)(r_type)
    }

    fn describe_unwinding(&self, record: &Atom, offset: u32) -> UnwindingRecord {
        unwinding::describe(record, offset)
    }

    fn write(&self, image: Image) -> Result<Vec<u8>> {
        write::write(self, image)
    }
}

fn has_flag(section: &Section, flag: u32) -> bool {
    matches!(section.flags(), SectionFlags::Elf { sh_flags } if sh_flags & u64::from(flag) != 0)
}

/// The path of the loader that an ELF executable asks for, whichever linker made it.
pub fn loader_of(executable: &[u8]) -> Option<&str> {
    let file = File::parse(executable).ok()?;
    let path = object::Object::section_by_name(&file, ".interp")?.data().ok()?;
    str::from_utf8(path.strip_suffix(b"\0")?).ok()
}
