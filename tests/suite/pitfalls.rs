//! Faults that other compilers have shipped. Those of pipes, recursion, paths and Python are tested
//! with their topics.

use crate::support::{Outcome, Sandbox};

const WIDE: &str = "12345678901234567890123456789012345678901234567890123456789012";

/// The operation, its operands, and what it prints or the class of its error.
const RESULTS: &[(&str, [&str; 2], &str)] = &[
    ("ADD", ["9223372036854775807", "1"], "9223372036854775808"),
    ("ADD", [WIDE, "0"], WIDE),
    ("ADD", ["-9223372036854775808", "0"], "-9223372036854775808"),
    ("MINUS", ["0", "-9223372036854775808"], "9223372036854775808"),
    ("MOD", ["-2", "5"], "3"),
    ("MOD", ["-1.0", "3.0"], "2.0"),
    ("MOD", ["6.0", "-3.0"], "-0.0"),
    ("MOD", ["-9223372036854775808", "-1"], "0"),
    ("DIV", ["576460752303423488", "12009599006321323"], "48.0"),
    ("POW", ["10", "-2"], "0.01"),
    ("MUL", ["161852602146008.125", "1"], "161852602146008.12"),
    ("MUL", ["1e15", "1"], "1000000000000000.0"),
    ("MUL", ["1e16", "1"], "1e+16"),
    ("MUL", ["0.0001", "1"], "0.0001"),
    ("MUL", ["0.00001", "1"], "1e-05"),
    ("POW", ["10.0", "400"], "OverflowError"),
];

/// Runs the lines for each pair of operands: as literals, and then as arguments inside a loop.
fn outcomes(cases: &[(String, [&str; 2])]) -> [Outcome; 2] {
    let (mut literal, mut unknown, mut words) = (String::new(), String::new(), vec!["main.vtgo"]);
    for (lines, operands) in cases {
        literal += &lines.replace("X Y", &operands.join(" "));
        let arguments = format!("LIN{} LIN{}", words.len() - 1, words.len());
        unknown +=
            &format!("MATH ADD LTM 1 0\nLOOP\n{}ENDLOOP\n", lines.replace("X Y", &arguments));
        words.extend(operands);
    }
    [literal, unknown].map(|source| Sandbox::with_main(source).run_in_every_mode(&words))
}

#[test]
fn arithmetic_and_printing_are_cpythons() {
    let cases: Vec<_> = RESULTS
        .iter()
        .map(|&(name, operands, _)| (format!("MATH {name} ODA X Y\n"), operands))
        .collect();
    let expected: Vec<_> = RESULTS.iter().map(|row| row.2).collect();
    let (class, printed) = expected.split_last().unwrap();
    for outcome in outcomes(&cases) {
        assert_eq!(outcome.stdout.lines().collect::<Vec<_>>(), printed);
        outcome.assert_fails(1, class);
    }
}

#[test]
fn an_integer_is_not_rounded_before_it_is_compared() {
    let lines = "CMP X Y\nJUMPGT greater\nINT 0\nPOINT greater\nMATH ADD ODA 1 0\n".to_owned();
    for outcome in outcomes(&[(lines, ["9007199254740993", "9007199254740992.0"])]) {
        assert_eq!(outcome.stdout, "1\n");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_executable_is_a_pie_with_no_text_relocations_and_no_executable_stack() {
    use crate::support::{HELLO, needs};

    needs!("readelf");
    let sandbox = Sandbox::with_main(format!("{HELLO}SUB down\nCALL down\nENDSUB\nCALL down"));
    for options in ["-O2", "-g"] {
        assert_eq!(sandbox.run(&["build", options, "main.vtgo"]).status, 0);
        let headers = sandbox.shell("LC_ALL=C readelf --wide --segments --dynamic main").success();
        assert!(headers.contains("type is DYN") && !headers.contains("TEXTREL"), "{headers}");
        let stack = headers.lines().find(|line| line.contains("GNU_STACK")).unwrap();
        assert!(stack.contains(" RW "), "{stack}");
    }
}

#[test]
fn twice_the_blocks_make_at_most_twice_the_code_in_functions_of_the_same_size() {
    let sizes = |blocks: usize| {
        let block = |it| format!("JUMPEQ b{it}\nMATH ADD LIN0 LIN0 1\nPOINT b{it}\n");
        let source =
            format!("CMP LIN1 0\n{}MATH ADD ODA LIN0 0", String::from_iter((0..blocks).map(block)));
        let listing =
            Sandbox::with_main(source).run(&["build", "main.vtgo", "--emit", "ir"]).stdout;
        let largest = listing.split("\nfunction ").map(|it| it.lines().count()).max().unwrap();
        [listing.lines().count(), largest].map(|lines| lines as f64)
    };
    let ([whole, largest], [twice_whole, twice_largest]) = (sizes(4_000), sizes(8_000));
    assert!(twice_whole / whole < 2.1, "{whole} and {twice_whole}");
    assert!(twice_largest / largest < 1.1, "{largest} and {twice_largest}");
}
