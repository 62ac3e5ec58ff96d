//! What `vertigo build` writes, and how it behaves when things go wrong around it.

use std::fs;
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::Stdio;

use crate::support::{HELLO, Outcome, Sandbox, VERTIGO, send_signal};

fn output_of(sandbox: &Sandbox, executable: &str) -> String {
    Outcome::of(&mut sandbox.command(sandbox.path(executable))).success()
}

#[test]
fn outputs_are_named_after_the_stem_in_the_working_directory() {
    let sandbox = Sandbox::new().with("src/a.b.vtgo", HELLO);
    assert_eq!(sandbox.run(&["build", "src/a.b.vtgo"]).success(), "");
    assert_eq!(sandbox.run(&["build", "src/a.b.vtgo", "--emit", "obj"]).success(), "");
    assert_eq!(sandbox.files(), ["a.b", "a.b.o", "src"]);
    assert_eq!(output_of(&sandbox, "a.b"), "hello\n");
}

#[test]
fn text_goes_to_stdout_or_to_the_output() {
    let sandbox = Sandbox::with_main(HELLO);
    for kind in ["ir", "clif", "asm"] {
        let text = sandbox.run(&["build", "main.vtgo", "--emit", kind]).success();
        assert!(text.contains("main"), "{text}");
        sandbox.run(&["build", "main.vtgo", "--emit", kind, "-o", "text"]).success();
        assert_eq!(sandbox.read("text"), text);
    }
}

#[test]
fn a_closed_stdout_ends_the_compiler_silently() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // More than a pipe holds, in case a process that another test is starting has the reader.
    let sandbox = Sandbox::with_main("DUMP\n".repeat(5000));
    let outcome =
        Outcome::of(sandbox.vertigo(&["build", "main.vtgo", "--emit=clif"]).stdout(writer));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (-libc::SIGPIPE, ""));
}

#[test]
fn names_never_become_options_or_shell_words() {
    let sandbox = Sandbox::new().with("-l$(touch x);.vtgo", HELLO);
    sandbox.run(&["build", "--", "-l$(touch x);.vtgo"]).success();
    assert_eq!(sandbox.files(), ["-l$(touch x);", "-l$(touch x);.vtgo"]);
    assert_eq!(output_of(&sandbox, "-l$(touch x);"), "hello\n");
}

#[test]
fn a_source_file_is_never_replaced() {
    let sandbox = Sandbox::with_main("BRING tools.lib")
        .with("tools.lib", "; tools")
        .with("other.vtgo", HELLO)
        .with("script", HELLO);
    symlink("main.vtgo", sandbox.path("soft")).unwrap();
    fs::hard_link(sandbox.path("tools.lib"), sandbox.path("hard")).unwrap();
    for output in ["main.vtgo", "./tools.lib", "soft", "hard", "other.vtgo"] {
        let before = sandbox.read(output);
        sandbox
            .run(&["build", "main.vtgo", "-o", output])
            .assert_fails(1, "would replace a source");
        assert_eq!(sandbox.read(output), before);
    }
    sandbox.run(&["build", "script"]).assert_fails(1, "would replace a source");
}

