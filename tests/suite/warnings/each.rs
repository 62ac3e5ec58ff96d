//! For each warning, a snapshot of programs that get it, and near misses that get none.
//!
//! `INSTA_UPDATE=always cargo test warnings` rewrites the snapshots.

use crate::support::Sandbox;

/// Programs are written here with ` / ` between their lines.
fn sandbox(program: &str) -> Sandbox {
    Sandbox::with_main(program.replace(" / ", "\n"))
        .with("idle.py", "")
        .with("open.vtgo", "f:\n  DUMP\n  t:\ng:\n  DUMP\n")
        .with("closed.vtgo", "f:\n  DUMP\n  t\n:\ng:\n  DUMP: ; the end\n")
        .with(
            "words.vtgo",
            "SUB take\n  DROP\nENDSUB\nSUB spare\n  REG own\n  POINT here\nENDSUB\n",
        )
}

fn report(code: &str, program: &str) -> String {
    let sandbox = sandbox(program);
    let outcome = sandbox.run(&["check", "main.vtgo"]);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (0, ""), "{outcome:?}");
    let heading = format!("warning[{}]", code.replace('_', "-"));
    assert!(outcome.stderr.starts_with(&heading), "{program}\n{}", outcome.stderr);
    format!("--- program\n{}\n--- messages\n{}", sandbox.read("main.vtgo"), outcome.stderr)
}

macro_rules! warnings {
    ($($code:ident: [$($warned:literal,)+] but not [$($silent:literal,)+])*) => {$(
        #[test]
        fn $code() {
            $(
                let outcome = sandbox($silent).run(&["check", "main.vtgo"]);
                assert!(outcome.stderr.is_empty(), "{}\n{}", $silent, outcome.stderr);
            )+
            let report = [$(report(stringify!($code), $warned)),+].concat();
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(report) });
        }
    )*};
}

