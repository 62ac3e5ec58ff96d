//! Each pass is shown to do its work, on a small Vertigo program.

mod machine;
mod sizes;
mod snapshots;

use std::path::Path;

use super::Observer;
use crate::ir::{Goals, Listing, Program, Variable, any};
use crate::lang::Language;
use crate::source::Sources;

/// `source` has a `/` between its lines.
fn lower(source: &str) -> (Program, Sources) {
    let (path, mut sources) = (Path::new("test.vtgo"), Sources::default());
    let lines: Vec<_> = source.split('/').map(str::trim).collect();
    let main = sources.add(path, lines.join("\n").as_bytes()).unwrap();
    (Language::of_file(path).unwrap().program(main, &mut sources).lower(), sources)
}

/// The program's text form before and after each run of the pass.
fn runs_of(pass: &str, source: &str) -> Vec<[String; 2]> {
    let (mut program, sources) = lower(source);
    let for_debugger = matches!(pass, "mark_lines" | "merge_regions");
    program.goals = Goals { optimises: true, for_debugger, ..Goals::default() };
    let mut recorder = Recorder { sources: &sources, listings: Vec::new() };
    super::run(program, &mut recorder);
    let runs = recorder.listings.windows(2).filter(|pair| pair[1].0 == pass);
    runs.map(|pair| [pair[0].1.clone(), pair[1].1.clone()]).collect()
}

struct Recorder<'a> {
    sources: &'a Sources,
    listings: Vec<(&'static str, String)>,
}

impl Observer for Recorder<'_> {
    fn after<V: Variable>(&mut self, pass: &'static str, program: &any::Program<V>) {
        self.listings.push((pass, Listing { program, sources: self.sources }.to_string()));
    }
}
