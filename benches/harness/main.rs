//! Times the programs in `benches/programs` against their twins and against interpreters, or
//! times the compiler on huge programs. Tables go to standard output, as Markdown.

mod build_times;
mod chart;
mod editor;
mod foreign;
mod hello;
mod interpreters;
mod measure;
mod program;
mod scaling;
mod siblings;
mod table;
mod twins;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;

use crate::foreign::Foreign;
use crate::measure::{Bench, Invocation};
use crate::program::Program;

#[derive(Parser)]
#[command(bin_name = "cargo bench --", about = "Times what vertigo makes, and vertigo itself.")]
struct Options {
    /// Times only the programs whose names contain one of these
    names: Vec<String>,
    /// Takes the best time of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Also times `COMMAND FILE SIZE`; may be repeated
    #[arg(long, value_name = "COMMAND")]
    interpreter: Vec<String>,
    /// Draws the times as an SVG bar chart
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Times the compiler on hello world, and on very long or deep programs instead
    #[arg(long, conflicts_with_all = ["interpreter", "chart"])]
    build_times: bool,
    /// Times the language server's answer to a keystroke instead
    #[arg(long, conflicts_with_all = ["interpreter", "chart", "build_times", "scaling", "siblings", "target"])]
    editor: bool,
    /// Times tables, files and strings at two sizes instead
    #[arg(long, conflicts_with_all = ["interpreter", "chart", "build_times", "siblings", "target"])]
    scaling: bool,
    /// Times the Vortex, Rotawheel and Mangle programs instead
    #[arg(long, conflicts_with_all = ["interpreter", "chart", "build_times"])]
    siblings: bool,
    /// Also times `COMMAND FILE` on the programs with that extension; may be repeated
    #[arg(long, value_name = "EXTENSION=COMMAND", requires = "siblings")]
    peer: Vec<String>,
    /// Times the programs built for this target against their native builds instead
    #[arg(long, requires = "runner")]
    #[arg(conflicts_with_all = ["interpreter", "chart", "build_times", "siblings"])]
    target: Option<String>,
    /// What runs that target's executables, such as `wine`
    #[arg(long, value_name = "COMMAND", requires = "target")]
    runner: Option<String>,
    /// The compiler to measure
    #[arg(long, value_name = "FILE", default_value = env!("CARGO_BIN_EXE_vertigo"))]
    #[arg(hide_default_value = true)]
    vertigo: PathBuf,
    /// `cargo bench` passes this, and `cargo test --all-targets` does not.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    fn wants(&self, name: &str) -> bool {
        self.names.is_empty() || self.names.iter().any(|part| name.contains(part))
    }
}

fn main() -> Result<()> {
    let options = Options::parse();
    if !options.bench {
        return Ok(());
    }
    let bench = Bench::new(options.vertigo.clone(), options.rounds)?;
    if options.build_times {
        println!("{}", hello::table(&bench)?);
        if options.names != ["hello"] {
            print!("{}", build_times::table(&bench, |name| options.wants(name))?);
        }
        return Ok(());
    }
    if options.editor {
        print!("{}", editor::table(&bench, |name| options.wants(name))?);
        return Ok(());
    }
    if options.scaling {
        print!("{}", scaling::table(&bench, |name| options.wants(name))?);
        return Ok(());
    }
    if options.siblings {
        print!("{}", siblings::table(&bench, &options.peer, |name| options.wants(name))?);
        return Ok(());
    }

    let programs = Program::find(|name| options.wants(name))?;
    if let Some((target, runner)) = options.target.as_ref().zip(options.runner.as_ref()) {
        let foreign = Foreign { target, runner: Invocation::parse(runner)? };
        print!("{}", foreign.table(&bench, &programs)?);
        return Ok(());
    }
    let interpreters = interpreters::choose(&bench, &options.interpreter)?;
    let results = twins::Results::measure(&bench, &programs)?;
    println!("{}", results.table());
    if let Some(path) = &options.chart {
        let drawing = format!("{}\n", chart::draw(&results)?);
        fs::write(path, drawing).with_context(|| format!("cannot write {}", path.display()))?;
    }
    print!("{}", interpreters::table(&bench, &programs, &interpreters)?);
    if options.names.is_empty() {
        print!("\n{}", hello::table(&bench)?);
    }
    Ok(())
}
