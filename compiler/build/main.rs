//! Builds what the compiler carries for each target: the runtime and the Python bridge.
//!
//! | Variable | Meaning |
//! |---|---|
//! | `VERTIGO_TARGETS` | The targets to carry besides the host's, separated by commas, or `all`, which leaves out macOS. |
//! | `VERTIGO_RUNTIME_DIR` | Where to build them, so that several builds of the compiler share the work. |

mod cargo;
#[allow(dead_code, reason = "the compiler reads the rest")]
#[path = "../src/target/known.rs"]
mod known;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use crate::cargo::Cargo;
use crate::known::{KNOWN, Known};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// These can be carried too, so that their programs can be linked elsewhere, with `--linker`.
const MACS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];

fn main() -> ExitCode {
    for input in ["runtime", "Cargo.toml", "Cargo.lock"] {
        println!("cargo::rerun-if-changed={input}");
    }
    build_all().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn build_all() -> Result<()> {
    let (out_dir, own_triple) = (PathBuf::from(env::var("OUT_DIR")?), env::var("TARGET")?);
    let work_dir =
        setting("VERTIGO_RUNTIME_DIR").map_or_else(|| out_dir.join("target"), PathBuf::from);
    let cargo = Cargo::new(work_dir)?;
    let asked_for = setting("VERTIGO_TARGETS");
    // `cargo check` for another system has no linker for it, and needs no bridge.
    let needs_bridge = asked_for.is_some() || own_triple == env::var("HOST")?;

    if own_triple.contains("windows") {
        reserve_stack(&own_triple);
        // It is the one that the built-in linker gives each program.
        embed_manifest::embed_manifest_file("linker/src/pe/manifest.xml")?;
    }

    let host = Known::named(&own_triple);
    let built_in = host.filter(|_| !cargo::is_portable(&own_triple));
    let mut rows = vec![carry(&cargo, &out_dir, built_in, &own_triple, needs_bridge)?];
    let names = asked_for.iter().flat_map(|list| list.split(',')).map(str::trim);
    let (macs, names): (Vec<_>, Vec<_>) = names.partition(|name| MACS.contains(name));
    for other in KNOWN.iter().filter(|it| host.is_none_or(|host| host.triple != it.triple)) {
        if is_listed(other, &names)? {
            rows.push(carry(&cargo, &out_dir, Some(other), other.triple, true)?);
        }
    }
    for mac in MACS.into_iter().filter(|mac| macs.contains(mac) && *mac != own_triple) {
        rows.push(carry(&cargo, &out_dir, None, mac, true)?);
    }
    Ok(fs::write(out_dir.join("targets.rs"), format!("[{}]", rows.join(",\n")))?)
}

/// Gives the compiler's main thread the 8 MiB that it has on Linux, in place of 1 or 2.
fn reserve_stack(triple: &str) {
    let option = if triple.ends_with("msvc") { "/STACK:" } else { "-Wl,--stack," };
    println!("cargo::rustc-link-arg-bins={option}{}", 8 << 20);
}

fn setting(name: &str) -> Option<String> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).ok().filter(|value| !value.is_empty())
}

fn is_listed(target: &Known, names: &[&str]) -> Result<bool> {
    let mut is_listed = false;
    for &name in names.iter().filter(|name| !name.is_empty()) {
        let unknown = || format!("VERTIGO_TARGETS names `{name}`, which is not a target");
        is_listed |=
            name == "all" || Known::named(name).ok_or_else(unknown)?.triple == target.triple;
    }
    Ok(is_listed)
}

/// Builds one target's files, and gives the Rust expression for the `Target` that holds them.
fn carry(
    cargo: &Cargo,
    out_dir: &Path,
    known: Option<&Known>,
    rust_triple: &str,
    needs_bridge: bool,
) -> Result<String> {
    let mut choices = known.map_or(&[][..], |it| it.rust_triples).iter().copied();
    let runtime = cargo.runtime(choices.find(|it| cargo.has_target(it)).unwrap_or(rust_triple))?;
    let name = known.map_or(rust_triple, |it| it.triple);
    let included = |kind: &str, bytes: &[u8]| -> Result<String> {
        let path = out_dir.join(format!("{name}.{kind}"));
        fs::write(&path, bytes)?;
        Ok(format!("include_bytes!({path:?})"))
    };

    let prepared = known.map(|it| it.machine.prepare(&runtime.object, &runtime.archive, &["main"]));
    let prepared = prepared.transpose().map_err(|it| format!("cannot link for {name}: {it}"))?;
    let library = included("library", &prepared.unwrap_or_default())?;
    let has_outside_linker = known.is_none_or(|it| it.cross_compiler.is_some());
    let object = included("object", if has_outside_linker { &runtime.object } else { &[] })?;
    let bridge = match cargo.bridge(rust_triple) {
        Ok(bridge) => format!("Some({})", included("bridge", &bridge)?),
        Err(error) if needs_bridge => return Err(error),
        Err(error) => {
            println!("cargo::warning={error}, so this compiler cannot import Python modules");
            "None".to_owned()
        }
    };
    Ok(format!(
        "Target {{ name: {name:?}, library: {library}, object: {object}, bridge: {bridge} }}"
    ))
}
