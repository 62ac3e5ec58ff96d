//! `--target`, and what it means for the other options of `build`.

use std::fs;

use super::{ARM, WINDOWS, carried, has_target};
use crate::support::{HELLO, Outcome, Sandbox};

const X86: &str = "x86_64-unknown-linux-gnu";

fn build(sandbox: &Sandbox, target: &str, options: &[&str]) -> Outcome {
    Outcome::of(sandbox.vertigo(&["build", "main.vtgo", "--target", target]).args(options))
}

fn bytes_for(target: &str, options: &[&str]) -> Vec<u8> {
    let sandbox = Sandbox::with_main(HELLO);
    build(&sandbox, target, &[options, &["-o", "out.exe"]].concat()).success();
    fs::read(sandbox.path("out.exe")).unwrap()
}

#[test]
fn every_name_of_a_target_gives_the_same_executable() {
    let msvc = "x86_64-pc-windows-msvc";
    for (triple, name) in
        [(X86, "linux-x64"), (ARM, "linux-arm64"), (WINDOWS, "windows"), (WINDOWS, msvc)]
    {
        if has_target(triple) {
            assert!(bytes_for(name, &[]) == bytes_for(triple, &[]), "{name}");
        }
    }
}

#[test]
fn a_target_that_is_listed_builds_and_any_other_says_how_to_get_it() {
    for triple in [X86, ARM, WINDOWS] {
        let outcome = build(&Sandbox::with_main(HELLO), triple, &[]);
        if carried().iter().any(|it| it == triple) {
            outcome.success();
        } else {
            outcome.assert_fails(1, &format!("again with VERTIGO_TARGETS={triple}"));
        }
    }
}

#[test]
fn an_unknown_target_is_answered_with_the_known_ones() {
    let sandbox = Sandbox::with_main(HELLO);
    for name in ["riscv64gc-unknown-linux-gnu", "Windows", ""] {
        let complaint =
            format!("no target `{name}`; the targets are `linux-x64`, `linux-arm64`, `windows`");
        build(&sandbox, name, &[]).assert_fails(2, &complaint);
    }
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
fn a_windows_executable_gets_its_extension_unless_it_has_one() {
    if has_target(WINDOWS) {
        let sandbox = Sandbox::with_main(HELLO);
        build(&sandbox, "windows", &[]).success();
        for output in ["a", "b.exe", "c.com", "/dev/null"] {
            build(&sandbox, "windows", &["-o", output]).success();
        }
        assert_eq!(sandbox.files(), ["a.exe", "b.exe", "c.com", "main.exe", "main.vtgo"]);
    }
}

#[test]
fn what_cannot_be_done_for_windows_is_refused_with_the_reason() {
    if has_target(WINDOWS) {
        let sandbox = Sandbox::with_main(HELLO);
        build(&sandbox, "windows", &["-g"])
            .assert_fails(1, "only for Linux, since it writes DWARF");
        build(&sandbox, "windows", &["--linker", "cc"]).assert_says(&format!(
            "only the built-in linker can link for `{WINDOWS}`; leave out `--linker`"
        ));
        assert_eq!(sandbox.files(), ["main.vtgo"]);
    }
}

#[test]
fn static_changes_nothing_for_windows() {
    if has_target(WINDOWS) {
        assert!(bytes_for("windows", &["--static"]) == bytes_for("windows", &[]));
    }
}

#[test]
fn the_hosts_c_compiler_is_not_asked_to_link_for_another_target() {
    let sandbox = Sandbox::with_main(HELLO);
    for triple in [WINDOWS, if cfg!(target_arch = "x86_64") { ARM } else { X86 }] {
        if has_target(triple) {
            let mut build = sandbox.vertigo(&["build", "main.vtgo", "--target", triple]);
            Outcome::of(build.env("CC", "false")).success();
        }
    }
}

#[test]
fn the_native_processor_is_refused_only_for_another_architecture() {
    for triple in [X86, ARM, WINDOWS].into_iter().filter(|it| has_target(it)) {
        let outcome = build(&Sandbox::with_main(HELLO), triple, &["--cpu", "native"]);
        if triple.starts_with(std::env::consts::ARCH) {
            outcome.success();
        } else {
            outcome.assert_fails(2, &format!("this processor, which cannot run `{triple}`"));
        }
    }
}
