//! The strings and faults that instructions refer to.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use vertigo_runtime::ErrorClass;

use super::{Const, FaultId, TextId};

/// A run-time error that generated code raises. The runtime fills the holes in its template.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fault {
    pub class: ErrorClass,
    pub template: String,
}

impl Fault {
    pub fn new(class: ErrorClass, template: impl Into<String>) -> Self {
        Self { class, template: template.into() }
    }
}

/// Each is stored once.
#[derive(Clone, Debug, Default)]
pub struct Constants {
    texts: IndexSet<String, FxBuildHasher>,
    faults: IndexSet<Fault, FxBuildHasher>,
    /// Whether the executable is to carry the Python bridge, as [`Const::Blob`].
    pub has_bridge: bool,
}

impl Constants {
    pub fn add_text(&mut self, text: impl Into<String>) -> Const {
        Const::Text(self.intern(text))
    }

    pub fn intern(&mut self, text: impl Into<String>) -> TextId {
        TextId::from_u32(self.texts.insert_full(text.into()).0 as u32)
    }

    pub fn add_fault(&mut self, fault: Fault) -> FaultId {
        FaultId::from_u32(self.faults.insert_full(fault).0 as u32)
    }

    /// In the order of their indices.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.texts.iter().map(String::as_str)
    }

    pub fn faults(&self) -> impl Iterator<Item = &Fault> {
        self.faults.iter()
    }

    pub fn text(&self, text: TextId) -> &str {
        &self.texts[text.as_u32() as usize]
    }

    pub fn fault(&self, fault: FaultId) -> &Fault {
        &self.faults[fault.as_u32() as usize]
    }
}
