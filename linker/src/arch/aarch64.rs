//! AArch64, by "ELF for the Arm 64-bit Architecture".

use object::elf;

use super::Architecture;
use crate::elf::Elf;
use crate::rule::{Field, Formula, PAGE, Rule};

/// The kinds of [`Field::Instruction`]. Those up to 4 are the 12-bit offset of an `add`, a load or a
/// store, and give the power of two that it counts in.
const BRANCH: u8 = 5;
const ADRP: u8 = 6;

const PAGE_OF: Rule = Rule::direct(Formula::PageRelative, Field::Instruction(ADRP));

const fn offset_in_page(scale: u8) -> Rule {
    Rule::direct(Formula::WithinPage, Field::Instruction(scale))
}

pub const CODE: Architecture = Architecture {
    trap: 0,
    // adrp x16, slot; ldr x17, [x16, slot]; br x17
    stub: &[0x10, 0, 0, 0x90, 0x11, 0x02, 0x40, 0xf9, 0x20, 0x02, 0x1f, 0xd6],
    stub_references: &[(0, PAGE_OF, 0), (4, offset_in_page(3), 0)],
    patch,
};

pub const ELF: Elf = Elf {
    architecture: object::Architecture::Aarch64,
    machine: elf::EM_AARCH64,
    largest_page: 0x10000,
    loader: "/lib/ld-linux-aarch64.so.1",
    pointer_relocation: elf::R_AARCH64_RELATIVE,
    import_relocation: elf::R_AARCH64_GLOB_DAT,
    rule_of: |relocation| {
        let through_slot = |rule: Rule| Rule::through_slot(rule.formula, rule.field);
        Some(match relocation {
            elf::R_AARCH64_ABS64 => Rule::POINTER,
            elf::R_AARCH64_ABS32 => Rule::direct(Formula::Absolute, Field::Unsigned32),
            elf::R_AARCH64_PREL64 => Rule::direct(Formula::Relative, Field::Word),
            elf::R_AARCH64_PREL32 => Rule::direct(Formula::Relative, Field::Signed32),
            elf::R_AARCH64_CALL26 | elf::R_AARCH64_JUMP26 => {
                Rule::direct(Formula::Relative, Field::Instruction(BRANCH))
            }
            elf::R_AARCH64_ADR_PREL_PG_HI21 => PAGE_OF,
            elf::R_AARCH64_ADD_ABS_LO12_NC | elf::R_AARCH64_LDST8_ABS_LO12_NC => offset_in_page(0),
            elf::R_AARCH64_LDST16_ABS_LO12_NC => offset_in_page(1),
            elf::R_AARCH64_LDST32_ABS_LO12_NC => offset_in_page(2),
            elf::R_AARCH64_LDST64_ABS_LO12_NC => offset_in_page(3),
            elf::R_AARCH64_LDST128_ABS_LO12_NC => offset_in_page(4),
            elf::R_AARCH64_ADR_GOT_PAGE => through_slot(PAGE_OF),
            elf::R_AARCH64_LD64_GOT_LO12_NC => through_slot(offset_in_page(3)),
            _ => return None,
        })
    },
};

fn patch(kind: u8, instruction: u32, address: u64, value: i64) -> Option<u32> {
    match kind {
        BRANCH => Some(instruction & !0x03ff_ffff | signed(scaled(value, 2)?, 26)?),
        ADRP => {
            // A Cortex-A53 may misread an `adrp` in a page's last two words (erratum 843419). An
            // `adr` does the same job safely, if the page is within its reach.
            let in_page = address as i64 % PAGE;
            match signed(value - in_page, 21).filter(|_| in_page >= PAGE - 8) {
                Some(bytes) => Some(with_distance(instruction & !(1 << 31), bytes)),
                None => Some(with_distance(instruction, signed(value / PAGE, 21)?)),
            }
        }
        scale => Some(instruction & !(0xfff << 10) | (scaled(value, scale)? as u32) << 10),
    }
}

/// An `adr` or `adrp`, which holds the two lowest bits of its distance apart from the others.
fn with_distance(instruction: u32, distance: u32) -> u32 {
    instruction & 0x9f00_001f | (distance & 3) << 29 | (distance >> 2) << 5
}

/// The value in units of a power of two, if it is a whole number of them.
fn scaled(value: i64, power: u8) -> Option<i64> {
    (value.trailing_zeros() >= power.into()).then_some(value >> power)
}

/// The value in two's complement, if it fits in so many bits.
fn signed(value: i64, bits: u32) -> Option<u32> {
    let half = 1 << (bits - 1);
    (-half..half).contains(&value).then_some(value as u32 & ((1 << bits) - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected words are what GNU `as` makes of each instruction.
    #[test]
    fn values_go_in_the_right_bits_or_are_refused() {
        const BL: u32 = 0x9400_0000;
        const ADRP_X16: u32 = 0x9000_0010;
        const LDR_X17: u32 = 0xf940_0211;
        assert_eq!(patch(BRANCH, BL, 0, -8), Some(0x97ff_fffe));
        assert_eq!(patch(BRANCH, BL, 0, 1 << 27), None);
        assert_eq!(patch(ADRP, ADRP_X16, 0x100, 5 * PAGE), Some(0xb000_0030));
        assert_eq!(patch(ADRP, ADRP_X16, 0x100, 1 << 32), None);
        assert_eq!(patch(3, LDR_X17, 0, 0x18), Some(0xf940_0e11));
        assert_eq!(patch(3, LDR_X17, 0, 0x1c), None);
        // adr x16, .+8
        assert_eq!(patch(ADRP, ADRP_X16, 0xff8, PAGE), Some(0x1000_0050));
    }
}