#[test]
fn a_failed_build_leaves_the_old_output() {
    let sandbox = Sandbox::with_main(HELLO)
        .with("bad.vtgo", "PSUH")
        .with("out", "old")
        .with_script("bin/cc", "#!/bin/sh\necho no room >&2; exit 1");
    sandbox.run(&["build", "bad.vtgo", "-o", "out"]).assert_fails(1, "PSUH");
    sandbox.shell("CC=bin/cc \"$0\" build main.vtgo -o out").assert_fails(1, "no room");
    assert_eq!(sandbox.read("out"), "old");
    assert_eq!(sandbox.files(), ["bad.vtgo", "bin", "main.vtgo", "out"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_c_compiler_that_is_needed_and_missing_gets_one_sentence() {
    let sandbox = Sandbox::with_main(HELLO);
    for (option, complaint) in
        [("--linker=cc", "cannot find `cc`"), ("--static", "`--static` needs a C compiler")]
    {
        let outcome =
            Outcome::of(sandbox.vertigo(&["build", "main.vtgo", option]).env("PATH", "nowhere"));
        outcome.assert_fails(1, complaint);
        assert_eq!(outcome.stderr.lines().count(), 1, "{outcome:?}");
    }
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
fn an_unwritable_output_gets_one_sentence() {
    let sandbox = Sandbox::with_main(HELLO).with("folder/file", "");
    let build = |output| sandbox.run(&["build", "main.vtgo", "-o", output]);
    build("absent/out").assert_says("cannot write `absent/out`: no such file or directory");
    build("folder").assert_says("cannot write `folder`: is a directory");
    assert_eq!(sandbox.files(), ["folder", "main.vtgo"]);
}

/// A named pipe stands for `/dev/null` and the like, which a failure here would destroy.
#[test]
fn a_special_file_is_written_to_and_not_replaced() {
    let sandbox = Sandbox::with_main(HELLO);
    sandbox.shell("mkfifo pipe; cat pipe >copy & \"$0\" build main.vtgo -o pipe; wait").success();
    assert!(fs::metadata(sandbox.path("pipe")).unwrap().file_type().is_fifo());
    assert_eq!(sandbox.shell("chmod +x copy && ./copy").success(), "hello\n");
}

#[test]
fn a_running_executable_can_be_replaced() {
    let sandbox = Sandbox::with_main("IN").with("next.vtgo", HELLO);
    sandbox.run(&["build", "main.vtgo"]).success();
    let running = sandbox.command(sandbox.path("main")).stdin(Stdio::piped()).spawn().unwrap();
    sandbox.run(&["build", "next.vtgo", "-o", "main"]).success();
    assert_eq!(output_of(&sandbox, "main"), "hello\n");
    Outcome::of_child(running).assert_fails(1, "EOFError");
}

#[test]
fn parallel_builds_do_not_collide() {
    let sandbox = Sandbox::with_main(HELLO);
    let builds = [(); 6].map(|()| sandbox.vertigo(&["build", "main.vtgo"]).spawn().unwrap());
    for build in builds {
        Outcome::of_child(build).success();
    }
    assert_eq!(output_of(&sandbox, "main"), "hello\n");
    assert_eq!(sandbox.files(), ["main", "main.vtgo"]);
}

#[test]
fn ctrl_c_during_linking_leaves_nothing_behind() {
    let sandbox = Sandbox::with_main(HELLO)
        .with_script("bin/cc", "#!/bin/sh\necho $$ >bin/linker\nexec sleep 600");
    sandbox.shell("mkfifo bin/linker").success();
    let build = sandbox.vertigo(&["build", "main.vtgo"]).env("CC", "bin/cc").spawn().unwrap();
    let linker = sandbox.read("bin/linker").trim().parse().unwrap();
    // A terminal signals every process of the job.
    send_signal("INT", build.id());
    send_signal("INT", linker);
    let outcome = Outcome::of_child(build);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (-libc::SIGINT, ""));
    assert_eq!(sandbox.files(), ["bin", "main.vtgo"]);
}

#[test]
#[cfg(all(target_os = "linux", not(feature = "portable-unix")))]
fn a_copy_of_the_compiler_needs_nothing_else() {
    let script = "cp \"$0\" copy && env -i PATH= CC= TMPDIR=none ./copy build main.vtgo && ./main";
    assert_eq!(Sandbox::with_main(HELLO).shell(script).success(), "hello\n");
}

#[test]
fn an_open_stream_is_written_to_and_the_file_behind_it_is_kept() {
    let sandbox = Sandbox::with_main(HELLO);
    let ir = sandbox.run(&["build", "main.vtgo", "--emit=ir"]).success();
    symlink("/dev/stdout", sandbox.path("link")).unwrap();
    for name in ["/dev/stdout", "/dev/stderr", "/dev/fd/3", "link"] {
        let build = format!("\"$0\" build main.vtgo --emit=ir -o {name}");
        sandbox.shell(&format!("(echo before; {build}; echo after) >log 2>&1 3>&1")).success();
        assert_eq!(sandbox.read("log"), format!("before\n{ir}after\n"), "{name}");
    }
    sandbox.shell("echo kept >log; \"$0\" build main.vtgo --depfile /dev/stdout >>log").success();
    assert_eq!(sandbox.read("log"), "kept\nmain: main.vtgo\n");
    sandbox
        .shell("\"$0\" build main.vtgo -o /dev/stdout >&-")
        .assert_says("cannot write `/dev/stdout`: bad file descriptor");
    let with_json = sandbox.run(&["build", "main.vtgo", "-o", "link", "--message-format=json"]);
    assert!(with_json.status == 2 && with_json.stdout.contains("uses standard output"));
}

#[test]
fn a_parent_may_ignore_the_end_of_children() {
    crate::support::needs!("bash");
    let script = r#"trap "" CHLD; exec "$0" "$@" main.vtgo"#;
    let sandbox = Sandbox::with_main(HELLO);
    let run = |command| Outcome::of(sandbox.command("bash").args(["-c", script, VERTIGO, command]));
    run("build").success();
    assert_eq!(output_of(&sandbox, "main"), "hello\n");
    assert_eq!(run("run").success(), "hello\n");
    assert!(run("compare").success().starts_with("Both print the same"));
}

#[test]
fn the_default_output_replaces_no_text_file() {
    let texts: [&[u8]; 4] =
        [b"notes\n", b"caf\xe9", b"\xff\xfea\0", b"#!/bin/sh\n\0\x01\x02\x03\xff"];
    let name = format!("main{}", std::env::consts::EXE_SUFFIX);
    for text in texts {
        let sandbox = Sandbox::with_main(HELLO).with(&name, text).with("main.o", text);
        for emit in ["--emit=exe", "--emit=obj"] {
            sandbox.run(&["build", "main.vtgo", emit]).assert_fails(1, "would replace a text file");
        }
        assert_eq!([&name, "main.o"].map(|it| fs::read(sandbox.path(it)).unwrap()), [text; 2]);
    }
    let sandbox = Sandbox::with_main(HELLO).with(&name, "notes\n");
    sandbox.run(&["build", "main.vtgo", "-o", &name]).success();
    for emit in ["--emit=exe", "--emit=obj", "--emit=obj"] {
        sandbox.run(&["build", "main.vtgo", emit]).success();
    }
}

#[test]
fn no_output_replaces_a_script() {
    let sandbox = Sandbox::with_main(HELLO).with("tool", "#!/usr/bin/env vertigo\n");
    let outcome = sandbox.run(&["build", "main.vtgo", "--emit=ir", "-o", "tool"]);
    outcome.assert_fails(1, "would replace a source file");
}

#[test]
fn an_empty_tmpdir_is_not_the_working_directory() {
    let script =
        "here=$PWD; mkdir gone; cd gone; rmdir ../gone; TMPDIR= \"$0\" run \"$here/main.vtgo\"";
    assert_eq!(Sandbox::with_main(HELLO).shell(script).success(), "hello\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_program_is_run_from_elsewhere_if_tmpdir_allows_none() {
    use crate::support::{in_namespace, is_permitted};

    let mount = "mount -t tmpfs -o noexec none \"$TMPDIR\"";
    if is_permitted(&in_namespace(mount)) {
        let script = in_namespace(&format!("{mount}; \"$0\" run main.vtgo"));
        assert_eq!(Sandbox::with_main(HELLO).shell(&script).success(), "hello\n");
    }
}
