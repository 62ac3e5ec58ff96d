//! The tables that the loader reads: which symbols to find, in which versions, and what to change.
//!
//! Everything is bound before the program starts, so there is no table for lazy binding, and all
//! that the loader writes can then be made read-only.

use object::elf::{self, Dyn64, Rela64, Sym64, Vernaux, Verneed};
use object::{LittleEndian as LE, bytes_of};

use super::Elf;
use super::layout::Part;
use crate::image::Image;
use crate::route::Import;
use crate::system::Kind;

/// The tables that hold no address.
pub struct Imported {
    pub strings: Vec<u8>,
    pub symbols: Vec<u8>,
    pub versions: Vec<u8>,
    pub needs: Vec<u8>,
    /// Where each library's name is among the strings.
    pub libraries: Vec<u32>,
}

impl Imported {
    /// `imports` are in the order of their libraries, and within those of their versions.
    pub fn new(imports: &[Import]) -> Self {
        // The first string, symbol and version are null.
        let mut this = Self {
            strings: vec![0],
            symbols: vec![0; size_of::<Sym64<LE>>()],
            versions: vec![0; 2],
            needs: Vec::new(),
            libraries: Vec::new(),
        };
        let libraries: Vec<_> =
            imports.chunk_by(|a, b| a.symbol.library == b.symbol.library).collect();
        let mut version_index = elf::VER_NDX_GLOBAL;
        for (position, library) in libraries.iter().enumerate() {
            let versions: Vec<_> =
                library.chunk_by(|a, b| a.symbol.version == b.symbol.version).collect();
            this.add_library(
                library[0].symbol.library,
                versions.len(),
                position + 1 == libraries.len(),
            );
            for (position, version) in versions.iter().enumerate() {
                version_index += 1;
                this.add_version(
                    version[0].symbol.version,
                    version_index,
                    position + 1 == versions.len(),
                );
                version.iter().for_each(|import| this.add_symbol(import, version_index));
            }
        }
        this
    }

    fn add_string(&mut self, text: &str) -> u32 {
        let offset = self.strings.len() as u32;
        self.strings.extend(text.bytes().chain([0]));
        offset
    }

    fn add_library(&mut self, name: &str, versions: usize, is_last: bool) {
        let file = self.add_string(name);
        self.libraries.push(file);
        let size = size_of::<Verneed<LE>>() + versions * size_of::<Vernaux<LE>>();
        self.needs.extend(bytes_of(&Verneed::<LE> {
            vn_version: elf::VER_NEED_CURRENT.into(),
            vn_cnt: (versions as u16).into(),
            vn_file: file.into(),
            vn_aux: (size_of::<Verneed<LE>>() as u32).into(),
            vn_next: if is_last { 0 } else { size as u32 }.into(),
        }));
    }

    fn add_version(&mut self, name: &str, index: u16, is_last: bool) {
        let version = Vernaux::<LE> {
            vna_hash: elf::hash(name.as_bytes()).into(),
            vna_flags: 0.into(),
            vna_other: index.into(),
            vna_name: self.add_string(name).into(),
            vna_next: if is_last { 0 } else { size_of::<Vernaux<LE>>() as u32 }.into(),
        };
        self.needs.extend(bytes_of(&version));
    }

    fn add_symbol(&mut self, import: &Import, version_index: u16) {
        let mut symbol = Sym64::<LE> {
            st_name: self.add_string(import.symbol.name).into(),
            ..Default::default()
        };
        let kind = if import.symbol.kind == Kind::Data { elf::STT_OBJECT } else { elf::STT_FUNC };
        symbol.set_st_info(elf::STB_GLOBAL, kind);
        self.symbols.extend(bytes_of(&symbol));
        self.versions.extend(version_index.to_le_bytes());
    }
}

/// A hash table in which nothing can be found, since the executable exports nothing: one empty
/// bucket, and an empty chain for each symbol.
pub fn hash_table(image: &Image) -> Vec<u8> {
    let symbols = image.imports.len() + 1;
    let words = [1, symbols as u32].into_iter().chain(std::iter::repeat_n(0, 1 + symbols));
    words.flat_map(u32::to_le_bytes).collect()
}

/// The pointers come first, as `DT_RELACOUNT` promises.
pub fn relocations(elf: &Elf, image: &Image) -> Vec<u8> {
    let pointers = image.pointers().map(|it| (it.address, 0, elf.pointer_relocation, it.value));
    let imports = image.imports.iter().zip(1..);
    let imports =
        imports.map(|(it, symbol)| (image.address_of(it.slot), symbol, elf.import_relocation, 0));
    let mut table = Vec::new();
    for (address, symbol, kind, addend) in pointers.chain(imports) {
        table.extend(bytes_of(&Rela64 {
            r_offset: address.into(),
            r_info: Rela64::r_info(LE, false, symbol, kind),
            r_addend: (addend as i64).into(),
        }));
    }
    table
}

/// The dynamic section, which leads to all the others.
pub fn directory(image: &Image, imported: &Imported, address_of: impl Fn(Part) -> u64) -> Vec<u8> {
    let (pointers, each) = (image.pointers().count(), size_of::<Rela64<LE>>());
    let libraries = imported.libraries.iter().map(|&name| (elf::DT_NEEDED, name.into()));
    let entries = libraries.chain([
        (elf::DT_HASH, address_of(Part::Hash)),
        (elf::DT_SYMTAB, address_of(Part::Symbols)),
        (elf::DT_SYMENT, size_of::<Sym64<LE>>() as u64),
        (elf::DT_STRTAB, address_of(Part::Strings)),
        (elf::DT_STRSZ, imported.strings.len() as u64),
        (elf::DT_VERSYM, address_of(Part::Versions)),
        (elf::DT_VERNEED, address_of(Part::Needs)),
        (elf::DT_VERNEEDNUM, imported.libraries.len() as u64),
        (elf::DT_RELA, address_of(Part::Relocations)),
        (elf::DT_RELASZ, ((pointers + image.imports.len()) * each) as u64),
        (elf::DT_RELAENT, each as u64),
        (elf::DT_RELACOUNT, pointers as u64),
        (elf::DT_FLAGS, elf::DF_BIND_NOW.into()),
        (elf::DT_FLAGS_1, (elf::DF_1_NOW | elf::DF_1_PIE).into()),
        // The loader writes here where a debugger can find the loaded libraries.
        (elf::DT_DEBUG, 0),
        (elf::DT_NULL, 0),
    ]);
    let mut table = Vec::new();
    for (tag, value) in entries {
        table.extend(bytes_of(&Dyn64::<LE> { d_tag: tag.into(), d_val: value.into() }));
    }
    table
}
