//! Parts of Python's library that expect to be run by `python3`.

use super::{run, sandbox};
use crate::support::{Outcome, PYTHON_LIBRARY, Sandbox, needs};

/// Builds `main.vtgo`, removes `sources`, and gives what the executable then prints.
fn output_without(sandbox: &Sandbox, sources: &str) -> String {
    let interpreted = sandbox.run(&["interpret", "main.vtgo"]).success();
    sandbox.run(&["build", "main.vtgo"]).success();
    assert_eq!(sandbox.shell(&format!("rm -r {sources} && ./main")).success(), interpreted);
    interpreted
}

#[test]
fn sys_argv_has_the_arguments_as_they_were_typed() {
    needs!(PYTHON_LIBRARY);
    let sandbox = sandbox("IMPORT m", "import sys\nprint(sys.argv)");
    let outcome = sandbox.run_in_every_mode(&["main.vtgo", "007", "a b", "", "é"]);
    assert_eq!(outcome.success(), "['main.vtgo', '007', 'a b', '', 'é']\n");
}

#[test]
fn sys_stdin_is_decoded_as_the_programs_input_is() {
    needs!(PYTHON_LIBRARY);
    let utf16: Vec<_> = "\u{feff}é\r\nb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (input, read, expected) in [
        (&utf16[..], "list(sys.stdin)", r"['\xe9\n', 'b\n']"),
        (b"a\rb\r", "list(sys.stdin)", r"['a\n', 'b\n']"),
        (b"a\rb\nc", "list(sys.stdin)", r"['a\rb\n', 'c']"),
        (b"\xff\xfe\r\n\0", "sys.stdin.buffer.read()", r"b'\xff\xfe\r\n\x00'"),
        (b"\xc1", "sys.stdin.reconfigure(encoding='koi8-r') or input()", r"'\u0430'"),
    ] {
        let sandbox = sandbox("IMPORT m", &format!("import sys\nprint(ascii({read}), end='')"));
        let outcome = Outcome::with_input(&mut sandbox.vertigo(&["run", "main.vtgo"]), input);
        assert_eq!(outcome.success(), expected);
    }
}

#[test]
fn deep_recursion_in_python_can_be_caught_under_deep_calls() {
    needs!(PYTHON_LIBRARY);
    let module = "import json\nnested = []\nfor _ in range(200_000): nested = [nested]\n\
                  def down(): return list(map(lambda _: down(), [0]))\n\
                  def attempt(words):\n for deep in down, lambda: repr(nested):\n  \
                  try: deep()\n  except RecursionError: print(json.dumps([[get_value('n')]]))\n\
                  instruction_handlers['TRY'] = attempt";
    let program = "IMPORT m\nREG n\nMATH ADD n 0 0\nTRY\nCALL down\nSUB down\nMATH ADD n n 1\n\
                   CMP n 500000\nJUMPEQ bottom\nCALL down\nJUMP done\nPOINT bottom\nTRY\n\
                   POINT done\nENDSUB";
    assert_eq!(run(program, module).success(), "[[0]]\n".repeat(2) + &"[[500000]]\n".repeat(2));
}

#[test]
fn an_exception_under_a_recursive_subroutine_lists_the_calls() {
    needs!(PYTHON_LIBRARY);
    let program = "IMPORT m\nCALL down\nSUB down\nINT 2\nCALL down\nENDSUB";
    let outcome = sandbox(program, "idt[2] = [1, 2].pop").run(&["run", "main.vtgo"]);
    outcome.assert_fails(1, "IndexError: pop from empty list");
    outcome.assert_fails(1, "called from main.vtgo:5\n  in `down`, called from main.vtgo:2\n");
}

#[test]
fn nothing_runs_from_the_working_directory() {
    needs!(PYTHON_LIBRARY);
    let module = "import math, multiprocessing\nfor method in 'spawn', 'forkserver':\n \
                  with multiprocessing.get_context(method).Pool(1) as pool:\n  \
                  print(pool.map(math.isqrt, [9]))\n1 / 0";
    let strays = "linecache os sysconfig sitecustomize traceback signal threading multiprocessing";
    let sandbox = Sandbox::with_main("IMPORT m").with("libs/m.py", module);
    let sandbox = (strays.split(' '))
        .fold(sandbox, |it, name| it.with(&format!("{name}.py"), "open('ran', 'w')"));
    let outcome = sandbox.run(&["run", "main.vtgo"]);
    assert_eq!(outcome.stdout, "[3]\n[3]\n");
    outcome.assert_fails(1, "ZeroDivisionError");
    assert!(!sandbox.path("ran").exists());
}

