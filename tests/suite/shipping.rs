//! Executables that go elsewhere, and builds that other tools drive.

use std::fs;

use crate::support::{HELLO, Outcome, Sandbox, has_tool, in_repository, needs, programs_in};
use crate::tools::STATIC_CC;

const RECURSIVE: &str = "MATH POW ODA 2 100\nMATH POW ODA 2 0.5\nCALL f\nSUB f\nCALL f\nENDSUB";

#[test]
fn a_static_executable_needs_no_shared_library() {
    needs!(STATIC_CC, "readelf");
    let sandbox = Sandbox::with_main(RECURSIVE);
    let needs = |options: &[&str]| {
        Outcome::of(sandbox.vertigo(&["build", "main.vtgo"]).args(options)).success();
        let headers = sandbox.shell("readelf --program-headers --dynamic main").success();
        ([headers.contains("INTERP"), headers.contains("NEEDED")], sandbox.shell("./main"))
    };
    let (shared, expected) = needs(&[]);
    expected.assert_fails(1, "RecursionError");
    assert_eq!(shared, [true, true]);
    assert_eq!(needs(&["--static"]), ([false, false], expected));
}

#[test]
fn a_program_with_a_python_module_cannot_be_static() {
    let sandbox = Sandbox::with_main("IMPORT idle").with("idle.py", "");
    sandbox.run(&["build", "--static", "main.vtgo"]).assert_fails(1, "imports a Python module");
    assert_eq!(sandbox.files(), ["idle.py", "main.vtgo"]);
}

#[test]
fn a_native_build_prints_what_the_interpreter_does() {
    let (sandbox, program) = (Sandbox::new(), in_repository("benches/programs/nbody.vtgo"));
    let run = |words| Outcome::of(sandbox.vertigo(words).arg(&program).arg("100")).success();
    assert_eq!(run(&["run", "--cpu", "native"]), run(&["interpret"]));
}

#[test]
#[cfg(target_arch = "x86_64")]
fn only_a_native_build_needs_more_than_a_nehalem() {
    if !has_tool("qemu-x86_64") {
        return;
    }
    let emulated = "ulimit -c 0; exec qemu-x86_64 -cpu Nehalem ./main";
    let sandbox = Sandbox::with_main(
        "IMPORT amath\nREG x\nMATH ADD LTM LIN0 0\nLOOP\nMATH DIV x CLI 7\nMATH MOD ODA x 3\n\
         AMATH FLOOR ODA x\nAMATH SQRT ODA x\nMATH POW ODA 99 CLI\nENDLOOP",
    );
    sandbox.run(&["build", "main.vtgo"]).success();
    let expected = sandbox.run(&["interpret", "main.vtgo", "20"]).success();
    assert_eq!(sandbox.shell(&format!("{emulated} 20")).success(), expected);
    if is_x86_feature_detected!("avx") {
        sandbox.run(&["build", "--cpu", "native", "main.vtgo"]).success();
        assert_eq!(sandbox.shell(&format!("{emulated} 20")).status, -libc::SIGILL);
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_in_any_folder() {
    needs!(STATIC_CC);
    let examples = in_repository("examples");
    let [here, there] = [(); 2].map(|()| {
        let sandbox = Sandbox::new();
        Outcome::of(sandbox.command("cp").arg("-R").arg(examples.join(".")).arg(".")).success();
        sandbox
    });
    let mut builds: Vec<_> = programs_in("examples").into_iter().map(|it| (it, "-O2")).collect();
    builds.push((examples.join("hanoi.vtgo"), "-O0"));
    builds.push((examples.join("hanoi.vtgo"), "--static"));
    for (path, option) in builds {
        let name = path.file_name().unwrap().to_str().unwrap();
        let [first, second] = [(&here, "one"), (&there, "other")].map(|(sandbox, output)| {
            sandbox.run(&["build", option, name, "-o", output]).success();
            fs::read(sandbox.path(output)).unwrap()
        });
        assert!(first == second, "{name} {option}");
    }
}

#[test]
fn the_linker_option_wins_over_cc() {
    needs!("cc");
    let sandbox = Sandbox::with_main(HELLO)
        .with_script("my cc", "#!/bin/sh\necho \"$1\" >>used\nshift\nexec cc \"$@\"\n");
    let run = |words: &[&str]| Outcome::of(sandbox.vertigo(words).env("CC", "false"));
    run(&["build", "main.vtgo"]).assert_fails(1, "linking with `false` failed");
    run(&["build", "main.vtgo", "--linker", "'./my cc' built"]).success();
    assert_eq!(run(&["--linker", "'./my cc' ran", "main.vtgo"]).success(), "hello\n");
    assert_eq!(sandbox.read("used"), "built\nran\n");
}

#[test]
fn a_linker_that_writes_nothing_is_blamed() {
    let sandbox = Sandbox::with_main(HELLO);
    for command in ["build", "run", "compare"] {
        sandbox.run(&[command, "--linker", "true", "main.vtgo"]).assert_says(
            "linking with `true` wrote no executable; `--linker` or CC must name a C compiler",
        );
    }
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
fn build_notes_each_import_that_makes_an_executable_need_python() {
    let sandbox = Sandbox::with_main("IMPORT amath\nIMPORT one\nIMPORT one\nBRING tools")
        .with("tools.vtgo", "SUB load\nIMPORT two\nENDSUB")
        .with("one.py", "")
        .with("two.py", "");
    let Outcome { status, stderr, .. } = sandbox.run(&["build", "--deny-warnings", "main.vtgo"]);
    let places: Vec<_> = stderr.lines().filter_map(|line| line.strip_prefix(" --> ")).collect();
    assert_eq!((status, places), (0, vec!["main.vtgo:2:1", "tools.vtgo:2:1"]), "{stderr}");
    assert!(stderr.starts_with("note[needs-python]: the executable will need Python"), "{stderr}");

    let json = sandbox.run(&["build", "--message-format=json", "main.vtgo"]).success();
    assert_eq!(json.matches(r#""severity":"note""#).count(), 2, "{json}");
    for words in [&["check", "main.vtgo"][..], &["build", "--emit=ir", "main.vtgo"]] {
        assert_eq!(sandbox.run(words).stderr, "");
    }
}
