//! What modules see of a program, and what a program does with their objects.

use super::{PY, run, sandbox};
use crate::support::{PYTHON_LIBRARY, needs};

#[test]
fn a_stack_behaves_as_a_list() {
    needs!(PYTHON_LIBRARY);
    let outcome = run("NEW native\nIMPORT m", include_str!("checks/lists.py"));
    assert_eq!(outcome.success(), "858 agree\n");
}

#[test]
fn views_pass_for_lists_and_dicts() {
    needs!(PYTHON_LIBRARY);
    let module = "import json\nprint(isinstance(stacks['s'], list), isinstance(registers, dict))\n\
                  print(json.dumps([stacks, {1j}], default=str), json.dumps(stacks['s'], indent=0))";
    assert_eq!(
        run("NEW s\ns\nPUSH 1\nIMPORT m", module).success(),
        "True True\n[{\"s\": [1]}, \"{1j}\"] [\n1\n]\n"
    );
}

#[test]
fn an_assigned_list_is_the_stack_until_the_handler_returns() {
    needs!(PYTHON_LIBRARY);
    let program = r#"IMPORT m
        NEW s
        s
        PUSH 0
        PY "get_value('@'); old = stacks['s']; mine = stacks['s'] = []; view = stacks['s']"
        PY "view.append(1); old.append(9); print(old, get_value('@'))"
        PY "mine = stacks['s'] = [2]; mine.append(3); stacks['s'].append(4); print(mine, get_value('@'))"
        DUMP"#;
    assert_eq!(run(program, PY).success(), "[0, 9] 1\n[2, 3, 4] 4\n{'s': [2, 3, 4]}\n");
}

#[test]
fn a_removed_stack_is_as_if_it_had_never_been_created() {
    needs!(PYTHON_LIBRARY);
    let program = r#"IMPORT m
        NEW a
        NEW b
        a
        PUSH 1
        PY "stacks['own'] = [2]; print(stacks.pop('a'), repr(curstack)); del stacks['own']"
        DUMP
        NEW a
        DUMP
        PY "del stacks['b']"
        b"#;
    let outcome = run(program, PY);
    assert_eq!(outcome.stdout, "[1] ''\n{'b': []}\n{'b': [], 'a': []}\n");
    outcome.assert_fails(1, "at line 11; STOP.\n LookupError: ");
}

#[test]
fn values_keep_their_kind_both_ways() {
    needs!(PYTHON_LIBRARY);
    let module = "values = [None, True, -2**63, 2**63, -7**99, -0.0, 'é😀', 1-2j, '\\ud800', [1]]\n\
                  stacks['s'] = values\n\
                  idt[2] = lambda: print(ascii(stacks['s']) == ascii(values))";
    let program =
        "; dialect: manual\nIMPORT m\ns\nSWAP\nSWAP\nINT 2\nMATH ADD ODA @6 @8\nSTRLEN ODA @3";
    assert_eq!(run(program, module).success(), "True\n9223372036854775809\n2\n");
}

#[test]
fn stacks_that_the_program_never_names_can_be_selected_and_dumped() {
    needs!(PYTHON_LIBRARY);
    let program = r#"IMPORT m
        PY "stacks['a'] = [1]; stacks.setdefault('b', []).append(2)"
        NEW own
        a
        PUSH 3
        B
        PUSH 4
        PY "print(curstack, get_value('@1')); curstack = 'a'; print(get_value('@'))"
        PUSH 5
        own
        PY "stacks['a'], stacks['b'] = stacks['b'], stacks['a']; print(list(stacks))"
        DUMP
        PY "curstack = ''"
        PUSH 6"#;
    let outcome = run(program, PY);
    let dump = "{'a': [2, 4], 'b': [1, 3, 5], 'own': []}";
    assert_eq!(outcome.stdout, format!("b 2\n3\n['a', 'b', 'own']\n{dump}\n"));
    outcome.assert_fails(1, "at line 14; STOP.\n LookupError: cannot push");
}

