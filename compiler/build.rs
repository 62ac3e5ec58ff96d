//! Builds the two things that the compiler carries and puts into programs: the runtime, as one
//! object file, and the Python bridge, as a shared library.
//!
//! A nested cargo does it, because they need a profile of their own. Link-time optimisation merges
//! the runtime with its dependencies, and what is left to find is in libc, libm and libgcc.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    for input in ["runtime", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={input}");
    }
    let out_dir = PathBuf::from(from_cargo("OUT_DIR"));
    for (name, mut cargo) in [("runtime", runtime(&out_dir)), ("Python bridge", bridge(&out_dir))] {
        match cargo.status() {
            Ok(status) if status.success() => continue,
            Ok(status) => eprintln!("building the {name} failed ({status})"),
            Err(error) => eprintln!("cannot run cargo to build the {name}: {error}"),
        }
        return ExitCode::FAILURE;
    }
    let file = if is_for_apple() { "libvertigo_python.dylib" } else { "libvertigo_python.so" };
    let bridge = out_dir.join("target").join(from_cargo("TARGET")).join("runtime").join(file);
    println!("cargo::rustc-env=VERTIGO_PYTHON_BRIDGE={}", bridge.display());
    ExitCode::SUCCESS
}

fn runtime(out_dir: &Path) -> Command {
    let mut emit = OsString::from("--emit=obj=");
    emit.push(out_dir.join("runtime.o"));
    let mut cargo = build("vertigo-runtime-archive", out_dir);
    cargo.arg(emit);
    cargo
}

/// It is built with no Python, and finds Python's symbols when a program loads it.
fn bridge(out_dir: &Path) -> Command {
    let mut cargo = build("vertigo-python", out_dir);
    cargo.env("PYO3_NO_PYTHON", "1").env("PYO3_BUILD_EXTENSION_MODULE", "1");
    cargo.env_remove("PYO3_CONFIG_FILE").arg("-Cstrip=symbols");
    cargo.args(is_for_apple().then_some("-Clink-arg=-Wl,-undefined,dynamic_lookup"));
    cargo
}

fn is_for_apple() -> bool {
    from_cargo("CARGO_CFG_TARGET_VENDOR") == "apple"
}

/// Further arguments are rustc's.
fn build(package: &str, out_dir: &Path) -> Command {
    let mut cargo = Command::new(from_cargo("CARGO"));
    cargo
        .args(["rustc", "--locked", "--package", package])
        .args(["--profile", "runtime", "--target"])
        .arg(from_cargo("TARGET"))
        .arg("--target-dir")
        .arg(out_dir.join("target"))
        .arg("--");
    // Sharing a configured build directory would mean waiting for the outer cargo's lock on it.
    cargo.env("CARGO_BUILD_BUILD_DIR", out_dir.join("target"));
    // Executables must not inherit what is meant for the compiler: coverage, lints, a processor.
    // A run-time error follows the frame pointers to list the calls that led to it.
    cargo
        .env("CARGO_ENCODED_RUSTFLAGS", "-Cforce-frame-pointers=yes")
        .env("CARGO_INCREMENTAL", "0");
    cargo.env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
    cargo
}

fn from_cargo(variable: &str) -> OsString {
    env::var_os(variable).unwrap_or_else(|| panic!("cargo sets {variable} for build scripts"))
}
