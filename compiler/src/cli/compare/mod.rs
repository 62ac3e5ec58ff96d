//! `vertigo compare`: runs a program two ways, one after the other, on the same input.

mod input;
mod outcome;
mod verdict;
mod waits;

use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, mpsc};
use std::time::Instant;
use std::{env, io, thread};

use vertigo_runtime::seed;

use self::input::SharedInput;
use self::outcome::Outcome;
use self::waits::Waits;
use super::arguments::{CompareOptions, RunOptions};
use super::build::{executable, with_temporary};
use super::failure::{Failure, show};
use super::load::load;
use super::{output, run};
use crate::diagnostic::render_note;
use crate::platform;

const TRY_UPSTREAM: &str = "the program was compiled in the `manual` dialect; if the other command \
                            is the language's original interpreter, try `--dialect upstream`";

pub fn compare(options: &CompareOptions) -> Result<u8, Failure> {
    let RunOptions { code, source, invocation } = &options.run;
    let (other_name, mut other) = match &options.against {
        Some(command) => (command.as_str(), external_command(command)?),
        None => ("interpreted", interpreter_command(&options.run)?),
    };
    other.arg(invocation.file()).args(invocation.arguments());
    let loaded = load(invocation.file(), source)?;
    let executable = executable(&loaded, code)?;

    if !invocation.file().is_file() {
        let file = invocation.file().display();
        return Err(Failure::Trouble(format!("cannot read `{file}` twice; save it as a file")));
    }

    let input = SharedInput::default();
    let seeds = seeds();
    let (compiled, remains) = with_temporary(&executable, invocation.file(), |path| {
        let mut command = platform::command_as(path, invocation.file());
        command.args(invocation.arguments()).envs(seeds.clone());
        Running::start(&mut command).map_err(|it| run::cannot_start(&executable, &it))
    })?;
    let compiled =
        compiled.finish("compiled", &input).map_err(|it| run::cannot_start(&executable, &it))?;
    remains.delete();
    let mut other = Running::start(other.envs(seeds))
        .and_then(|running| running.finish(other_name, &input))
        .map_err(|error| Failure::cannot("run", Path::new(other.get_program()), &error))?;
    if options.against.is_some() {
        if platform::HAS_TEXT_MODE && other.stdout != compiled.stdout {
            other.drop_carriage_returns();
        }
        other.take_error_from_stdout(invocation.file());
    }

    let (report, status) = match verdict::first_difference(&compiled, &other) {
        Some(difference) => (difference, 1),
        None => (verdict::agreement(&compiled, &other), 0),
    };
    output::write_stdout(report.as_bytes())?;
    if status != 0 && options.against.is_some() && loaded.program.departs_from_upstream() {
        show(&render_note(TRY_UPSTREAM));
    }
    Ok(status)
}

/// The variables that give two runs the same random numbers, and Python's sets the same order.
fn seeds() -> [(&'static str, String); 2] {
    let seed = seed::to_share();
    // Python takes 32 bits, which any nine digits fit in.
    let last_digits = || seed[seed.len().saturating_sub(9)..].trim_start_matches('-').to_owned();
    let for_hashes = env::var("PYTHONHASHSEED").unwrap_or_else(|_| last_digits());
    [("VERTIGO_SEED", seed), ("PYTHONHASHSEED", for_hashes)]
}

/// The command is split into words by the system's rules, but no shell runs it.
fn external_command(text: &str) -> Result<Command, Failure> {
    let words = platform::split_words(text).unwrap_or_default();
    let (program, arguments) = words.split_first().ok_or_else(|| {
        Failure::Usage("`--against` needs a command, with every quote closed".to_owned())
    })?;
    let mut command = Command::new(program);
    command.args(arguments);
    if platform::HAS_TEXT_MODE && env::var_os("PYTHONUTF8").is_none() {
        command.env("PYTHONUTF8", "1");
    }
    Ok(command)
}

fn interpreter_command(options: &RunOptions) -> Result<Command, Failure> {
    let this = env::current_exe()
        .map_err(|error| Failure::cannot("find", Path::new("vertigo"), &error))?;
    let mut command = Command::new(this);
    command.arg("interpret").args(options.source.to_words()).arg("--");
    Ok(command)
}

struct Running {
    child: Child,
    since: Instant,
}

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        let since = Instant::now();
        let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        Ok(Self { child: piped.spawn()?, since })
    }

    fn finish(mut self, name: &str, input: &SharedInput) -> io::Result<Outcome> {
        let waits = Arc::new(Waits::default());
        if let Some(stdin) = self.child.stdin.take() {
            input.feed(stdin, waits.clone());
        }
        let (_running, is_running) = mpsc::channel();
        let (watcher, process) = (waits.clone(), self.child.id());
        thread::spawn(move || watcher.watch(process, &is_running));
        let output = self.child.wait_with_output()?;
        Ok(Outcome::new(name, output, self.since.elapsed().saturating_sub(waits.total())))
    }
}