#[test]
fn a_hot_loop_sees_what_a_handler_changes() {
    needs!(PYTHON_LIBRARY);
    let program = "; dialect: manual\n\
                   IMPORT m\nREG x\nIM step 1\nNEW s\ns\nMATH ADD x 0 0\nMATH ADD LTM 1000 0\n\
                   LOOP\nMATH ADD x x +step\nPUSH CLI\nMEDDLE\nENDLOOP\nCONCAT ODA x @500";
    let module = "def meddle(words):\n if registers['CLI'] == 500:\n  \
                  registers['x'], immutables['+step'], stacks['s'][-1] = 0.5, 2, '!'\n\
                  instruction_handlers['MEDDLE'] = meddle";
    assert_eq!(run(program, module).success(), "1000.5!\n");
}

#[test]
fn a_handler_may_keep_or_change_its_words() {
    needs!(PYTHON_LIBRARY);
    let module = "kept = []\ndef rename(words):\n print(words)\n words[1] = 'new'\n\
                  instruction_handlers.update(KEEP=kept.append, RENAME=rename)\n\
                  instruction_handlers['SHORTEN'] = lambda words: print(words.pop())\n\
                  idt[2] = lambda: print(kept, kept[0] is kept[1])";
    let program = "IMPORT m\nMATH ADD LTM 2 0\nLOOP\nKEEP\nRENAME a\nSHORTEN b\nENDLOOP\nINT 2";
    let expected = "['RENAME', 'a']\nb\n".repeat(2) + "[['KEEP'], ['KEEP']] False\n";
    assert_eq!(run(program, module).success(), expected);
}

#[test]
fn mappings_list_what_has_been_declared() {
    needs!(PYTHON_LIBRARY);
    let program = r#"REG early
        IMPORT m
        PY "registers['Made'] = 1; print(registers, registers['MADE'], registers['LIN7'])"
        PY "print('late' in registers, immutables, settings, comparison_flags)"
        REG late"#;
    assert_eq!(
        sandbox(program, PY).run_in_every_mode(&["main.vtgo", "x"]).success(),
        "{'ODA': None, 'IDA': None, 'CLI': 0, 'LTM': 0, 'early': None, 'Made': 1, 'LIN0': 'x'} \
         1 None\nFalse {} {'intpr': False} {'equal': False, 'greater': False, 'less': False}\n"
    );
}

#[test]
fn operands_and_output_follow_the_dialect() {
    needs!(PYTHON_LIBRARY);
    let program = "IMPORT m\nNEW s\ns\nPUSH 1\nPUSH 2\nPOINT here\n\
                   SHOW @1 # TRUE \"a\\nb\" here $s\nCONCAT ODA made \"\"";
    let module = "registers['made'] = 'made here'\ndef show(words):\n \
                  registers['ODA'] = [get_value(word) for word in words[1:]]\n\
                  instruction_handlers['SHOW'] = show";
    let printed = |dialect, program: &str| {
        sandbox(program, module).run_in_every_mode(&["--dialect", dialect, "main.vtgo"]).success()
    };
    assert_eq!(printed("manual", program), "[1, '1\\n2', 1, 'a\\\\nb', 6, 2]\nmade here\n");
    assert_eq!(printed("upstream", program), "[2, '12', 1, 'a\\nb', 6, 2]made here");
    let stepped = "IMPORT m\nSHOW TRUE other\nSTEP\nCONCAT ODA made other\nSTEP";
    assert_eq!(printed("v1", stepped), "[True, 'other']\nmade hereother\n");
}

#[test]
fn a_miss_has_the_class_that_its_refusal_would_have_had() {
    needs!(PYTHON_LIBRARY);
    for (line, class) in [
        ("NOSUCH 1", "SyntaxError"),
        ("nosuch", "SyntaxError"),
        ("AMATH SQRT ODA 4", "SyntaxError"),
        ("SET nosuch 1", "NameError"),
        ("CMP +nosuch 1", "NameError"),
        ("CMP $nosuch 1", "NameError"),
        ("INT 9", "LookupError"),
    ] {
        let outcome = run(&format!("IMPORT m\n{line}"), "");
        outcome.assert_fails(1, &format!("at line 2; STOP.\n {class}: "));
    }
    run("PY \"pass\"\nIMPORT m", PY).assert_fails(1, "at line 1; STOP.\n SyntaxError: ");
}

