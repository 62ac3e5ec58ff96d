//! `--depfile`, as make and ninja read it.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::time::{Duration, SystemTime};

use crate::support::{HELLO, Outcome, Sandbox, VERTIGO, has_tool};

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

const TOOLS: [&str; 2] = ["make", "ninja"];

/// `out` and `out.d` have been built from `main.vtgo` and `library`.
#[track_caller]
fn assert_tools_follow(tools: &[&str], sandbox: Sandbox, library: &str) {
    let sandbox = sandbox.with("Makefile", "out:\n\t: REBUILD\ninclude out.d\n").with(
        "build.ninja",
        "rule r\n  command = : REBUILD\n  depfile = out.d\n  generator = 1\nbuild out: r\n",
    );
    let assert_staleness = |is_stale: bool, state: &str| {
        for tool in tools {
            let plan = sandbox.shell(&format!("{tool} -n"));
            let is_right = plan.status == 0 && plan.stdout.contains("REBUILD") == is_stale;
            assert!(is_right, "{tool}: {library:?} {state}: {plan:?}");
        }
    };
    assert_staleness(false, "is as it was");
    let date = |name, time| File::open(sandbox.path(name)).unwrap().set_modified(time).unwrap();
    let hours_ago = |hours: u64| SystemTime::now() - Duration::from_secs(3600 * hours);
    date("main.vtgo", hours_ago(2));
    date("out", hours_ago(1));
    assert_staleness(true, "is newer");
    fs::remove_file(sandbox.path(library)).unwrap();
    assert_staleness(true, "is gone");
}

const BUILD: [&str; 6] = ["build", "main.vtgo", "--emit=ir", "--output=out", "--depfile", "out.d"];

#[test]
fn every_name_is_read_rightly_by_each_tool_that_no_warning_names() {
    if !has_tool("make") || !has_tool("ninja") {
        return;
    }
    let marks = (' '..='\u{7f}').filter(|it| !it.is_alphanumeric() && !"/\"".contains(*it));
    let names = marks.flat_map(|it| [format!("{it}a"), format!("a{it}b"), format!("a{it}")]);
    let others = ["100%/it's", "100%/5%", "a (1)/é", "a(b)", "a\\#b", "a\\ b", "a\\%", "define"];
    let mut quiet_for = [Vec::new(), Vec::new()];
    for name in names.chain(others.map(String::from)).chain(["a[1]/b".into(), "x[y]".into()]) {
        let sandbox =
            Sandbox::with_main(format!("BRING \"{name}\"")).with(&name, "").with("xy", "");
        let outcome = sandbox.run(&BUILD);
        if name.contains([';', '=', '|']) {
            outcome.assert_fails(1, &format!("a depfile cannot name `{name}`"));
            assert!(!sandbox.path("out").exists() && !sandbox.path("out.d").exists());
            continue;
        }
        assert_eq!(outcome.status, 0, "{outcome:?}");
        let is_quiet =
            |tool: &&str| !outcome.stderr.contains(&format!("warning: {tool} may misread"));
        assert_tools_follow(&Vec::from_iter(TOOLS.into_iter().filter(is_quiet)), sandbox, &name);
        for (_, names) in TOOLS.iter().zip(&mut quiet_for).filter(|(tool, _)| is_quiet(tool)) {
            names.push(name.clone());
        }
    }
    let is_quiet = |name: &str| quiet_for.each_ref().map(|it| it.iter().any(|it| it == name));
    for name in ["a b", "a#b", "a$b", "a%b", "a:b", "a~b", "a)", "100%/5%", "a (1)/é", "a[1]/b"] {
        assert_eq!(is_quiet(name), [true; 2], "{name}");
    }
    for name in ["a&b", "a'b", "a*b", "a?b", "a<b", "a^b", "x[y]", "a\\ b"] {
        assert_eq!(is_quiet(name), [true, false], "{name}");
    }
}

#[test]
fn make_follows_an_output_that_has_a_percent_sign() {
    let sandbox = Sandbox::with_main(HELLO).with("Makefile", "a\\%b:\n\t: REBUILD\ninclude d\n");
    let outcome = sandbox.run(&["build", "main.vtgo", "--emit=ir", "-o", "a%b", "--depfile", "d"]);
    outcome.assert_fails(0, "warning: ninja may misread the `%` of `a%b`");
    if has_tool("make") {
        let script = "make -n a%b; touch -t 200001010000 a%b; echo then; make -n a%b";
        assert!(sandbox.shell(script).success().ends_with("up to date.\nthen\n: REBUILD\n"));
    }
}

#[test]
fn a_path_may_leave_a_linked_folder() {
    let sandbox =
        Sandbox::with_main("BRING link/../tools").with("far/tools", "").with("far/in/x", "");
    symlink("far/in", sandbox.path("link")).unwrap();
    sandbox.run(&BUILD).success();
    if has_tool("make") && has_tool("ninja") {
        assert_tools_follow(&TOOLS, sandbox, "far/tools");
    }
}
