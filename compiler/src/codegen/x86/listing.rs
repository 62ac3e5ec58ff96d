//! A function's machine code as text, with each source line above its instructions.

use std::fmt::Write;

use iced_x86::{Code, Decoder, DecoderOptions, Formatter, IntelFormatter};

use super::pieces::table_end;
use crate::codegen::Unit;
use crate::codegen::code::{MachineCode, symbol_of};

/// Decodes x86-64. Cranelift's own listing, which other processors get, has no source positions.
pub fn listing(unit: &Unit, code: &MachineCode) -> String {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_rip_relative_addresses(true);
    options.set_show_branch_size(false);
    options.set_space_after_operand_separator(true);

    // Constants follow the last instruction, and a jump table follows its jump.
    let end = code.stretches.last().map_or(0, |it| it.bytes.end);
    let mut decoder = Decoder::new(64, &code.bytes[..end as usize], DecoderOptions::NONE);
    let (mut out, mut shown, mut stretches) =
        (String::new(), None, code.stretches.iter().peekable());
    while decoder.can_decode() {
        let (start, instruction) = (decoder.position() as u32, decoder.decode());
        while stretches.next_if(|it| it.bytes.end <= start).is_some() {}
        let stretch = stretches.peek().filter(|it| it.bytes.contains(&start));
        let location = stretch.map(|it| unit.program.sites[it.site]);
        if let Some(location) = location.filter(|&it| shown.replace(it) != Some(it)) {
            let text = unit.sources.line_text(location).trim();
            let _ = writeln!(out, "        ; {}: {text}", location.line);
        }
        let _ = write!(out, "{start:#6x}  ");
        formatter.format(&instruction, &mut out);
        let bytes = start..instruction.next_ip32();
        if let Some(symbol) = code.relocation_in(&bytes).and_then(symbol_of) {
            let _ = write!(out, " <{}>", symbol.name(unit.program));
        }
        out.push('\n');
        if instruction.code() == Code::Jmp_rm64 {
            let next = table_end(code, bytes.end);
            let _ = decoder.set_position(next as usize);
            decoder.set_ip(next.into());
        }
    }
    out
}
