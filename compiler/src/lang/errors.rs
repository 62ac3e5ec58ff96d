//! What each class of error means, in the languages that have it. `explain` reads this table.

use super::shared::summaries::summarised;
use crate::diagnostic::ErrorClass;

pub struct ErrorTopic {
    pub class: ErrorClass,
    pub languages: &'static str,
    /// What causes it, and what to do, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

const ALL_LANGUAGES: &str = "every language";

pub static ERRORS: [ErrorTopic; 30] = summarised![
    /// `MATH` was given something other than a number. A register that was never written holds
    /// None, and so does `LIN0` if the program has no argument. `TEXT NUMBER` reads a number from
    /// a string.
    row(ErrorClass::Arithmetic, "Vertigo"),
    /// `IN` found no more input. `IO LINE` gives None at the end, and does not fail.
    row(ErrorClass::Eof, "Vertigo"),
    /// `BRING` cannot find a library, or `IO` cannot find a file or its folder. `-L DIR` adds a
    /// folder of libraries, and `IO EXISTS` tests for a file.
    row(ErrorClass::FileNotFound, "Vertigo"),
    /// `IMPORT` cannot find or read a module, a module failed as it loaded, or there is no usable
    /// Python. `VERTIGO_PYTHON` names the Python to use.
    row(ErrorClass::Import, "Vertigo"),
    /// The stack has too few items for `SWAP`, `ROT`, `RROT`, `PICK`, `PPICK` or `@`, or an index
    /// is out of range in `TEXT AT` or `ARRAY`. `$name` gives a stack's depth.
    row(ErrorClass::Index, "Vertigo"),
    /// `TABLE GET` did not find its key. Give it a default, or ask `TABLE HAS` first.
    row(ErrorClass::Key, "Vertigo"),
    /// No stack is selected, a stack is selected before its `NEW` has run, a jump names a label
    /// that no `POINT` defines, or `INT` names an unknown interrupt. A stack is selected by its
    /// name alone on a line.
    row(ErrorClass::Lookup, "Vertigo"),
    /// Memory ran out, or an integer would be over its limit of 2^32 bits. Look for a loop that
    /// stores more on each pass and never ends.
    row(ErrorClass::Memory, ALL_LANGUAGES),
    /// A name is declared nowhere, is used before its declaration has run, or is a label or a
    /// subroutine that is defined twice. In Vertigo, `REG`, `IM`, `NEW` and `IMPORT` take effect
    /// when they run. In Mangle, an operand or a label does not exist.
    row(ErrorClass::Name, "Vertigo, Mangle"),
    /// The system could not read or write a file, the input or the output. The message gives its
    /// reason, such as a full disk or a lack of permission.
    row(ErrorClass::Os, ALL_LANGUAGES),
    /// A result is too large for a float, or an integer is too large to become one. Integers alone
    /// never overflow, and `INTEGER DIV` divides them without a float.
    row(ErrorClass::Overflow, "Vertigo"),
    /// Calls are nested more than 1,048,576 deep, or fewer if memory is short. Look for a
    /// subroutine that always calls itself. A call at the end of a subroutine counts too.
    row(ErrorClass::Recursion, "Vertigo, Rotawheel"),
    /// A Python module raised this exception. With no such module, it is a fault in `vertigo`
    /// itself, and worth reporting.
    row(ErrorClass::Runtime, ALL_LANGUAGES),
    /// The program's text is malformed or over a limit, so nothing has run. The usual causes are
    /// an unknown instruction, the wrong number of operands, and an unclosed string or block.
    row(ErrorClass::Syntax, ALL_LANGUAGES),
    /// An operand is of a kind that its instruction does not take, as when `CMP` has a number and
    /// a string. `OPS EQUAL` takes any two values, `CONCAT` makes a string of any, and
    /// `TEXT NUMBER` reads a number from a string.
    row(ErrorClass::Type, "Vertigo"),
    /// `DUP`, `DROP` or `POP` found the stack empty, `CLEAR`, `ROT` or `RROT` found none selected,
    /// or an operand is of the right kind but out of range, as a negative `WAIT` is.
    row(ErrorClass::Value, "Vertigo"),
    /// A divisor is 0, or 0 is raised to a negative power. Test for 0 first, with `CMP` and
    /// `JUMPEQ`.
    row(ErrorClass::ZeroDivision, "Vertigo"),
    /// `MEMREAD` has a negative address, or `MEMWRITES` has a negative count, or a negative address
    /// and a value to store.
    row(ErrorClass::BadAddress, "Vortex"),
    /// An operand is missing, extra, malformed or out of range, so nothing has run.
    row(ErrorClass::BadOperand, "Vortex, Rotawheel"),
    /// -2147483648 is divided by -1, and the result does not fit in 32 bits.
    row(ErrorClass::DivisionOverflow, "Vortex"),
    /// A line starts with a word that is no instruction, so nothing has run.
    row(ErrorClass::UnknownInstruction, "Vortex, Rotawheel"),
    /// The target of a jump or a call is neither a label nor a number, so nothing has run.
    row(ErrorClass::UnknownLabel, "Vortex"),
    /// A direction is not 1 or -1, or `CMP %` has values of two kinds. An `ERRH` on the next line
    /// can handle it.
    row(ErrorClass::BadArgument, "Rotawheel"),
    /// A divisor is 0. An `ERRH` on the next line can handle it.
    row(ErrorClass::DivisionByZero, "Rotawheel"),
    /// An instruction needs the cell under the cursor, and the wheel has none. An `ERRH` on the
    /// next line can handle it.
    row(ErrorClass::EmptyWheel, "Rotawheel"),
    /// A `DEF` is reached with no `RET` between it and the end of the program.
    row(ErrorClass::IncorrectTermination, "Rotawheel"),
    /// An argument of arithmetic or of `DEL` is no integer. An `ERRH` on the next line can handle
    /// it.
    row(ErrorClass::NonIntegerArgument, "Rotawheel"),
    /// An instruction needs more arguments than there are. An `ERRH` on the next line can handle
    /// it.
    row(ErrorClass::NotEnoughArguments, "Rotawheel"),
    /// The cell under the cursor is no integer, or the wheel has no integer. An `ERRH` on the next
    /// line can handle it.
    row(ErrorClass::NumericData, "Rotawheel"),
    /// No `DEF` has the name that is called. An `ERRH` on the next line can handle it.
    row(ErrorClass::UndefinedFunction, "Rotawheel"),
];

const fn row(class: ErrorClass, languages: &'static str, summary: &'static str) -> ErrorTopic {
    ErrorTopic { class, languages, summary }
}

#[test]
fn every_class_has_a_row() {
    let classes = include_str!("../../../runtime/src/error.rs").lines();
    let names = classes.filter_map(|line| line.split_once(" => \"")?.1.strip_suffix("\","));
    assert_eq!(Vec::from_iter(names), ERRORS.each_ref().map(|it| it.class.name()));
}
