//! Libraries that are open, unsaved, missing or changed by something else.

use std::fs;

use serde_json::json;

use super::editor::{Editor, MAIN, NOTHING, uri_of};
use crate::support::Sandbox;

const LIBRARY: &str = "libs/greet.vtgo";
const PROGRAM: &str = "BRING greet\nCALL hello\n";
const HELLO: &str = "SUB hello\n  CONCAT ODA 1 2\nENDSUB\n";

#[test]
fn a_program_sees_the_unsaved_text_of_its_library_until_that_is_closed() {
    let sandbox = Sandbox::new().with(LIBRARY, HELLO);
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, PROGRAM);
    editor.open_saved(LIBRARY);
    assert_eq!(editor.faults(MAIN), NOTHING);
    editor.replace(LIBRARY, "hello", "bye");
    assert_eq!(editor.faults(MAIN), ["2:hello NameError"]);
    editor.close(LIBRARY);
    assert_eq!(editor.faults(MAIN), NOTHING);
}

#[test]
fn a_library_need_not_exist_yet_and_nor_need_its_folder() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, PROGRAM);
    assert_eq!(editor.faults(MAIN), ["1:greet FileNotFoundError"]);
    editor.open(LIBRARY, HELLO);
    assert_eq!(editor.faults(MAIN), NOTHING);
    assert_eq!(editor.places("definition", MAIN, "‸hello"), ["libs/greet.vtgo:1:hello"]);
    editor.close(LIBRARY);
    assert_eq!(editor.faults(MAIN), ["1:greet FileNotFoundError"]);
}

#[test]
fn an_error_in_a_closed_library_is_shown_once_while_a_program_brings_it() {
    let sandbox = Sandbox::new().with(LIBRARY, HELLO.replace("CONCAT", "CONCATT"));
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, PROGRAM);
    editor.open("other.vtgo", PROGRAM);
    assert_eq!(editor.faults(LIBRARY), ["2:CONCATT SyntaxError"]);
    editor.close(MAIN);
    editor.close("other.vtgo");
    assert_eq!(editor.faults(LIBRARY), NOTHING);
}

#[test]
fn a_library_is_read_as_a_part_of_an_open_program_and_otherwise_alone() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.open(LIBRARY, &HELLO.replace('1', "name"));
    assert_eq!(editor.faults(LIBRARY), ["2:name left-to-program"]);
    editor.open(MAIN, PROGRAM);
    assert_eq!(editor.faults(LIBRARY), ["2:name NameError"]);
    // There a bare word is a string.
    editor.replace(MAIN, "BRING", "; dialect: v1\nBRING");
    assert!(editor.diagnostics(LIBRARY).iter().all(|it| it["severity"] != 1));
}

#[test]
fn a_change_on_the_disk_is_seen_at_a_save_or_when_the_client_tells() {
    let sandbox = Sandbox::new().with(LIBRARY, HELLO);
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, PROGRAM);
    assert_eq!(editor.faults(MAIN), NOTHING);
    fs::write(sandbox.path(LIBRARY), "").unwrap();
    editor.server.notify("textDocument/didSave", json!({ "textDocument": editor.document(MAIN) }));
    assert_eq!(editor.faults(MAIN), ["2:hello NameError"]);
    fs::write(sandbox.path(LIBRARY), HELLO).unwrap();
    let changes = json!([{ "uri": editor.uri(LIBRARY), "type": 2 }]);
    editor.server.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.faults(MAIN), NOTHING);
}

#[test]
fn only_a_client_that_offers_is_asked_to_watch_files() {
    let sandbox = Sandbox::new();
    for offers in [false, true] {
        let workspace = json!({ "didChangeWatchedFiles": { "dynamicRegistration": offers } });
        let mut editor =
            Editor::start_with(&sandbox, json!({ "capabilities": { "workspace": workspace } }));
        editor.catch_up();
        assert_eq!(editor.server.heard.len(), usize::from(offers));
        let Some(request) = editor.server.heard.pop() else { continue };
        assert_eq!(request["method"], "client/registerCapability");
        let registration = &request["params"]["registrations"][0];
        assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
        assert_eq!(registration["registerOptions"]["watchers"][0]["globPattern"], "**/*.{vtgo,py}");
        editor
            .server
            .send(json!({ "jsonrpc": "2.0", "id": request["id"], "result": null }).to_string());
        editor.catch_up();
    }
}

#[test]
fn hints_are_asked_for_again_when_another_open_file_bears_on_them() {
    let sandbox = Sandbox::new();
    let workspace = json!({ "inlayHint": { "refreshSupport": true } });
    let mut editor =
        Editor::start_with(&sandbox, json!({ "capabilities": { "workspace": workspace } }));
    editor.open("greet.vtgo", HELLO);
    editor.open(MAIN, PROGRAM);
    editor.open("stranger.vtgo", "");
    for (edited, count) in [("greet.vtgo", 1), (MAIN, 1), ("stranger.vtgo", 0)] {
        editor.catch_up();
        editor.server.heard.clear();
        editor.change(edited, &[(0..0, "\n")]);
        editor.server.request("textDocument/hover", json!(null)).unwrap_err();
        let requests = editor.server.heard.iter().filter(|it| it.get("id").is_some());
        let methods = Vec::from_iter(requests.map(|it| &it["method"]));
        assert_eq!(methods, vec!["workspace/inlayHint/refresh"; count], "{edited}");
    }
}

