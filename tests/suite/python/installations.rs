//! Finding and loading real Pythons.

use std::path::{Path, PathBuf};
use std::{env, fs};

use super::sandbox;
use crate::support::{HELLO, Outcome, PYTHON_LIBRARY, Sandbox, VERTIGO, needs, skip};

/// Prints what tells Pythons apart, after loading a C extension.
const IDENTIFY: &str = "import _struct, sys\nprint(sys.version, sys.prefix, sys.executable)";

const DEBIAN_PYTHON: &str = "/usr/bin/python3";

/// Runs `main.vtgo` with these variables, compiled and interpreted, and gives the one outcome.
fn run_with(sandbox: &Sandbox, variables: &[(&str, &Path)]) -> Outcome {
    sandbox.run(&["build", "main.vtgo"]).success();
    let commands =
        [sandbox.command(sandbox.path("main")), sandbox.vertigo(&["interpret", "main.vtgo"])];
    let [compiled, interpreted] = commands.map(|mut command| {
        command.env_remove("VERTIGO_PYTHON").env_remove("VIRTUAL_ENV");
        Outcome::of(command.envs(variables.iter().copied()))
    });
    assert_eq!(compiled, interpreted);
    compiled
}

fn python_says(sandbox: &Sandbox, python: impl AsRef<Path>, code: &str) -> String {
    Outcome::of(sandbox.command(python).args(["-c", code])).success()
}

#[test]
fn python3_on_the_path_is_the_default() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", IDENTIFY).with("sysconfig.py", "raise SystemExit");
    assert_eq!(run_with(&sandbox, &[]).success(), python_says(&sandbox, "python3", IDENTIFY));
}

#[test]
fn debians_python_can_be_named() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", IDENTIFY);
    let package = format!("libpython$({DEBIAN_PYTHON} -V | cut -d' ' -f2 | cut -d. -f1,2)");
    let is_recent = format!("{DEBIAN_PYTHON} -c 'import sys; assert sys.version_info >= (3, 9)'");
    if sandbox.shell(&format!("dpkg-query --status {package} && {is_recent}")).status != 0 {
        return skip("Debian's Python, 3.9 or later, with its shared library");
    }
    let variables = [("VERTIGO_PYTHON", DEBIAN_PYTHON.as_ref()), ("VIRTUAL_ENV", "none".as_ref())];
    let expected = python_says(&sandbox, DEBIAN_PYTHON, IDENTIFY);
    assert_eq!(run_with(&sandbox, &variables).success(), expected);
}

#[test]
fn each_of_pyenvs_pythons_works_or_is_refused_with_a_reason() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", IDENTIFY);
    let root = sandbox.shell("pyenv root").stdout;
    let versions = fs::read_dir(Path::new(root.trim()).join("versions")).into_iter().flatten();
    let pythons = versions.map(|version| version.unwrap().path().join("bin/python"));
    let runs =
        |it: &PathBuf| sandbox.command(it).arg("-c0").output().is_ok_and(|it| it.status.success());
    let is_usable = "import sys, sysconfig; setting = sysconfig.get_config_var; \
        print(sys.version_info >= (3, 9) and setting('Py_ENABLE_SHARED') == 1 \
        and sys.implementation.name == 'cpython' and not setting('Py_GIL_DISABLED'))";
    let mut usable = 0;
    for python in pythons.filter(runs).chain([Path::new("python3").to_owned()]) {
        let outcome = run_with(&sandbox, &[("VERTIGO_PYTHON", &python)]);
        if python_says(&sandbox, &python, is_usable) == "True\n" {
            assert_eq!(outcome.success(), python_says(&sandbox, &python, IDENTIFY));
            usable += 1;
        } else if outcome.status != 0 {
            outcome.assert_fails(1, "ImportError: no usable Python: tried ");
        }
    }
    assert!(usable > 0);
}

#[test]
fn the_active_virtual_environments_packages_import() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", "import only_here");
    sandbox.shell("python3 -m venv --without-pip café").success();
    let environment = sandbox.path("café");
    let code = "import sysconfig; print(sysconfig.get_path('purelib'), end='')";
    let packages = python_says(&sandbox, environment.join("bin/python"), code);
    fs::write(Path::new(&packages).join("only_here.py"), "print(__file__.split('/lib/')[0][-4:])")
        .unwrap();

    let variables = [("VIRTUAL_ENV", &*environment), ("LANG", "C".as_ref())];
    assert_eq!(run_with(&sandbox, &variables).success(), "café\n");
    run_with(&sandbox, &[]).assert_fails(1, "No module named 'only_here'");
}

