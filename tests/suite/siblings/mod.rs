//! The languages other than Vertigo: what is asked of them all, and then of each.

#[cfg(unix)]
mod faults;
mod mangle;
mod rotawheel;
mod vortex;

use crate::encodings::WAYS_OF_SAVING;
use crate::support::Sandbox;

/// Small programs in one language.
#[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "some are for `faults`"))]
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