#[test]
fn library_folders_start_from_the_workspace() {
    let sandbox = Sandbox::new().with("project/shared/greet.vtgo", HELLO);
    let folders = json!([{ "uri": uri_of(&sandbox.path("project")), "name": "project" }]);
    let options = json!({ "libraryDirs": ["shared"] });
    let params = json!({ "workspaceFolders": folders, "initializationOptions": options });
    let mut editor = Editor::start_with(&sandbox, params);
    editor.open(MAIN, PROGRAM);
    assert_eq!(editor.places("definition", MAIN, "‸hello"), ["project/shared/greet.vtgo:1:hello"]);
}

#[test]
fn a_library_that_was_too_large_is_read_again_when_it_changes() {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.open(LIBRARY, &" ".repeat(16 << 20));
    editor.open(MAIN, PROGRAM);
    assert_eq!(editor.faults(MAIN), ["1:greet SyntaxError"]);
    editor.set_text(LIBRARY, HELLO);
    assert_eq!(editor.faults(MAIN), NOTHING);
}

#[cfg(unix)]
#[test]
fn files_are_named_through_the_same_link_as_the_workspace() {
    let sandbox =
        Sandbox::new().with("real/main.vtgo", PROGRAM).with("real/libs/greet.vtgo", HELLO);
    std::os::unix::fs::symlink("real", sandbox.path("link")).unwrap();
    let mut editor =
        Editor::start_with(&sandbox, json!({ "rootUri": uri_of(&sandbox.path("link")) }));
    editor.open_saved("link/libs/greet.vtgo");
    assert_eq!(
        editor.places("references", "link/libs/greet.vtgo", "‸hello"),
        ["link/libs/greet.vtgo:1:hello", "link/main.vtgo:2:hello"]
    );
}

#[cfg(unix)]
#[test]
fn a_new_folder_is_the_same_through_a_link() {
    let sandbox = Sandbox::new().with("real/main.vtgo", PROGRAM);
    std::os::unix::fs::symlink("real", sandbox.path("link")).unwrap();
    let mut editor = Editor::start(&sandbox);
    editor.open_saved("real/main.vtgo");
    editor.open("link/libs/greet.vtgo", HELLO);
    assert_eq!(editor.faults("real/main.vtgo"), NOTHING);
}

#[cfg(unix)]
#[test]
fn a_file_that_is_open_under_two_names_is_answered_from_the_text_of_each() {
    let sandbox = Sandbox::with_main("");
    std::os::unix::fs::symlink(MAIN, sandbox.path("link.vtgo")).unwrap();
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, "JUMP   a");
    editor.open("link.vtgo", "\n\nJUMP   b\n   \n");
    assert_eq!(editor.faults("link.vtgo"), ["3:b LookupError"]);
    assert_eq!(editor.formatted(MAIN), "JUMP a");
    editor.replace(MAIN, "a", "c");
    assert_eq!(editor.faults(MAIN), ["1:c LookupError"]);
}

/// Each program that is checked again asks for a refresh, since its library is open.
#[test]
fn opening_saving_or_closing_a_file_checks_only_what_it_affects() {
    let sandbox = Sandbox::new().with(LIBRARY, HELLO);
    let workspace = json!({ "inlayHint": { "refreshSupport": true } });
    let mut editor =
        Editor::start_with(&sandbox, json!({ "capabilities": { "workspace": workspace } }));
    let refreshes = |editor: &mut Editor| {
        editor.catch_up();
        editor.server.heard.drain(..).any(|it| it.get("id").is_some())
    };
    editor.open_saved(LIBRARY);
    editor.open(MAIN, PROGRAM);
    assert!(refreshes(&mut editor));
    editor.open("stranger.vtgo", "");
    editor.server.notify("textDocument/didSave", json!({ "textDocument": editor.document(MAIN) }));
    editor.close("stranger.vtgo");
    editor.close(LIBRARY);
    editor.open_saved(LIBRARY);
    assert!(!refreshes(&mut editor));
    // This one is nearer, and so takes the library's place.
    editor.open("greet.vtgo", "");
    assert!(refreshes(&mut editor));
}

#[test]
fn more_programs_may_be_open_than_analyses_are_kept() {
    let sandbox = Sandbox::new().with(LIBRARY, HELLO);
    let mut editor = Editor::start(&sandbox);
    let names = Vec::from_iter((0..40).map(|it| format!("p{it}.vtgo")));
    names.iter().for_each(|name| editor.open(name, PROGRAM));
    assert_eq!(editor.rename(&names[0], "‸hello", "wave").unwrap().len(), names.len() + 1);
    editor.open(LIBRARY, "");
    names.iter().for_each(|name| assert_eq!(editor.faults(name), ["2:hello NameError"]));
}
