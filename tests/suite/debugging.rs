//! `-g` under real gdb, and the source lines in listings.

use crate::support::{Outcome, PYTHON_LIBRARY, Sandbox, needs};

const MAIN: &str = "\
BRING sums
REG total
NEW s
s
SUB outer
  CALL inner
  PUSH 5
  DROP
ENDSUB
MATH ADD total 0 0
MATH ADD LTM LIN0 0
LOOP
  CALL outer
ENDLOOP
MATH ADD ODA total 0
";

const LIBRARY: &str = "\
SUB inner
  MATH DIV & CLI LIN1
  POP IDA
  MATH ADD total total IDA
ENDSUB
";

fn sandbox() -> Sandbox {
    Sandbox::with_main(MAIN).with("sums.vtgo", LIBRARY)
}

/// What gdb prints for these commands, at each level of optimisation.
fn sessions(commands: &[&str]) -> [String; 2] {
    sessions_in(&sandbox(), commands)
}

fn sessions_in(sandbox: &Sandbox, commands: &[&str]) -> [String; 2] {
    ["-O0", "-O2"].map(|level| {
        sandbox.run(&["build", "-g", level, "main.vtgo"]).success();
        let mut gdb = sandbox.command("timeout");
        gdb.args(["--signal=KILL", "60", "gdb"]);
        gdb.args(["-nx", "-batch", "-ex", "set startup-with-shell off"])
            .env_remove("DEBUGINFOD_URLS");
        gdb.args(commands.iter().flat_map(|command| ["-ex", command]));
        Outcome::of(gdb.arg("./main")).stdout
    })
}

/// The numbers of the source lines that gdb stopped at.
fn stops(session: &str) -> Vec<u32> {
    session.lines().filter_map(|line| line.split_once('\t')?.0.parse().ok()).collect()
}

/// Each frame that has a source line, as `name () at file:line`.
fn frames(session: &str) -> Vec<&str> {
    let frames = session.lines().filter(|line| line.starts_with('#') && line.contains(".vtgo:"));
    frames.map(|line| line.split_once(" in ").map_or(line[2..].trim(), |it| it.1)).collect()
}

#[test]
fn a_backtrace_names_subroutines_and_their_lines() {
    needs!("gdb");
    for session in sessions(&["break sums.vtgo:4", "run 2 1", "backtrace"]) {
        let expected =
            ["inner () at sums.vtgo:4", "outer () at main.vtgo:6", "main () at main.vtgo:13"];
        assert_eq!(frames(&session), expected, "{session}");
    }
}

#[test]
fn a_backtrace_leads_out_of_the_runtime() {
    needs!("gdb");
    for session in sessions(&["catch syscall exit_group", "run 2 0", "backtrace"]) {
        assert_eq!(frames(&session).first(), Some(&"inner () at sums.vtgo:2"), "{session}");
    }
}

#[test]
fn a_backtrace_ends_cleanly_in_a_program_that_recurses_and_imports_python() {
    needs!("gdb", PYTHON_LIBRARY);
    let source =
        "IMPORT m\nSUB f\nWAIT 0\nCMP LIN0 0\nJUMPEQ end\nCALL f\nPOINT end\nENDSUB\nCALL f";
    let sandbox = Sandbox::with_main(source).with("m.py", "");
    for session in sessions_in(&sandbox, &["break main.vtgo:3", "run 0", "backtrace"]) {
        assert_eq!(
            frames(&session),
            ["f () at main.vtgo:3", "main () at main.vtgo:9"],
            "{session}"
        );
        assert!(!session.contains("??"), "{session}");
    }
}

#[test]
fn stepping_visits_every_line_that_runs() {
    needs!("gdb");
    let commands = [&["break main.vtgo:13", "run 1 1"][..], &["step"; 8]].concat();
    for session in sessions(&commands) {
        assert_eq!(stops(&session), [13, 6, 2, 3, 4, 7, 8, 14, 15], "{session}");
    }
}

#[test]
fn a_breakpoint_is_hit_in_every_version_of_a_loop() {
    needs!("gdb");
    for passes in ["3", "3.5"] {
        let run = format!("run {passes} 1");
        for session in sessions(&["break main.vtgo:13", "ignore 1 9", &run, "info breakpoints"]) {
            assert!(session.contains("already hit 3 times"), "{session}");
        }
    }
}

#[test]
fn a_build_for_a_debugger_behaves_as_any_other() {
    let sandbox = sandbox();
    for divisor in ["2", "0"] {
        let plain = sandbox.run(&["run", "main.vtgo", "3", divisor]);
        assert_eq!(sandbox.run(&["run", "-g", "main.vtgo", "3", divisor]), plain);
    }
}

#[test]
fn listings_show_source_lines() {
    let kinds: &[_] = if cfg!(target_arch = "x86_64") { &["ir", "asm"] } else { &["ir"] };
    for kind in kinds {
        let listing = sandbox().run(&["build", "main.vtgo", "--emit", kind]).success();
        assert!(listing.contains("; 4: MATH ADD total total IDA\n"), "{listing}");
        assert!(!listing.contains("(bad)"), "{listing}");
    }
}
