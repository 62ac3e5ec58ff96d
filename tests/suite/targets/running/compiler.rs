//! The language server and the formatter in `vertigo.exe`, which `VERTIGO_TEST_WINDOWS_COMPILER` names.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

use object::read::pe::PeFile64;
use serde_json::json;

use super::foreign::{Foreign, windows_path, with_piped_input};
use crate::lsp::editor::{Editor, NOTHING, escaped};
use crate::support::{Outcome, Sandbox, skip};
use crate::targets::executables::assert_has_manifest;

const MAIN: &str = "Café 漢/main.vtgo";
const CLOSED: &str = "Café 漢/closed.vtgo";
const LIBRARY: &str = "Café 漢/libs/words.vtgo";
const PROGRAM: &str = "BRING words\r\nNEW s\r\ns\r\nPUSH  \"😀\"\r\nCALL twice\r\n";
const WORDS: &str = "twice:\r\n  DUP\r\n";

const UNTIDY: &str = "LOOP\r\npush  \"é\"\r\nENDLOOP\r\n";
const TIDY: &str = "LOOP\r\n  PUSH \"é\"\r\nENDLOOP\r\n";

struct Compiler {
    wine: Foreign,
    executable: PathBuf,
}

impl Compiler {
    fn find() -> Option<Self> {
        let Some(executable) = env::var_os("VERTIGO_TEST_WINDOWS_COMPILER") else {
            skip("VERTIGO_TEST_WINDOWS_COMPILER, the path of a vertigo.exe");
            return None;
        };
        Some(Self { wine: Foreign::wine()?, executable: std::path::absolute(executable).unwrap() })
    }

    fn command(&self, sandbox: &Sandbox, words: &[&str]) -> Command {
        let mut command = self.wine.command(sandbox, &self.executable);
        command.args(words);
        command
    }

    /// `drive` is how the client spells `Z:`.
    fn editor<'s>(&self, sandbox: &'s Sandbox, drive: &str) -> Editor<'s> {
        let folder = format!("file:///{drive}{}", escaped(&windows_path(&sandbox.path(""))[2..]));
        let mut command = self.command(sandbox, &["lsp", "--stdio"]);
        let mut editor = Editor::of(&mut command, sandbox, json!({ "rootUri": folder }));
        editor.folder = folder;
        editor
    }
}

fn project() -> Sandbox {
    Sandbox::new().with(MAIN, PROGRAM).with(CLOSED, PROGRAM).with(LIBRARY, WORDS)
}

#[test]
fn the_server_works_however_the_drive_is_spelt() {
    let Some(compiler) = Compiler::find() else { return };
    let sandbox = project();
    for drive in ["z%3A", "Z:", "z:"] {
        let mut editor = compiler.editor(&sandbox, drive);
        editor.open_saved(MAIN);
        assert_eq!(editor.faults(MAIN), NOTHING);
        assert_eq!(editor.hints(MAIN)[&5], "s[2] str str");
        assert_eq!(editor.formatted(MAIN), PROGRAM.replace("  ", " "));
        assert_eq!(editor.places("definition", MAIN, "‸twice"), [format!("{LIBRARY}:1:twice")]);

        editor.open_saved(LIBRARY);
        let renamed = [(MAIN, PROGRAM), (CLOSED, PROGRAM), (LIBRARY, WORDS)]
            .map(|(name, text)| (name.to_owned(), text.replace("twice", "double")));
        assert_eq!(editor.rename(LIBRARY, "‸twice", "double"), Ok(renamed.into()));
        editor.replace(LIBRARY, "twice", "other");
        assert_eq!(editor.faults(MAIN), ["5:twice NameError"]);
        editor.server.request("shutdown", json!(null)).unwrap();
        editor.server.notify("exit", json!(null));
        assert_eq!(editor.server.status(), 0);
    }
}

#[test]
fn a_library_is_one_file_in_any_letter_case() {
    let Some(compiler) = Compiler::find() else { return };
    // The first library is on the disk, and the second and its folder are not.
    for sandbox in [project(), Sandbox::new().with(MAIN, PROGRAM)] {
        let mut editor = compiler.editor(&sandbox, "z%3A");
        let library = editor.uri("CAFÉ 漢/Libs/WORDS.vtgo").replace("z%3A", "Z:");
        editor.open_saved(MAIN);
        editor.open(&library, "; Unsaved.\r\ntwice:\r\n  DUPP\r\n");
        assert_eq!(editor.faults(&library), ["3:DUPP SyntaxError"]);
        assert_eq!(editor.places("definition", MAIN, "‸twice"), [format!("{library}:2:twice")]);
    }
}

