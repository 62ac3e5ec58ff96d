//! `run` stands in for its program, and both it and `compare` keep the executable while it is needed.

use std::io::Read;
use std::process::{Child, Stdio};

use crate::support::{HELLO, IS_LIKE_MACOS, Outcome, PYTHON_LIBRARY, Sandbox, needs, send_signal};

/// Starts `main.vtgo`, and waits until it has printed a character.
fn start(sandbox: &Sandbox) -> Child {
    let mut child = sandbox.vertigo(&["main.vtgo"]).stdin(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_signal_for_run_ends_the_program_and_nothing_is_left() {
    for (name, number) in [("TERM", libc::SIGTERM), ("HUP", libc::SIGHUP), ("KILL", libc::SIGKILL)]
    {
        let sandbox = Sandbox::with_main("IN \"?\"");
        let mut child = start(&sandbox);
        // A program that outlived `run` would hold its output open, and wait for this.
        let _input = child.stdin.take();
        assert_eq!(sandbox.files().len(), 1 + usize::from(IS_LIKE_MACOS));
        send_signal(name, child.id());
        assert_eq!(Outcome::of_child(child).status, -number);
        assert_eq!(sandbox.files(), ["main.vtgo"]);
    }
}

#[test]
fn run_lasts_while_a_module_handles_ctrl_c() {
    needs!(PYTHON_LIBRARY);
    let module = "import time\ntry:\n print('?', end='', flush=True)\n while True: time.sleep(0.01)\n\
                  except KeyboardInterrupt: print('handled')";
    let sandbox = Sandbox::with_main(format!("IMPORT m\n{HELLO}")).with("m.py", module);
    let child = start(&sandbox);
    send_signal("INT", child.id());
    assert_eq!(Outcome::of_child(child).success(), "handled\nhello\n");
}

#[test]
fn the_program_has_no_child_that_it_did_not_start() {
    needs!(PYTHON_LIBRARY);
    let module =
        "import os\ntry: os.waitpid(-1, os.WNOHANG)\nexcept ChildProcessError: print('none')";
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", module);
    assert_eq!(sandbox.run(&["main.vtgo"]).success(), "none\n");
}

#[test]
fn where_the_system_needs_it_the_executable_is_there_until_the_program_ends() {
    needs!(PYTHON_LIBRARY);
    let module = "import glob, os\nfolder = glob.escape(os.environ['TMPDIR'])\n\
                  print(len(glob.glob(folder + '/vertigo-*/main.vtgo')))";
    // `IN` holds the program until `compare` has done all that it does at the start.
    let sandbox = Sandbox::with_main("IN\nIMPORT m").with("m.py", module);
    let against = format!("--against=sh -c 'echo {}'", u8::from(IS_LIKE_MACOS));
    let run = |words: &[&str]| Outcome::with_input(&mut sandbox.vertigo(words), b"\n").success();
    assert_eq!(run(&["main.vtgo"]), format!("{}\n", u8::from(IS_LIKE_MACOS)));
    assert!(run(&["compare", &against, "main.vtgo"]).starts_with("Both print the same"));
    assert_eq!(sandbox.files(), ["m.py", "main.vtgo"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_loader_is_named_with_the_cure() {
    needs!("cc");
    let linker = "--linker=cc -Wl,--dynamic-linker=/nowhere/ld.so";
    for command in ["run", "compare"] {
        let outcome = Sandbox::with_main(HELLO).run(&[command, linker, "main.vtgo"]);
        outcome.assert_fails(1, "needs the loader `/nowhere/ld.so`");
        outcome.assert_fails(1, "`--linker cc`");
    }
}
