//! What differs for `vertigo.exe`: paths, files that are in use, and Python's line endings.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};

use crate::support::{HELLO, Outcome, PYTHON, Sandbox};

const SHOW: &str = "SUB show\nCONCAT ODA \"shown\" \"\"\nENDSUB";
const WAITS_FOR_INPUT: &str = "IN \"?\"\nCONCAT ODA IDA IDA";

/// Returns once the program has printed its prompt.
fn start_waiting(mut command: Command) -> Child {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn output_of(sandbox: &Sandbox, executable: &str) -> String {
    Outcome::of(&mut sandbox.command(sandbox.path(executable))).success()
}

#[test]
fn an_executable_gets_its_extension_and_needs_no_c_compiler() {
    let sandbox = Sandbox::new().with("é d/a.VTGO", HELLO);
    Outcome::of(sandbox.vertigo(&["build", r"é d\a.VTGO"]).env("CC", "absent")).success();
    sandbox.run(&["build", r"é d\a.VTGO", "-o", "b"]).success();
    assert_eq!(sandbox.files(), ["a.exe", "b.exe", "é d"]);
    assert_eq!(output_of(&sandbox, "a.exe"), "hello\n");
}

#[test]
fn a_running_executable_is_replaced_and_deleted_by_a_later_build() {
    let sandbox = Sandbox::with_main(WAITS_FOR_INPUT).with("next.vtgo", HELLO);
    sandbox.run(&["build", "main.vtgo"]).success();
    let mut running = start_waiting(sandbox.command(sandbox.path("main.exe")));
    sandbox.run(&["build", "next.vtgo", "-o", "main"]).success();
    assert_eq!(output_of(&sandbox, "main.exe"), "hello\n");
    running.stdin.as_mut().unwrap().write_all(b"x\n").unwrap();
    assert_eq!(Outcome::of_child(running).success(), "xx\n");
    sandbox.run(&["build", "main.vtgo"]).success();
    assert_eq!(sandbox.files(), ["main.exe", "main.vtgo", "next.vtgo"]);
}

#[test]
fn letter_case_does_not_make_another_file() {
    let sandbox =
        Sandbox::with_main("BRING tools.lib\nBRING TOOLS.LIB\nCALL show").with("tools.lib", SHOW);
    assert_eq!(sandbox.run(&["main.vtgo"]).success(), "shown\n");
    for output in ["MAIN.VTGO", "Tools.Lib", "tools.lib."] {
        sandbox.run(&["build", "main.vtgo", "-o", output]).assert_fails(1, "replace a source");
    }
    sandbox.run(&["build", "main.vtgo", "--depfile", "MAIN.EXE"]).assert_fails(2, "the same file");
}

#[test]
fn a_device_is_written_to_and_a_bad_name_gets_one_sentence() {
    let sandbox = Sandbox::with_main(HELLO).with("folder/file", "");
    let build = |output| sandbox.run(&["build", "main.vtgo", "-o", output]);
    build("NUL").success();
    build("folder").assert_says("cannot write `folder`: is a directory");
    build(r"absent\out").assert_says(r"cannot write `absent\out.exe`: no such file or directory");
    build("a?").assert_says("cannot write `a?.exe`: Windows does not allow that name");
    assert_eq!(sandbox.files(), ["folder", "main.vtgo"]);
}

#[test]
fn a_depfile_has_forward_slashes_and_plain_drives() {
    let sandbox = Sandbox::with_main("BRING far\nCALL show").with("x/y/far.vtgo", SHOW);
    let verbatim = sandbox.path("x/y").canonicalize().unwrap();
    let mut build = sandbox.vertigo(&["build", r".\main.vtgo", "--depfile", "list"]);
    let folders = format!("absent;{}", verbatim.display());
    Outcome::of(build.env("VERTIGO_PATH", folders)).success();
    let list = sandbox.read("list");
    let library = list.strip_prefix("main.exe: ./main.vtgo ").unwrap();
    assert!(library[1..].starts_with(":/") && library.ends_with("/x/y/far.vtgo:\n"), "{list}");
}

#[test]
fn run_passes_on_all_of_the_status_and_leaves_nothing_behind() {
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", "import os\nos._exit(70000)");
    assert_eq!(sandbox.run(&["main.vtgo"]).status, 70000);
    assert_eq!(sandbox.files(), ["m.py", "main.vtgo"]);
}

/// The program holds the other end of the pipe, which would otherwise never close.
#[test]
fn killing_run_kills_the_program() {
    let sandbox = Sandbox::with_main(WAITS_FOR_INPUT);
    let mut running = start_waiting(sandbox.vertigo(&["main.vtgo"]));
    let _open_input = running.stdin.take();
    running.kill().unwrap();
    assert_eq!(Outcome::of_child(running).stderr, "");
}

#[test]
fn compare_reads_pythons_output_and_keeps_a_commands_backslashes() {
    let script = "import sys\nprint('é2')\n\
                  print(f'File {sys.argv[1]} at line 2; STOP.\\n ZeroDivisionError: no')\nexit(1)";
    let sandbox = Sandbox::with_main("CONCAT ODA \"é\" 2\nMATH DIV ODA 1 0")
        .with("the other/new.py", script)
        .with("wrong.vtgo", HELLO);
    let against = format!(r#"{PYTHON} "the other\new.py""#);
    let report = sandbox.run(&["compare", "--against", &against, r".\main.vtgo"]).success();
    assert!(report.contains("4 bytes and end with status 1 (ZeroDivisionError"), "{report}");
    let report = sandbox.run(&["compare", "--against", &against, "wrong.vtgo"]).stdout;
    assert!(report.starts_with("The output differs on line 1."), "{report}");
    assert_eq!(sandbox.files(), ["main.vtgo", "the other", "wrong.vtgo"]);
}
