//! The built-in modules, beyond what the conformance cases show.

mod messages;

// These need a shell, Linux's devices and limits, or Python.
#[cfg(target_os = "linux")]
mod executables;
#[cfg(target_os = "linux")]
mod files;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod with_python;

use crate::support::Sandbox;

/// Programs are written here with ` / ` between their lines.
fn sandbox(program: &str) -> Sandbox {
    Sandbox::with_main(program.replace(" / ", "\n"))
}

/// The outcome on which all modes agree, of a script in which `PROGRAM` runs `main.vtgo`.
#[cfg(target_os = "linux")]
#[track_caller]
fn agreed(sandbox: &Sandbox, script: &str) -> crate::support::Outcome {
    let [optimised, unoptimised, interpreted] = sandbox.shell_in_every_mode("main.vtgo", script);
    assert_eq!([&optimised, &unoptimised], [&interpreted; 2]);
    interpreted
}
