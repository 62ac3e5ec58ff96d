//! Builds the runtime into the one object file that the compiler carries and links with programs.
//!
//! A nested cargo does it, because the runtime needs a profile of its own. Link-time optimisation
//! merges it with its dependencies, and what is left to find is in libc, libm and libgcc.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    for input in
        ["runtime/src", "runtime/archive", "runtime/Cargo.toml", "Cargo.toml", "Cargo.lock"]
    {
        println!("cargo::rerun-if-changed={input}");
    }
    match build_runtime().status() {
        Ok(status) if status.success() => return ExitCode::SUCCESS,
        Ok(status) => eprintln!("building the runtime failed ({status})"),
        Err(error) => eprintln!("cannot run cargo to build the runtime: {error}"),
    }
    ExitCode::FAILURE
}

fn build_runtime() -> Command {
    let out_dir = PathBuf::from(from_cargo("OUT_DIR"));
    let mut emit = OsString::from("obj=");
    emit.push(out_dir.join("runtime.o"));
    let mut cargo = Command::new(from_cargo("CARGO"));
    cargo
        .args(["rustc", "--locked", "--package", "vertigo-runtime-archive"])
        .args(["--profile", "runtime", "--target"])
        .arg(from_cargo("TARGET"))
        .arg("--target-dir")
        .arg(out_dir.join("target"))
        .args(["--", "--emit"])
        .arg(emit);
    // Sharing a configured build directory would mean waiting for the outer cargo's lock on it.
    cargo.env("CARGO_BUILD_BUILD_DIR", out_dir.join("target"));
    // Executables must not inherit what is meant for the compiler: coverage, lints, a processor.
    cargo.env("CARGO_ENCODED_RUSTFLAGS", "").env("CARGO_INCREMENTAL", "0");
    cargo.env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
    cargo
}

fn from_cargo(variable: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| panic!("cargo sets {variable} for build scripts"))
}
