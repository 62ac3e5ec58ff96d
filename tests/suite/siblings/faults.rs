//! How their programs behave when the world around them fails.

use std::io::Read;

use super::{LANGUAGES, Samples};
use crate::support::{Mode, Outcome, send_signal};

impl Samples {
    fn in_shell(&self, source: &str, script: &str) -> [Outcome; 3] {
        let script = script.replace("PROGRAM", &format!("PROGRAM {}", self.arguments.join(" ")));
        self.sandbox(source).shell_in_every_mode(self.file, &script)
    }
}

#[test]
fn a_closed_pipe_ends_the_program_silently() {
    for language in LANGUAGES {
        for outcome in language.in_shell(language.chatters, "PROGRAM | head -n 1") {
            assert_eq!(outcome.success(), "y\n");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_os_error() {
    for language in LANGUAGES {
        for source in [language.greets, language.chatters] {
            for outcome in language.in_shell(source, "PROGRAM >/dev/full") {
                outcome.assert_fails(1, "STOP.\n OSError: ");
            }
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn exhausted_memory_is_an_error_at_its_line() {
    for language in LANGUAGES {
        for outcome in language.in_shell(language.hoards, "ulimit -v 200000 && PROGRAM") {
            outcome.assert_fails(1, "at line 2; STOP.\n MemoryError: ");
        }
    }
}

#[test]
fn ctrl_c_ends_the_program_by_the_signal() {
    for language in LANGUAGES {
        for mode in Mode::ALL {
            let sandbox = language.sandbox(language.chatters);
            let mut child = sandbox.vertigo(&language.words(mode.words())).spawn().unwrap();
            child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
            send_signal("INT", child.id());
            let Outcome { status, stderr, .. } = Outcome::of_child(child);
            assert_eq!((status, &*stderr), (-libc::SIGINT, ""), "{mode:?}");
        }
    }
}
