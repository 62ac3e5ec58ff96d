//! `vertigo compare`: runs a program two ways, one after the other, on the same input.

mod input;
mod outcome;
mod verdict;

use std::io;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use self::input::SharedInput;
use self::outcome::Outcome;
use super::arguments::{CompareOptions, RunOptions};
use super::build::{compile, with_executable};
use super::failure::Failure;
use super::load::load;
use super::{output, run};
use crate::compile::Artifact;

pub fn compare(options: &CompareOptions) -> Result<u8, Failure> {
    let RunOptions { code, source, invocation } = &options.run;
    let (other_name, mut other) = match &options.against {
        Some(command) => (command.as_str(), external_command(command)?),
        None => ("interpreted", interpreter_command(&options.run)?),
    };
    other.arg(invocation.file()).args(invocation.arguments());
    let object = compile(&load(invocation.file(), source)?, code, Artifact::Object)?;

    if !invocation.file().is_file() {
        let file = invocation.file().display();
        return Err(Failure::Trouble(format!("cannot read `{file}` twice; save it as a file")));
    }

    let input = SharedInput::default();
    let compiled = with_executable(&object, code.linking(), |path| {
        Running::start(&mut run::command(path, invocation)).map_err(|it| run::cannot_start(&it))
    })?;
    let compiled = compiled.finish("compiled", &input).map_err(|it| run::cannot_start(&it))?;
    let mut other = Running::start(&mut other)
        .and_then(|running| running.finish(other_name, &input))
        .map_err(|error| Failure::cannot("run", Path::new(other.get_program()), &error))?;
    if options.against.is_some() {
        other.take_error_from_stdout(invocation.file());
    }

    let (report, status) = match verdict::first_difference(&compiled, &other) {
        Some(difference) => (difference, 1),
        None => (verdict::agreement(&compiled, &other), 0),
    };
    output::write_stdout(report.as_bytes())?;
    Ok(status)
}

/// The command is split into words as a shell would, but no shell runs it.
fn external_command(text: &str) -> Result<Command, Failure> {
    let words = shlex::split(text).unwrap_or_default();
    let (program, arguments) = words.split_first().ok_or_else(|| {
        Failure::Usage("`--against` needs a command, with every quote closed".to_owned())
    })?;
    let mut command = Command::new(program);
    command.args(arguments);
    Ok(command)
}

fn interpreter_command(options: &RunOptions) -> Result<Command, Failure> {
    let this = std::env::current_exe()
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
        if let Some(stdin) = self.child.stdin.take() {
            input.feed(stdin);
        }
        let output = self.child.wait_with_output()?;
        Ok(Outcome::new(name, output, self.since.elapsed()))
    }
}
