//! `IO` on files, devices and the environment.

use std::fs;
use std::os::unix::process::ExitStatusExt;

use super::{agreed, agreed_with_twins, sandbox};
use crate::support::{Outcome, Sandbox};

pub const LOAD: &str = "IMPORT io / NEW s / s / IO LOAD s LIN0 / DUMP @";
/// Saves `LIN1` lines.
pub const SAVE: &str =
    "IMPORT io / IMPORT array / NEW s / ARRAY FILL s LIN1 \"new\" / IO SAVE s LIN0";
/// Appends a line of `LIN1` characters.
const APPEND: &str =
    "IMPORT io / IMPORT text / REG line / TEXT REPEAT line \"x\" LIN1 / IO APPEND LIN0 line";

#[test]
fn a_failure_has_its_class_and_names_the_path() {
    for (program, path, class, cause) in [
        (LOAD, "gone.txt", "FileNotFoundError", "no such file"),
        (SAVE, "gone/out.txt", "FileNotFoundError", "no such file"),
        (APPEND, "gone/out.txt", "FileNotFoundError", "no such file"),
        (LOAD, "folder", "OSError", "directory"),
        (SAVE, "folder", "OSError", "directory"),
        (APPEND, "folder", "OSError", "directory"),
        (SAVE, "/dev/full", "OSError", "no space"),
        (APPEND, "/dev/full", "OSError", "no space"),
    ] {
        let outcome =
            agreed(&sandbox(program).with("folder/file", ""), &format!("PROGRAM {path} 3"));
        outcome.assert_fails(1, &format!("STOP.\n {class}: "));
        outcome.assert_fails(1, &format!("'{path}': "));
        assert!(outcome.stderr.to_lowercase().contains(cause), "{outcome:?}");
    }
}

#[test]
fn a_write_that_finds_no_room_leaves_the_old_content_and_no_other_file() {
    for program in [SAVE, APPEND] {
        let sandbox = sandbox(program).with("data", "old\n");
        agreed(&sandbox, "ulimit -f 8; PROGRAM data 100000").assert_fails(1, " OSError: ");
        assert_eq!(sandbox.read("data"), "old\n");
        assert_eq!(sandbox.files(), ["data", "fast", "main.vtgo", "slow"]);
    }
}

#[test]
fn a_save_that_is_killed_leaves_the_old_file_or_the_whole_new_one() {
    const LINES: usize = 3_000_000;
    let sandbox = sandbox(SAVE);
    sandbox.run(&["build", "main.vtgo"]).success();
    let has_written = |process: u32| {
        let counts = fs::read_to_string(format!("/proc/{process}/io")).unwrap_or_default();
        counts.lines().any(|line| line.starts_with("wchar: ") && line != "wchar: 0")
    };
    for mut command in
        [sandbox.command(sandbox.path("main")), sandbox.vertigo(&["interpret", "main.vtgo"])]
    {
        command.args(["data", &LINES.to_string()]);
        // On a busy machine the program may finish first, which shows nothing.
        let was_killed = (0..20).any(|_| {
            fs::write(sandbox.path("data"), "old\n").unwrap();
            let mut child = command.spawn().unwrap();
            while child.try_wait().unwrap().is_none() && !has_written(child.id()) {}
            child.kill().unwrap();
            let status = child.wait().unwrap();
            let content = sandbox.read("data");
            assert!(content == "old\n" || content == "new\n".repeat(LINES), "{}", content.len());
            status.signal() == Some(libc::SIGKILL)
        });
        assert!(was_killed);
    }
}

#[test]
fn save_keeps_a_symbolic_link_and_the_permissions() {
    let script = "mkdir -p real; echo old >real/data; chmod 640 real/data; ln -sf real/data link
        PROGRAM link 2; readlink link; stat -c %a real/data; cat real/data; ls -A real";
    assert_eq!(agreed(&sandbox(SAVE), script).success(), "real/data\n640\nnew\nnew\ndata\n");
}

#[test]
fn standard_output_in_a_file_is_written_in_order_and_not_replaced() {
    let program = "IMPORT io / NEW s / s / PUSH 2 / IO WRITE \"1 \" / IO SAVE s \"/dev/stdout\" / \
                   IO WRITE \"3 \" / IO APPEND \"/dev/stdout\" 4 / IO WRITE \"5 \" / IO WARN 6";
    let script = "{ echo 0; PROGRAM; echo 7; } >out 2>&1; cat out";
    assert_eq!(agreed(&sandbox(program), script).success(), "0\n1 2\n3 4\n5 6\n7\n");
}

#[test]
fn every_way_of_saving_a_file_loads_alike() {
    let mut contents: Vec<Vec<u8>> = vec!["\u{feff}é€\r\n\n\u{feff}41".into()];
    for ending in ["\n", "\r\n", "\r"] {
        let text = format!("é€{ending}{ending}41{ending}");
        let marked = format!("\u{feff}{text}");
        contents.push(marked.encode_utf16().flat_map(u16::to_le_bytes).collect());
        contents.push(marked.encode_utf16().flat_map(u16::to_be_bytes).collect());
        contents.extend([text.into(), marked.into()]);
    }
    let add = |sandbox: Sandbox, (index, bytes)| sandbox.with(&format!("{index}.txt"), bytes);
    let sandbox = contents.iter().enumerate().fold(sandbox(LOAD), add);
    let output = agreed(&sandbox, "for file in *.txt; do PROGRAM $file; done").success();
    assert_eq!(output, "['é€', '', '41']\n".repeat(contents.len()));
}

#[test]
fn a_file_in_windows_1252_loads_with_one_warning_that_names_it() {
    let outcome =
        agreed(&sandbox(LOAD).with("old.txt", b"a\r\n\xe9\x80\r\n\xe9"), "PROGRAM old.txt");
    let stderr = "warning: line 2 of 'old.txt' is not UTF-8, and is read as Windows-1252\n";
    assert_eq!(
        outcome,
        Outcome { status: 0, stdout: "['a', 'é€', 'é']\n".into(), stderr: stderr.into() }
    );
}

#[test]
fn an_empty_file_has_no_lines_and_lone_crs_end_lines_if_they_outnumber_lfs() {
    let sandbox = sandbox(LOAD).with("0", "").with("1", "a\nb\rc\n").with("2", "a\rb\rc\n");
    let output = agreed_with_twins(&sandbox, "for name in 0 1 2; do PROGRAM $name; done");
    assert_eq!(output, "[]\n['a', 'b\\rc']\n['a', 'b', 'c']\n");
}

#[test]
fn an_empty_variable_is_not_an_unset_one() {
    let sandbox = sandbox("IMPORT io / NEW s / s / IO ENV & \"SETTING\" / DUMP @");
    let script = "unset SETTING; PROGRAM; SETTING= PROGRAM; SETTING=12 PROGRAM";
    assert_eq!(agreed(&sandbox, script).success(), "[None]\n['']\n['12']\n");
}
