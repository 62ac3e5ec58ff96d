//! Times each compiled program against interpreters of the same source, at its reduced size.

use anyhow::{Result, ensure};

use crate::measure::{Bench, Invocation};
use crate::program::Program;
use crate::table::{self, Table, geometric_mean};

/// An interpreter that misreads a program may never end, so its trial run is limited in
/// processor seconds and blocks of output.
const WITHIN_LIMITS: &str = "ulimit -t 10; ulimit -f 100000; ulimit -c 0; exec \"$@\" 2>/dev/null";

pub struct Interpreter {
    name: String,
    command: Invocation,
    is_built_in: bool,
}

/// `vertigo interpret`, and then these commands.
pub fn choose(bench: &Bench, commands: &[String]) -> Result<Vec<Interpreter>> {
    let (name, command) = ("vertigo interpret".to_owned(), bench.vertigo.with(["interpret"]));
    let mut interpreters = vec![Interpreter { name, command, is_built_in: true }];
    for text in commands {
        let command = Invocation::parse(text)?;
        interpreters.push(Interpreter { name: text.clone(), command, is_built_in: false });
    }
    Ok(interpreters)
}

impl Interpreter {
    /// Whether it prints what the executable does, first at the smallest size.
    fn can_run(&self, bench: &Bench, program: &Program, compiled: &Invocation) -> Result<bool> {
        let direct = self.command.with([&program.path]);
        let limited = Invocation::of("sh").with(["-c", WITHIN_LIMITS, "sh"]).with(&direct.0);
        for (command, size) in [(limited, &program.check), (direct, &program.reduced)] {
            let expected = bench.output_of(&compiled.with([size]))?;
            if bench.output_of(&command.with([size])).ok() != Some(expected) {
                ensure!(!self.is_built_in, "{} differs when it is interpreted", program.name);
                return Ok(false);
            }
        }
        Ok(true)
    }
}

pub fn table(bench: &Bench, programs: &[Program], interpreters: &[Interpreter]) -> Result<Table> {
    let mut headings = vec!["Program".to_owned(), "Time at reduced size".to_owned()];
    headings.extend(interpreters.iter().map(|it| format!("Speed-up over `{}`", it.name)));
    let mut table = Table::new(headings);

    let mut speed_ups: Vec<Vec<Option<f64>>> = Vec::new();
    for program in programs {
        eprintln!("timing {} against interpreters", program.name);
        let compiled = bench.build(&program.path)?;
        let mut rivals = Vec::new();
        for interpreter in interpreters {
            let command = interpreter.command.with([&program.path]).with([&program.reduced]);
            rivals.push(interpreter.can_run(bench, program, &compiled)?.then_some(command));
        }
        let (ours, theirs) = bench.race_against(compiled.with([&program.reduced]), &rivals)?;
        let row: Vec<_> = theirs.into_iter().map(|it| Some(it?.seconds / ours.seconds)).collect();
        let cells = [program.name.clone(), table::time(ours)].into_iter();
        table.rows.push(cells.chain(row.iter().copied().map(table::ratio)).collect());
        speed_ups.push(row);
    }

    let column = |index: usize| speed_ups.iter().map(move |row| row[index]);
    table.add_means((0..interpreters.len()).map(|index| geometric_mean(column(index).flatten())));
    for (index, interpreter) in interpreters.iter().enumerate() {
        let skipped = programs.iter().zip(column(index)).filter(|(_, it)| it.is_none());
        let names: Vec<_> = skipped.map(|(program, _)| program.name.as_str()).collect();
        if !names.is_empty() {
            let (name, names) = (&interpreter.name, names.join(", "));
            table.notes.push(format!("`{name}` fails, or prints something else, on: {names}."));
        }
    }
    Ok(table)
}
