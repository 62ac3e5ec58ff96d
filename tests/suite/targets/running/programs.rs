//! What a program asks of its system: a stack, a clock, files, pipes and arguments.

use std::io::Write;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::foreign::{EXECUTABLE, Foreign, expect_output};
use crate::support::{HELLO, Outcome, Sandbox, has_tool};

#[test]
fn a_million_calls_nest_and_endless_ones_are_listed_after_the_output() {
    let source = "REG left\nMATH ADD left LIN0 0\nCALL down\nCONCAT ODA \"back\" left\nCALL a\n\
                  SUB down\nMATH MINUS left left 1\nCMP left 0\nJUMPEQ bottom\nCALL down\n\
                  POINT bottom\nMATH ADD left left 1\nENDSUB\n\
                  SUB a\nCALL b\nENDSUB\nSUB b\nCALL a\nENDSUB";
    let sandbox = Sandbox::with_main(source);
    let expected = sandbox.run(&["interpret", "main.vtgo", "1000000"]);
    assert_eq!(expected.stdout, "back1000000\n");
    expected.assert_fails(1, "STOP.\n RecursionError: ");
    expected.assert_fails(1, "those 2 calls repeat 524286 more times");
    for foreign in Foreign::all() {
        for level in ["-O2", "-O0"] {
            Outcome::of(foreign.build_command(&sandbox, "main.vtgo").arg(level)).success();
            let outcome = Outcome::of(foreign.command(&sandbox, EXECUTABLE).arg("1000000"));
            assert_eq!(outcome, expected, "{} at {level}", foreign.triple);
        }
    }
}

#[test]
fn an_error_deep_in_the_runtime_lists_its_calls() {
    let source = "SUB inner\nMATH POW ODA LIN0 99999999999\nENDSUB\n\
                  SUB outer\nCALL inner\nCALL outer\nENDSUB\nCALL outer";
    let sandbox = Sandbox::with_main(source);
    let expected = sandbox.run(&["run", "main.vtgo", "7"]);
    expected.assert_fails(1, "main.vtgo:5\n  in `outer`, called from main.vtgo:8\n");
    for foreign in Foreign::all() {
        assert_eq!(Outcome::of(foreign.built(&sandbox).arg("7")), expected, "{}", foreign.triple);
    }
}

/// The wait starts after the clock does, so a slow machine cannot fail this.
#[test]
fn a_wait_is_never_short() {
    let sandbox = Sandbox::with_main(format!("IN \"?\"\nWAIT 30\n{HELLO}"));
    for foreign in Foreign::all() {
        let mut child = foreign.built(&sandbox).stdin(Stdio::piped()).spawn().unwrap();
        expect_output(&mut child, "?");
        let start = Instant::now();
        child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
        expect_output(&mut child, "hello\n");
        assert!(start.elapsed() >= Duration::from_millis(300), "{}", foreign.triple);
        Outcome::of_child(child).success();
    }
}

#[test]
fn each_dump_is_a_new_file_with_the_whole_log() {
    // So long a log passes through a temporary file.
    let source = "MATH ADD LTM 5000 0\nLOOP\nCMP \"é\" \"\"\nENDLOOP\nDUMP LOGS\nDUMP LOGS";
    let logs_in = |sandbox: Sandbox| {
        let names = sandbox.files().into_iter().filter(|name| name.ends_with(".vtd"));
        let without_time = |line: &str| match line.split_once('[').zip(line.split_once(']')) {
            Some(((before, _), (_, after))) => format!("{before}{after}"),
            None => line.to_owned(),
        };
        let log = |name: String| sandbox.read(&name).split('\n').map(without_time).collect();
        let mut logs: Vec<Vec<_>> = names.map(log).collect();
        logs.sort();
        logs
    };
    let native = Sandbox::with_main(source);
    native.run(&["main.vtgo"]).success();
    let expected = logs_in(native);
    assert!(expected.len() == 2 && expected[0].len() > 10_000);
    for foreign in Foreign::all() {
        let sandbox = Sandbox::with_main(source);
        Outcome::of(&mut foreign.built(&sandbox)).success();
        assert!(logs_in(sandbox) == expected, "{}", foreign.triple);
    }
}

