//! Errors and warnings.

use std::collections::BTreeSet;
use std::fs;

use serde_json::{Value, json};

use super::CONFORMANCE;
use super::any_text::ask_everything;
use super::editor::{Editor, MAIN, NOTHING, uri_of, usual_capabilities, with_open};
use super::text::{list, number, string};
use crate::support::{Sandbox, programs_in};

/// The file's name, the line, the two columns, the severity, the code and the message.
type Summary = (String, usize, [usize; 2], usize, String, String);

fn from_check(line: &str) -> Summary {
    let it: Value = serde_json::from_str(line).unwrap();
    let mut message = string(&it["message"]);
    for (heading, key) in [("", "label"), ("expected: ", "expected"), ("help: ", "help")] {
        message.extend(it[key].as_str().map(|text| format!("\n{heading}{text}")));
    }
    let severity = ["error", "warning", "note"].iter().position(|name| it["severity"] == *name);
    let columns = ["column", "end_column"].map(|key| number(&it[key]) - 1);
    let line = number(&it["line"]) - 1;
    (file_name(&it["file"]), line, columns, severity.unwrap() + 1, string(&it["code"]), message)
}

fn from_server(uri: &Value, it: &Value) -> Summary {
    let columns = ["start", "end"].map(|key| number(&it["range"][key]["character"]));
    let (line, severity) = (number(&it["range"]["start"]["line"]), number(&it["severity"]));
    (file_name(uri), line, columns, severity, string(&it["code"]), string(&it["message"]))
}

fn file_name(path: &Value) -> String {
    let name = path.as_str().unwrap().rsplit('/').next().unwrap();
    percent_encoding::percent_decode_str(name).decode_utf8_lossy().into_owned()
}

#[test]
fn they_are_those_of_check_for_every_conformance_case() {
    let sandbox = Sandbox::new();
    // `check` counts columns in characters.
    let mut capabilities = usual_capabilities();
    capabilities["general"] = json!({ "positionEncodings": ["utf-32"] });
    let mut editor = Editor::start_with(&sandbox, json!({ "capabilities": capabilities }));
    let mut extensions_with_faults = BTreeSet::new();
    for path in CONFORMANCE.into_iter().flat_map(programs_in) {
        let words = ["check", "--message-format", "json", path.to_str().unwrap()];
        let mut expected = Vec::from_iter(sandbox.run(&words).stdout.lines().map(from_check));
        editor.open(&uri_of(&path), &fs::read_to_string(&path).unwrap());
        editor.catch_up();
        let mut found = Vec::new();
        for message in editor.server.heard.drain(..) {
            let (uri, diagnostics) = (&message["params"]["uri"], &message["params"]["diagnostics"]);
            found.extend(list(diagnostics).iter().map(|it| from_server(uri, it)));
        }
        editor.close(&uri_of(&path));
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "{}", path.display());
        extensions_with_faults.extend(found.first().map(|_| path.extension().unwrap().to_owned()));
    }
    assert_eq!(extensions_with_faults.len(), 4);
}

#[test]
fn they_follow_the_unsaved_text_and_go_when_it_is_closed() {
    let sandbox = Sandbox::with_main("JUMP saved\n");
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, "JUMP unsaved\n");
    assert_eq!(editor.faults(MAIN), ["1:unsaved LookupError"]);
    editor.replace(MAIN, "\n", "\nPOINT unsaved\n");
    assert_eq!(editor.faults(MAIN), NOTHING);
    editor.set_text(MAIN, "\nPUSHH 1");
    assert_eq!(editor.faults(MAIN), ["2:PUSHH SyntaxError"]);
    editor.close(MAIN);
    assert_eq!(editor.faults(MAIN), NOTHING);
    let versions = Vec::from_iter(editor.server.heard.iter().map(|it| &it["params"]["version"]));
    assert_eq!(json!(versions), json!([0, 1, 2, null]));
}

#[test]
fn warnings_wait_until_there_are_no_errors() {
    with_open(MAIN, "REG idle\nPUSHH 1\n", |editor| {
        assert_eq!(editor.faults(MAIN), ["2:PUSHH SyntaxError"]);
        editor.replace(MAIN, "PUSHH 1", "");
        assert_eq!(editor.faults(MAIN), ["1:idle unused-register"]);
        let warning = &editor.diagnostics(MAIN)[0];
        assert_eq!((&warning["severity"], &warning["tags"]), (&json!(2), &json!([1])));
    });
}

#[test]
fn a_second_definition_points_at_the_first() {
    with_open(MAIN, "POINT a\nPOINT a\n", |editor| {
        let first = &editor.diagnostics(MAIN)[0]["relatedInformation"][0]["location"];
        assert_eq!(first["uri"], editor.uri(MAIN));
        assert_eq!(editor.quote(MAIN, &first["range"]), "1:a");
    });
}

#[test]
fn the_extension_chooses_the_language_and_then_the_id() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    for (id, name, is_vortex) in [
        ("vertigo", "a.vvm", true),
        ("vortex", "a.vtgo", false),
        ("vortex", "script", true),
        ("vortex", "a.txt", true),
        ("vortex", "untitled:Untitled-1", true),
        ("vertigo", "untitled:Untitled-2", false),
    ] {
        editor.open_as(id, name, "MEMREAD 1\n");
        assert_eq!(editor.faults(name).is_empty(), is_vortex, "{id} {name}");
    }
}

#[test]
fn the_dialect_option_is_for_the_languages_that_have_it() {
    let sandbox = Sandbox::new();
    let options = json!({ "initializationOptions": { "dialect": "v1" } });
    let mut editor = Editor::start_with(&sandbox, options);
    editor.open(MAIN, "; dialect: manual\nCONCAT ODA bare word\nSTEP\n");
    editor.open("a.vvm", "MEMREAD 1\n");
    assert_eq!(editor.faults(MAIN), NOTHING);
    assert_eq!(editor.faults("a.vvm"), NOTHING);
}

#[test]
fn neither_a_module_nor_the_program_is_run() {
    let module = "open('module ran', 'w').close()\n";
    let program = "IMPORT io\nIO APPEND \"program ran\" 1\nIMPORT spy\n";
    let sandbox = Sandbox::with_main(program).with("spy.py", module);
    let mut editor = Editor::start(&sandbox);
    editor.open_saved(MAIN);
    editor.open_as("python", "spy.py", module);
    assert_eq!(editor.places("definition", MAIN, "IMPORT ‸spy"), ["spy.py:1:"]);
    assert_eq!(editor.faults("spy.py"), NOTHING);
    assert!(editor.diagnostics(MAIN).iter().all(|it| it["severity"] != 1));
    let cursor = editor.position(MAIN, "IMPORT ‸spy");
    ask_everything(&mut editor, MAIN, &cursor);
    drop(editor);
    assert_eq!(sandbox.files(), [MAIN, "spy.py"]);
}
