//! The table of warnings and notes. Messages, `allow:` comments, `explain`, hover and the test of
//! `docs/warnings.md` all read it.

use crate::diagnostic::Warning;

macro_rules! table {
    ($($kind:ident { $($constant:ident $name:literal $summary:literal $explanation:literal;)* })*) => {
        $($(pub const $constant: &Warning = &Warning {
            name: $name,
            summary: $summary,
            explanation: $explanation,
            can_be_allowed: table!(@is_warning $kind),
        };)*)*

        pub const ALL: &[&Warning] = &[$($($constant,)*)*];
    };
    (@is_warning warnings) => { true };
    (@is_warning notes) => { false };
}

table! { warnings {
    NO_STACK "no-stack"
    "An instruction or an operand needs a stack, and none has been selected."
    "`NEW name` creates a stack, but does not select it. To select it, write its name on a line alone.";

    SHORT_STACK "short-stack"
    "A line needs more items than the stack can have there."
    "The line fails whenever it is reached. Push the missing items first, or check that the right \
     stack is selected. A line that is guarded by a test of `$stack` gets no warning.";

    BEFORE_DECLARATION "before-declaration"
    "A register, stack or immutable is used before its `REG`, `NEW` or `IM` has run."
    "A declaration takes effect when it runs, so move it earlier. There is no such warning for a \
     table, or for a built-in module's instruction before its `IMPORT`.";

    WRONG_TYPE "wrong-type"
    "An operand, `CLI` or `LTM` cannot be of a kind that the instruction takes."
    "The line fails whenever it is reached. Arguments and input may be of several kinds, so they \
     get no warning.";

    UNSET_REGISTER "unset-register"
    "A register is read before anything can have written it."
    "`REG` gives a register no value, so it holds None. Write to it first. A test with `OPS` gets \
     no warning, nor does a subroutine that pushes a register and pops it back.";

    NO_LOOP_LIMIT "no-loop-limit"
    "A `LOOP` starts while `LTM` is still 0."
    "`LTM` is 0 at the start, and again after a loop has ended. Write the number of passes to it \
     before each `LOOP`. In the `upstream` dialect such a loop goes on for ever, and gets no \
     warning if it can be left, reads input or waits.";

    LATE_LOOP "late-loop"
    "A `LOOP` of the main program may start with an old count in `CLI`."
    "A jump out of a loop leaves its count in `CLI`, and the next loop counts on from there. Set \
     `CLI` to 0 first. A jump to just before the same `LOOP` gets no warning.";

    NO_COMPARISON "no-comparison"
    "A conditional jump is reached before any `CMP` or `STRCMP` can have run."
    "Only those two set the flags, so `JUMPNEQ` always jumps and the others never do. To jump on the \
     result of `OPS`, compare that result with 1.";

    NEVER_PRINTED "never-printed"
    "`intpr` is turned on in a program that has no `INT 1` and no `STEP`."
    "While `intpr` is on, writing to `ODA` prints nothing. Print with `INT 1`, or turn it off again.";

    SECOND_IM "second-im"
    "An `IM` names an immutable that is sure to be defined already."
    "An immutable keeps its first value, so the line changes nothing. Use a register for a value \
     that changes. A default after a conditional `IM` gets no warning, nor does one `IM` that runs \
     twice.";

    MISTYPED_INSTRUCTION "mistyped-instruction"
    "In a program that imports Python, an unknown instruction is one slip from a built-in one."
    "A Python module may add instructions, so an unknown one is no error until it runs. There is no \
     warning if the word stands anywhere in the text of the program's modules.";

    UNREACHABLE_CODE "unreachable-code"
    "No path leads to a line, whichever way each test goes."
    "The line before it always jumps, or ends the program. Remove the lines, or add the label and \
     the jump that were meant to lead here. A label or an `ENDLOOP` alone gets no warning.";

    UNUSED_LABEL "unused-label"
    "No jump or operand names a label."
    "Remove its `POINT`, or look for a jump that goes to the wrong label. A library gets no warning.";

    UNUSED_REGISTER "unused-register"
    "Nothing reads or writes a register."
    "Remove its `REG`, or look for a line that names the wrong register. A library gets no warning.";

    UNUSED_SUBROUTINE "unused-subroutine"
    "No chain of calls leads from the main program to a subroutine."
    "Call it, or remove it. A library gets no warning, nor does a file that holds only subroutines.";

    UNKNOWN_WARNING "unknown-warning"
    "An `allow:` comment has a name that looks like a warning's, and is not one."
    "Such a name silences nothing. A warning's name stands in brackets at the start of its message.";

    ASSUMED_DIALECT "assumed-dialect"
    "A program chooses no dialect, and looks written for the Python interpreter."
    "It is read as `manual`, where it may mean something else. The signs are `\\n` in a string, \
     `@1` or deeper but never `@` or `@0`, and a `LOOP` whose `LTM` is 0. Starting the file with \
     `; dialect: manual` keeps its meaning and ends the warning. `; dialect: upstream` is only for a \
     program that was written for that interpreter.";

    LETTER_CASE "letter-case"
    "Two declared names differ only in letter case, and so are one name."
    "The `manual` dialect ignores letter case in names. The other name may be a built-in register, \
     or a constant of `amath`. Rename one, or spell them alike.";

    GUESSED_ENCODING "guessed-encoding"
    "A file is neither UTF-8 nor UTF-16, and is read as Windows-1252."
    "If it is in some other encoding, its strings will hold the wrong characters. Save it as UTF-8.";

    DIFFERS_FROM_PYTHON "differs-from-python"
    "A line in the `upstream` dialect works here, but not in the Python interpreter."
    "The message says what that interpreter does with the line. It matters only if the program \
     must still run there.";

    LEFT_OUT "left-out"
    "A file that a Python module may need is not built into the executable."
    "The executable may then work only where it was built. The message names the file and the \
     reason. Ship the file with the executable, or install its package where that runs.";

    SECOND_LABEL "second-label"
    "A Vortex label is defined again."
    "Every jump goes to the last definition, and none to the first. Rename one of them.";

    INSTRUCTION_AS_LABEL "instruction-as-label"
    "A Vortex instruction and its operands have a colon after them, as in `JNZ again:`."
    "The colon makes the whole line a label, so it does nothing. Leave the colon out.";

    IGNORED_OPERAND "ignored-operand"
    "A Vortex instruction that takes no operand has one."
    "The operand is ignored. To calculate with a constant, use `ADDS`, `SUBS`, `MULTS` or `DIVS`.";
} notes {
    LEFT_TO_PROGRAM "left-to-program"
    "A library that is checked alone uses a name that it does not declare."
    "A program that brings the library must declare the name. Check the two together to be sure \
     that it does.";

    NEEDS_PYTHON "needs-python"
    "An executable imports a Python module, and so needs Python wherever it runs."
    "The built-in modules need no Python, and may be able to do the same work.";
}}

/// In any letter case.
pub fn named(name: &str) -> Option<&'static Warning> {
    ALL.iter().copied().find(|warning| warning.name.eq_ignore_ascii_case(name))
}

#[test]
fn the_reference_has_every_warning() {
    use super::shared::summaries::assert_page_has;

    let reference = include_str!("../../../docs/warnings.md");
    for Warning { name, summary, explanation, .. } in ALL {
        let (_, section) = reference.split_once(&format!("### `{name}`")).expect(name);
        let section = section.split("\n#").next().unwrap_or(section);
        assert_page_has(section, [*summary, *explanation].into_iter());
    }
}
