//! A nested cargo, which builds the runtime and the Python bridge with a profile of their own.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::Result;

pub struct Cargo {
    program: String,
    rustc: String,
    work_dir: PathBuf,
}

pub struct Runtime {
    /// The runtime merged with its dependencies by link-time optimisation.
    pub object: Vec<u8>,
    /// Has the few helpers, such as 128-bit division, that Rust keeps out of that merger.
    pub archive: Vec<u8>,
}

impl Cargo {
    pub fn new(work_dir: PathBuf) -> Result<Self> {
        let (program, rustc) = (env::var("CARGO")?, env::var("RUSTC")?);
        Ok(Self { program, rustc, work_dir: path::absolute(work_dir)? })
    }

    /// Whether Rust's standard library is installed for it.
    pub fn has_target(&self, triple: &str) -> bool {
        let question = ["--print", "target-libdir", "--target", triple];
        let answer = Command::new(&self.rustc).args(question).output();
        answer.is_ok_and(|it| Path::new(String::from_utf8_lossy(&it.stdout).trim()).is_dir())
    }

    pub fn runtime(&self, triple: &str) -> Result<Runtime> {
        // Cargo keeps a build for each set of features, so each needs an object of its own.
        let (features, name) = match is_portable(triple) {
            true => ("vertigo-runtime/portable-unix", "portable-runtime.o"),
            false => ("", "runtime.o"),
        };
        let object = self.output(triple, name);
        let mut emit = OsString::from("--emit=obj=");
        emit.push(&object);
        let mut cargo = self.command("vertigo-runtime-archive", features, triple);
        cargo.arg(emit);
        run(&mut cargo, "the runtime", triple)?;
        let archive = match triple.ends_with("msvc") {
            true => "vertigo_runtime_archive.lib",
            false => "libvertigo_runtime_archive.a",
        };
        Ok(Runtime { object: fs::read(object)?, archive: fs::read(self.output(triple, archive))? })
    }

    /// It is built with no Python, and finds Python's symbols when a program loads it.
    pub fn bridge(&self, triple: &str) -> Result<Vec<u8>> {
        let mut cargo = self.command("vertigo-python", "", triple);
        cargo.env("PYO3_NO_PYTHON", "1").env("PYO3_BUILD_EXTENSION_MODULE", "1");
        cargo.env_remove("PYO3_CONFIG_FILE").arg("-Cstrip=symbols");
        let file = if triple.contains("apple") {
            cargo.arg("-Clink-arg=-Wl,-undefined,dynamic_lookup");
            // A library holds its own name, which would otherwise be its path on this machine.
            cargo.arg("-Clink-arg=-Wl,-install_name,libvertigo_python.dylib");
            "libvertigo_python.dylib"
        } else if triple.contains("windows") {
            "vertigo_python.dll"
        } else {
            "libvertigo_python.so"
        };
        run(&mut cargo, "the Python bridge", triple)?;
        Ok(fs::read(self.output(triple, file))?)
    }

    fn output(&self, triple: &str, file: &str) -> PathBuf {
        self.work_dir.join(triple).join("runtime").join(file)
    }

    /// Further arguments are rustc's.
    fn command(&self, package: &str, features: &str, triple: &str) -> Command {
        let mut cargo = Command::new(&self.program);
        cargo
            .args(["rustc", "--locked", "--package", package, "--features", features])
            .args(["--profile", "runtime", "--target", triple, "--target-dir"])
            .arg(&self.work_dir)
            .arg("--");
        // Sharing a configured build directory would mean waiting for the outer cargo's lock on it.
        cargo.env("CARGO_BUILD_BUILD_DIR", &self.work_dir);
        // Executables must not inherit what is meant for the compiler: coverage, lints, a processor.
        // A run-time error follows the frame pointers to list the calls that led to it.
        // Only a wish to hide this machine's paths is passed on.
        let outer = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default();
        let mut flags = vec!["-Cforce-frame-pointers=yes"];
        flags.extend(outer.split('\x1f').filter(|it| it.starts_with("--remap-path-prefix=")));
        cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_INCREMENTAL", "0");
        cargo.env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
        cargo
    }
}

/// Whether it is a Linux that is to be treated as any other Unix.
pub fn is_portable(triple: &str) -> bool {
    env::var_os("CARGO_FEATURE_PORTABLE_UNIX").is_some() && triple.contains("linux")
}

fn run(cargo: &mut Command, product: &str, triple: &str) -> Result<()> {
    match cargo.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("building {product} for {triple} failed ({status})").into()),
        Err(error) => Err(format!("cannot run cargo to build {product}: {error}").into()),
    }
}
