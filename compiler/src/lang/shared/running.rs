//! What every interpreter does with the process.

use vertigo_runtime::fault::{Circumstances, expand};
use vertigo_runtime::process::{self, Site};
use vertigo_runtime::{Error, Value};

use crate::ir::Fault;
use crate::source::{Location, Sources};

/// Gives the process over to a program.
pub fn begin(sources: &Sources) {
    process::begin(sources.files().map(|file| sources.name(file).to_owned()).collect());
}

/// Makes this the line that an error names.
pub fn arrive_at(location: Location) {
    process::set_site(Site { file: location.file.as_u32(), line: location.line });
}

/// The error that generated code would raise for this fault and this value.
pub fn error(fault: Fault, value: Option<&Value>) -> Error {
    let circumstances = Circumstances { value: value.unwrap_or(&Value::None), stack: "", depth: 0 };
    expand(fault.class, &fault.template, circumstances)
}