#[test]
fn a_closed_pipe_ends_the_program_silently() {
    let sandbox = Sandbox::with_main(format!("POINT again\n{HELLO}JUMP again"));
    for foreign in Foreign::all() {
        let mut child = foreign.built(&sandbox).spawn().unwrap();
        expect_output(&mut child, "hello\n");
        child.stdout = None;
        let Outcome { status, stderr, .. } = Outcome::of_child(child);
        assert_eq!((status, &*stderr), (foreign.status_for(libc::SIGPIPE), ""));
    }
}

#[test]
fn a_full_disk_is_an_os_error() {
    let sandbox = Sandbox::with_main(HELLO);
    for foreign in Foreign::all() {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let outcome = Outcome::of(foreign.built(&sandbox).stdout(full));
        outcome.assert_fails(1, "STOP.\n OSError: ");
    }
}

#[test]
fn any_character_passes_through_arguments_paths_and_pipes() {
    let arguments = ["é ж 😀", r#"a\"b\\ "c\"#, "", "*"];
    let shown: String = (0..4).map(|index| format!("CONCAT ODA LIN{index} \"|\"\n")).collect();
    let source = format!("{shown}IN \"→\"\nCONCAT ODA IDA \"\"\nDUMP LOGS\nMATH DIV ODA 1 IDA");
    for foreign in Foreign::all() {
        let sandbox = Sandbox::new().with("é 日本/ж.vtgo", &source);
        Outcome::of(&mut foreign.build_command(&sandbox, "é 日本/ж.vtgo")).success();
        sandbox.shell("mv main.exe 'é 日本/ü 語.exe'").success();
        let mut run = foreign.command(&sandbox, "./ü 語.exe");
        run.args(arguments).current_dir(sandbox.path("é 日本")).stdin(Stdio::piped());
        let mut child = run.spawn().unwrap();
        expect_output(&mut child, &format!("{}|\n→", arguments.join("|\n")));
        child.stdin.as_mut().unwrap().write_all("ñ\u{1a}🙂\r\n".as_bytes()).unwrap();
        let outcome = Outcome::of_child(child);
        assert_eq!(outcome.stdout, "ñ\u{1a}🙂\n");
        outcome.assert_fails(1, "ж.vtgo at line 8; STOP.");
        assert!(sandbox.shell("cat é*/dump-*").success().contains("ж.vtgo LOG DUMP"));
    }
}

#[test]
fn random_numbers_differ_from_run_to_run_and_a_seed_gives_the_hosts() {
    let sandbox = Sandbox::new().with("main.mangle", "load w, in\nshuffle w");
    let word = b"abcdefghijklmnopqrstuvwxyz\n";
    let shuffled = |command: &mut _| Outcome::with_input(command, word).success();
    let expected = shuffled(sandbox.vertigo(&["main.mangle"]).env("VERTIGO_SEED", "7"));
    for foreign in Foreign::all() {
        Outcome::of(&mut foreign.build_command(&sandbox, "main.mangle")).success();
        let run = || foreign.command(&sandbox, EXECUTABLE);
        assert_eq!(shuffled(run().env("VERTIGO_SEED", "7")), expected);
        assert_ne!(shuffled(&mut run()), shuffled(&mut run()));
    }
}

#[test]
fn an_arm_executable_runs_when_it_is_static_or_for_a_debugger() {
    let Some(arm) = Foreign::arm().filter(|_| has_tool("aarch64-linux-gnu-gcc")) else { return };
    let sandbox = Sandbox::with_main("MATH POW ODA LIN0 0.25");
    for option in ["--static", "-g"] {
        Outcome::of(arm.build_command(&sandbox, "main.vtgo").arg(option)).success();
        assert_eq!(Outcome::of(arm.command(&sandbox, EXECUTABLE).arg("16")).success(), "2.0\n");
    }
}