#[test]
fn numpy_imports_and_its_arrays_are_objects() {
    needs!(PYTHON_LIBRARY);
    let module = "import numpy\nregisters['IDA'] = numpy.array(stacks['s'])\n\
                  stacks['s'].append(registers['IDA'].mean())";
    let program = "NEW s\ns\nPUSH 1\nPUSH 2\nIMPORT m\nMATH MUL ODA @ 2\nCONCAT ODA IDA \"\"\n\
                   OPS NOT ODA IDA";
    let sandbox = sandbox(program, module);
    let python = env::var_os("VERTIGO_TEST_NUMPY_PYTHON").unwrap_or_else(|| "python3".into());
    let trial = sandbox.command(&python).args(["-c", "import numpy"]).output();
    if !trial.is_ok_and(|it| it.status.success()) {
        return skip("numpy, in python3 or in the Python that VERTIGO_TEST_NUMPY_PYTHON names");
    }
    let outcome = run_with(&sandbox, &[("VERTIGO_PYTHON", python.as_ref())]);
    assert_eq!(outcome.stdout, "3.0\n[1 2]\n");
    outcome.assert_fails(1, "at line 8; STOP.\n ValueError: The truth value of an array");
}

#[test]
fn with_no_python_the_error_says_what_was_tried_and_what_to_do() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox(&format!("{HELLO}IMPORT m"), "");
    for (variable, value, complaint) in [
        ("PATH", "nowhere", "tried `python3`, on PATH, as neither VERTIGO_PYTHON nor VIRTUAL_ENV"),
        ("VIRTUAL_ENV", "gone", "tried `gone/bin/python`, of the active virtual environment"),
        ("VERTIGO_PYTHON", VERTIGO, "which VERTIGO_PYTHON names, but it does not run as Python"),
    ] {
        let outcome = run_with(&sandbox, &[(variable, value.as_ref())]);
        assert_eq!(outcome.stdout, "hello\n");
        for part in ["at line 2; STOP.\n ImportError: ", complaint, "set VERTIGO_PYTHON to"] {
            outcome.assert_fails(1, part);
        }
    }
}

#[test]
fn a_python_without_its_shared_library_is_refused() {
    needs!(PYTHON_LIBRARY);
    let hide_files = "import os, sys; os.path.isfile = lambda path: False; exec(sys.argv[-1])";
    let script = format!("#!/bin/sh\nexec python3 -c '{hide_files}' \"$@\"");
    let sandbox = sandbox("IMPORT m", "").with_script("static", &script);
    let outcome = run_with(&sandbox, &[("VERTIGO_PYTHON", "./static".as_ref())]);
    outcome.assert_fails(1, "it has no shared library");

    let in_conda = script.replace("import os, sys;", "import os, sys; sys.base_prefix = \"env\";");
    let sandbox = sandbox.with("env/conda-meta/history", "").with_script("conda", &in_conda);
    let outcome = run_with(&sandbox, &[("VERTIGO_PYTHON", "./conda".as_ref())]);
    outcome.assert_fails(1, "(install conda-forge's libpython=3.");
    outcome.assert_fails(1, " in env)");
}

#[test]
#[cfg(target_os = "linux")]
fn without_files_in_memory_the_bridge_passes_through_a_temporary_one() {
    needs!(PYTHON_LIBRARY, "cc");
    let module = "print(any('/vertigo-' in line for line in open('/proc/self/maps')))";
    let old_kernel = r#"
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <sys/syscall.h>
        long syscall(long number, long a, long b, long c, long d, long e, long f) {
            long (*next)(long, ...) = dlsym(RTLD_NEXT, "syscall");
            return number == SYS_memfd_create ? -1 : next(number, a, b, c, d, e, f);
        }"#;
    let sandbox = sandbox("IMPORT m", module).with("old.c", old_kernel);
    sandbox.shell("cc -shared -fPIC -o old.so old.c && \"$0\" build main.vtgo").success();
    assert_eq!(sandbox.shell("LD_PRELOAD=./old.so ./main").success(), "True\n");
    assert_eq!(sandbox.files(), ["m.py", "main", "main.vtgo", "old.c", "old.so"]);
}
