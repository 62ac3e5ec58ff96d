//! Tests that mount things or change user.

use std::io::Write;

use super::Sandbox;

/// Whether a command that needs a privilege works here. Not even CI has one everywhere, so the lack
/// of it is noted and is no failure.
pub fn is_permitted(command: &str) -> bool {
    let is_permitted = Sandbox::new().shell(command).status == 0;
    if !is_permitted {
        let note = format!("note: skipped a test that needs the privilege for `{command}`\n");
        std::io::stderr().write_all(note.as_bytes()).unwrap();
    }
    is_permitted
}

/// A command that runs `script` with mounts of its own.
pub fn in_namespace(script: &str) -> String {
    format!("unshare -rm sh -c '{script}' \"$0\"")
}
