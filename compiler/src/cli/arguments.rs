//! The commands and their options.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::{Args, Parser, Subcommand};

/// An ahead-of-time compiler for the Vertigo stack language
#[derive(Parser)]
#[command(name = "vertigo", version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program without compiling it
    Interpret {
        #[command(flatten)]
        source: SourceOptions,
        #[command(flatten)]
        invocation: Invocation,
    },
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
    pub fn from_arguments(words: Vec<OsString>) -> Self {
        CommandLine::parse_from(words).command
    }
}

#[derive(Args)]
pub struct SourceOptions {
    /// Read the program as manual, v1 or upstream, whatever its text says
    #[arg(long)]
    pub dialect: Option<String>,
    /// Also look for libraries in DIR; may be repeated
    #[arg(short = 'L', value_name = "DIR")]
    pub library_dirs: Vec<PathBuf>,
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
