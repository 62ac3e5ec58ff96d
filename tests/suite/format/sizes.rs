//! Long files and full folders. Work that grew with the square of their size would take minutes.

use super::formatted_in;
use crate::support::Sandbox;

#[test]
fn a_file_of_100_000_lines() {
    let sandbox = Sandbox::with_main("loop ; a\ndump ; b\n     ; c\nendloop\n".repeat(25_000));
    sandbox.run(&["fmt", "main.vtgo"]).success();
    let expected = "LOOP    ; a\n  DUMP  ; b\n        ; c\nENDLOOP\n".repeat(25_000);
    assert!(sandbox.read("main.vtgo") == expected);
}

#[test]
fn a_folder_of_hundreds_of_programs_and_libraries() {
    const PAIRS: usize = 400;
    let add_pair = |sandbox: Sandbox, n| {
        let stack = ["dup", "swap"][n % 2];
        let program = format!("bring common\nbring words{n}\nnew {stack}\n");
        sandbox
            .with(&format!("main{n}.vtgo"), program)
            .with(&format!("libs/words{n}.vtgo"), "f:\ndup\nswap\n")
    };
    let sandbox = (0..PAIRS).fold(Sandbox::new(), add_pair);
    let sandbox = sandbox.with("libs/common.vtgo", "g:\ndup\nswap\nrot\n");
    assert_eq!(sandbox.run(&["fmt", "--check", "."]).stdout.lines().count(), 2 * PAIRS + 1);
    assert_eq!(formatted_in(&sandbox, "libs/common.vtgo"), "g:\n  dup\n  swap\n  ROT\n");
    assert_eq!(formatted_in(&sandbox, "libs/words7.vtgo"), "f:\n  DUP\n  swap\n");
}

#[test]
fn a_file_is_left_alone_if_its_layout_would_be_too_large_to_compile() {
    let deep = "LOOP\n".repeat(1000) + &"DUMP\n".repeat(8000) + &"ENDLOOP\n".repeat(1000);
    let wide = format!("IN \"{}\" ;\n{}", "x".repeat(100_000), "DUMP ;\n".repeat(2000));
    for old in [deep, wide] {
        let sandbox = Sandbox::with_main(&old);
        sandbox.run(&["fmt", "main.vtgo"]).assert_fails(1, "over a limit");
        assert!(sandbox.read("main.vtgo") == old);
    }
}
