//! The Python modules that a program imports, and what its lines ask of them.

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::source::{FileId, Location, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RequestId(u32);
entity_impl!(RequestId, "request");

/// Empty in a program that imports no Python module.
#[derive(Debug, Default)]
pub struct Python {
    pub modules: Vec<Module>,
    /// The files beside the modules that those import, each with its dotted name.
    pub local_imports: Vec<(String, Module)>,
    /// The other files of those packages, each with its path.
    pub package_data: Vec<(String, Vec<u8>)>,
    pub omissions: Vec<Omission>,
    pub requests: PrimaryMap<RequestId, Request>,
    /// For handlers that evaluate them. A name is in lower case if the dialect ignores case.
    pub labels: Vec<(String, Location)>,
}

#[derive(Debug)]
pub struct Module {
    pub path: String,
    pub source: String,
}

/// A file or a folder that a module may need, and that is not built in.
#[derive(Debug)]
pub struct Omission {
    /// The operand of the `IMPORT` that leads to it.
    pub import: Span,
    pub path: String,
    pub reason: String,
}

/// What one line asks of the modules.
#[derive(Debug)]
pub struct Request {
    pub kind: RequestKind,
    pub file: FileId,
}

#[derive(Debug)]
pub enum RequestKind {
    /// The module of this index.
    Import(usize),
    Instruction(Vec<String>),
    Interrupt,
    Setting(String),
}
