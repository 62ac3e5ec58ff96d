//! The commands and their options.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;

use super::examples;
use crate::compile::{OptLevel, Settings};
use crate::link::Linking;
use crate::target::Target;

/// An ahead-of-time compiler for the Vertigo stack language
#[derive(Parser)]
#[command(name = "vertigo", bin_name = "vertigo", version, after_help = examples::OVERVIEW)]
#[command(override_usage = "vertigo <COMMAND>\n       vertigo [OPTIONS] <FILE> [ARG]...")]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program to an executable
    #[command(after_help = examples::BUILD)]
    Build(BuildOptions),
    /// Compile a program and run it, leaving nothing behind
    #[command(after_help = examples::RUN)]
    Run(RunOptions),
    /// Run a program without compiling it
    #[command(after_help = examples::INTERPRET)]
    Interpret {
        /// Show each instruction on standard error, with the stack that it finds
        #[arg(long)]
        trace: bool,
        #[command(flatten)]
        source: SourceOptions,
        #[command(flatten)]
        invocation: Invocation,
    },
    /// Run a program compiled and interpreted, and compare the results and the times
    #[command(after_help = examples::COMPARE)]
    Compare(CompareOptions),
    /// Report errors and warnings, and run nothing
    #[command(after_help = examples::CHECK)]
    Check {
        #[command(flatten)]
        source: SourceOptions,
        /// How to report errors and warnings
        #[arg(long, value_name = "FORMAT", default_value = "human")]
        message_format: MessageFormat,
        /// Programs, libraries, and folders to search for both
        #[arg(value_name = "FILE", required = true)]
        files: Vec<PathBuf>,
    },
    /// Lay out Vertigo files in the standard way
    #[command(after_help = examples::FMT)]
    Fmt(FormatOptions),
    /// Say what an instruction does, or what an error or a warning means
    #[command(after_help = examples::EXPLAIN)]
    Explain {
        /// An instruction in any letter case, an operation, a built-in register, an error or a warning
        #[arg(value_name = "NAME", required = true)]
        words: Vec<String>,
    },
    /// Serve an editor, by the Language Server Protocol
    #[command(after_help = examples::LSP)]
    Lsp {
        /// Use standard input and output, as it does anyway
        #[arg(long, overrides_with = "stdio")]
        stdio: bool,
        /// Ignored, since the server ends when the editor closes its input
        #[arg(long = "clientProcessId", value_name = "ID", overrides_with = "client_process_id")]
        client_process_id: Option<String>,
    },
    /// List the systems that this copy can build for
    Targets,
    /// Print a script with which a shell completes these commands
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub fn message_format(&self) -> MessageFormat {
        match *self {
            Self::Build(BuildOptions { message_format, .. })
            | Self::Check { message_format, .. } => message_format,
            _ => MessageFormat::Human,
        }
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
    /// With `--emit ir`, show the program as it is after this pass
    #[arg(long, value_name = "PASS")]
    pub after: Option<String>,
    /// The system to build for: linux-x64, linux-arm64, windows, or a triple [default: this one]
    #[arg(long, value_name = "TARGET")]
    pub target: Option<String>,
    /// Link in the C library too, so that the executable needs no shared library
    #[arg(long = "static")]
    pub is_static: bool,
    /// Also write the program's source files to FILE, as a rule for make or ninja
    #[arg(long, value_name = "FILE")]
    pub depfile: Option<PathBuf>,
    #[command(flatten)]
    pub code: CodeOptions,
    #[command(flatten)]
    pub source: SourceOptions,
    /// How to report errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    /// With the source, on standard error
    Human,
    /// One JSON object a line, on standard output
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Emit {
    /// An executable
    Exe,
    /// An object file, without the runtime
    Obj,
    /// The compiler's intermediate representation, after its passes
    Ir,
    /// The checks and calls that are left in each loop, and why
    Remarks,
    /// What Cranelift is given
    Clif,
    /// The machine code, as assembly
    Asm,
}

#[derive(Args)]
pub struct FormatOptions {
    /// Change nothing: name the files that would change, and end with status 1 if there are any
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub reading: ReadingOptions,
    /// Files, folders to search for them, or `-` for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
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
    /// The processors that must be able to run the program
    #[arg(long, default_value = "baseline")]
    cpu: Cpu,
    /// A C compiler to link with, in place of the built-in linker [default: $CC]
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandName)]
    linker: Option<OsString>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Cpu {
    /// Any of this architecture; on x86-64, any that has x86-64-v2
    Baseline,
    /// Those that have every feature of this one
    Native,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    #[value(name = "0")]
    Off,
    #[value(name = "2")]
    Full,
}

impl CodeOptions {
    pub fn settings(&self, target: &'static Target) -> Settings {
        let level = match self.level {
            Level::Off => OptLevel::O0,
            Level::Full => OptLevel::O2,
        };
        Settings {
            target,
            level,
            for_debugger: self.for_debugger,
            for_this_cpu: self.cpu == Cpu::Native,
        }
    }

    pub fn linking(&self, target: &'static Target) -> Linking<'_> {
        Linking {
            target,
            linker: self.linker.as_deref(),
            for_debugger: self.for_debugger,
            is_static: false,
        }
    }
}

#[derive(Args)]
pub struct ReadingOptions {
    /// Read the program in this dialect (for Vertigo: manual, v1 or upstream), whatever its text says
    #[arg(long)]
    pub dialect: Option<String>,
    /// Also look for libraries in DIR; may be repeated
    #[arg(short = 'L', value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub library_dirs: Vec<PathBuf>,
}

#[derive(Args)]
pub struct SourceOptions {
    #[command(flatten)]
    pub reading: ReadingOptions,
    /// Refuse a program that has warnings
    #[arg(long)]
    pub deny_warnings: bool,
}

impl SourceOptions {
    /// The words that give these options to another `vertigo`.
    pub fn to_words(&self) -> Vec<OsString> {
        let dialect = self.reading.dialect.iter().map(|name| format!("--dialect={name}").into());
        let folders = self.reading.library_dirs.iter().map(|folder| {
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
    #[arg(value_hint = ValueHint::FilePath)]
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
