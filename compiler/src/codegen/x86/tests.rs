//! Moving jumps about must leave the same program.

use iced_x86::{Decoder, DecoderOptions, Instruction, Mnemonic};

use super::place_jumps;
use crate::codegen::code::{MachineCode, Stretch};
use crate::ir::Site;

/// `mov eax, ID`, by which a place can be told from every other.
fn marker(id: usize) -> Vec<u8> {
    [&[0xb8][..], &(id as u32).to_le_bytes()].concat()
}

/// Blocks of random lengths, each of which starts with its marker and ends with a test and a long
/// jump to some other. A constant follows the code, and the first block reads it.
fn random_code(rng: &mut fastrand::Rng) -> MachineCode {
    let count = rng.usize(2..40);
    let (mut bytes, mut starts, mut fields) = (vec![0x48, 0x8b, 0x05, 0, 0, 0, 0], vec![], vec![]);
    for id in 0..count {
        starts.push(bytes.len());
        bytes.extend(marker(id));
        bytes.extend([0x48, 0xff, 0xc1].repeat(rng.usize(..12)));
        bytes.extend([0x48, 0x39, 0xc8, 0x0f, 0x80 | rng.u8(..16), 0, 0, 0, 0]);
        fields.push(bytes.len());
    }
    bytes.push(0xc3);
    let end = bytes.len();
    bytes.resize(end.next_multiple_of(16), 0);
    let targets = fields.iter().map(|&field| (field, starts[rng.usize(..count)]));
    for (field, target) in targets.chain([(7, bytes.len())]).collect::<Vec<_>>() {
        bytes[field - 4..field].copy_from_slice(&(target as i32 - field as i32).to_le_bytes());
    }
    bytes.extend(b"constant");
    let whole = Stretch { bytes: 0..end as u32, site: Site::default(), starts_line: false };
    MachineCode::of_bytes(bytes, vec![whole])
}

fn instructions(code: &MachineCode) -> Vec<Instruction> {
    let bytes = &code.bytes[..code.stretches[0].bytes.end as usize];
    let all = Decoder::new(64, bytes, DecoderOptions::NONE).into_iter();
    all.filter(|it| it.mnemonic() != Mnemonic::Nop).collect()
}

/// Each instruction's name, with the bytes at the place that it refers to.
fn meaning(code: &MachineCode) -> Vec<(Mnemonic, Vec<u8>)> {
    let bytes_at = |offset: u64| code.bytes[offset as usize..][..5].to_vec();
    let describe = |it: Instruction| match it {
        _ if it.is_jcc_short_or_near() => (it.mnemonic(), bytes_at(it.near_branch_target())),
        _ if it.is_ip_rel_memory_operand() => (it.mnemonic(), bytes_at(it.ip_rel_memory_address())),
        _ => (it.mnemonic(), Vec::new()),
    };
    instructions(code).into_iter().map(describe).collect()
}

#[test]
fn jumps_keep_their_targets_and_stay_within_a_window() {
    let (mut rng, mut lengths) = (fastrand::Rng::with_seed(1), Vec::new());
    for _ in 0..300 {
        let mut code = random_code(&mut rng);
        let before = meaning(&code);
        place_jumps(&mut code);
        assert_eq!(meaning(&code), before);
        assert_eq!((code.bytes.len() - "constant".len()) % 16, 0, "the constant is misaligned");
        for pair in instructions(&code).windows(2).filter(|it| it[1].is_jcc_short_or_near()) {
            assert_eq!(pair[0].ip() / 32, pair[1].next_ip() / 32, "a test and its jump are split");
            lengths.push(pair[1].len());
        }
    }
    assert!(lengths.contains(&2) && lengths.contains(&6));
}

#[test]
fn a_table_follows_its_targets() {
    // `jne +0`, which shrinks, `lea rdx, [table]`, `jmp rdx`, the table, and then two cases.
    let mut bytes = vec![0x0f, 0x85, 0, 0, 0, 0, 0x48, 0x8d, 0x15, 2, 0, 0, 0, 0xff, 0xe2];
    bytes.extend([19_u32, 8].map(u32::to_le_bytes).concat());
    let dispatch = 0..bytes.len() as u32;
    bytes.extend([marker(1), vec![0x0f, 0x84, 0, 0, 0, 0], marker(0), vec![0xc3]].concat());
    let stretch = Stretch { bytes: dispatch, site: Site::default(), starts_line: false };
    let mut code = MachineCode::of_bytes(bytes, vec![stretch]);
    place_jumps(&mut code);

    let table = code.stretches[0].bytes.end as usize - 8;
    assert_eq!(table, 11);
    for (case, entry) in code.bytes[table..table + 8].chunks(4).enumerate() {
        let target = table + u32::from_le_bytes(entry.try_into().unwrap()) as usize;
        assert_eq!(code.bytes[target..target + 5], marker(case));
    }
}

#[test]
fn a_short_loop_lies_within_one_cache_line() {
    for before in 0..30 {
        // `inc rcx` many times, of which the last six are a loop.
        let mut bytes = [0x48, 0xff, 0xc1].repeat(before + 6);
        bytes.extend([&[0x0f, 0x85][..], &(-24_i32).to_le_bytes(), &[0xc3]].concat());
        let whole =
            Stretch { bytes: 0..bytes.len() as u32, site: Site::default(), starts_line: false };
        let mut code = MachineCode::of_bytes(bytes, vec![whole]);
        place_jumps(&mut code);
        let jump = instructions(&code).into_iter().find(Instruction::is_jcc_short).unwrap();
        assert_eq!(jump.near_branch_target() / 64, jump.next_ip() / 64);
    }
}
