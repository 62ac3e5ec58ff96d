//! The program's side of Python modules: finding Python, loading the bridge, and serving it.

mod crossing;
mod ctrl_c;
mod detour;
mod ending;
mod host;
mod loader;
mod locate;
mod services;

use alloc::vec::Vec;

pub use vertigo_python_interface::Slot;
use vertigo_python_interface::{Bridge, Visit};

use self::crossing::Loan;
pub(crate) use self::crossing::equal;
pub use self::host::Host;
use self::host::Visited;
use crate::io::Waiter;
use crate::{Result, Value, io};

/// The register that the program may have to print when a module changes it.
const OUTPUT_REGISTER: Slot = Slot::Register(0);

static WAITER: Waiter = Waiter {
    pause: |duration| detour::enter(|| (detour::bridge().pause)(duration.as_secs_f64())),
    await_input: || detour::enter(|| (detour::bridge().await_input)()),
};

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
    /// `command` is the program's name and then its arguments.
    pub fn start<'a>(
        library: &[u8],
        manifest: &str,
        command: impl Iterator<Item = &'a [u8]>,
    ) -> Result<Self> {
        // Python ends the process itself if it cannot start.
        io::flush()?;
        let command = Vec::from_iter(command).join(&0);
        detour::enter(|| {
            let settings = locate::load_python()?;
            let start = loader::load(library)?;
            let settings = settings.as_str().into();
            let bridge = start(&services::PROCESS, settings, manifest.into(), command[..].into());
            detour::connect(bridge);
            ending::prepare();
            io::wait_through(&WAITER);
            (bridge.share_signals)();
            Ok(Self(bridge))
        })
    }

    /// Ends the program if Ctrl-C has been pressed. An interpreter calls it between instructions.
    #[inline]
    pub fn heed_ctrl_c(self) {
        ctrl_c::end_if_due();
    }

    /// Serves the manifest's request of this index. An exception ends the program.
    #[inline]
    pub fn serve(self, host: &mut impl Host, request: usize, operand: &Value) -> Answer {
        let output = host.read(OUTPUT_REGISTER);
        let is_served = detour::enter(|| {
            (self.0.serve)(
                request,
                &Loan::default().lend(operand.clone()),
                &mut Visit::new(&mut Visited::new(host)),
            )
        });
        match is_served {
            false => Answer::Unknown,
            true if host.read(OUTPUT_REGISTER) == output => Answer::Served,
            true => Answer::ChangedOutput,
        }
    }
}
