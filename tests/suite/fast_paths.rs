//! The edges of the optimiser's fast paths, which generated programs seldom reach.

use crate::support::Sandbox;

fn output(source: &str, arguments: &[&str]) -> String {
    let words = [&["main.vtgo"], arguments].concat();
    let sandbox = Sandbox::with_main(source.replace(" / ", "\n"));
    let remarks = sandbox.run(&["build", "main.vtgo", "--emit", "remarks"]).stdout;
    assert!(remarks.contains("the loop") && !remarks.contains("general code"), "{remarks}");
    let output = sandbox.run_in_every_mode(&words).success();
    output.lines().collect::<Vec<_>>().join(" ")
}

#[test]
fn strings_order_by_all_their_bytes() {
    let texts = ["", "a", "abcdefg", "abcdefgh", "abcdefgh!", "abcdefgi", "z", "é", "😀"];
    let pushes: String = texts.iter().rev().map(|text| format!("PUSH \"{text}\" / ")).collect();
    // Prints how many strings come before each.
    let source = format!(
        "NEW s / s / {pushes}REG i / REG x / REG n / MATH ADD LTM $s 0 / LOOP / \
         MATH MINUS i CLI 1 / PICK i / POP x / CONCAT x x \"\" / MATH ADD n 0 0 / LOOP / \
         MATH MINUS i CLI 1 / PICK i / STRCMP x @ / DROP / JUMPLT next / JUMPEQ next / \
         MATH ADD n n 1 / POINT next / ENDLOOP / MATH ADD ODA n 0 / ENDLOOP"
    );
    assert_eq!(output(&source, &[]), "0 1 2 3 4 5 6 7 8");
}

#[test]
fn a_string_equals_no_other_kind() {
    let source = "NEW s / s / PUSH 1 / PUSH \"1\" / PUSH NONE / PUSH 1.0 / PUSH \"12\" / \
                  MATH ADD LTM $s 0 / LOOP / OPS EQUAL ODA @ \"1\" / DROP / ENDLOOP";
    assert_eq!(output(source, &[]), "0 0 0 1 0");
}

#[test]
fn a_wide_product_and_sum_keep_their_sign_and_all_their_bits() {
    let source = "REG x / MATH ADD x LIN0 0 / MATH ADD LTM 3 0 / LOOP / \
                  MATH MUL x x -9223372036854775807 / MATH ADD x 9223372036854775807 x / \
                  MATH MOD x x 1000000000000000003 / MATH ADD ODA x 0 / ENDLOOP";
    let (mut x, factor, mut expected) = (i128::from(i64::MIN), i128::from(i64::MAX), Vec::new());
    for _ in 0..3 {
        x = (factor - x * factor).rem_euclid(1_000_000_000_000_000_003);
        expected.push(x.to_string());
    }
    assert_eq!(output(source, &["-9223372036854775808"]), expected.join(" "));
}

#[test]
fn a_stack_serves_as_a_queue_while_it_grows_and_shrinks() {
    let source = "NEW s / s / REG last / REG x / PUSH \"first\" / MATH ADD LTM 1000 0 / LOOP / \
                  PUSH CLI / PUSH 0 / DROP / MATH MINUS last $s 1 / PPICK last / PUSH 0.5 / DROP / \
                  ENDLOOP / PPICK 9 / POP ODA / PICK 999 / POP ODA";
    let mut queue = std::collections::VecDeque::from(["first".to_owned()]);
    for count in 1..=1000 {
        queue.push_back(count.to_string());
        queue.rotate_left(1);
    }
    let raised = queue.remove(991).unwrap();
    assert_eq!(output(source, &[]), format!("{raised} {}", queue[0]));
}

#[test]
fn a_loop_takes_any_kind_of_number_from_its_arguments() {
    let source = "REG x / MATH ADD x 0 0 / MATH ADD LTM LIN0 0 / LOOP / MATH ADD x x LIN1 / \
                  ENDLOOP / MATH MUL ODA x 1";
    assert_eq!(output(source, &["4", "3"]), "12");
    assert_eq!(output(source, &["4.5", "0.25"]), "1.0");
    assert_eq!(output(source, &["4e0", "4611686018427387904"]), "18446744073709551616");
}

#[test]
fn a_literal_exponent_gives_the_power_that_any_other_does() {
    for exponent in ["2", "0.5"] {
        // Counts the differences. For a few of these floats, `pow` is not correctly rounded.
        let source = format!(
            "REG x / REG a / REG b / REG n / MATH ADD n 0 0 / MATH ADD x 1e-70 0 / \
             MATH ADD LTM 30000 0 / LOOP / MATH MUL x x 1.0107 / MATH POW a x {exponent} / \
             MATH POW b x LIN0 / OPS NEQUAL a a b / MATH ADD n n a / ENDLOOP / MATH ADD ODA n 0"
        );
        assert_eq!(output(&source, &[exponent]), "0");
    }
}

