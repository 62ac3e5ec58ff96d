//! The passes over fast code. Its listings are long, so each test looks for one change in them.

use super::runs_of;

/// Makes `n` an integer that is known only at run time, and gives `x` and `y` a first value.
const START: &str = "REG n / REG x / REG y / NEW s / NEW t / s / STRLEN n LIN0 /
    MATH ADD x n 0 / MATH ADD y n 1 / MATH ADD LTM n 0";
const END: &str = "MATH ADD ODA x y / MATH ADD ODA $s $t / PICK n / POP ODA";
/// Leaves integers on `s`.
const FILL: &str = "LOOP / PUSH CLI / ENDLOOP / MATH ADD LTM n 0";
/// Leaves integers and floats on it.
const MIX: &str = "LOOP / PUSH CLI / MATH DIV & CLI 3 / ENDLOOP / MATH ADD LTM n 0";

/// The lines of the blocks that are neither cold nor spare, in fast code for the usual kinds.
fn usual_path(listing: &str) -> String {
    let (mut is_fast, mut is_usual) = (false, false);
    let keep = |line: &&str| {
        if line.starts_with("function") {
            is_fast = line.contains(".loop") || line.contains(".fast");
        } else if line.starts_with("block") {
            is_usual = !line.contains(" cold") && !line.contains(" spare");
        }
        is_fast && is_usual && !line.trim_start().starts_with(';')
    };
    listing.lines().filter(keep).map(|line| format!("{line}\n")).collect()
}

#[track_caller]
fn assert_changes(pass: &str, source: &str, has_changed: impl Fn(&str, &str) -> bool) {
    let runs = runs_of(pass, &format!("{START} / {source} / {END}"));
    let runs: Vec<_> = runs.iter().map(|run| run.each_ref().map(|it| usual_path(it))).collect();
    let report: Vec<_> = runs.iter().map(|run| run.join("--- after\n")).collect();
    let is_shown = runs.iter().any(|[before, after]| has_changed(before, after));
    assert!(is_shown, "`{pass}` makes no such change:\n{}", report.join("=== next run\n"));
}

#[track_caller]
fn assert_fewer(pass: &str, text: &str, source: &str) {
    assert_changes(pass, source, |old, new| new.matches(text).count() < old.matches(text).count());
}

#[track_caller]
fn assert_adds(pass: &str, text: &str, source: &str) {
    assert_changes(pass, source, |old, new| !old.contains(text) && new.contains(text));
}

/// Asserts that the first line with `text` comes before the first with `other` only afterwards.
#[track_caller]
fn assert_moves_before(pass: &str, [text, other]: [&str; 2], source: &str) {
    let is_before = |code: &str| Some(code.find(text)? < code.find(other)?);
    assert_changes(pass, source, |old, new| [old, new].map(is_before) == [Some(false), Some(true)]);
}

#[test]
fn specialise_computes_floats_inline() {
    assert_adds("specialise", "float.multiply", "LOOP / MATH MUL x x 0.3 / ENDLOOP");
}

#[test]
fn fold_drops_a_test_that_an_earlier_one_implies() {
    let source = format!("{FILL} / LOOP / PICK 3 / POP x / PICK 1 / POP y / PPICK 2 / ENDLOOP");
    assert_fewer("fold", "    if ", &source);
}

#[test]
fn number_values_reuses_a_load() {
    let source = format!("{FILL} / LOOP / PICK CLI / POP x / PICK y / POP y / ENDLOOP");
    assert_fewer("number_values", "load.word [$s]", &source);
}

#[test]
fn thread_jumps_tests_a_kind_once() {
    let chain = "CMP x 1 / JUMPEQ end / CMP x 2 / JUMPEQ end / WAIT 0 / POINT end";
    let source = format!("{MIX} / LOOP / PICK CLI / POP x / {chain} / ENDLOOP");
    assert_fewer("thread_jumps", " was ", &source);
}

#[test]
fn version_loops_tests_capacity_before_the_loop() {
    assert_changes("version_loops", FILL, |old, new| {
        let is_tested_after = |code: &str| code.split_once("):").unwrap().1.contains("[$s +16]");
        is_tested_after(old) && new.matches("[$s +16]").count() > old.matches("[$s +16]").count()
    });
}

#[test]
fn duplicate_tails_keeps_a_kind_known() {
    // `x` is an integer in the first pass alone.
    let terms = "MATH MUL y x x / MATH MUL y y x / MATH MUL y y y / MATH MINUS y y x";
    assert_fewer("duplicate_tails", "== 3:", &format!("LOOP / {terms} / MATH DIV x y 7 / ENDLOOP"));
}

