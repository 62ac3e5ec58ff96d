//! What an executable may import. The lists are written down, not read from the machine that links,
//! so an executable asks for the same everywhere, and never for more than the oldest system has.

pub mod glibc;
pub mod windows;

pub struct System {
    exports: &'static [Exports],
    /// The version of every symbol, whatever the lists say.
    only_version: Option<&'static str>,
}

struct Exports {
    library: &'static str,
    /// Empty where symbols have no versions.
    version: &'static str,
    kind: Kind,
    /// Separated by white space.
    names: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Function,
    Data,
}

#[derive(Clone, Copy)]
pub struct SystemSymbol {
    pub name: &'static str,
    pub library: &'static str,
    pub version: &'static str,
    pub kind: Kind,
}

impl Exports {
    const fn functions(library: &'static str, version: &'static str, names: &'static str) -> Self {
        Self { library, version, kind: Kind::Function, names }
    }
}

impl System {
    pub fn symbols(&self) -> impl Iterator<Item = SystemSymbol> {
        self.exports.iter().flat_map(|&Exports { library, version, kind, names }| {
            let version = self.only_version.unwrap_or(version);
            names.split_ascii_whitespace().map(move |name| SystemSymbol {
                name,
                library,
                version,
                kind,
            })
        })
    }

    pub fn find(&self, name: &str) -> Option<SystemSymbol> {
        self.symbols().find(|symbol| symbol.name == name)
    }
}
