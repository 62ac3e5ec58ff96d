//! A real Neovim, set up by `editors/neovim.lua` alone.

use std::path::Path;
use std::{env, fs};

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, VERTIGO, in_repository, needs};
use crate::tools::neovim;

#[test]
fn neovim_shows_diagnostics_and_hints_and_hovers_jumps_renames_and_formats() {
    needs!("nvim");
    let sandbox =
        Sandbox::with_main("BRING words\nNEW s\ns\npush   \"😀\"\nCALL twice\nCMP \"😀\" nope\n")
            .with("libs/words.vtgo", "; Copies the top item.\ntwice:\n  DUP\n")
            .with("a.vvm", "oops\n")
            .with("a.whl", "oops\n")
            .with("a.mangle", "oops\n");
    // Neovim takes the `$` in a sandbox's name for a variable, when it looks for plugins.
    let home = tempfile::tempdir().unwrap();
    let plugins = home.path().join("nvim/plugin");
    fs::create_dir_all(&plugins).unwrap();
    fs::copy(in_repository("editors/neovim.lua"), plugins.join("vertigo.lua")).unwrap();
    let inherited = env::var_os("PATH").unwrap_or_default();
    let folders = [Path::new(VERTIGO).parent().unwrap().into()]
        .into_iter()
        .chain(env::split_paths(&inherited));
    let mut command = sandbox.command(neovim());
    command
        .env("PATH", env::join_paths(folders).unwrap())
        .env_remove("NVIM_APPNAME")
        .env_remove("VIMINIT");
    for kind in ["CONFIG", "DATA", "STATE", "CACHE"] {
        command.env(format!("XDG_{kind}_HOME"), home.path());
    }
    command.env("SCRIPT", in_repository("tests/suite/lsp/neovim.lua"));
    command.args(["--headless", "-n", "-c", "lua dofile(vim.env.SCRIPT)", "-c", "cquit"]);
    let outcome = Outcome::of(&mut command);
    assert_eq!(outcome.status, 0, "{outcome:?}");

    let seen: Value = serde_json::from_str(&sandbox.read("seen.json")).unwrap();
    let hover = seen["hover"].as_str().unwrap();
    assert!(hover.contains("; Copies the top item.") && hover.contains("line 2"), "{hover}");
    assert_eq!(seen["diagnostic"], json!([5, 11, "NameError"]));
    assert_eq!(seen["hint"], "s[2] str str");
    assert_eq!(seen["colour"], "function");
    assert_eq!(seen["definition"], json!(["words.vtgo", 2]));
    assert_eq!(seen["siblings"], json!(["vortex", "rotawheel", "mangle"]));
    assert_eq!(
        sandbox.read("main.vtgo"),
        "BRING words\nNEW s\ns\nPUSH \"😀\"\nCALL double\nCMP \"😀\" \"a\"\n"
    );
    assert_eq!(sandbox.read("libs/words.vtgo"), "; Copies the top item.\ndouble:\n  DUP\n");
}
