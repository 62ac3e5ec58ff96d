//! Which Python a Windows executable loads.

use std::fs;
use std::process::Command;

use super::foreign::{EXECUTABLE, Foreign, windows_path, windows_python};
use crate::support::{HELLO, Outcome, Sandbox, has_tool};

/// Prints what tells Pythons apart, after loading C extensions.
const IDENTIFY: &str = "import _ctypes, sys, unicodedata\nprint(sys.prefix)\nprint(sys.executable)";

/// Python 3.12 and later would copy files with a function that Wine 8 lacks.
const CREATE_ENVIRONMENT: &str =
    "import _winapi, venv; vars(_winapi).pop('CopyFile2', 0); venv.create('é ж')";

const MINGW: &str = "x86_64-w64-mingw32-gcc";

/// Wine, and the folder of the Python on its `PATH`.
fn wine_and_python() -> Option<(Foreign, String)> {
    Some((Foreign::windows_with_python()?, windows_path(&windows_python()?)))
}

fn importing(module: &str) -> Sandbox {
    Sandbox::with_main("IMPORT m").with("m.py", module)
}

#[track_caller]
fn assert_loads(command: &mut Command, prefix: &str, executable: &str) {
    assert_eq!(Outcome::of(command).success(), format!("{prefix}\n{prefix}\\{executable}\n"));
}

#[test]
fn python_is_found_on_the_path_or_by_name() {
    let Some((wine, python)) = wine_and_python() else { return };
    let sandbox = importing(IDENTIFY).with("sysconfig.py", "raise SystemExit");
    let path = format!(r"C:\absent;{python}");
    assert_loads(wine.built(&sandbox).env("WINEPATH", path), &python, "python.exe");
    for name in ["python.exe", "python"] {
        let mut run = wine.command(&sandbox, EXECUTABLE);
        run.env("VERTIGO_PYTHON", format!(r"{python}\{name}")).env("VIRTUAL_ENV", "none");
        assert_loads(&mut run, &python, "python.exe");
    }
}

/// `py.exe` comes only with python.org's installer, so `launcher.c` stands in for it. Windows also
/// has a `python.exe` that only advertises its store.
#[test]
fn the_launcher_is_tried_when_python_does_not_answer() {
    let Some((wine, python)) = wine_and_python().filter(|_| has_tool(MINGW)) else { return };
    let sandbox = importing(IDENTIFY)
        .with("bin/launcher.c", include_str!("launcher.c"))
        .with("bin/store.c", "int main(void) { return 9009; }");
    let script = format!("cd bin && {MINGW} -o py launcher.c && {MINGW} -o python store.c");
    sandbox.shell(&script).success();
    let mut run = wine.built(&sandbox);
    run.env("WINEPATH", windows_path(&sandbox.path("bin")));
    assert_loads(run.env("LAUNCHED", format!(r"{python}\python.exe")), &python, "python.exe");
}

#[test]
fn a_virtual_environments_packages_import_in_the_program_and_its_workers() {
    let Some((wine, python)) = wine_and_python() else { return };
    let module = format!(
        "{IDENTIFY}\nimport multiprocessing, only_here\n\
         with multiprocessing.Pool(1) as pool: assert pool.apply(only_here.prefix) == sys.prefix"
    );
    let sandbox = importing(&module);
    let mut create = wine.command(&sandbox, format!(r"{python}\python.exe"));
    Outcome::of(create.args(["-c", CREATE_ENVIRONMENT])).success();
    let package = sandbox.path("é ж/Lib/site-packages/only_here.py");
    fs::write(package, "import sys\ndef prefix(): return sys.prefix").unwrap();

    let environment = windows_path(&sandbox.path("é ж"));
    let mut active = wine.built(&sandbox);
    assert_loads(active.env("VIRTUAL_ENV", &environment), &environment, r"Scripts\python.exe");
    let outside = Outcome::of(&mut wine.command(&sandbox, EXECUTABLE));
    outside.assert_fails(1, "No module named 'only_here'");
}

