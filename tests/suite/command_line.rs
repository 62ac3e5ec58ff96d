//! Commands, options and exit statuses.

use crate::support::{HELLO, Sandbox};

/// The words as this system's users quote them.
fn as_typed(words: &str) -> String {
    if cfg!(windows) { words.replace('\'', "\"") } else { words.to_owned() }
}

#[test]
fn a_file_alone_is_run_and_leaves_nothing_behind() {
    let sandbox = Sandbox::with_main(HELLO);
    assert_eq!(sandbox.run(&["main.vtgo"]).success(), "hello\n");
    assert_eq!(sandbox.run(&["-O0", "--dialect", "upstream", "main.vtgo"]).success(), "hello");
    assert_eq!(sandbox.files(), ["main.vtgo"]);
}

#[test]
#[cfg(unix)]
fn a_script_needs_no_extension() {
    let sandbox = Sandbox::new().with_script("greet", &format!("#!/usr/bin/env vertigo\n{HELLO}"));
    assert_eq!(sandbox.shell("PATH=\"${0%/*}:$PATH\" ./greet").success(), "hello\n");
}

#[test]
fn every_word_after_the_file_is_the_programs() {
    let sandbox =
        Sandbox::with_main("NEW s\ns\nPUSH LIN0\nPUSH LIN1\nPUSH LIN2\nPUSH LIN3\nDUMP @");
    let run = |words: &[&str]| sandbox.run_in_every_mode(&[&["main.vtgo"], words].concat());
    assert_eq!(run(&["--help", "-O0", "--", "-7"]).success(), "['--help', '-O0', '--', -7]\n");
    assert_eq!(run(&["--", "-L", ""]).success(), "['--', '-L', '', None]\n");
}

#[test]
fn check_reports_on_every_file_and_runs_none() {
    let sandbox = Sandbox::with_main(HELLO).with("bad.vtgo", "PSUH 1");
    assert_eq!(sandbox.run(&["check", "main.vtgo"]).success(), "");
    let outcome = sandbox.run(&["check", "absent.vtgo", "bad.vtgo", "main.vtgo"]);
    outcome.assert_fails(1, "absent.vtgo");
    outcome.assert_fails(1, "bad.vtgo:1:1");
}

#[test]
fn a_wrong_command_line_has_status_2() {
    let sandbox = Sandbox::with_main(HELLO).with("notes.txt", HELLO);
    let mistakes: [(&[&str], &str); 7] = [
        (&[], "Usage"),
        (&["build"], "<FILE>"),
        (&["biuld", "main.vtgo"], "'build'"),
        (&["build", "main.vtgo", "-O7"], "possible values: 0, 2"),
        (&["build", "main.vtgo", "--emit", "wasm"], "exe, obj, ir, remarks, clif, asm"),
        (&["check", "main.vtgo", "--dialect", "v2"], "manual, v1, upstream"),
        (&["check", "notes.txt"], "`.vtgo`"),
    ];
    for (words, complaint) in mistakes {
        sandbox.run(words).assert_fails(2, complaint);
    }
}

#[test]
fn an_option_before_the_command_is_shown_its_place() {
    let sandbox = Sandbox::with_main(HELLO).with("build/old", "");
    for (words, meant) in [
        (&["--dialect", "v1", "build", "main.vtgo"][..], "build --dialect v1 main.vtgo"),
        (&["-o", "run", "build", "my main.vtgo"], "build -o run 'my main.vtgo'"),
        (&["--trace", "interpret", "main.vtgo"], "interpret --trace main.vtgo"),
    ] {
        let complaint = format!("options go after the command: `vertigo {}`", as_typed(meant));
        sandbox.run(words).assert_fails(2, &complaint);
    }
    let sandbox = sandbox.with("check", HELLO);
    for words in [&["-L", "build", "main.vtgo", "run"][..], &["-O0", "check", "main.vtgo"]] {
        assert_eq!(sandbox.run(words).success(), "hello\n");
    }
}

#[test]
fn an_option_of_another_command_names_that_command() {
    let sandbox = Sandbox::with_main(HELLO);
    sandbox.run(&["-o", "out", "main.vtgo"]).assert_fails(2, "`vertigo build -o out main.vtgo`");
    sandbox.run(&["--trace", "main.vtgo"]).assert_fails(2, "`vertigo interpret --trace main.vtgo`");
    sandbox.run(&["--fast", "main.vtgo"]).assert_fails(2, "unexpected argument '--fast'");
}

