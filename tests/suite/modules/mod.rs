//! The built-in modules, beyond what the conformance cases show.

mod messages;

// These need a shell, Linux's devices and limits, or Python.
#[cfg(target_os = "linux")]
mod appending;
#[cfg(target_os = "linux")]
mod executables;
#[cfg(target_os = "linux")]
mod files;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod paths;
#[cfg(target_os = "linux")]
mod replacing;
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

/// The output of such a script, which succeeds alike in all modes and with the Python twins.
#[cfg(target_os = "linux")]
#[track_caller]
fn agreed_with_twins(sandbox: &Sandbox, script: &str) -> String {
    use crate::support::{PYTHON, has_tool, in_repository};

    let output = agreed(sandbox, script).success();
    if has_tool(PYTHON) {
        let twins = in_repository("modules").display().to_string();
        sandbox.run(&["build", "main.vtgo", "-L", &twins, "-o", "twins"]).success();
        assert_eq!(sandbox.shell(&script.replace("PROGRAM", "./twins")).success(), output, "twins");
    }
    output
}
