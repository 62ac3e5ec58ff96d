//! What debuggers and profilers read: DWARF for lines and subroutines, and tables for unwinding.

mod lines;
mod section;

use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_object::object::write::{Object, SymbolId};
use gimli::write::{Address, EhFrame, FrameTable, Result, Sections};

use self::section::Section;
use super::Unit;
use super::code::MachineCode;

/// `placed` has the program's functions in their order, and then any other code.
pub fn write(unit: &Unit, placed: &[(SymbolId, &MachineCode)], object: &mut Object) -> Result<()> {
    let mut sections = Sections::new(Section::default());
    lines::describe(unit, placed.iter().map(|&(_, code)| code)).write(&mut sections)?;
    write_unwinding(unit, placed, &mut sections.eh_frame)?;
    section::add_all(
        &sections,
        &placed.iter().map(|&(symbol, _)| symbol).collect::<Vec<_>>(),
        object,
    )
}

/// An address in the code of this index.
fn address(index: usize, offset: u32) -> Address {
    Address::Symbol { symbol: index, addend: offset.into() }
}

fn write_unwinding(
    unit: &Unit,
    placed: &[(SymbolId, &MachineCode)],
    section: &mut EhFrame<Section>,
) -> Result<()> {
    let Some(mut common) = unit.backend.isa().create_systemv_cie() else { return Ok(()) };
    // The section is loaded and read-only, so it can hold no absolute address.
    common.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    let mut table = FrameTable::default();
    let common = table.add_cie(common);
    for (index, (_, code)) in placed.iter().enumerate() {
        if let Some(UnwindInfo::SystemV(unwinding)) = &code.unwinding {
            table.add_fde(common, unwinding.to_fde(address(index, 0)));
        }
    }
    table.write_eh_frame(section)
}
