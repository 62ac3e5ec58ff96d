//! The part of a sandbox that needs a Unix shell.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::{Outcome, Sandbox, VERTIGO};

impl Sandbox {
    pub fn with_script(self, name: &str, text: &str) -> Self {
        let sandbox = self.with(name, text);
        fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        sandbox
    }

    /// Runs a shell script, in which `$0` is `vertigo`.
    pub fn shell(&self, script: &str) -> Outcome {
        Outcome::of(self.command("sh").args(["-c", script, VERTIGO]))
    }

    /// The outcomes of a script in which `PROGRAM` runs `file`: two executables and the interpreter.
    pub fn shell_in_every_mode(&self, file: &str, script: &str) -> [Outcome; 3] {
        self.run(&["build", file, "-O2", "-o", "fast"]).success();
        self.run(&["build", file, "-O0", "-o", "slow"]).success();
        ["./fast", "./slow", &format!("\"$0\" interpret {file}")]
            .map(|program| self.shell(&script.replace("PROGRAM", program)))
    }
}

pub fn send_signal(name: &str, process: u32) {
    Sandbox::new().shell(&format!("kill -s {name} {process}")).success();
}
