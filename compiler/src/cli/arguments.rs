//! The commands and their options.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::compile::{OptLevel, Settings};

const EXAMPLES: &str = "\
Examples:
  vertigo primes.vtgo 100                 Compile and run, with one argument
  vertigo build primes.vtgo               Write the executable ./primes
  vertigo build primes.vtgo --emit asm    Print the machine code
  vertigo check *.vtgo                    Report errors, and run nothing
  vertigo compare --dialect upstream --against 'python3 vertigo.py' old.vtgo
                                          Compare with the Python interpreter";

/// An ahead-of-time compiler for the Vertigo stack language
#[derive(Parser)]
#[command(name = "vertigo", bin_name = "vertigo", version, after_help = EXAMPLES)]
#[command(override_usage = "vertigo <COMMAND>\n       vertigo [OPTIONS] <FILE> [ARG]...")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program to an executable
    Build(BuildOptions),
    /// Compile a program and run it, leaving nothing behind
    Run(RunOptions),
    /// Run a program without compiling it
    Interpret {
        #[command(flatten)]
        source: SourceOptions,
        #[command(flatten)]
        invocation: Invocation,
    },
    /// Run a program compiled and interpreted, and compare the results and the times
    Compare(CompareOptions),
    /// Report errors and warnings, and run nothing
    Check {
        #[command(flatten)]
        source: SourceOptions,
        /// The programs
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
}

impl Command {
    /// Exits with status 2 if the command line is wrong.
    pub fn from_arguments(mut words: Vec<OsString>) -> Self {
        if words.get(1).is_some_and(|word| implies_run(word)) {
            words.insert(1, "run".into());
        }
        CommandLine::parse_from(words).command
    }
}

/// Whether the first word is a file or an option of `run`. A mistyped command is neither, and is
/// left for clap to correct.
fn implies_run(word: &OsStr) -> bool {
    let text = word.to_string_lossy();
    match &*text {
        "help" | "-h" | "--help" | "-V" | "--version" => false,
        _ if Command::has_subcommand(&text) => false,
        _ => text.starts_with('-') || text.contains(['.', '/']) || Path::new(word).is_file(),
    }
}

#[derive(Args)]
pub struct BuildOptions {
    /// The program
    pub file: PathBuf,
    /// Where to write [default: FILE's stem, or standard output for text]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// What to write
    #[arg(long, value_name = "KIND", default_value = "exe")]
    pub emit: Emit,
    #[command(flatten)]
    pub code: CodeOptions,
    #[command(flatten)]
    pub source: SourceOptions,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// An executable
    Exe,
    /// An object file, without the runtime
    Obj,
    /// The compiler's intermediate representation, after its passes
    Ir,
    /// What Cranelift is given
    Clif,
    /// The machine code, as assembly
    Asm,
}

#[derive(Args)]
pub struct RunOptions {
    #[command(flatten)]
    pub code: CodeOptions,
    #[command(flatten)]
    pub source: SourceOptions,
    #[command(flatten)]
    pub invocation: Invocation,
}

#[derive(Args)]
pub struct CompareOptions {
    /// Compare with `COMMAND FILE ARG...` in place of the built-in interpreter
    #[arg(long, value_name = "COMMAND")]
    pub against: Option<String>,
    #[command(flatten)]
    pub run: RunOptions,
}

#[derive(Args)]
pub struct CodeOptions {
    /// How much to optimise
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", overrides_with = "level")]
    level: Level,
    /// Let debuggers and profilers see every line and subroutine
    #[arg(short = 'g')]
    for_debugger: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    #[value(name = "0")]
    Off,
    #[value(name = "2")]
    Full,
}

impl CodeOptions {
    pub fn settings(&self) -> Settings {
        let level = match self.level {
            Level::Off => OptLevel::O0,
            Level::Full => OptLevel::O2,
        };
        Settings { level, for_debugger: self.for_debugger }
    }
}

#[derive(Args)]
pub struct SourceOptions {
    /// Read the program in this dialect (manual, v1 or upstream), whatever its text says
    #[arg(long)]
    pub dialect: Option<String>,
    /// Also look for libraries in DIR; may be repeated
    #[arg(short = 'L', value_name = "DIR")]
    pub library_dirs: Vec<PathBuf>,
}

impl SourceOptions {
    /// The words that give these options to another `vertigo`.
    pub fn to_words(&self) -> Vec<OsString> {
        let dialect = self.dialect.iter().map(|name| format!("--dialect={name}").into());
        let folders = self.library_dirs.iter().map(|folder| {
            [OsStr::new("-L="), folder.as_os_str()].into_iter().collect::<OsString>()
        });
        dialect.chain(folders).collect()
    }
}

/// One list for clap, since only then is every word after the file the program's own.
#[derive(Args)]
pub struct Invocation {
    /// The program, then its arguments
    #[arg(value_names = ["FILE", "ARG"], num_args = 1.., required = true, trailing_var_arg = true)]
    words: Vec<OsString>,
}

impl Invocation {
    pub fn file(&self) -> &Path {
        Path::new(&self.words[0])
    }

    pub fn arguments(&self) -> &[OsString] {
        &self.words[1..]
    }
}
