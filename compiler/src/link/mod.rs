//! Makes an executable from a program's object file and the runtime.
//!
//! The built-in linker, `vertigo-linker`, does it unless the user names another, or asks for what
//! only a C compiler can give.

mod outside;

use std::ffi::{OsStr, OsString};
use std::{env, error, fmt};

use vertigo_runtime::abi::ENTRY_SYMBOL;

use self::outside::{Outside, OutsideError};
use crate::target::Target;

#[derive(Clone, Copy)]
pub struct Linking<'a> {
    pub target: &'static Target,
    /// An outside linker. It takes the place of `$CC`.
    pub linker: Option<&'a OsStr>,
    pub for_debugger: bool,
    pub is_static: bool,
}

#[derive(Debug)]
pub enum LinkError {
    BuiltIn(vertigo_linker::Error),
    Outside(OutsideError),
    NoOutsideLinker { target: &'static str },
}

pub fn link(object: &[u8], linking: Linking) -> Result<Vec<u8>, LinkError> {
    let Linking { target, is_static, .. } = linking;
    // `$CC` is a compiler for the host, and so says nothing of other targets.
    let from_environment = env::var_os("CC").filter(|it| target.is_host() && !is_blank(it));
    let named = linking.linker.map(OsStr::to_owned).or(from_environment);
    let outside = |default: &str| {
        let is_named = named.is_some();
        let command = named.clone().filter(|it| !is_blank(it)).unwrap_or_else(|| default.into());
        Outside { command, is_named, linking }.link(object).map_err(LinkError::Outside)
    };
    let Some(known) = target.known() else { return outside("cc") };
    match known.cross_compiler {
        Some(other) if named.is_some() || is_static => {
            outside(if target.is_host() { "cc" } else { other })
        }
        None if linking.linker.is_some() => Err(LinkError::NoOutsideLinker { target: target.name }),
        _ => known.machine.link(object, target.library, ENTRY_SYMBOL).map_err(LinkError::BuiltIn),
    }
}

fn is_blank(command: &OsString) -> bool {
    command.as_encoded_bytes().trim_ascii().is_empty()
}

impl fmt::Display for LinkError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BuiltIn(cause) => write!(out, "cannot link: {cause}"),
            Self::Outside(cause) => cause.fmt(out),
            Self::NoOutsideLinker { target } => {
                write!(
                    out,
                    "only the built-in linker can link for `{target}`; leave out `--linker`"
                )
            }
        }
    }
}

impl error::Error for LinkError {}

#[cfg(test)]
mod tests {
    use vertigo_runtime::abi::Routine;

    use super::*;
    use crate::compile::{self, Artifact, OptLevel, Settings};
    use crate::lang::Language;
    use crate::source::Sources;

    /// Taking a routine for the entry point makes the linker find it, and all that it needs.
    #[test]
    fn every_routine_can_be_linked_for_every_target() {
        let (path, mut sources) = (std::path::Path::new("empty.vtgo"), Sources::default());
        let main = sources.add(path, b"").unwrap();
        let program = Language::of_file(path).unwrap().program(main, &mut sources);
        for target in Target::carried() {
            let Some(known) = target.known() else { continue };
            let settings =
                Settings { target, level: OptLevel::O0, for_debugger: false, for_this_cpu: false };
            let object = compile::compile(program.lower(), &sources, settings, Artifact::Object);
            let object = object.unwrap();
            for routine in Routine::ALL {
                let linked = known.machine.link(&object, target.library, routine.symbol());
                assert_eq!(linked.err(), None, "{routine:?} for {}", target.name);
            }
        }
    }
}
