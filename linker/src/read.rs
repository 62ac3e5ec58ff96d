//! Reads an object file into atoms.

use std::ops::Range;

use object::{
    File, Object, ObjectSection, ObjectSymbol, Relocation, RelocationTarget, Section, SectionIndex,
    Symbol, SymbolKind,
};

use crate::Format;
use crate::error::{Error, Result, small};
use crate::graph::{Atom, AtomId, Graph, Label, Place, Reference, Role, Target};
use crate::rule::{Field, Formula, Route, Rule};

pub fn add_object<'a>(format: &dyn Format, bytes: &'a [u8], graph: &mut Graph<'a>) -> Result<()> {
    let file = File::parse(bytes)?;
    if !format.accepts(&file) {
        return Err(Error::WrongMachine);
    }
    let mut reader = Reader { format, file: &file, graph, sections: Vec::new() };
    file.sections().try_for_each(|section| reader.add_atoms(&section))?;
    file.symbols().try_for_each(|symbol| reader.add_symbol(&symbol))?;
    file.sections().try_for_each(|section| reader.add_references(&section))
}

struct Reader<'r, 'a> {
    format: &'r dyn Format,
    file: &'r File<'a>,
    graph: &'r mut Graph<'a>,
    /// For each section, the offset at which each of its atoms starts. One that is left out has none.
    sections: Vec<Vec<(u32, AtomId)>>,
}

impl<'a> Reader<'_, 'a> {
    fn add_atoms(&mut self, section: &Section<'a, '_>) -> Result<()> {
        self.sections.resize(section.index().0 + 1, Vec::new());
        let Some(role) = self.format.role_of(section)? else { return Ok(()) };
        let (bytes, cuts) = (section.data()?, self.format.cuts(section, role)?);
        let starts = [0].into_iter().chain(cuts.iter().copied());
        let ends = cuts.iter().copied().chain([small(section.size())?]);
        // A gap between two records for unwinding would be read as the end of their table.
        let alignment = if role == Role::Unwinding { 4 } else { small(section.align())?.max(1) };
        for (start, end) in starts.zip(ends) {
            let bytes = bytes.get(start as usize..end as usize).unwrap_or_default();
            let atom = self.graph.add(Atom { bytes, ..Atom::zeros(role, alignment, end - start) });
            self.sections[section.index().0].push((start, atom));
        }
        Ok(())
    }

    /// `None` in a section that is left out.
    fn place_in(&self, section: SectionIndex, offset: u64) -> Option<Place> {
        let atoms = self.sections.get(section.0)?;
        let later = atoms.partition_point(|&(start, _)| u64::from(start) <= offset);
        let (start, atom) = atoms[later.checked_sub(1)?];
        Some(atom.at(u32::try_from(offset).ok()? - start))
    }

    fn place_of(&self, symbol: &Symbol) -> Option<Place> {
        match self.format.alias_of(self.file, symbol) {
            Some(other) => self.place_of(&self.file.symbol_by_index(other).ok()?),
            None => self.place_in(symbol.section_index()?, symbol.address()),
        }
    }

    fn add_symbol(&mut self, symbol: &Symbol<'a, '_>) -> Result<()> {
        let Some(place) = self.place_of(symbol) else { return Ok(()) };
        let name = symbol.name()?;
        if symbol.is_global() {
            self.graph.exports.entry(name).or_insert(place);
        }
        let is_assemblers_own = name.starts_with(".L");
        if matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data) && !is_assemblers_own {
            let size = small(symbol.size())?;
            let label = Label { name: name.into(), offset: place.offset, size };
            self.graph[place.atom].labels.push(label);
        }
        Ok(())
    }

    fn add_references(&mut self, section: &Section) -> Result<()> {
        let atoms = self.sections[section.index().0].clone();
        let Some(&(_, first)) = atoms.first() else { return Ok(()) };
        for (offset, relocation) in section.relocations() {
            let reference = self.reference(section, offset, &relocation)?;
            let Place { atom, offset } =
                self.place_in(section.index(), offset).expect("it is kept");
            let atom = &mut self.graph[atom];
            if offset as usize + reference.rule.field.size() > atom.size as usize {
                return Err(malformed("a relocation lies outside", section));
            }
            atom.references.push(Reference { offset, ..reference });
        }
        if self.graph[first].role == Role::Unwinding {
            atoms.into_iter().for_each(|(start, atom)| self.attach_unwinding(section, start, atom));
        }
        Ok(())
    }

    /// Its offset is left for the caller to set.
    fn reference(
        &self,
        section: &Section,
        offset: u64,
        relocation: &Relocation,
    ) -> Result<Reference<'a>> {
        let known = self.format.rule_of(relocation);
        let (Some(mut rule), RelocationTarget::Symbol(symbol)) = (known, relocation.target())
        else {
            let (section, kind) = (section.name()?.to_owned(), format!("{:?}", relocation.flags()));
            return Err(Error::UnknownRelocation { section, kind });
        };
        let mut addend = relocation.addend();
        if relocation.has_implicit_addend() {
            let field = offset as usize..offset as usize + rule.field.size();
            addend += read_signed(section.data()?, field).unwrap_or(0);
        }

        let symbol = self.file.symbol_by_index(symbol)?;
        let is_cut =
            |section: SectionIndex| self.sections.get(section.0).is_some_and(|it| it.len() > 1);
        let place = match symbol.section_index() {
            // Only the addend tells which of the section's atoms is meant.
            Some(section) if symbol.kind() == SymbolKind::Section && is_cut(section) => {
                let offset = u64::try_from(std::mem::take(&mut addend)).ok();
                offset.and_then(|offset| self.place_in(section, offset))
            }
            _ => self.place_of(&symbol),
        };
        let target = match (place, self.format.content_of_slot(symbol.name()?)) {
            (Some(place), _) => Target::Place(place),
            (None, _) if !symbol.is_undefined() => {
                return Err(malformed("something that is left out is referred to from", section));
            }
            (None, None) => Target::Name(symbol.name()?),
            (None, Some(content)) => {
                rule.route = Route::Slot;
                Target::Name(content)
            }
        };
        Ok(Reference { offset: 0, rule, target, addend })
    }

    /// Makes a record for unwinding live and die with its function.
    fn attach_unwinding(&mut self, section: &Section, start: u32, record: AtomId) {
        let described = self.format.describe_unwinding(&self.graph[record], start);
        let references = &self.graph[record].references;
        let function = references.iter().find(|it| Some(it.offset) == described.function);
        if let Some(function) = function.and_then(|it| self.graph.place_of(it.target)) {
            self.graph[function.atom].companions.push(record);
        }
        if let Some((offset, shared)) = described.shared
            && let Some(shared) = self.place_in(section.index(), shared.into())
        {
            let rule = Rule::direct(Formula::Backward, Field::Unsigned32);
            let reference = Reference { offset, rule, target: Target::Place(shared), addend: 0 };
            self.graph[record].references.push(reference);
        }
    }
}

fn read_signed(bytes: &[u8], field: Range<usize>) -> Option<i64> {
    let field = bytes.get(field)?;
    let short = || Some(i32::from_le_bytes(field.try_into().ok()?).into());
    field.try_into().ok().map(i64::from_le_bytes).or_else(short)
}

pub fn malformed(fault: &str, section: &Section) -> Error {
    Error::Malformed(format!("{fault} `{}`", section.name().unwrap_or_default()))
}
