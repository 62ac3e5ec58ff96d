//! Wine's console, which a program reads and writes in UTF-16.

use super::foreign::{ENDED_BY_CTRL_C, Foreign, windows_python};
use super::terminal::Terminal;
use crate::support::{Outcome, Sandbox};

/// Shows each answer and its length.
const ECHO: &str = "REG n\nPOINT again\nIN \"→?\"\nSTRLEN n IDA\nCONCAT IDA IDA \"=\"\n\
                    CONCAT ODA IDA n\nJUMP again";

/// With no module, and with one, since Python then does the waiting.
fn for_each_terminal(source: &str, check: impl Fn(Terminal)) {
    for (wine, import) in [(Foreign::windows(), ""), (Foreign::windows_with_python(), "IMPORT m")] {
        let Some(wine) = wine else { continue };
        let sandbox = Sandbox::with_main(format!("{import}\n{source}")).with("m.py", "");
        check(Terminal::start(wine.built(&sandbox)));
    }
}

#[test]
fn lines_are_typed_edited_and_shown_until_ctrl_z() {
    for_each_terminal(ECHO, |mut terminal| {
        for (keys, answer) in [("éж€\r", "éж€=3"), ("ñx\x7fü\r", "ñü=2"), ("\r", "=0")]
        {
            terminal.expect("→?");
            terminal.press(keys);
            terminal.expect(answer);
        }
        terminal.expect("→?");
        terminal.press("\x1a\r");
        terminal.expect("EOFError");
        assert_eq!(terminal.status(), Some(1));
    });
}

#[test]
fn ctrl_c_at_a_prompt_is_not_the_end_of_the_input() {
    for_each_terminal(ECHO, |mut terminal| {
        terminal.expect("→?");
        terminal.press("ab");
        terminal.expect("b");
        terminal.press("\x03");
        assert_eq!(terminal.status(), Some(ENDED_BY_CTRL_C));
    });
}

#[test]
fn each_line_is_shown_at_once_and_ctrl_c_ends_a_loop() {
    for_each_terminal("CONCAT ODA \"é\" \"ж\"\nPOINT spin\nJUMP spin", |mut terminal| {
        terminal.expect("éж");
        terminal.press("\x03");
        assert_eq!(terminal.status(), Some(ENDED_BY_CTRL_C));
    });
}

#[test]
fn a_module_shares_the_console() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import sys\nprint(input('→?')[::-1] + str(sys.stdout.isatty()))\n1 / 0  # ж€";
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", module);
    let mut terminal = Terminal::start(wine.built(&sandbox));
    terminal.expect("→?");
    terminal.press("éж\r");
    terminal.expect("жéTrue");
    terminal.expect("ж€");
    assert_eq!(terminal.status(), Some(1));
}

#[test]
fn ctrl_c_at_a_prompt_shuts_python_down() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import atexit\natexit.register(print, 'farewell')";
    let sandbox = Sandbox::with_main("IMPORT m\nIN \"→?\"").with("m.py", module);
    for half_a_line in ["", "x"] {
        let mut terminal = Terminal::start(wine.built(&sandbox));
        terminal.expect("→?");
        terminal.press(half_a_line);
        terminal.expect(half_a_line);
        terminal.press("\x03");
        terminal.expect("farewell");
        assert_eq!(terminal.status(), Some(ENDED_BY_CTRL_C));
    }
}

/// Wine keeps the mode, though it does not act on it.
#[test]
fn escape_sequences_are_turned_on() {
    let Some(wine) = Foreign::windows_with_python() else { return };
    let module = "import ctypes, msvcrt\nmode = ctypes.c_ulong()\n\
                  handle = ctypes.c_void_p(msvcrt.get_osfhandle(1))\n\
                  ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(mode))\n\
                  print(f'escapes={mode.value & 4}')";
    let sandbox = Sandbox::with_main("IMPORT m").with("m.py", module);
    let mut terminal = Terminal::start(wine.built(&sandbox));
    terminal.expect("escapes=4");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn a_pipe_is_read_in_the_consoles_code_page_and_a_file_is_not() {
    let (Some(wine), Some(python)) = (Foreign::windows_with_python(), windows_python()) else {
        return;
    };
    let script = "import ctypes, subprocess\nctypes.windll.kernel32.SetConsoleOutputCP(866)\n\
                  subprocess.run('main.exe', input=b'\\xa6\\r\\n')\n\
                  subprocess.run('main.exe', stdin=open('byte'))";
    let sandbox = Sandbox::with_main("IN\nCONCAT ODA \"got:\" IDA").with("byte", b"\xa6");
    Outcome::of(&mut wine.build_command(&sandbox, "main.vtgo")).success();
    let mut command = wine.command(&sandbox, python.join("python.exe"));
    command.args(["-c", script]);
    let mut terminal = Terminal::start(command);
    ["866", "got:ж", "Windows-1252", "got:¦"].into_iter().for_each(|it| terminal.expect(it));
    assert_eq!(terminal.status(), Some(0));
}