#[test]
fn a_document_with_no_file_is_served() {
    let Some(compiler) = Compiler::find() else { return };
    let sandbox = project();
    let mut editor = compiler.editor(&sandbox, "Z:");
    for name in ["untitled:Untitled-1", "file:///c%3A/no%20such/a.vtgo", "file:///C:/b.vtgo"] {
        editor.open(name, "POINT a\r\nJUMP a\r\nJUMP b\r\n");
        assert_eq!(editor.faults(name), ["3:b LookupError"]);
        assert_eq!(editor.places("definition", name, "JUMP ‸a"), [format!("{name}:1:a")]);
    }
}

#[test]
fn fmt_takes_backslashes_and_keeps_crlf() {
    let Some(compiler) = Compiler::find() else { return };
    let names = ["é x/one.vtgo", "é x/deep/two.VTGO"];
    let sandbox = names.iter().fold(Sandbox::new(), |it, name| it.with(name, UNTIDY));
    let fmt = |words: &[&str]| Outcome::of(compiler.command(&sandbox, &["fmt"]).args(words));
    let texts = || names.map(|name| sandbox.read(name));

    let checked = fmt(&["--check", "é x\\"]);
    let report = checked.stdout + &checked.stderr;
    assert!(
        checked.status == 1 && report.contains("one.vtgo") && report.contains("two.VTGO"),
        "{report}"
    );
    assert_eq!(texts(), [UNTIDY, UNTIDY]);
    assert_eq!(fmt(&[".\\é x\\one.vtgo"]).status, 0);
    assert_eq!(texts(), [TIDY, UNTIDY]);
    assert_eq!(fmt(&[&windows_path(&sandbox.path("é x"))]).status, 0);
    assert_eq!(texts(), [TIDY, TIDY]);
    assert_eq!(fmt(&["--check", "é x"]).status, 0);

    let piped = with_piped_input(&mut compiler.command(&sandbox, &["fmt", "-"]), UNTIDY.as_bytes());
    assert_eq!(piped.success(), TIDY);
}

#[test]
fn check_and_fmt_expand_wildcards() {
    let Some(compiler) = Compiler::find() else { return };
    let names = ["a [1]/one.vtgo", "a [1]/TWO.VTGO", "a [1]/three.txt"];
    let sandbox = names.iter().fold(Sandbox::new(), |it, name| it.with(name, "dump\n"));
    let run = |words: &[&str]| Outcome::of(&mut compiler.command(&sandbox, words));
    run(&["check", r"a [1]\*.vtgo", "*/on?.vtgo"]).success();
    run(&["fmt", r"a [1]\*.vtgo"]).success();
    assert_eq!(names.map(|it| sandbox.read(it)), ["DUMP\n", "DUMP\n", "dump\n"]);
    run(&["check", "*.vvm"]).assert_says("nothing matches `*.vvm`");
}

/// Wine does not keep the attribute, but its trace shows what each file is created with.
#[test]
fn an_output_is_not_marked_as_temporary() {
    const TEMPORARY: u32 = 0x100;
    let Some(compiler) = Compiler::find() else { return };
    let sandbox = Sandbox::with_main("DUMP");
    let mut build = compiler.command(&sandbox, &["build", "main.vtgo"]);
    let trace = build.env("WINEDEBUG", "-all,trace+file").output().unwrap().stderr;
    let trace = String::from_utf8_lossy(&trace);
    let creation = trace.lines().find(|it| it.contains("CreateFileW") && it.contains(".vertigo-"));
    let attributes = creation.unwrap().rsplit("attributes 0x").next().unwrap().trim();
    assert_eq!(u32::from_str_radix(attributes, 16).unwrap() & TEMPORARY, 0);
    assert!(sandbox.path("main.exe").is_file());
}

#[test]
fn the_compiler_has_the_manifest() {
    if let Some(compiler) = Compiler::find() {
        assert_has_manifest(&PeFile64::parse(&*fs::read(compiler.executable).unwrap()).unwrap());
    }
}