#[test]
fn with_no_python_the_error_says_what_was_tried_and_what_to_do() {
    let Some(wine) = Foreign::windows() else { return };
    let sandbox = Sandbox::with_main(format!("{HELLO}IMPORT m")).with("m.py", "");
    Outcome::of(&mut wine.build_command(&sandbox, "main.vtgo")).success();
    // One in the working directory is not on `PATH`.
    let decoy = Sandbox::with_main("DUMP LOGS");
    Outcome::of(&mut wine.build_command(&decoy, "main.vtgo")).success();
    fs::copy(decoy.path(EXECUTABLE), sandbox.path("python.exe")).unwrap();
    for (variable, value, complaint) in [
        (
            "WINEPATH",
            "",
            "on PATH, as neither VERTIGO_PYTHON nor VIRTUAL_ENV is set, but it cannot",
        ),
        ("VIRTUAL_ENV", "gone", r"tried `gone\Scripts\python.exe`, of the active virtual"),
        ("VERTIGO_PYTHON", r".\python", "VERTIGO_PYTHON names, but it does not run as Python"),
    ] {
        assert_eq!(sandbox.files(), ["m.py", "main.exe", "main.vtgo", "python.exe"]);
        let outcome = Outcome::of(wine.command(&sandbox, EXECUTABLE).env(variable, value));
        assert_eq!(outcome.stdout, "hello\n");
        for part in ["at line 2; STOP.\n ImportError: ", complaint, "set VERTIGO_PYTHON to"] {
            outcome.assert_fails(1, part);
        }
    }
}

/// The Store's Python answers as any does, but its library cannot be loaded.
#[test]
fn the_stores_python_is_passed_over_or_else_explained() {
    let Some((wine, python)) = wine_and_python().filter(|_| has_tool(MINGW)) else { return };
    let store = r#"#include <stdio.h>
        int main(void) { printf("%cusable%cC:\\WindowsApps\\python311.dll%c0", 0, 0, 0); }"#;
    let sandbox = importing(IDENTIFY).with("store/store.c", store);
    sandbox
        .shell(&format!("cd store && {MINGW} -o python store.c && mv python.exe python3.exe"))
        .success();
    let store = windows_path(&sandbox.path("store"));
    let alone = Outcome::of(wine.built(&sandbox).env("WINEPATH", &store));
    alone.assert_fails(1, "it is the Microsoft Store's Python");
    fs::rename(sandbox.path("store/python3.exe"), sandbox.path("store/python.exe")).unwrap();
    let mut run = wine.command(&sandbox, EXECUTABLE);
    assert_loads(run.env("WINEPATH", format!("{store};{python}")), &python, "python.exe");
}

#[test]
fn a_name_with_a_version_gets_its_extension() {
    let Some((wine, python)) = wine_and_python().filter(|_| has_tool(MINGW)) else { return };
    let sandbox = importing(IDENTIFY).with("bin/launcher.c", include_str!("launcher.c"));
    sandbox.shell(&format!("cd bin && {MINGW} -o python3.11.exe launcher.c")).success();
    let mut run = wine.built(&sandbox);
    run.env("WINEPATH", windows_path(&sandbox.path("bin"))).env("VERTIGO_PYTHON", "python3.11");
    assert_loads(run.env("LAUNCHED", format!(r"{python}\python.exe")), &python, "python.exe");
}

/// Windows 10 poses as Windows 8 to an executable that has no manifest, and so does Wine.
#[test]
fn python_knows_that_it_is_on_windows_10() {
    const NAME: &str = "on-windows-10.exe";
    let Some(wine) = Foreign::windows_with_python() else { return };
    let sandbox = importing("import sys; print(sys.getwindowsversion()[:2])");
    Outcome::of(&mut wine.build_command(&sandbox, "main.vtgo")).success();
    fs::rename(sandbox.path(EXECUTABLE), sandbox.path(NAME)).unwrap();
    // A prefix may be for an older version, but Wine can make an exception for one program.
    let key = format!(r"HKCU\Software\Wine\AppDefaults\{NAME}");
    let setting = ["add", &key, "/v", "Version", "/d", "win10", "/f"];
    Outcome::of(wine.command(&sandbox, "reg").args(setting)).success();
    assert_eq!(Outcome::of(&mut wine.command(&sandbox, NAME)).success(), "(10, 0)\n");
}
