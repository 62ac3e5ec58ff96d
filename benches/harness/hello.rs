//! The fixed costs, which hello world shows: an executable's size, and the wait for it.

use std::fs;
use std::process::Stdio;

use anyhow::{Result, ensure};

use crate::measure::{Bench, Invocation};
use crate::table::{self, Table};

const IN_C: &str = "#include <stdio.h>\nint main(void) { puts(\"Hello, world!\"); }\n";

/// A run is so short that many more steady the result at little cost.
const RUNS_PER_ROUND: u32 = 10;

pub fn table(bench: &Bench) -> Result<Table> {
    eprintln!("timing hello world");
    let (source, c_source) = (bench.hello_world()?, bench.scratch("hello.c"));
    fs::write(&c_source, IN_C)?;
    let gcc = Invocation::of("gcc").with(["-O2", "-o"]).with([bench.scratch("twin"), c_source]);
    let gcc = gcc.run(Stdio::null()).is_ok().then_some(gcc);
    let [run, interpret] = ["run", "interpret"].map(|it| bench.vertigo.with([it]).with([&source]));
    ensure!(bench.output_of(&run)? == bench.output_of(&interpret)?, "hello world differs");

    let headings = ["Hello world", "Time", "Against", "Its time", "Ratio"];
    let mut table = Table::new(headings.map(str::to_owned).into());
    for (name, ours, other_name, other) in [
        ("`vertigo build`", bench.build_command(&source), "`gcc -O2`", gcc),
        ("`vertigo run`", run, "`vertigo interpret`", Some(interpret)),
    ] {
        let Some(other) = other else {
            table.notes.push(format!("{name} is left out: {other_name} does not work here."));
            continue;
        };
        let times = bench.race_for(bench.rounds * RUNS_PER_ROUND, &[ours, other])?;
        table.rows.push(vec![
            name.to_owned(),
            table::time(times[0]),
            other_name.to_owned(),
            table::time(times[1]),
            table::ratio(Some(times[0].seconds / times[1].seconds)),
        ]);
    }
    let bytes = fs::metadata(&bench.build(&source)?.0[0])?.len();
    table.notes.push(format!("Its executable is {:.0} KB ({bytes} bytes).", bytes as f64 / 1e3));
    Ok(table)
}
