//! Follows a page of the docs from top to bottom, in a folder that starts with the examples.
//!
//! - A block whose heading has a second word, as in `vertigo first.vtgo`, is saved as that file.
//! - In a `console` block, each line after `$ ` is run, and must print the lines that follow it.
//! - A `vertigo` command in the prose that names a program is run, and must succeed.
//! - An `sh` block has what takes Rust to run, so its lines must be those of a script in `.ci`.

use std::fs;

use crate::support::{Outcome, PYTHON_LIBRARY, Sandbox, has_tool, in_repository};

#[test]
fn the_readme() {
    follow("README.md");
}

#[test]
fn the_tutorial() {
    follow("docs/tutorial.md");
}

#[test]
fn the_pages_on_tools() {
    for page in ["command-line", "debugging", "from-python", "input", "shipping", "warnings"] {
        follow(&format!("docs/{page}.md"));
    }
}

#[test]
fn the_page_on_python() {
    if has_tool(PYTHON_LIBRARY) {
        follow("docs/python.md");
    }
}

fn follow(page: &str) {
    let sandbox = Sandbox::new();
    Outcome::of(sandbox.command("cp").arg("-R").arg(in_repository("examples")).arg(".")).success();
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let mut commands = 0;
    for (index, part) in text.split("```").enumerate() {
        let (heading, body) = part.split_once('\n').unwrap_or_default();
        match heading.split(' ').collect::<Vec<_>>()[..] {
            _ if index % 2 == 0 => commands += follow_prose(&sandbox, part),
            [_, file] => fs::write(sandbox.path(file), body).unwrap(),
            ["console"] => commands += follow_session(&sandbox, body),
            ["sh"] => body.lines().for_each(|line| check_setup(&sandbox, line)),
            _ => {}
        }
    }
    assert!(commands > 0, "{page} has no commands");
}

/// Standard error is merged into the output, as on a terminal.
fn run(sandbox: &Sandbox, command: &str) -> Outcome {
    sandbox.shell(&format!("PATH=\"${{0%/*}}:$PATH\"; exec 2>&1; {command}"))
}

#[track_caller]
fn assert_succeeds(sandbox: &Sandbox, command: &str) {
    let outcome = run(sandbox, command);
    assert_eq!(outcome.status, 0, "{command}: {}", outcome.stdout);
}

fn follow_prose(sandbox: &Sandbox, prose: &str) -> usize {
    let quoted = prose.split('`').skip(1).step_by(2);
    let commands = quoted.filter(|it| it.starts_with("vertigo ") && it.contains(".vtgo"));
    commands.map(|command| assert_succeeds(sandbox, command)).count()
}

fn follow_session(sandbox: &Sandbox, session: &str) -> usize {
    let exchange = |text: &str| {
        let (command, output) = text.split_once('\n').unwrap_or((text, ""));
        assert_eq!(run(sandbox, command).stdout.trim_end(), output.trim_end(), "{command}");
    };
    session.strip_prefix("$ ").unwrap().split("\n$ ").map(exchange).count()
}

fn check_setup(sandbox: &Sandbox, line: &str) {
    if let Some(arguments) = line.strip_prefix("cargo run --release -- ") {
        return assert_succeeds(sandbox, &format!("vertigo {arguments}"));
    }
    let script = |name| fs::read_to_string(in_repository(name)).unwrap();
    let scripts = [".ci/run", ".ci/try-installs"].map(script).concat();
    let is_run = |text: &str| text.contains(line) || text.replace(" --locked", "").contains(line);
    assert!(is_run(&scripts), "no script runs {line}");
}
