//! The languages other than Vertigo: what is asked of them all, and then of each.

mod mangle;
mod rotawheel;
mod vortex;

use std::io::Read;

use crate::encodings::WAYS_OF_SAVING;
use crate::support::{Mode, Outcome, Sandbox, send_signal};

/// Small programs in one language.
struct Samples {
    file: &'static str,
    /// Prints `greeting`, and has runs of two spaces.
    greets: &'static str,
    greeting: &'static str,
    /// Prints lines of `y` for ever.
    chatters: &'static str,
    /// Takes more memory for ever, on line 2.
    hoards: &'static str,
    /// One instruction, which may be repeated.
    instruction: &'static str,
    /// What a program needs in order to run once.
    arguments: &'static [&'static str],
}

const LANGUAGES: [Samples; 3] = [vortex::SAMPLES, rotawheel::SAMPLES, mangle::SAMPLES];

impl Samples {
    fn sandbox(&self, source: impl AsRef<[u8]>) -> Sandbox {
        Sandbox::new().with(self.file, source)
    }

    fn words<'a>(&self, command: &[&'a str]) -> Vec<&'a str> {
        [command, &[self.file], self.arguments].concat()
    }

    fn in_shell(&self, source: &str, script: &str) -> [Outcome; 3] {
        let script = script.replace("PROGRAM", &format!("PROGRAM {}", self.arguments.join(" ")));
        self.sandbox(source).shell_in_every_mode(self.file, &script)
    }
}

#[test]
fn every_way_of_saving_gives_the_same_program() {
    for language in LANGUAGES {
        let as_script: fn(&str) -> Vec<u8> =
            |text| format!("#!/usr/bin/env vertigo\n{text}").into();
        for (index, save) in WAYS_OF_SAVING.into_iter().chain([as_script]).enumerate() {
            let outcome =
                language.sandbox(save(language.greets)).run(&language.words(&["interpret"]));
            assert_eq!(outcome.success(), language.greeting, "way {index}");
        }
    }
}

#[test]
fn every_command_takes_them() {
    for language in LANGUAGES {
        let sandbox = language.sandbox(language.greets);
        assert_eq!(sandbox.run(&language.words(&[])).success(), language.greeting);
        assert_eq!(sandbox.run(&["check", language.file]).success(), "");
        assert!(sandbox.run(&language.words(&["compare"])).success().starts_with("Both print"));
        for kind in ["ir", "clif", "asm"] {
            assert!(
                sandbox.run(&["build", language.file, "--emit", kind]).success().contains("main")
            );
        }
        sandbox
            .run(&["check", "--dialect", "v1", language.file])
            .assert_fails(2, "no dialect `v1`");
    }
}

#[test]
fn the_number_of_instructions_is_limited() {
    for language in LANGUAGES {
        let sandbox = language.sandbox(language.instruction.repeat(1_000_001));
        let outcome = sandbox.run(&["check", language.file]);
        outcome.assert_fails(1, "limit of 1000000 instructions");
        outcome.assert_fails(1, &format!("{}:1000001:", language.file));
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

/// A snapshot test of what `check` says of each program.
macro_rules! refusals {
    ($($test:ident: $source:expr;)*) => {$(
        #[test]
        fn $test() {
            let report = crate::diagnostics::report(&[(SAMPLES.file, $source)]);
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(report) });
        }
    )*};
}

use refusals;