#[test]
fn powers_of_two_and_minus_one_take_any_exponent() {
    let source = "REG n / MATH ADD LTM 4 0 / LOOP / MATH ADD n LIN0 CLI / MATH POW ODA 2 n / \
                  MATH POW ODA -1 n / ENDLOOP";
    assert_eq!(output(source, &["-3"]), "0.25 1.0 0.5 -1.0 1 1 2 -1");
    assert_eq!(
        output(source, &["60"]),
        "2305843009213693952 -1 4611686018427387904 1 9223372036854775808 -1 \
         18446744073709551616 1"
    );
}

#[test]
fn appending_to_a_literal_from_a_stack_leaves_the_literal_whole() {
    let source = "NEW s / s / REG x / MATH ADD LTM 3 0 / LOOP / PUSH \"a\" / PUSH \"b\" / ENDLOOP / \
                  MATH ADD LTM 3 0 / LOOP / POP x / CONCAT x x CLI / CONCAT ODA x @ / ENDLOOP";
    assert_eq!(output(source, &[]), "b1a a2b b3a");
}

#[test]
fn a_string_grows_at_either_end_and_leaves_its_copies_alone() {
    let source = "NEW s / s / REG x / CONCAT x LIN0 \"\" / MATH ADD LTM 2 0 / LOOP / \
                  CONCAT x CLI x / PUSH x / CONCAT x \"<\" x / CONCAT x x x / CONCAT x x \">\" / \
                  ENDLOOP / CONCAT ODA x \"\" / POP ODA / POP ODA";
    assert_eq!(output(source, &["é"]), "<2<1é<1é><2<1é<1é>> 2<1é<1é> 1é");
}

#[test]
fn a_running_total_overflows_from_its_true_last_value() {
    for (operation, sign) in [("ADD", 1), ("MINUS", -1)] {
        let source = format!(
            "REG x / MATH ADD x 0 0 / MATH ADD LTM 9 0 / LOOP / MATH {operation} x x LIN0 / \
             ENDLOOP / MATH ADD ODA x 0"
        );
        for term in [1_i128 << 61, -(1 << 61) - 7] {
            assert_eq!(output(&source, &[&term.to_string()]), (9 * sign * term).to_string());
        }
    }
}

#[test]
fn a_remainder_is_right_on_both_sides_of_32_bits() {
    let source = "REG x / MATH ADD LTM 4 0 / LOOP / MATH ADD x LIN0 CLI / MATH MOD ODA x LIN1 / \
                  ENDLOOP";
    let edge = 1_i64 << 32;
    for (start, divisor) in [(edge - 3, 7), (edge - 3, edge - 1), (5, edge + 3), (-3, edge / 2)] {
        let expected = [1, 2, 3, 4].map(|step| (start + step).rem_euclid(divisor).to_string());
        assert_eq!(output(source, &[&start.to_string(), &divisor.to_string()]), expected.join(" "));
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn no_jump_of_a_hot_function_reaches_the_end_of_a_32_byte_window() {
    let sandbox = Sandbox::with_main(include_str!("../../benches/programs/vm.vtgo"));
    let listing = sandbox.run(&["build", "main.vtgo", "--emit", "asm"]).success();
    let fast_code = listing.split("\n\n").find(|it| it.starts_with("main.loop")).unwrap();
    let instructions: Vec<_> = (fast_code.lines())
        .filter_map(|line| line.trim().strip_prefix("0x")?.split_once("  "))
        .map(|(offset, text)| (u32::from_str_radix(offset, 16).unwrap(), text))
        .collect();
    // A table follows a jump through a register.
    let is_jump = |text: &str| text.starts_with('j') && text.contains("0x");
    let jumps: Vec<_> = instructions.windows(2).filter(|pair| is_jump(pair[0].1)).collect();
    assert!(jumps.iter().any(|pair| pair[1].0 - pair[0].0 == 2), "no jump is short");
    for pair in jumps {
        assert_eq!(pair[0].0 / 32, pair[1].0 / 32, "{pair:x?}");
    }
}

/// The long lines make `f` too large for one function.
#[test]
fn an_item_that_a_loop_reads_outlasts_a_recursive_call() {
    let filler = |operands| format!("OPS OR ODA{}", " LIN0".repeat(operands));
    for (push, read, expected) in [
        ("PUSH n", "MATH ADD x x @", "1 2"),
        (
            "CONCAT t \"level-number-\" n / PUSH t",
            "STRLEN t @ / MATH ADD x x t",
            "level-number-1 level-number-2",
        ),
    ] {
        let source = format!(
            "REG n / REG x / REG t / NEW s / s / MATH ADD n 2 0 / MATH ADD x 0 0 / {} / CALL f / \
             SUB f / {} / CMP n 0 / JUMPEQ done / {push} / MATH MINUS n n 1 / CALL f / \
             POINT again / {read} / CMP x 20 / JUMPLT again / POP ODA / POINT done / ENDSUB",
            filler(2400),
            filler(1200),
        );
        assert_eq!(output(&source, &[]), format!("0 0 0 0 {expected}"));
    }
}
