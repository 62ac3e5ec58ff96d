//! Lays out a program's static data as two blocks, so that one address reaches all of either.
//!
//! The *variables* start as zeros, and take no room in the file. Their first words are those through
//! which a shim takes its arguments and gives its results.

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexSet;
use vertigo_runtime::layout::{self, image, stack};

use crate::ir::ssa::{Operand, Program};
use crate::ir::{Const, FaultId, GlobalId, Repr, Site, StackId, TextId};

pub const WORD: usize = 8;
/// The most words that a routine takes.
const MOST_ARGUMENTS: usize = 7;

/// Offsets into the other block, which starts with the stacks. The table of returns is to follow it,
/// once the code is known.
#[derive(Default)]
pub struct Data {
    pub bytes: Vec<u8>,
    /// The words that hold an address in the block, each with the offset that it points at.
    pub pointers: Vec<(usize, usize)>,
    /// These alone are offsets into the variables.
    pub globals: PrimaryMap<GlobalId, usize>,
    pub texts: PrimaryMap<TextId, usize>,
    pub faults: PrimaryMap<FaultId, usize>,
    pub variable_bytes: usize,
    pub image: usize,
    pub characters: usize,
    pub blob: usize,
}

impl Data {
    pub fn new(program: &Program, files: &[&str], blob: Option<&[u8]>) -> Self {
        let mut data = Self::default();
        data.append(&vec![0; program.stacks.len() * stack::SIZE]);
        data.variable_bytes = MOST_ARGUMENTS * WORD;
        for global in program.globals.values() {
            data.globals.push(data.variable_bytes);
            data.variable_bytes += if global.repr == Repr::Value { 2 * WORD } else { WORD };
        }
        for (id, definition) in &program.stacks {
            data.point_at_text(Self::stack(id) + stack::NAME, &definition.name);
            let uniform_tag =
                definition.proved_kind.or(definition.usual_kind).and_then(|it| it.single_tag());
            data.set_word(Self::stack(id) + stack::UNIFORM_TAG, uniform_tag.unwrap_or(0) as u64);
        }
        data.texts =
            program.constants.texts().map(|text| data.append(&layout::text_image(text))).collect();
        let faults = program.constants.faults();
        data.faults =
            faults.map(|it| data.append(&layout::fault_image(it.class, &it.template))).collect();

        let blocks = program.functions.values().flat_map(|function| function.blocks.values());
        if blocks
            .flat_map(|block| block.operands())
            .any(|&it| it == Operand::Const(Const::Characters))
        {
            data.characters = data.append(&layout::ascii_image());
        }
        if let Some(blob) = blob {
            data.blob = data.append(&layout::blob_image(blob));
        }

        let [sites, names] = data.append_sites(program, files);
        data.image = data.append(&[0; image::SIZE]);
        let returns = data.bytes.len();
        for (field, offset) in [
            (image::SITES, sites),
            (image::NAMES, names),
            (image::STACKS, 0),
            (image::RETURNS, returns),
        ] {
            data.pointers.push((data.image + field, offset));
        }
        data.set_word(data.image + image::STACK_COUNT, program.stacks.len() as u64);
        data
    }

    pub fn stack(id: StackId) -> usize {
        id.index() * stack::SIZE
    }

    /// Gives the offsets of the table of sites and of the names that it refers to.
    fn append_sites(&mut self, program: &Program, files: &[&str]) -> [usize; 2] {
        let (sites, mut callees) = (&program.sites, IndexSet::new());
        let records = sites.keys().flat_map(|site| {
            let callee =
                sites.callee(site).map(|it| (files.len() + callees.insert_full(it).0) as u32);
            let inlined_at = sites.inlined_at(site).map(Site::as_u32);
            layout::site_image(sites[site].file.as_u32(), sites[site].line, inlined_at, callee)
        });
        let records = self.append(&records.collect::<Vec<_>>());
        let names = self.append(&vec![0; (files.len() + callees.len()) * WORD]);
        for (index, name) in files.iter().enumerate() {
            self.point_at_text(names + index * WORD, name);
        }
        for (index, callee) in (files.len()..).zip(callees) {
            self.pointers.push((names + index * WORD, self.texts[callee]));
        }
        [records, names]
    }

    fn append(&mut self, bytes: &[u8]) -> usize {
        let offset = self.bytes.len();
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(layout::ALIGN), 0);
        offset
    }

    fn point_at_text(&mut self, word: usize, text: &str) {
        let offset = self.append(&layout::text_image(text));
        self.pointers.push((word, offset));
    }

    fn set_word(&mut self, offset: usize, word: u64) {
        set_word(&mut self.bytes, offset, word);
    }
}

pub fn set_word(bytes: &mut [u8], offset: usize, word: u64) {
    bytes[offset..offset + WORD].copy_from_slice(&word.to_le_bytes());
}
