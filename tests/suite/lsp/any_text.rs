//! Whatever the text, every request has an answer.
//!
//! `FUZZ_SEED` chooses other damaged programs, and `FUZZ_PROGRAMS` says how many.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use fastrand::Rng;
use serde_json::Value;

use super::CONFORMANCE;
use super::editor::{Editor, uri_of};
use crate::fuzz_parser::{damaged, originals, seed};
use crate::support::{Sandbox, in_repository, programs_in};

const DAMAGED_PROGRAMS: usize = 60;

/// Lines that upset the nesting of a program, on which the hints rest.
const STRUCTURE: [&str; 14] = [
    "LOOP", "ENDLOOP", "SUB f", "SUB", "ENDSUB", "POINT a", "POINT", "JUMP a", "JUMPEQ a",
    "CALL f", "f:", ":", "LOOP 1", "NEW s\ns",
];

/// Asks one request of each kind. A rename may be refused, and nothing else.
#[track_caller]
pub fn ask_everything(editor: &mut Editor, name: &str, position: &Value) {
    let at = format!(r#","position":{position}"#);
    let all = r#","range":{"start":{"line":0,"character":0},"end":{"line":9999999,"character":0}}"#;
    let requests = [
        ("hover", at.clone()),
        ("completion", at.clone()),
        ("definition", at.clone()),
        ("references", format!(r#"{at},"context":{{"includeDeclaration":true}}"#)),
        ("documentHighlight", at.clone()),
        ("prepareRename", at.clone()),
        ("rename", format!(r#"{at},"newName":"renamed""#)),
        ("documentSymbol", String::new()),
        ("formatting", r#","options":{"tabSize":2,"insertSpaces":true}"#.into()),
        ("codeAction", format!(r#"{all},"context":{{"diagnostics":[]}}"#)),
        ("inlayHint", all.into()),
        ("semanticTokens/full", String::new()),
        ("semanticTokens/range", format!(r#","range":{{"start":{position},"end":{position}}}"#)),
    ];
    let document = editor.document(name).to_string();
    for (method, params) in &requests {
        let params = format!(r#"{{"textDocument":{document}{params}}}"#);
        editor.server.post(&format!("textDocument/{method}"), params);
    }
    for (method, _) in requests {
        let mut bodies = std::iter::repeat_with(|| editor.server.body());
        let body = bodies.find(|it| it.starts_with(r#"{"jsonrpc":"2.0","id":"#)).unwrap();
        let outcome = body.splitn(3, ',').last().unwrap();
        let is_answered = outcome.starts_with(r#""result":"#)
            || method.ends_with("ename") && outcome.starts_with(r#""error":{"code":-32803"#);
        assert!(
            is_answered,
            "{method} at {position}: {body}\n{}\n{}",
            editor.server.log(),
            editor.text(name)
        );
    }
    assert_eq!(editor.server.log(), "", "{}", editor.text(name));
}

#[test]
fn the_server_answers_every_kind_of_request_on_every_prefix_of_every_example() {
    let mut examples = [programs_in("examples"), programs_in("examples/libs")].concat();
    assert!(examples.len() >= 20);
    examples.sort_by_key(|path| path.metadata().unwrap().len());
    let examples = Mutex::new(examples);
    let next = || examples.lock().unwrap().pop();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| std::iter::from_fn(next).for_each(|path| type_out(&path)));
        }
    });
}

/// A library is typed while a program that brings it is open.
fn type_out(example: &Path) {
    let copy = |sandbox: Sandbox, library: PathBuf| {
        sandbox.with(
            &format!("libs/{}", library.file_name().unwrap().display()),
            fs::read(&library).unwrap(),
        )
    };
    let libraries =
        fs::read_dir(in_repository("examples/libs")).unwrap().map(|it| it.unwrap().path());
    let sandbox = libraries.filter(|it| it.is_file()).fold(Sandbox::new(), copy);
    let mut editor = Editor::start(&sandbox);
    let mut name = example.file_name().unwrap().to_str().unwrap().to_owned();
    if example.parent().unwrap().ends_with("libs") {
        editor.open("main.vtgo", &format!("BRING \"{name}\"\n"));
        name.insert_str(0, "libs/");
    }
    editor.open(&name, "");
    let text = fs::read_to_string(example).unwrap();
    let mut typed = 0;
    for end in text.char_indices().map(|(offset, _)| offset).chain([text.len()]) {
        editor.change(&name, &[(typed..typed, &text[typed..end])]);
        let cursor = editor.encoding.position(&text, end);
        ask_everything(&mut editor, &name, &cursor);
        typed = end;
        sandbox.note_progress();
    }
}

#[test]
fn the_server_answers_every_kind_of_request_on_damaged_programs() {
    let count = env::var("FUZZ_PROGRAMS").map_or(DAMAGED_PROGRAMS, |it| it.parse().unwrap());
    let mut random = Rng::with_seed(seed());
    for folder in CONFORMANCE {
        let (sandbox, originals) = (Sandbox::new(), originals(&[folder]));
        let mut editor = Editor::start(&sandbox);
        editor.folder = uri_of(&in_repository(folder));
        let name = format!("damaged.{}", programs_in(folder)[0].extension().unwrap().display());
        editor.open(&name, "");
        for index in 0..count {
            if index == count / 2 && name.ends_with("vtgo") {
                editor.open("bringer.vtgo", "BRING damaged\nNEW s\ns\nCALL f\n");
            }
            let text = match random.bool() {
                true => String::from_utf8_lossy(&damaged(&originals, &mut random)).into_owned(),
                false => rearranged(random.choice(&originals).unwrap(), &mut random),
            };
            editor.set_text(&name, &text);
            let offset = text.floor_char_boundary(random.usize(..=text.len()));
            let cursor = editor.encoding.position(&text, offset);
            ask_everything(&mut editor, &name, &cursor);
            sandbox.note_progress();
        }
    }
}

fn rearranged(original: &[u8], random: &mut Rng) -> String {
    let original = String::from_utf8_lossy(original);
    let mut lines = Vec::from_iter(original.split('\n'));
    for _ in 0..random.usize(1..8) {
        let [one, other] = [(); 2].map(|()| random.usize(..lines.len()));
        match random.u8(..5) {
            0 => lines.swap(one, other),
            1 => lines.insert(one, lines[other]),
            2 => lines[one] = lines[one].rsplit_once(' ').map_or("", |(start, _)| start),
            _ => lines.insert(one, random.choice(STRUCTURE).unwrap()),
        }
    }
    lines.join("\n")
}
