//! PE, the format of Windows, and how its COFF object files are read. `write` makes the executable.

mod imports;
mod resources;
mod write;

use object::read::coff::ImageSymbol;
use object::{
    BinaryFormat, File, Object, ObjectSection, ObjectSymbol, Relocation, RelocationFlags, Section,
    SectionFlags, Symbol, SymbolIndex, pe,
};

use crate::error::{Error, Result, small};
use crate::graph::{Atom, Role};
use crate::image::Image;
use crate::rule::Rule;
use crate::{Format, UnwindingRecord};

/// What an architecture adds to the format.
pub struct Pe {
    pub architecture: object::Architecture,
    pub machine: u16,
    /// The size of a record in `.pdata`, which starts with the address of its function.
    pub unwinding_record_size: usize,
    pub rule_of: fn(u16) -> Option<Rule>,
}

impl Format for Pe {
    fn accepts(&self, file: &File) -> bool {
        (file.format(), file.architecture()) == (BinaryFormat::Coff, self.architecture)
    }

    /// A section's name, up to any `$` or second `.`, says what it is for.
    fn role_of<'a>(&self, section: &Section<'a, '_>) -> Result<Option<Role<'a>>> {
        let SectionFlags::Coff { characteristics } = section.flags() else { return Ok(None) };
        if characteristics & (pe::IMAGE_SCN_LNK_REMOVE | pe::IMAGE_SCN_MEM_DISCARDABLE) != 0 {
            return Ok(None);
        }
        let name = section.name()?;
        let has_pointers =
            || section.relocations().any(|it| self.rule_of(&it.1) == Some(Rule::POINTER));
        Ok(Some(match name.trim_start_matches('.').split(['$', '.']).next().unwrap_or(name) {
            "text" => Role::Code,
            "rdata" if has_pointers() => Role::Pointers,
            "rdata" | "xdata" | "gcc_except_table" => Role::Constants,
            "data" => Role::Data,
            "bss" => Role::Zeros,
            "pdata" => Role::Unwinding,
            // Lists for Control Flow Guard, which the executable does not ask for.
            "gfids" | "giats" | "gljmp" | "gehcont" => return Ok(None),
            _ => return Err(Error::UnknownSection(name.to_owned())),
        }))
    }

    fn cuts(&self, section: &Section, role: Role) -> Result<Vec<u32>> {
        let size = if role == Role::Unwinding { small(section.size())? } else { 0 };
        Ok((0..size).step_by(self.unwinding_record_size).skip(1).collect())
    }

    fn rule_of(&self, relocation: &Relocation) -> Option<Rule> {
        let RelocationFlags::Coff { typ } = relocation.flags() else { return None };
        (self.rule_of)(typ)
    }

    /// A weak definition is an undefined symbol that names another as its default.
    fn alias_of(&self, file: &File, symbol: &Symbol) -> Option<SymbolIndex> {
        let File::Coff(file) = file else { return None };
        let table = file.coff_symbol_table();
        table.symbol(symbol.index()).ok()?.has_aux_weak_external().then_some(())?;
        Some(table.aux_weak_external(symbol.index()).ok()?.default_symbol())
    }

    fn content_of_slot<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix("__imp_")
    }

    fn describe_unwinding(&self, _: &Atom, _: u32) -> UnwindingRecord {
        UnwindingRecord { function: Some(0), shared: None }
    }

    fn write(&self, image: Image) -> Result<Vec<u8>> {
        write::write(self, image)
    }
}