#[test]
fn a_package_needs_no_marker() {
    needs!(PYTHON_LIBRARY);
    let module = "import importlib, \\\n units.metric.mass\nfrom units import length\nimport both\n\
                  print(length.FOOT, units.metric.mass.GRAM, both.KIND)\n\
                  importlib.import_module('late')";
    let sandbox = sandbox("IMPORT m", module)
        .with("units/length.py", "FOOT = 0.3048")
        .with("units/metric/mass.py", "from ..length import FOOT\nGRAM = 1")
        .with("both.py", "KIND = 'file'")
        .with("both/hidden.py", "")
        .with("late.py", "print('late')");
    assert_eq!(output_without(&sandbox, "*.py units both"), "0.3048 1 file\nlate\n");
}

#[test]
fn inspect_and_pkgutil_work_with_the_sources_gone() {
    needs!(PYTHON_LIBRARY);
    let module = "import importlib.resources, inspect, linecache, pkgutil, kit.tool\n\
                  def own(): pass\nimportlib.invalidate_caches()\n\
                  for _ in range(2):\n \
                  print(*map(inspect.getsource, [own, kit.tool.Saw, kit]), sep='', end='')\n \
                  linecache.clearcache()\n\
                  print([(it.name, it.ispkg) for it in pkgutil.walk_packages(kit.__path__, 'kit.')])\n\
                  print(pkgutil.get_data('kit', 'data/sizes.bin'))\n\
                  print((importlib.resources.files('kit') / 'data' / 'sizes.bin').read_bytes())";
    let sandbox = sandbox("IMPORT m", module)
        .with("kit/__init__.py", "# A kit.\n")
        .with("kit/tool.py", "import os\nclass Saw:\n    teeth = 9\n")
        .with("kit/parts/__init__.py", "")
        .with("kit/parts/01-nut.py", "")
        .with("kit/data/sizes.bin", b"\0\xff");
    let sources = "def own(): pass\nclass Saw:\n    teeth = 9\n# A kit.\n".repeat(2);
    let members = "[('kit.parts', True), ('kit.parts.01-nut', False), ('kit.tool', False)]\n";
    assert_eq!(
        output_without(&sandbox, "m.py kit"),
        sources + members + &"b'\\x00\\xff'\n".repeat(2)
    );
}

#[test]
fn a_pool_runs_a_modules_own_functions_by_default() {
    needs!(PYTHON_LIBRARY);
    let module = "import multiprocessing, concurrent.futures as futures\nprint('once')\n\
                  def square(n): return n * n\n\
                  with multiprocessing.Pool(2) as pool: print(pool.map(square, [1, 2]))\n\
                  with futures.ProcessPoolExecutor(2) as pool: print(*pool.map(square, [3]))";
    assert_eq!(run("IMPORT m", module).success(), "once\n[1, 4]\n9\n");
}

#[test]
fn a_fresh_worker_imports_the_files_that_are_built_in() {
    needs!(PYTHON_LIBRARY);
    let module = "import multiprocessing, kit.sums\nprint('once')\n\
                  for method in 'spawn', 'forkserver':\n \
                  with multiprocessing.get_context(method).Pool(1) as pool:\n  \
                  print(pool.map(kit.sums.square, [1, 2]))";
    let sandbox = sandbox("IMPORT m", module).with("kit/sums.py", "def square(n): return n * n");
    assert_eq!(output_without(&sandbox, "m.py kit"), "once\n[1, 4]\n[1, 4]\n");
}

#[test]
fn a_fresh_worker_is_refused_a_modules_own_function_with_advice() {
    needs!(PYTHON_LIBRARY);
    for work in [
        "with spawn.Pool(1) as pool: pool.map(own, [1])",
        "with multiprocessing.get_context('forkserver').Pool(1) as pool: pool.apply(own, [1])",
        "spawn.Pool(1, initializer=own)",
        "with futures.ProcessPoolExecutor(1, spawn) as pool: pool.submit(own).result()",
    ] {
        let module = format!(
            "import multiprocessing, concurrent.futures as futures\ndef own(*_): pass\n\
             spawn = multiprocessing.get_context('spawn')\n{work}"
        );
        let outcome = sandbox("IMPORT m", &module).run(&["run", "main.vtgo"]);
        outcome.assert_fails(1, "as it is defined in m.py; move it to another file");
    }
}

#[test]
fn on_macos_a_pool_does_not_fork_by_default() {
    needs!(PYTHON_LIBRARY);
    let module = "import sys\nsys.platform = 'darwin'\nimport multiprocessing\n\
                  print(multiprocessing.get_start_method())";
    assert_eq!(run("IMPORT m", module).success(), "spawn\n");
}