#[test]
fn a_programs_own_option_before_the_file_is_shown_its_place() {
    let sandbox = Sandbox::with_main(HELLO).with("p.mangle", "");
    for (typed, meant) in [
        ("--n 3 p.mangle", "p.mangle --n 3"),
        ("--trace p.mangle", "p.mangle --trace"),
        ("--quiet run p.mangle", "run p.mangle --quiet"),
        ("run -s0 'a b' -O0 p.mangle --quiet", "run -O0 p.mangle -s0 'a b' --quiet"),
        ("interpret --trace -i0 -5 p.mangle", "interpret --trace p.mangle -i0 -5"),
        ("compare --n 3 --against cat p.mangle", "compare --against cat p.mangle --n 3"),
        ("-L libs --verbose main.vtgo", "-L libs main.vtgo --verbose"),
    ] {
        let meant = as_typed(meant);
        let advice = format!("a program's own options go after its file: `vertigo {meant}`");
        let words = shlex::split(typed).unwrap();
        sandbox.run(&Vec::from_iter(words.iter().map(String::as_str))).assert_fails(2, &advice);
    }
    sandbox.run(&["build", "--quiet", "p.mangle"]).assert_fails(2, "when it is run");
}

#[test]
fn a_program_named_without_its_extension_is_offered() {
    let sandbox = Sandbox::with_main(HELLO);
    for words in [&["main"][..], &["build", "main"]] {
        sandbox.run(words).assert_says(
            "cannot read `main`: no such file or directory; did you mean `main.vtgo`?",
        );
    }
}

#[test]
fn an_unreadable_file_gets_one_sentence() {
    let sandbox = Sandbox::new().with("folder.vtgo/file", "");
    sandbox
        .run(&["absent.vtgo"])
        .assert_says("cannot read `absent.vtgo`: no such file or directory");
    sandbox.run(&["folder.vtgo"]).assert_says("cannot read `folder.vtgo`: is a directory");
}

#[test]
#[cfg(unix)]
fn text_for_a_closed_output_is_an_error() {
    let sandbox = Sandbox::with_main(HELLO);
    sandbox
        .shell("\"$0\" build main.vtgo --emit ir >&-")
        .assert_says("cannot write to standard output: bad file descriptor");
    sandbox.shell("\"$0\" check --message-format json main.vtgo >&-").success();
}

#[test]
fn help_lists_the_commands_and_gives_examples() {
    let help = Sandbox::new().run(&["--help"]).success();
    for word in ["  build ", "  run ", "  interpret ", "  compare ", "  check ", "Examples:"] {
        assert!(help.contains(word), "{word:?} is not in {help}");
    }
    for command in
        ["build", "run", "interpret", "compare", "check", "fmt", "explain", "completions"]
    {
        let help = Sandbox::new().run(&[command, "--help"]).success();
        let (_, examples) = help.split_once("Examples:").unwrap();
        assert!(examples.contains(&format!("vertigo {command} ")), "{help}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn bash_completes_commands_options_and_values() {
    crate::support::needs!("bash");
    use crate::support::{Outcome, VERTIGO};

    let script = r#"source <("$0" completions bash)
        try() {
            COMP_WORDS=(vertigo "$@") COMP_CWORD=$#
            _vertigo vertigo "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
            echo "${COMPREPLY[@]}"
        }
        try bu; try build --st; try build --cpu n
        try check --dialect ""; try --dialect up
        try fm; try fmt --ch; try ex; try explain unused-r; try ls"#;
    let sandbox = Sandbox::new();
    let outcome = Outcome::of(sandbox.command("bash").args(["-c", script, VERTIGO]));
    assert_eq!(
        outcome.success(),
        "build\n--static\nnative\nmanual v1 upstream\nupstream\n\
         fmt\n--check\nexplain\nunused-register\nlsp\n"
    );
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        assert!(sandbox.run(&["completions", shell]).success().contains("deny-warnings"));
    }
    assert!(sandbox.run(&["completions", "zsh"]).success().contains("(manual v1 upstream)"));
}
