//! A small linker for one job: joining a compiled program and the runtime into an executable that
//! needs only the system's own libraries.
//!
//! Object files are read into a graph of *atoms*: runs of bytes that are kept or dropped whole,
//! and that refer to each other. The work is done in two steps:
//!
//! 1. [`Machine::prepare`], when the compiler is built: read the runtime, add what it needs from an
//!    archive, check that the system has the rest, and store the graph.
//! 2. [`Machine::link`], for each program: add the program's atoms, keep those that the entry point
//!    can reach, route references to the system through slots and stubs, lay out, and write.
//!
//! The files beside this one know no format, architecture or system. `elf/` and `pe/` each know one
//! format, `arch/` has a file for each architecture, and `system/` lists what may be imported.

mod arch;
mod elf;
mod error;
mod graph;
mod image;
mod library;
mod pe;
mod read;
mod route;
mod rule;
mod system;
#[cfg(test)]
mod tests;

use object::{File, Relocation, Section, Symbol, SymbolIndex};

use crate::arch::{Architecture, aarch64, x86_64};
pub use crate::elf::loader_of;
pub use crate::error::Error;
use crate::error::Result;
use crate::graph::{Atom, Role};
use crate::image::Image;
use crate::rule::Rule;
use crate::system::{System, glibc, windows};

/// What an executable is made for.
pub struct Machine {
    format: &'static dyn Format,
    architecture: &'static Architecture,
    system: &'static System,
}

impl Machine {
    pub const LINUX_X86_64: Self =
        Self { format: &x86_64::ELF, architecture: &x86_64::CODE, system: &glibc::X86_64 };
    pub const LINUX_AARCH64: Self =
        Self { format: &aarch64::ELF, architecture: &aarch64::CODE, system: &glibc::AARCH64 };
    pub const WINDOWS_X86_64: Self =
        Self { format: &x86_64::PE, architecture: &x86_64::CODE, system: &windows::SYSTEM };

    /// Digests the runtime's object file into a library for [`Self::link`]. Its undefined symbols
    /// must be the system's, in `archive`, or among those that each program has `supplied`.
    pub fn prepare(&self, runtime: &[u8], archive: &[u8], supplied: &[&str]) -> Result<Vec<u8>> {
        library::prepare(self, runtime, archive, supplied)
    }

    /// Makes an executable that starts at the symbol `entry`.
    pub fn link(&self, program: &[u8], library: &[u8], entry: &str) -> Result<Vec<u8>> {
        let mut graph = library::open(library)?;
        read::add_object(self.format, program, &mut graph)?;
        let entry = graph.definition_of(entry)?;
        let for_debugger = graph.ids().filter(|&id| matches!(graph[id].role, Role::Debug(_)));
        let roots = Vec::from_iter(for_debugger.chain([entry.atom]));
        let mut live = graph.reachable_from(roots)?;
        let imports = route::route(self, &mut graph, &mut live)?;
        self.format.write(Image::new(self.architecture, graph, &live, entry, imports)?)
    }
}

/// A format of object files, and of the executables that are made from them.
trait Format: Sync {
    /// Whether the file is in this format, and for the right architecture.
    fn accepts(&self, file: &File) -> bool;

    /// What the section is for, or `None` if it is to be left out.
    fn role_of<'a>(&self, section: &Section<'a, '_>) -> Result<Option<Role<'a>>>;

    /// The offsets, after 0, at which the section can be cut into separate atoms.
    fn cuts(&self, section: &Section, role: Role) -> Result<Vec<u32>>;

    fn rule_of(&self, relocation: &Relocation) -> Option<Rule>;

    /// The symbol that an undefined one is another name for.
    fn alias_of(&self, _file: &File, _symbol: &Symbol) -> Option<SymbolIndex> {
        None
    }

    /// For the name of a slot that holds a symbol's address, the name of that symbol.
    fn content_of_slot<'a>(&self, _name: &'a str) -> Option<&'a str> {
        None
    }

    /// What a record for unwinding, which starts at `offset` in its section, refers to.
    fn describe_unwinding(&self, record: &Atom, offset: u32) -> UnwindingRecord;

    fn write(&self, image: Image) -> Result<Vec<u8>>;
}

/// Each offset is that of a field in the record.
#[derive(Default)]
struct UnwindingRecord {
    /// Refers to the function that the record describes.
    function: Option<u32>,
    /// Holds the distance back to a record that several share, whose offset comes second.
    shared: Option<(u32, u32)>,
}
