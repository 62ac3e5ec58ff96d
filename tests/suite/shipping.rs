//! Executables that go elsewhere, and builds that other tools drive.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use crate::support::{HELLO, Outcome, Sandbox, VERTIGO, has_tool, in_repository, programs_in};

const RECURSIVE: &str = "MATH POW ODA 2 100\nMATH POW ODA 2 0.5\nCALL f\nSUB f\nCALL f\nENDSUB";

#[test]
#[cfg(target_os = "linux")]
fn a_static_executable_needs_no_shared_library() {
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
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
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
    let examples = in_repository("examples");
    let [here, there] = [(); 2].map(|()| {
        let sandbox = Sandbox::new();
        Outcome::of(sandbox.command("cp").arg("-R").arg(examples.join(".")).arg(".")).success();
        sandbox
    });
    let mut builds: Vec<_> = programs_in("examples").into_iter().map(|it| (it, "-O2")).collect();
    builds.push((examples.join("hanoi.vtgo"), "-O0"));
    builds.extend(cfg!(target_os = "linux").then(|| (examples.join("hanoi.vtgo"), "--static")));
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

const SOURCES: [(&str, &str); 5] = [
    ("main.vtgo", "BRING \"a $1 #2: b\"\nIMPORT module"),
    ("libs/a $1 #2: b.vtgo", "BRING deep"),
    ("libs/deep.vtgo", ""),
    ("module.py", "import helper"),
    ("helper.py", ""),
];

/// `build` runs the tool, and says whether that ran the compiler.
fn assert_follows_sources(sandbox: Sandbox, build: impl Fn(&Sandbox) -> bool) {
    let sandbox = SOURCES.iter().fold(sandbox, |it, (name, text)| it.with(name, text));
    let date = |name, time| File::open(sandbox.path(name)).unwrap().set_modified(time).unwrap();
    let (now, hour) = (SystemTime::now(), Duration::from_secs(3600));
    SOURCES.iter().for_each(|(name, _)| date(name, now - hour));
    assert!(build(&sandbox));
    for (name, _) in SOURCES {
        assert!(!build(&sandbox), "nothing has changed");
        date(name, now + hour);
        assert!(build(&sandbox), "{name} has changed");
        date(name, now - hour);
        build(&sandbox);
    }
    let sandbox = sandbox.with(SOURCES[1].0, "");
    fs::remove_file(sandbox.path("libs/deep.vtgo")).unwrap();
    assert!(build(&sandbox));
}

fn runs_the_compiler(sandbox: &Sandbox, tool: &str) -> bool {
    let outcome = Outcome::of(sandbox.command(tool).env("VERTIGO", VERTIGO));
    assert_eq!(outcome.status, 0, "{outcome:?}");
    outcome.stdout.contains("--depfile")
}

#[test]
fn make_rebuilds_when_any_source_changes() {
    let rules = "app: main.vtgo\n\t\"$$VERTIGO\" build $< -o $@ --depfile app.d\n-include app.d\n";
    if has_tool("make") {
        assert_follows_sources(Sandbox::new().with("Makefile", rules), |it| {
            runs_the_compiler(it, "make")
        });
    }
}

#[test]
fn ninja_rebuilds_when_any_source_changes() {
    let rules = "rule vertigo\n  command = \"$$VERTIGO\" build $in -o $out --depfile $out.d\n  \
                 depfile = $out.d\nbuild app: vertigo main.vtgo\n";
    if has_tool("ninja") {
        assert_follows_sources(Sandbox::new().with("build.ninja", rules), |it| {
            runs_the_compiler(it, "ninja")
        });
    }
}

#[test]
fn a_depfile_that_could_not_work_is_refused() {
    let sandbox = Sandbox::with_main(HELLO);
    let mistakes: [(&[&str], i32, &str); 4] = [
        (&["--depfile", "main.vtgo"], 1, "would replace a source file"),
        (&["--depfile", "./main"], 2, "the same file"),
        (&["--depfile", "main.d", "--emit", "asm"], 2, "add `-o`"),
        (&["--depfile", "main.d", "-o", "a;b"], 1, "no escape for `;`"),
    ];
    for (options, status, complaint) in mistakes {
        Outcome::of(sandbox.vertigo(&["build", "main.vtgo"]).args(options))
            .assert_fails(status, complaint);
    }
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
fn make_carries_on_when_a_library_with_a_percent_sign_is_deleted() {
    let sandbox = Sandbox::with_main("BRING \"a%b\"").with("a%b.vtgo", "");
    sandbox.run(&["build", "main.vtgo", "--depfile", "main.d"]).success();
    sandbox.shell("rm a%b.vtgo && make --silent --file main.d main").success();
}
