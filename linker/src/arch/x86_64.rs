//! x86-64, by its System V psABI and by the PE specification.

use object::{elf, pe};

use super::Architecture;
use crate::elf::Elf;
use crate::pe::Pe;
use crate::rule::{Field, Formula, Rule};

const DISPLACEMENT: Rule = Rule::direct(Formula::Relative, Field::Signed32);

pub const CODE: Architecture = Architecture {
    trap: 0xcc,
    // jmp [rip + slot]
    stub: &[0xff, 0x25, 0, 0, 0, 0],
    stub_references: &[(2, DISPLACEMENT, -4)],
    // Every field is a whole number of bytes.
    patch: |_, _, _, _| None,
};

pub const ELF: Elf = Elf {
    architecture: object::Architecture::X86_64,
    machine: elf::EM_X86_64,
    largest_page: 0x1000,
    loader: "/lib64/ld-linux-x86-64.so.2",
    pointer_relocation: elf::R_X86_64_RELATIVE,
    import_relocation: elf::R_X86_64_GLOB_DAT,
    rule_of: |relocation| {
        Some(match relocation {
            elf::R_X86_64_64 => Rule::POINTER,
            elf::R_X86_64_32 => Rule::direct(Formula::Absolute, Field::Unsigned32),
            elf::R_X86_64_PC64 => Rule::direct(Formula::Relative, Field::Word),
            elf::R_X86_64_PC32 | elf::R_X86_64_PLT32 => DISPLACEMENT,
            elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
                Rule::through_slot(Formula::Relative, Field::Signed32)
            }
            _ => return None,
        })
    },
};

pub const PE: Pe = Pe {
    architecture: object::Architecture::X86_64,
    machine: pe::IMAGE_FILE_MACHINE_AMD64,
    unwinding_record_size: 12,
    rule_of: |relocation| {
        Some(match relocation {
            pe::IMAGE_REL_AMD64_ADDR64 => Rule::POINTER,
            pe::IMAGE_REL_AMD64_ADDR32NB => Rule::direct(Formula::WithinImage, Field::Unsigned32),
            // They differ in their addends, which `object` supplies.
            pe::IMAGE_REL_AMD64_REL32..=pe::IMAGE_REL_AMD64_REL32_5 => DISPLACEMENT,
            _ => return None,
        })
    },
};
