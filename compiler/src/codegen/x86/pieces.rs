//! Takes a function's code apart, noting every place where it refers to itself.

use std::ops::Range;

use iced_x86::{Code, Decoder, DecoderOptions, Instruction, Mnemonic};

use crate::codegen::code::MachineCode;

/// The size of a displacement, and of an entry in a jump table.
pub const DISTANCE_BYTES: u32 = 4;

pub struct Piece {
    pub bytes: Range<u32>,
    pub kind: Kind,
}

/// A `target` is an offset in the function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `condition` is the low four bits of a conditional jump's opcode.
    Jump {
        target: u32,
        condition: Option<u8>,
    },
    /// A call, a return, or a jump through a table.
    OtherBranch,
    /// An instruction that the processor joins to a conditional jump after it.
    Fusing,
    /// An instruction with the distance from its end to a constant or a table, `field` bytes in.
    Reference {
        target: u32,
        field: u32,
    },
    Plain,
    /// The distance from the start of its table to its target.
    TableEntry {
        table: u32,
        target: u32,
    },
    /// Constants, and anything else that is never executed.
    Data,
}

/// Covers all of the code, in order. It follows the jumps, so that no data is read as instructions.
pub fn pieces(code: &MachineCode) -> Vec<Piece> {
    let mut decoder = Decoder::new(64, &code.bytes, DecoderOptions::NONE);
    let (mut pieces, mut seen, mut starts) = (Vec::new(), vec![false; code.bytes.len()], vec![0]);
    while let Some(start) = starts.pop() {
        if seen.get_mut(start as usize).is_none_or(|seen| std::mem::replace(seen, true)) {
            continue;
        }
        decoder.set_position(start as usize).expect("it is within the code");
        decoder.set_ip(start.into());
        let instruction = decoder.decode();
        let bytes = start..instruction.next_ip32();
        let kind = kind_of(&instruction, &decoder, code, &bytes);
        if let Kind::Jump { target, .. } = kind {
            starts.push(target);
        }
        if instruction.code() == Code::Jmp_rm64 {
            let table = bytes.end;
            for (bytes, target) in table_entries(code, table) {
                starts.push(target);
                pieces.push(Piece { bytes, kind: Kind::TableEntry { table, target } });
            }
        }
        if !matches!(instruction.mnemonic(), Mnemonic::Jmp | Mnemonic::Ret | Mnemonic::Ud2) {
            starts.push(bytes.end);
        }
        pieces.push(Piece { bytes, kind });
    }
    with_data(pieces, code.bytes.len() as u32)
}

fn kind_of(
    instruction: &Instruction,
    decoder: &Decoder,
    code: &MachineCode,
    bytes: &Range<u32>,
) -> Kind {
    let is_own = code.relocation_in(bytes).is_none();
    let target = instruction.near_branch_target() as u32;
    if instruction.is_jcc_short_or_near() {
        let opcode = bytes.start as usize + usize::from(instruction.is_jcc_near());
        return Kind::Jump { target, condition: Some(code.bytes[opcode] & 0xf) };
    }
    match instruction.mnemonic() {
        Mnemonic::Jmp if is_own && instruction.is_jmp_short_or_near() => {
            Kind::Jump { target, condition: None }
        }
        _ if is_own && instruction.is_ip_rel_memory_operand() => Kind::Reference {
            target: instruction.ip_rel_memory_address() as u32,
            field: decoder.get_constant_offsets(instruction).displacement_offset() as u32,
        },
        Mnemonic::Jmp | Mnemonic::Call | Mnemonic::Ret => Kind::OtherBranch,
        Mnemonic::Cmp | Mnemonic::Test | Mnemonic::Add | Mnemonic::Sub | Mnemonic::And => {
            Kind::Fusing
        }
        _ => Kind::Plain,
    }
}

/// Where the table ends that follows a jump through it.
pub fn table_end(code: &MachineCode, table: u32) -> u32 {
    code.stretches[code.stretches.partition_point(|it| it.bytes.end < table)].bytes.end
}

fn table_entries(code: &MachineCode, table: u32) -> impl Iterator<Item = (Range<u32>, u32)> {
    (table..table_end(code, table)).step_by(DISTANCE_BYTES as usize).map(move |start| {
        let entry = code.bytes[start as usize..].first_chunk().expect("the table is whole");
        (start..start + DISTANCE_BYTES, table.wrapping_add(u32::from_le_bytes(*entry)))
    })
}

/// Sorts the pieces, and fills the gaps between them.
fn with_data(mut pieces: Vec<Piece>, length: u32) -> Vec<Piece> {
    pieces.sort_by_key(|piece| piece.bytes.start);
    let next_starts = pieces.iter().skip(1).map(|piece| piece.bytes.start).chain([length]);
    let gaps = pieces.iter().zip(next_starts).map(|(piece, next)| piece.bytes.end..next);
    let gaps: Vec<_> = gaps.filter(|gap| !gap.is_empty()).collect();
    pieces.extend(gaps.into_iter().map(|bytes| Piece { bytes, kind: Kind::Data }));
    pieces.sort_by_key(|piece| piece.bytes.start);
    pieces
}
