//! Carries gimli's sections, with their relocations, into the object file.

use std::collections::HashMap;

use cranelift_object::object::write::{self as file, Object, StandardSection, SymbolId};
use cranelift_object::object::{RelocationEncoding, RelocationFlags, RelocationKind, SectionKind};
use gimli::write::{
    EndianVec, Error, RelocateWriter, Relocation, RelocationTarget, Result, Sections,
};
use gimli::{LittleEndian, SectionId};

use crate::codegen::data::WORD;

#[derive(Clone)]
pub struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl Default for Section {
    fn default() -> Self {
        Self { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

/// `symbols` are what the indices in addresses stand for.
pub fn add_all(
    sections: &Sections<Section>,
    symbols: &[SymbolId],
    object: &mut Object,
) -> Result<()> {
    let mut added = HashMap::new();
    sections.for_each(|id, Section { bytes, .. }| -> Result<()> {
        let (section, alignment) = match id {
            _ if bytes.slice().is_empty() => return Ok(()),
            SectionId::EhFrame => (object.section_id(StandardSection::EhFrame), WORD as u64),
            _ => (object.add_section(Vec::new(), id.name().into(), SectionKind::Debug), 1),
        };
        object.append_section_data(section, bytes.slice(), alignment);
        added.insert(id, section);
        Ok(())
    })?;
    sections.for_each(|id, section| {
        section.relocations.iter().try_for_each(
            |&Relocation { offset, size, target, addend, eh_pe }| {
                let symbol = match target {
                    RelocationTarget::Symbol(index) => symbols[index],
                    RelocationTarget::Section(target) => object.section_symbol(added[&target]),
                };
                let kind = if eh_pe.is_some() {
                    RelocationKind::Relative
                } else {
                    RelocationKind::Absolute
                };
                let flags = RelocationFlags::Generic {
                    kind,
                    encoding: RelocationEncoding::Generic,
                    size: size * 8,
                };
                let relocation = file::Relocation { offset: offset as u64, symbol, addend, flags };
                object.add_relocation(added[&id], relocation).map_err(|_| Error::InvalidAddress)
            },
        )
    })
}
