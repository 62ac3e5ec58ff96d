//! A test whose tool is too old or broken is skipped, except in CI.

use std::env;

use crate::support::{Outcome, Sandbox};

/// A tool, and a test of this suite that needs it.
const USES: [(&str, &str); 6] = [
    ("nvim", "lsp::neovim::"),
    ("python3", "numbers::"),
    ("python3", "python::library::"),
    ("gdb", "debugging::a_backtrace"),
    ("valgrind", "valgrind::"),
    ("ninja", "depfiles::ninja"),
];

#[test]
fn a_tool_that_only_knows_its_version_counts_as_missing() {
    for (tool, tests) in USES {
        let sandbox = Sandbox::new().with_script(tool, "#!/bin/sh\ntest \"$*\" = --version\n");
        let inherited = env::var_os("PATH").unwrap_or_default();
        let folders = [sandbox.path("")].into_iter().chain(env::split_paths(&inherited));
        let mut suite = sandbox.command(env::current_exe().unwrap());
        suite.arg(tests).env("PATH", env::join_paths(folders).unwrap());
        suite.env_remove("VERTIGO_TEST_NVIM").env_remove("VERTIGO_PYTHON");
        Outcome::of(suite.env_remove("CI")).assert_fails(0, "note: skipped a test that needs");
        assert!(Outcome::of(suite.env("CI", "true")).stdout.contains("CI lacks"), "{tests}");
    }
}