warnings! {
    no_stack: [
        "NEW s / PUSH 1 / PUSH 2 / POP ODA",
        "NEW s / POINT again / MATH ADD & 1 2 / s / JUMP again",
    ] but not [
        "NEW s / CALL choose / PUSH 1 / SUB choose / s / ENDSUB",
        "NEW s / CMP LIN0 0 / JUMPEQ go / s / POINT go / PUSH 1",
        "IMPORT idle / PUSH 1",
        "SUB twice / DUP / ENDSUB",
    ]
    short_stack: [
        "NEW s / s / PUSH 1 / SWAP / DROP / CLEAR / PUSH @",
        "NEW s / s / CMP LIN0 0 / JUMPEQ go / PUSH 1 / POINT go / PUSH 2 / PICK 2",
        "BRING words / NEW s / NEW t / s / PUSH 1 / t / CALL take",
    ] but not [
        "NEW s / s / CMP LIN0 0 / JUMPEQ go / PUSH 1 / POINT go / PUSH 2 / SWAP",
        "NEW s / s / CMP $s 0 / JUMPEQ done / DROP / POINT done",
        "NEW s / s / MATH ADD LTM $s 0 / LOOP / DROP / ENDLOOP",
        "NEW s / s / MATH ADD LTM LIN0 0 / LOOP / PUSH CLI / ENDLOOP / PICK 100000",
        "NEW s / s / IMPORT idle / NEW s / s / FILL / DROP",
    ]
    before_declaration: [
        "MATH ADD n +k 1 / REG n / IM k 2 / s / NEW s / PUSH n",
        "CALL use / REG n / SUB use / MATH ADD n 1 1 / ENDSUB",
    ] but not [
        "CALL prepare / MATH ADD n +k 1 / SUB prepare / REG n / IM k 2 / ENDSUB",
        "IMPORT idle / MATH ADD n 1 1 / REG n",
    ]
    unset_register: [
        "REG total / MATH ADD LTM 5 0 / LOOP / MATH ADD total total CLI / ENDLOOP",
        "REG name / CONCAT ODA \"Hello, \" name / CONCAT ODA \"Bye, \" name / STRLEN ODA IDA",
    ] but not [
        "REG last / MATH ADD LTM 5 0 / LOOP / CONCAT ODA last \"\" / MATH ADD last CLI 0 / ENDLOOP",
        "REG n / OPS EQUAL IDA n NONE / CMP IDA 1 / JUMPEQ done / MATH ADD n n 1 / POINT done",
        "REG n / NEW s / s / CALL f / SUB f / PUSH n / MATH ADD n 1 2 / POP n / ENDSUB",
        "REG n / IMPORT idle / MATH ADD n n 1",
    ]
    wrong_type: [
        "REG n / NEW s / s / PUSH \"7\" / PUSH 1 / SWAP / POP n / MATH MUL ODA n 2 / STRLEN ODA @",
        "NEW s / s / PUSH 1 / MATH DIV IDA 0 2 / PICK IDA / CMP 1 \"1\" / WAIT NONE",
        "CONCAT LTM 1 0 / LOOP / ENDLOOP",
        "; dialect: upstream / IN / MATH ADD ODA IDA 1 / MATH ADD ODA ODA 1",
        "SUB half / MATH DIV & @ \"2\" / ENDSUB",
    ] but not [
        "IN / MATH ADD ODA IDA 1 / STRLEN ODA IDA / MATH ADD ODA ODA 1",
        "; dialect: v1 / IN / CMP IDA 1 / CMP \"2\" 1",
        "CONCAT IDA \"text\" \"\" / STRCMP IDA \"text\" / JUMPEQ done / WAIT IDA / POINT done",
        "REG n / MATH ADD n 1 0 / CALL f / WAIT n / CONCAT n n n / CALL f / SUB f / ENDSUB",
    ]
    unreachable_code: [
        "JUMP end / CONCAT ODA 1 2 / CONCAT ODA 3 4 / POINT end / INT 0 / DUMP",
        "; dialect: upstream / NEW s / s / DUMP @ / DUMP",
    ] but not [
        "CALL f / INT 0 / SUB f / DUMP / ENDSUB",
        "MATH ADD LTM 1 0 / LOOP / JUMP out / ENDLOOP / POINT out",
        "CMP 1 1 / JUMPEQ end / DUMP / POINT end",
        "IMPORT idle / INT 0 / DUMP",
    ]
    unused_label: [
        "POINT start / CONCAT ODA 1 2",
        "POINT start / CONCAT ODA TRUE 2",
    ] but not [
        "POINT start / CONCAT ODA start 2",
        "IMPORT idle / POINT start",
    ]
    unused_register: [
        "REG spare / REG spare",
    ] but not [
        "REG discard / NEW s / s / PUSH 1 / POP discard",
        "IMPORT idle / REG shared",
    ]
    unused_subroutine: [
        "DUMP / SUB again / CALL again / ENDSUB",
    ] but not [
        "CALL outer / SUB outer / CALL inner / ENDSUB / SUB inner / ENDSUB",
        "BRING words / DUMP",
        "BRING words / SUB offered / CALL take / ENDSUB",
    ]
    no_loop_limit: [
        "; dialect: manual / MATH ADD LTM 2 0 / LOOP / ENDLOOP / LOOP / DUMP / ENDLOOP",
        "; dialect: upstream / LOOP / DUMP / ENDLOOP",
        "MATH ADD LTM 2 0 / LOOP / ENDLOOP / LOOP / DUMP / ENDLOOP",
        "SUB f / MATH ADD LTM 2 0 / LOOP / ENDLOOP / LOOP / DUMP / ENDLOOP / ENDSUB / CALL f",
    ] but not [
        "SUB f / MATH ADD LTM 2 0 / LOOP / ENDLOOP / LOOP / DUMP / ENDLOOP / ENDSUB / \
         CALL f / MATH ADD LTM 3 0 / CALL f",
        "MATH ADD LTM 2 0 / LOOP / LOOP / DUMP / ENDLOOP / ENDLOOP",
        "MATH ADD LTM 2 0 / CALL f / CALL f / LOOP / ENDLOOP / SUB f / LOOP / ENDLOOP / ENDSUB",
        "; dialect: upstream / LOOP / CMP CLI 3 / JUMPEQ out / ENDLOOP / POINT out",
    ]
    late_loop: [
        "MATH ADD LTM 9 0 / LOOP / CMP CLI LIN0 / JUMPEQ out / ENDLOOP / POINT out / \
         MATH ADD LTM 3 0 / LOOP / ENDLOOP",
    ] but not [
        "MATH ADD LTM 9 0 / LOOP / CMP CLI LIN0 / JUMPEQ out / ENDLOOP / POINT out / \
         MATH ADD CLI 0 0 / MATH ADD LTM 3 0 / LOOP / ENDLOOP",
        "MATH ADD LTM 9 0 / POINT next / LOOP / CMP CLI LIN0 / JUMPEQ next / ENDLOOP",
        "REG found / MATH ADD found 0 0 / MATH ADD LTM 9 0 / LOOP / CMP CLI LIN0 / JUMPNEQ no / \
         MATH ADD found 1 0 / JUMP out / POINT no / ENDLOOP / POINT out / \
         CMP found 1 / JUMPEQ end / MATH ADD LTM 3 0 / LOOP / ENDLOOP / POINT end",
    ]
    no_comparison: [
        "OPS EQUAL ODA LIN0 1 / JUMPEQ same / DUMP / POINT same",
        "SUB f / JUMPNEQ end / DUMP / POINT end / ENDSUB / CALL f / CMP 1 2",
    ] but not [
        "POINT again / JUMPEQ done / CMP LIN0 1 / JUMP again / POINT done",
        "CALL f / JUMPEQ done / POINT done / SUB f / STRCMP LIN0 LIN1 / ENDSUB",
        "SUB f / JUMPEQ end / POINT end / ENDSUB",
        "IMPORT idle / JUMPEQ done / POINT done",
    ]
    never_printed: [
        "SET intpr 0 / SET intpr TRUE / MATH ADD ODA 1 2",
    ] but not [
        "SET intpr TRUE / MATH ADD ODA 1 2 / INT 0x1",
        "SET intpr TRUE / MATH ADD ODA 1 2 / SET intpr FALSE / MATH ADD ODA ODA 1",
        "SET intpr TRUE / MATH ADD ODA 1 2 / STEP",
    ]
    second_im: [
        "IM size 1 / IM size 2",
        "IMPORT amath / IM pi 3.14",
    ] but not [
        "CMP LIN0 0 / JUMPEQ default / IM size LIN0 / POINT default / IM size 2",
        "CALL f / CALL f / SUB f / IM size 1 / ENDSUB",
    ]
    letter_case: [
        "REG n / REG N / MATH ADD N 1 2",
        "; dialect: manual / NEW items / NEW Items / REG cli",
    ] but not [
        "REG n / REG n / NEW N / MATH ADD N 1 2",
        "; dialect: upstream / NEW items / NEW Items",
    ]
    assumed_dialect: [
        "CONCAT ODA \"one\" \"\\n\" / CONCAT ODA \"two\" \"\\n\"",
        "NEW s / s / PUSH 1 / PUSH 2 / MATH ADD ODA @1 @2",
        "LOOP / MATH ADD LTM 3 0 / ENDLOOP",
        "IMPORT idle / LOOP / ENDLOOP",
        "NEW s / s / PUSH 1 / PUSH 2 / MATH MINUS ODA @1 @ / CONCAT ODA 1 \"\\n\"",
        "NEW s / s / PUSH 1 / DUP / DUP / MATH MINUS ODA @2 @ / CONCAT ODA 1 \"\\n\"",
        "MATH ADD LTM 0 0 / POINT again / LOOP / IN / ENDLOOP / JUMP again",
        "NEW s / s / PUSH 0 / POP LTM / LOOP / IN / ENDLOOP / MATH ADD LTM 3 0",
        "MATH ADD LTM 2 0 / LOOP / ENDLOOP / LOOP / IN / ENDLOOP",
    ] but not [
        "; dialect: manual / CONCAT ODA \"one\" \"\\n\"",
        "CONCAT ODA \"one\" \"\\t\" ; not \"\\n\"",
        "NEW s / s / PUSH 1 / PUSH 2 / MATH ADD ODA @ @1",
        "NEW s / s / PUSH 1 / MATH ADD ODA @1 1 / STEP",
        "IMPORT idle / FILL LTM / LOOP / ENDLOOP",
        "MATH ADD LTM 0 0 / MATH ADD LTM LTM LIN0 / LOOP / ENDLOOP",
        "MATH ADD LTM 0 0 / CMP LIN0 0 / JUMPEQ go / MATH ADD LTM 3 0 / POINT go / LOOP / ENDLOOP",
        "MATH ADD LTM 0 0 / CALL f / LOOP / ENDLOOP / SUB f / MATH ADD LTM 3 0 / ENDSUB",
    ]
    differs_from_python: [
        "; dialect: upstream / SUB f / LOOP / JUMP out / ENDLOOP / POINT out / ENDSUB / CALL f",
        "; dialect: upstream / MATH ADD LTM 2 0 / LOOP / LOOP / CONCAT ODA CLI \";\" / ENDLOOP / ENDLOOP",
        "; dialect: upstream / SUB f / RM / ENDSUB / NEW s / s / PUSH 1 / DUP / DUP / RM / RM / CALL f",
        "; dialect: upstream / SET intpr 2 / INT 1 / SET intpr None / SET intpr TRUE / SET intpr LIN0",
        "; dialect: upstream / SUB f / PUSH 1 ; one / PUSH 2 ; two / ENDSUB / SUB g / DUP;copy / ENDSUB",
        "; dialect: upstream / BRING open / NEW t / CALL f",
    ] but not [
        "; dialect: upstream / NEW rm / rm / PUSH 1 / DROP",
        "NEW s / s / PUSH 1 / RM / SET intpr 2 / INT 1",
        "; dialect: upstream / SET intpr 0x1 / SET intpr True / SET intpr 1.0 / INT 1 / SET intpr 0",
        "; dialect: upstream / SET intpr 2 / MATH ADD ODA 1 2 / SET intpr False",
        "; dialect: upstream / SUB f ; a / ; b / DUP ; c / IN \"d\";e / ENDSUB ; f / REG LTM ; g / \
         NEW s / s / PUSH 1 / CALL f",
        "; dialect: upstream / SUB f / CONCAT ODA 1 \";\" / ENDSUB / CALL f",
        "; dialect: upstream / BRING closed / NEW t / CALL f",
        "BRING open / NEW t / CALL f",
        "; dialect: upstream / SUB f / DUMP / ENDSUB / LOOP / CALL f / JUMP out / ENDLOOP / POINT out",
        "SUB f / JUMP out / POINT out / ENDSUB / CALL f",
    ]
}
