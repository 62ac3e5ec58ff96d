//! Whatever a Python module may need from its folder is built in, or else is named by a warning.

use std::fs::File;

use crate::support::Sandbox;

fn importing(module: &str, files: &[&str]) -> Sandbox {
    let sandbox = Sandbox::with_main("IMPORT \"in/m\"").with("in/m.py", module);
    files.iter().fold(sandbox, |it, name| it.with(&format!("in/{name}"), ""))
}

#[track_caller]
fn assert_left_out(sandbox: &Sandbox, path: &str, reason: &str) {
    let outcome = sandbox.run(&["check", "main.vtgo"]);
    outcome.assert_fails(0, &format!("warning[left-out]: `in/{path}` is left out"));
    outcome.assert_fails(0, reason);
}

#[test]
fn each_kind_of_file_that_is_left_out_is_named() {
    for (module, files, reason) in [
        ("import fast", &["fast.cpython-311-x86_64-linux-gnu.so"][..], "compiled code"),
        ("import p", &["p/fast.pyd", "p/__init__.py"], "compiled code"),
        ("import_module(name)", &["plugin.py"], "known only when it runs"),
        ("open(Path(__file__).parent / 'words.txt')", &["words.txt"], "on the disk"),
        ("pkgutil.get_data(__name__, 'words.txt')", &["words.txt"], "on the disk"),
    ] {
        assert_left_out(&importing(module, files), files[0], reason);
    }
    let assets = importing("resources.files('assets')", &["assets/a.txt"]);
    assert_left_out(&assets, "assets", "needs a Python file");
    let lister = importing("import p", &["p/a.txt"]).with("in/p/x.py", "glob(dirname(__file__))");
    assert_left_out(&lister, "p/a.txt", "on the disk");
    let damaged = importing("import helper", &[]).with("in/helper.py", b"\x01\x02\0\0\0\xff\0");
    assert_left_out(&damaged, "helper.py", "it is a binary file");
}

#[test]
fn a_data_file_over_the_limit_is_named() {
    let sandbox = importing("pkgutil.get_data('p', 'big')", &["p/__init__.py"]);
    File::create(sandbox.path("in/p/big")).unwrap().set_len(17 << 20).unwrap();
    assert_left_out(&sandbox, "p/big", "a limit of 16 MiB");
}

#[test]
fn a_second_module_of_one_name_is_named() {
    let sandbox = importing("import util", &["util.py"]).with("util.py", "");
    let sandbox =
        sandbox.with("a.py", "import util").with("main.vtgo", "IMPORT a\nIMPORT \"in/m\"");
    assert_left_out(&sandbox, "util.py", "`util.py` is built in as `util`");
}

#[test]
fn files_that_nothing_points_to_get_no_warning() {
    let files = ["p/__init__.py", "p/README", "p/.env", "notes.txt", "other.py", "other.so"];
    importing("import p\nprint(__file__)", &files).run(&["check", "main.vtgo"]).success();
}

#[cfg(unix)]
#[test]
fn linked_folders_and_hidden_files_that_are_named_are_built_in() {
    use std::os::unix::fs::symlink;

    let module = "import pkgutil, p.linked.a\nfor it in ['.schema', 'linked/b', 'c.d/e.py']:\n \
                  print(pkgutil.get_data('p', it))";
    let files = ["p/__init__.py", "p/.schema", "p/c.d/e.py", "far/a.py", "far/b"];
    let sandbox = importing(module, &files).with("in/p/.env", "secret");
    symlink("../far", sandbox.path("in/p/linked")).unwrap();
    symlink("../p", sandbox.path("in/far/circle")).unwrap();
    sandbox.run(&["build", "main.vtgo", "--depfile", "main.d"]).success();
    assert!(!sandbox.read("main.d").contains(".env"));
    std::fs::remove_dir_all(sandbox.path("in")).unwrap();
    assert_eq!(sandbox.shell("./main").success(), "b''\n".repeat(3));
}
