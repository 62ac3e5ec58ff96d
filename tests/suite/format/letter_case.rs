//! Which words are put in capitals, and which must not be.

use super::{assert_becomes, formatted_in};
use crate::support::Sandbox;

const LIBRARY: &str = "sub f\ndup\nswap\nendsub\n";
const WITH_DUP_AS_STACK: &str = "SUB f\n  dup\n  SWAP\nENDSUB\n";
const CREATES_DUP: &str = "BRING words\nNEW dup\nCALL f\n";

#[test]
fn only_mnemonics_and_operations_change() {
    assert_becomes(
        "import text\nreg add\nMath Add add true 0xff\nops not oda none\ntext upper add \"dup\"\n\
         set intpr false ; dup\npoint loop\njump loop\n",
        "IMPORT text\nREG add\nMATH ADD add true 0xff\nOPS NOT oda none\nTEXT UPPER add \"dup\"\n\
         SET intpr false  ; dup\nPOINT loop\nJUMP loop\n",
    );
}

#[test]
fn a_stack_may_be_named_like_an_instruction() {
    assert_becomes(
        "new loop\nloop\nLoop\nloop\nendloop\nnew push\npush\npush 1\n",
        "NEW loop\nloop\nLOOP\n  loop\nENDLOOP\nNEW push\npush\nPUSH 1\n",
    );
    assert_becomes(
        "import text\nnew text\ntext\ntext trim & 1\n",
        "IMPORT text\nNEW text\ntext\nTEXT TRIM & 1\n",
    );
}

#[test]
fn a_block_may_be_named_like_an_instruction() {
    assert_becomes("dup:\ndup\n:\nswap\n:\nswap:\n", "dup:\n  DUP\n:\nswap\n:\n  SWAP:\n");
}

#[test]
fn a_library_may_create_the_stack() {
    let sandbox = Sandbox::with_main("bring words\ncall f\ndup\nswap\n")
        .with("libs/words.vtgo", "f: NEW dup");
    assert_eq!(formatted_in(&sandbox, "main.vtgo"), "BRING words\nCALL f\ndup\nSWAP\n");
}

#[test]
fn a_missing_library_could_hold_anything() {
    assert_becomes("bring  gone\n dup\npush  1\n", "bring gone\ndup\npush 1\n");
}

#[test]
fn a_library_is_looked_for_where_the_option_says() {
    let sandbox = Sandbox::with_main("bring words\nitems\n").with("far/words.vtgo", "f: NEW items");
    let refusal = sandbox.run(&["fmt", "main.vtgo"]);
    refusal.assert_fails(1, "unknown instruction or stack `items`");
    refusal.assert_fails(1, "cannot find the library `words`");
    sandbox.run(&["fmt", "-L", "far", "main.vtgo"]).success();
    assert_eq!(sandbox.read("main.vtgo"), "BRING words\nitems\n");
}

#[test]
fn a_program_near_a_library_may_create_the_stack() {
    for library in ["words.vtgo", "libs/words.vtgo"] {
        let sandbox = Sandbox::with_main(CREATES_DUP)
            .with("another.vtgo", "BRING words\nCALL f\n")
            .with(library, LIBRARY);
        assert_eq!(formatted_in(&sandbox, library), WITH_DUP_AS_STACK);
        assert_eq!(sandbox.read("main.vtgo"), CREATES_DUP);
    }
}

#[test]
fn a_program_may_bring_the_library_through_another() {
    let sandbox = Sandbox::with_main("BRING middle\nNEW dup\n")
        .with("libs/middle.vtgo", "BRING words\n")
        .with("libs/words.vtgo", LIBRARY);
    assert_eq!(formatted_in(&sandbox, "libs/words.vtgo"), WITH_DUP_AS_STACK);
}

#[test]
fn a_program_elsewhere_counts_if_it_is_named() {
    for program in ["app/main.vtgo", "app/no-extension"] {
        let sandbox = Sandbox::new().with(program, CREATES_DUP).with("far/words.vtgo", LIBRARY);
        sandbox.run(&["fmt", "-L", "far", "far", program]).success();
        assert_eq!(sandbox.read("far/words.vtgo"), WITH_DUP_AS_STACK, "{program}");
    }
}

#[test]
fn a_program_that_does_not_bring_the_library_does_not_count() {
    let sandbox = Sandbox::with_main("BRING other\nNEW dup\n")
        .with("other.vtgo", "g: DUP")
        .with("words.vtgo", LIBRARY);
    assert_eq!(formatted_in(&sandbox, "words.vtgo"), "SUB f\n  DUP\n  SWAP\nENDSUB\n");
}

#[test]
fn a_dump_file_shows_words_as_written() {
    for (main, library) in [("dump  logs\n", "dup"), ("call  f\n", "dump logs")] {
        let sandbox = Sandbox::with_main(format!("bring words\n{main}"))
            .with("words.vtgo", format!("sub f\n{library}\nendsub\n"));
        assert_eq!(formatted_in(&sandbox, "words.vtgo"), format!("sub f\n  {library}\nendsub\n"));
        let expected = format!("bring words\n{}", main.replace("  ", " "));
        assert_eq!(formatted_in(&sandbox, "main.vtgo"), expected);
    }
}

#[test]
fn what_python_adds_keeps_its_case() {
    let sandbox = Sandbox::with_main("import root\nroot  add 4\ndup\n").with("root.py", "");
    assert_eq!(formatted_in(&sandbox, "main.vtgo"), "IMPORT root\nroot add 4\nDUP\n");
}

#[test]
fn a_python_module_may_take_the_place_of_a_built_in_one() {
    let sandbox = Sandbox::with_main("import text\nbring words\ntext  trim ODA 1\n")
        .with("words.vtgo", "f:\ntext trim ODA 1\n")
        .with("text.py", "");
    assert_eq!(formatted_in(&sandbox, "main.vtgo"), "IMPORT text\nBRING words\ntext trim ODA 1\n");
    assert_eq!(formatted_in(&sandbox, "words.vtgo"), "f:\n  text trim ODA 1\n");
}

#[test]
fn a_library_takes_its_modules_from_its_program() {
    let sandbox = Sandbox::new().with("words.vtgo", "f:\ntext trim ODA 1\n");
    assert_eq!(formatted_in(&sandbox, "words.vtgo"), "f:\n  text trim ODA 1\n");
    let sandbox = sandbox.with("main.vtgo", "IMPORT text\nBRING words\n");
    assert_eq!(formatted_in(&sandbox, "words.vtgo"), "f:\n  TEXT TRIM ODA 1\n");
}

#[test]
fn the_option_chooses_the_dialect() {
    let sandbox = Sandbox::with_main("step\n");
    sandbox.run(&["fmt", "--dialect=manual", "main.vtgo"]).assert_fails(1, "there is no `STEP`");
    sandbox.run(&["fmt", "--dialect=modern", "main.vtgo"]).assert_fails(2, "no dialect `modern`");
    assert_eq!(formatted_in(&sandbox, "main.vtgo"), "STEP\n");
}
