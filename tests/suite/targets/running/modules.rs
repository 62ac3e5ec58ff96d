//! Python modules on Windows, beyond what the conformance cases show.

use std::fs;

use super::foreign::{Foreign, expect_output, windows_path, with_piped_input};
use crate::support::{HELLO, Outcome, Sandbox};

fn importing(module: &str) -> Sandbox {
    Sandbox::with_main("IMPORT m").with("m.py", module)
}

#[test]
fn python_has_room_below_a_million_calls() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let source = "IMPORT m\nMATH ADD LTM 1000000 0\nCALL down\nSUB down\nMATH MINUS LTM LTM 1\n\
                  CMP LTM 0\nJUMPGT deeper\nINT 2\nPOINT deeper\nCALL down\nENDSUB";
    let module = "import atexit\natexit.register(print, 'bye')\n\
                  def through_c(): return list(map(lambda _: through_c(), [0]))\n\
                  def dive():\n registers['LTM'] = 1000000\n try: through_c()\n \
                  except RecursionError: print('caught')\nidt[2] = dive";
    let outcome = Outcome::of(&mut wine.built(&Sandbox::with_main(source).with("m.py", module)));
    assert_eq!(outcome.stdout, "caught\nbye\n");
    outcome.assert_fails(1, "at line 10; STOP.\n RecursionError: ");
}

#[test]
fn arguments_streams_and_tracebacks_are_unicode() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let sandbox = importing("import sys\nprint(sys.argv[1:], input())\nraise KeyError('ж😀')");
    let mut run = wine.built(&sandbox);
    let outcome = with_piped_input(run.args(["é 😀", "ж"]), "日本\r\n".as_bytes());
    assert_eq!(outcome.stdout, "['é 😀', 'ж'] 日本\n", "{outcome:?}");
    outcome.assert_fails(1, "line 3, in <module>\n    raise KeyError('ж😀')\n");
}

#[test]
fn a_child_process_prints_after_what_came_before() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import os, subprocess, sys\nos.system('echo 1')\nprint(2)\n\
                  subprocess.run([sys.executable, '-c', 'print(3)'])";
    let sandbox = Sandbox::with_main(format!("{HELLO}IMPORT m")).with("m.py", module);
    assert_eq!(Outcome::of(&mut wine.built(&sandbox)).success(), "hello\n1\r\n2\n3\r\n");
}

#[test]
fn a_module_can_redirect_the_programs_output() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import os\nos.dup2(os.open('log', os.O_WRONLY | os.O_CREAT), 1)";
    let sandbox = Sandbox::with_main(format!("IMPORT m\n{HELLO}")).with("m.py", module);
    assert_eq!(Outcome::of(&mut wine.built(&sandbox)).success(), "");
    assert_eq!(sandbox.read("log"), "hello\n");
}

#[test]
fn a_closed_pipe_ends_a_printing_module_silently_and_loses_no_file() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let sandbox = importing("log = open('log', 'w')\nlog.write('kept')\nwhile True: print('more')");
    let mut child = wine.built(&sandbox).spawn().unwrap();
    expect_output(&mut child, "more\n");
    child.stdout = None;
    let Outcome { status, stderr, .. } = Outcome::of_child(child);
    assert_eq!((status, &*stderr), (wine.status_for(libc::SIGPIPE), ""));
    assert_eq!(sandbox.read("log"), "kept");
}

#[test]
fn a_pools_workers_run_the_files_that_are_built_in_and_not_the_module() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import helper, multiprocessing\ndef own(n): return n\n\
                  with multiprocessing.Pool(1) as pool:\n print(pool.map(helper.twice, [1, 2]))\n \
                  pool.map(own, [1])";
    let sandbox = importing(module).with("helper.py", "def twice(n): return 2 * n");
    let mut run = wine.built(&sandbox);
    fs::remove_file(sandbox.path("helper.py")).unwrap();
    let outcome = Outcome::of(&mut run);
    assert_eq!(outcome.stdout, "[2, 4]\n");
    outcome.assert_fails(1, "RuntimeError: cannot send own to a process that was not forked");
}

#[test]
fn the_bridge_is_kept_for_later_runs_and_replaced_if_it_has_changed() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let sandbox = importing("print('loaded')");
    Outcome::of(&mut wine.build_command(&sandbox, "main.vtgo")).success();
    fs::create_dir(sandbox.path("é")).unwrap();
    // Wine would not pass on a `TMP` of ours.
    let run = |folder: &str| {
        let mut shell = wine.command(&sandbox, "cmd");
        let folder = format!(r"{}\{folder}", windows_path(&sandbox.path("")));
        fs::write(sandbox.path("run.bat"), "@set \"TMP=%FOLDER%\"\r\n@main.exe\r\n").unwrap();
        Outcome::of(shell.args(["/c", "run.bat"]).env("FOLDER", folder))
    };
    assert_eq!(run("é").success(), "loaded\n");
    let kept = || fs::read_dir(sandbox.path("é")).unwrap().map(|it| it.unwrap().path());
    let bridge = kept().next().unwrap();
    let bytes = fs::read(&bridge).unwrap();
    fs::write(&bridge, "damaged").unwrap();
    assert_eq!(run("é").success(), "loaded\n");
    assert!(fs::read(&bridge).unwrap() == bytes && kept().eq([bridge]));
    run("absent").assert_fails(1, "ImportError: cannot load the Python bridge: cannot write `");
}
