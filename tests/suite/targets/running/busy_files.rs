//! Files that another process has open on Windows, as an editor or a virus scanner may.

use super::foreign::{Foreign, windows_python};
use crate::support::{Outcome, Sandbox};

/// Builds `main.vtgo`, and gives the output of a Python script that runs it.
fn supervised(sandbox: Sandbox, script: &str) -> Option<String> {
    let (wine, python) = (Foreign::windows_with_python()?, windows_python()?);
    Outcome::of(&mut wine.build_command(&sandbox, "main.vtgo")).success();
    let start = "import _winapi, glob, os, subprocess, time";
    let sandbox = sandbox.with("supervisor.py", format!("{start}\n{script}"));
    let mut command = wine.command(&sandbox, python.join("python.exe"));
    Some(Outcome::of(command.arg("supervisor.py")).success().replace("\r\n", "\n"))
}

fn saving() -> Sandbox {
    let program = "IMPORT io\nNEW s\ns\nPUSH 1\nIO WARN \"saving\"\nIO SAVE s \"in/data\"\n\
                   IO APPEND \"in/data\" 2";
    Sandbox::with_main(program).with("in/data", "a longer old text\n")
}

#[test]
fn a_file_that_is_open_is_saved_in_place() {
    let script = "with open('in/data') as held:\n \
                  subprocess.run('main.exe', check=True, capture_output=True)\n \
                  print(held.read().split(), os.listdir('in'))";
    if let Some(output) = supervised(saving(), script) {
        assert_eq!(output, "['1', '2'] ['data']\n");
    }
}

#[test]
fn a_file_that_is_locked_for_a_moment_is_saved_after_that() {
    let script = "held = _winapi.CreateFile('in/data', _winapi.GENERIC_READ, 0, 0, 3, 0, 0)\n\
                  child = subprocess.Popen('main.exe', stderr=subprocess.PIPE)\n\
                  child.stderr.readline(); time.sleep(0.05); _winapi.CloseHandle(held)\n\
                  print(child.wait(), open('in/data').read().split(), os.listdir('in'))";
    if let Some(output) = supervised(saving(), script) {
        assert_eq!(output, "0 ['1', '2'] ['data']\n");
    }
}

#[test]
fn a_damaged_bridge_that_is_open_is_written_again() {
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", "print('ran')").with("in/data", "");
    let script = "os.environ['TMP'] = os.path.abspath('in')\n\
                  subprocess.run('main.exe', check=True)\n\
                  [bridge] = glob.glob('in/*.dll')\n\
                  with open(bridge, 'w') as file: file.write('damaged')\n\
                  with open(bridge): subprocess.run('main.exe', check=True)\n\
                  print(len(os.listdir('in')))";
    if let Some(output) = supervised(sandbox, script) {
        assert_eq!(output, "ran\nran\n2\n");
    }
}
