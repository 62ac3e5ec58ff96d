//! The one compilation unit: its table of lines, and an entry for each function.

use std::collections::BTreeMap;
use std::env;

use cranelift_entity::EntityRef;
use gimli::write::{
    Address, AttributeValue, DwarfUnit, FileId, LineProgram, LineString, Range, RangeList,
    UnitEntryId,
};
use gimli::{DwTag, Encoding, Format, LineEncoding};

use super::address;
use crate::codegen::Unit;
use crate::codegen::code::{MachineCode, Stretch};
use crate::codegen::data::WORD;
use crate::ir::Sites;

const ENCODING: Encoding =
    Encoding { format: Format::Dwarf32, version: 4, address_size: WORD as u8 };

/// `codes` start with those of the program's functions.
pub fn describe<'a>(unit: &Unit, codes: impl Iterator<Item = &'a MachineCode>) -> DwarfUnit {
    let folder = env::current_dir().map_or(".".into(), |it| it.display().to_string());
    let mut description = Description::new(unit, &folder);
    let mut ranges = Vec::new();
    for (index, (function, code)) in unit.program.functions.values().zip(codes).enumerate() {
        ranges
            .push(Range::StartLength { begin: address(index, 0), length: code.bytes.len() as u64 });
        description.add_rows(index, code);
        description.add_function(index, &function.source_name, code);
    }

    let mut dwarf = description.dwarf;
    let (ranges, root) = (dwarf.unit.ranges.add(RangeList(ranges)), dwarf.unit.root());
    for (attribute, value) in [
        (gimli::DW_AT_producer, text(concat!("vertigo ", env!("CARGO_PKG_VERSION")))),
        // DWARF has no code for these languages, and every debugger knows C.
        (gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99)),
        (gimli::DW_AT_name, text(unit.sources.name(crate::source::FileId::new(0)))),
        (gimli::DW_AT_comp_dir, text(&folder)),
        (gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0))),
        (gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges)),
    ] {
        dwarf.unit.get_mut(root).set(attribute, value);
    }
    dwarf
}

struct Description<'a> {
    dwarf: DwarfUnit,
    sites: &'a Sites,
    files: Vec<FileId>,
}

impl<'a> Description<'a> {
    fn new(unit: &Unit<'a>, folder: &str) -> Self {
        let string = |text: &str| LineString::String(text.into());
        let names: Vec<_> = unit.sources.files().map(|it| string(unit.sources.name(it))).collect();
        let mut table = LineProgram::new(
            ENCODING,
            LineEncoding::default(),
            string(folder),
            None,
            names[0].clone(),
            None,
        );
        let files = names.into_iter().map(|it| table.add_file(it, table.default_directory(), None));
        let files = files.collect();
        let mut dwarf = DwarfUnit::new(ENCODING);
        dwarf.unit.line_program = table;
        Self { dwarf, sites: &unit.program.sites, files }
    }

    /// A debugger stops where a line starts, and needs the line of each call. Other code may have
    /// been moved, and rows for it would only make stepping skip lines.
    fn add_rows(&mut self, index: usize, code: &MachineCode) {
        let Some(body) = code.stretches.first() else { return };
        let site = code.stretches.iter().find(|it| it.starts_line).unwrap_or(body).site;
        // The first line may have several copies, so the prologue ends before any branch.
        let start = body.bytes.start;
        let [prologue, entry] =
            [0..0, start..start].map(|bytes| Stretch { bytes, site, starts_line: false });
        let table = &mut self.dwarf.unit.line_program;
        table.begin_sequence(Some(address(index, 0)));
        let rows = code.stretches.iter().filter(|it| it.starts_line || code.has_call(&it.bytes));
        let openings = [&prologue].into_iter().chain((!body.starts_line).then_some(&entry));
        for stretch in openings.chain(rows) {
            let (location, row) = (self.sites[stretch.site], table.row());
            (row.file, row.line) = (self.files[location.file.index()], location.line.into());
            (row.address_offset, row.is_statement) =
                (stretch.bytes.start.into(), stretch.starts_line);
            row.prologue_end = stretch.bytes.start == start;
            table.generate_row();
        }
        table.end_sequence(code.bytes.len() as u64);
    }

    fn add_function(&mut self, index: usize, name: &str, code: &MachineCode) {
        let whole = (index, 0..code.bytes.len() as u32);
        let function = self.add_scope(self.dwarf.unit.root(), gimli::DW_TAG_subprogram, whole);
        self.dwarf.unit.get_mut(function).set(gimli::DW_AT_name, text(name));

        // gdb breaks at one copy of a line in each scope, and ignores a scope that declares nothing.
        let mut copies = BTreeMap::<_, Vec<_>>::new();
        for stretch in code.stretches.iter().filter(|it| it.starts_line) {
            copies.entry(stretch.site).or_default().push(stretch.bytes.clone());
        }
        for bytes in copies.into_values().filter(|it| it.len() > 1).flatten() {
            let start = AttributeValue::Address(address(index, bytes.start));
            let scope = self.add_scope(function, gimli::DW_TAG_lexical_block, (index, bytes));
            let label = self.dwarf.unit.add(scope, gimli::DW_TAG_label);
            self.dwarf.unit.get_mut(label).set(gimli::DW_AT_name, text("line"));
            self.dwarf.unit.get_mut(label).set(gimli::DW_AT_low_pc, start);
        }
    }

    fn add_scope(
        &mut self,
        parent: UnitEntryId,
        tag: DwTag,
        (index, bytes): (usize, std::ops::Range<u32>),
    ) -> UnitEntryId {
        let id = self.dwarf.unit.add(parent, tag);
        let entry = self.dwarf.unit.get_mut(id);
        entry.set(gimli::DW_AT_low_pc, AttributeValue::Address(address(index, bytes.start)));
        entry.set(gimli::DW_AT_high_pc, AttributeValue::Udata(bytes.len() as u64));
        id
    }
}

fn text(text: &str) -> AttributeValue {
    AttributeValue::String(text.replace('\0', "").into())
}
