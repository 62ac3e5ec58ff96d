//! Times the programs built for another target, under a runner such as Wine, against native ones.

use std::path::Path;
use std::process::Stdio;

use anyhow::{Result, ensure};

use crate::measure::{Bench, Invocation, Measurement};
use crate::program::Program;
use crate::table::{self, Table, geometric_mean};

pub struct Foreign<'a> {
    pub target: &'a str,
    pub runner: Invocation,
}

impl Foreign<'_> {
    pub fn table(&self, bench: &Bench, programs: &[Program]) -> Result<Table> {
        let headings = ["Program", "Native time", &format!("`{}` ÷ native", self.target)];
        let mut table = Table::new(headings.map(str::to_owned).into());
        let mut ratios = Vec::new();
        for program in programs {
            eprintln!("timing {} for {}", program.name, self.target);
            let both = [bench.build(&program.path)?, self.build(bench, &program.path)?];
            let [full, trivial] = [&program.size, &program.check]
                .map(|size| both.each_ref().map(|it| it.with([size])));
            if trivial[1].run(Stdio::null()).is_err() {
                table.notes.push(format!("{} is left out: it does not run there.", program.name));
                continue;
            }
            if bench.output_of(&full[0])? != bench.output_of(&full[1])? {
                table.notes.push(format!("{} prints something else on that target.", program.name));
            }
            // A run at the smallest size is all start-up: the runner's, and Python's if it has one.
            let times = bench.race(&[full, trivial].concat())?;
            let [native, foreign] = [0, 1].map(|it| times[it].seconds - times[it + 2].seconds);
            ensure!(native > 0.0 && foreign > 0.0, "{} is lost in its start-up", program.name);
            let time = table::time(Measurement { seconds: native, ..times[0] });
            table.rows.push(vec![program.name.clone(), time, table::ratio(Some(foreign / native))]);
            ratios.push(foreign / native);
        }
        table.add_means([geometric_mean(ratios.into_iter())].into_iter());
        Ok(table)
    }

    fn build(&self, bench: &Bench, source: &Path) -> Result<Invocation> {
        // Windows needs the extension, and other systems do not mind it.
        let executable = bench.scratch("foreign.exe");
        let build = bench.vertigo.with(["build", "--target", self.target, "-o"]);
        build.with([&executable, source]).run(Stdio::null())?;
        Ok(self.runner.with([executable]))
    }
}
