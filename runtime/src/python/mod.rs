//! The program's side of Python modules: finding Python, loading the bridge, and serving it.

mod crossing;
mod host;
mod loader;
mod locate;
mod services;
mod spawn;

pub use vertigo_python_interface::Slot;
use vertigo_python_interface::{Bridge, Visit};

use self::crossing::Loan;
pub(crate) use self::crossing::equal;
pub use self::host::Host;
use self::host::Visited;
use crate::{Result, Value, io, process};

/// The register that the program may have to print when a module changes it.
const OUTPUT_REGISTER: Slot = Slot::Register(0);

/// How a request ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Answer {
    /// No module has such an instruction, stack, interrupt or setting.
    Unknown,
    Served,
    /// It was served, and left a different value in the first register.
    ChangedOutput,
}

/// A running Python. A process may start only one.
#[derive(Clone, Copy)]
pub struct Python(&'static Bridge);

impl Python {
    /// `library` is the bridge's shared library, and `manifest` describes the program to it.
    pub fn start(library: &[u8], manifest: &str) -> Result<Self> {
        // Python ends the process itself if it cannot start.
        io::flush()?;
        let installation = locate::find()?;
        let start = loader::load(&installation, library)?;
        let settings = installation.settings.as_str();
        let bridge = start(&services::PROCESS, settings.into(), manifest.into());
        process::before_ending(bridge.finish);
        Ok(Self(bridge))
    }

    /// Serves the manifest's request of this index. An exception ends the program.
    #[inline]
    pub fn serve(self, host: &mut impl Host, request: usize, operand: &Value) -> Answer {
        let output = host.read(OUTPUT_REGISTER);
        let is_served = (self.0.serve)(
            request,
            &Loan::default().lend(operand.clone()),
            &mut Visit::new(&mut Visited::new(host, self.0)),
        );
        match is_served {
            false => Answer::Unknown,
            true if host.read(OUTPUT_REGISTER) == output => Answer::Served,
            true => Answer::ChangedOutput,
        }
    }
}