#[test]
fn what_a_module_may_not_do_is_an_error_at_its_line() {
    needs!(PYTHON_LIBRARY);
    for (code, class) in [
        ("del registers['ODA']", "RuntimeError"),
        ("instruction_pointer += 1", "RuntimeError"),
        ("curstack = 'nosuch'", "LookupError"),
        ("get_value('nosuch')", "NameError"),
    ] {
        let outcome = run(&format!("IMPORT m\nPY \"{code}\""), PY);
        outcome.assert_fails(1, &format!("at line 2; STOP.\n {class}: "));
    }
}

#[test]
fn an_objects_exception_is_an_error_at_the_line_that_used_it() {
    needs!(PYTHON_LIBRARY);
    let module = "class Touchy:\n def refuse(self, *_):\n  print('touched')\n  raise OSError('no')\n \
                  __str__ = __repr__ = __bool__ = __eq__ = refuse\nstacks['s'] = [Touchy()]";
    for line in ["POP ODA", "DUMP", "OPS OR IDA 1 @", "OPS EQUAL IDA NONE @", "CONCAT IDA @ 1"] {
        let outcome = run(&format!("IMPORT m\ns\n{line}"), module);
        outcome.assert_fails(1, "at line 3; STOP.\n OSError: no\n");
        assert!(outcome.stdout.ends_with("touched\n"), "{outcome:?}");
    }
    run("IMPORT m\ns\nMATH ADD ODA @ 1", module).assert_fails(1, "a Python object of type Touchy");
}

#[test]
fn state_is_out_of_reach_between_handlers() {
    needs!(PYTHON_LIBRARY);
    let module =
        "class Nosy:\n def __str__(self): return registers['IDA']\nregisters['IDA'] = Nosy()";
    run("IMPORT m\nCONCAT ODA IDA 1", module).assert_fails(1, "at line 2; STOP.\n RuntimeError: ");
}

#[test]
fn objects_are_freed_when_the_program_lets_go() {
    needs!(PYTHON_LIBRARY);
    let module = "import weakref\nclass Thing: pass\nalive = weakref.WeakSet()\n\
                  def make(words):\n thing = Thing()\n alive.add(thing)\n \
                  stacks['s'].append(thing)\n registers['IDA'] = thing\n\
                  instruction_handlers.update(MAKE=make, COUNT=lambda words: print(len(alive)))";
    let program = "IMPORT m\nNEW s\ns\nMATH ADD LTM 100 0\nLOOP\nMAKE\nMAKE\nDROP\nENDLOOP\n\
                   COUNT\nCLEAR\nCOUNT";
    assert_eq!(run(program, module).success(), "101\n1\n");
}

const NOISY: &str = "class Noisy:\n    def __del__(self): print('released')\n\
                     instruction_handlers['MAKE'] = lambda words: registers.update({words[1]: Noisy()})";

#[test]
fn an_object_lives_as_long_as_a_register_or_a_stack_holds_it() {
    needs!(PYTHON_LIBRARY);
    let say = |word: &str| format!("CONCAT ODA \"{word}\" \"\"");
    for (holding, ending) in [
        ("", "MATH ADD x 0 0"),
        ("PUSH x\nPOP y\nMATH ADD x 0 0", "CONCAT y 1 2"),
        ("PUSH x\nMATH ADD x 0 0", "DROP"),
        ("PUSH x\nMATH ADD x 0 0", "CLEAR"),
        ("", "MATH ADD LTM 3 0\nLOOP\nMATH ADD x CLI 0\nENDLOOP"),
    ] {
        let (held, after) = (say("held"), say("after"));
        let program = format!(
            "IMPORT m\nREG x\nREG y\nNEW s\ns\nMAKE x\n{holding}\n{held}\n{ending}\n{after}"
        );
        assert_eq!(run(&program, NOISY).success(), "held\nreleased\nafter\n", "{program}");
    }
    let failing = format!("IMPORT m\nREG x\nMAKE x\n{}\nMATH DIV x 1 0", say("held"));
    assert_eq!(run(&failing, NOISY).stdout, "held\nreleased\n");
}