#[test]
fn sink_computes_after_a_loop_what_only_follows_it() {
    let source = "LOOP / MATH DIV x CLI 3 / WAIT 0 / ENDLOOP";
    assert_moves_before("sink", ["invoke wait", "float.ratio"], source);
}

#[test]
fn expand_divides_by_a_constant_with_a_multiplication() {
    assert_adds("expand", "multiply", "LOOP / MATH MOD x CLI 1000003 / WAIT x / ENDLOOP");
}

#[test]
fn fold_addresses_puts_a_constant_in_the_offset() {
    assert_adds("fold_addresses", " +8],", "LOOP / PUSH CLI / PUSH n / ENDLOOP");
}

#[test]
fn switches_joins_a_long_chain_of_tests() {
    let tests: String = (0..20).map(|case| format!("CMP CLI {case}0 / JUMPEQ end / ")).collect();
    assert_adds("switches", "switch", &format!("LOOP / {tests} WAIT 0 / POINT end / ENDLOOP"));
}

#[test]
fn selects_takes_the_greater_without_a_branch() {
    let greater = "CMP x y / JUMPLT less / MATH ADD y x 0 / POINT less";
    assert_adds("selects", "select", &format!("LOOP / MATH MOD x CLI 77 / {greater} / ENDLOOP"));
}

#[test]
fn hoist_takes_an_invariant_out_of_its_loop() {
    let source = "MATH DIV y n 3 / LOOP / MATH MUL x y y / MATH ADD x x CLI / WAIT x / ENDLOOP";
    assert_moves_before("hoist", ["float.multiply", "):"], source);
}

#[test]
fn reduce_strength_steps_an_address() {
    let column = "MATH MUL x CLI n / PICK x / POP x / MATH ADD y y x";
    assert_changes(
        "reduce_strength",
        &format!("{FILL} / LOOP / {column} / ENDLOOP"),
        |old, new| {
            let has_no_index =
                |line: &str| line.contains("load.word payloads") && !line.contains(',');
            !old.lines().any(has_no_index) && new.lines().any(has_no_index)
        },
    );
}

#[test]
fn rotate_loops_tests_at_the_bottom() {
    let source =
        "POINT top / CMP x 99 / JUMPGT end / WAIT x / MATH ADD x x 1 / JUMP top / POINT end";
    assert_changes("rotate_loops", source, |old, new| {
        [old, new].map(|code| code.matches(" 99: ").count()) == [1, 2]
    });
}

#[test]
fn group_stores_writes_tags_together() {
    assert_changes("group_stores", MIX, |old, new| {
        let is_grouped = |code: &str| code.rfind("payloads$s") < code.find("store.byte");
        !is_grouped(old) && is_grouped(new)
    });
}

#[test]
fn pair_moves_copies_two_items_at_once() {
    let record = "s / POP x / POP y / t / PUSH y / PUSH x";
    let source = format!(
        "{MIX} / POINT top / CMP $s 0 / JUMPEQ end / {record} / JUMP top / POINT end /
         t / PICK n / POP x / PICK n / POP y"
    );
    assert_adds("pair_moves", "move_pair.word", &source);
}

#[test]
fn update_in_place_keeps_no_old_total() {
    let source = format!("{FILL} / LOOP / PICK CLI / POP y / MATH ADD x x y / ENDLOOP");
    let runs = runs_of("update_in_place", &format!("{START} / {source} / {END}"));
    let undoes = |code: &String| {
        let mut cold_blocks = code.split("\nblock").filter(|it| it.contains(" cold:"));
        cold_blocks.any(|block| block.contains("int.subtract v") && !block.contains(", -"))
    };
    assert_eq!(runs[0].each_ref().map(undoes), [false, true]);
}

#[test]
fn hoist_constants_loads_a_float_once() {
    assert_adds("hoist_constants", "float = 0.3", "LOOP / MATH MUL x x 0.3 / ENDLOOP");
}

#[test]
fn rare_calls_spares_the_registers_of_a_loop() {
    let runs = runs_of("rare_calls", &format!("{START} / {MIX} / {END}"));
    assert_eq!(runs[0].each_ref().map(|it| it.contains("invoke.rarely grow_stack")), [false, true]);
}

#[test]
fn layout_puts_the_way_out_after_the_loop() {
    let source = "POINT top / CMP x 99 / JUMPGT end / CMP y x / JUMPEQ end / WAIT 7 /
        MATH ADD x x 1 / JUMP top / POINT end";
    assert_moves_before("layout", ["invoke wait", "store.word"], source);
}

#[test]
fn merge_regions_leaves_a_debugger_one_frame() {
    let runs = runs_of("merge_regions", &format!("{START} / {FILL} / {END}"));
    assert_eq!(runs[0].each_ref().map(|it| it.contains("function main.loop")), [true, false]);
}
