//! The instruction set, as tables. The parser, the suggestions and the expected forms in
//! messages all read them, and a test holds the language reference to them. The runtime has the table
//! of the built-in modules.

use std::ops::RangeInclusive;

use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::modules::{self, Module};

use super::program::{JumpCondition, Logic};
use crate::lang::shared::summaries::summarised;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opcode {
    Reg,
    Im,
    New,
    Push,
    Pop,
    Dup,
    Drop,
    Swap,
    Rot,
    Rrot,
    Pick,
    Ppick,
    Clear,
    Math,
    Ops,
    Concat,
    Strlen,
    Cmp,
    Strcmp,
    Point,
    Jump(JumpCondition),
    Loop,
    EndLoop,
    Sub,
    EndSub,
    Call,
    Bring,
    Import,
    In,
    Int,
    Set,
    Step,
    Wait,
    Dump,
}

/// How an instruction is written.
#[derive(Debug)]
pub struct Form {
    pub mnemonic: &'static str,
    pub opcode: Opcode,
    /// How many words may follow the mnemonic.
    pub arity: RangeInclusive<usize>,
    pub operands: &'static str,
    /// What it does, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

/// The upper end of an arity that has none.
pub const ANY: usize = usize::MAX;

pub static INSTRUCTIONS: [Form; 39] = summarised![
    /// Puts the value on top of the current stack.
    form("PUSH", Opcode::Push, 1..=1, "value"),
    /// Removes the top item of the current stack, and writes it to the register.
    form("POP", Opcode::Pop, 1..=1, "register"),
    /// Pushes a copy of the current stack's top item: `a` becomes `a a`.
    form("DUP", Opcode::Dup, 0..=0, ""),
    /// Removes the top item of the current stack, and discards it.
    form("DROP", Opcode::Drop, 0..=0, ""),
    /// Discards the top item of the current stack. It is another name for `DROP`.
    form("RM", Opcode::Drop, 0..=0, ""),
    /// Exchanges the top two items of the current stack: `a b` becomes `b a`.
    form("SWAP", Opcode::Swap, 0..=0, ""),
    /// Brings the third item of the current stack to the top. With the top on the right, `a b c`
    /// becomes `b c a`.
    form("ROT", Opcode::Rot, 0..=0, ""),
    /// Puts the top item of the current stack under the next two. With the top on the right,
    /// `a b c` becomes `c a b`.
    form("RROT", Opcode::Rrot, 0..=0, ""),
    /// Pushes a copy of the item at that depth in the current stack. The top is 0 in every dialect.
    form("PICK", Opcode::Pick, 1..=1, "index"),
    /// Moves the item at that depth in the current stack to the top. The top is 0 in every dialect.
    form("PPICK", Opcode::Ppick, 1..=1, "index"),
    /// Removes every item from the current stack.
    form("CLEAR", Opcode::Clear, 0..=0, ""),
    /// Creates a stack, or empties an existing one. It does not select the stack: a line with only
    /// the stack's name does that.
    form("NEW", Opcode::New, 1..=1, "stack"),
    /// Declares a global register, which starts as None. A register that exists already keeps its
    /// value.
    form("REG", Opcode::Reg, 1..=1, "register"),
    /// Defines an immutable, which the program reads as `+name`. A second `IM` of that name
    /// evaluates its operand and changes nothing.
    form("IM", Opcode::Im, 2..=2, "name value"),
    /// Applies `ADD`, `MINUS`, `MUL`, `DIV`, `MOD` or `POW` to two numbers. The destination is a
    /// register, or `&` to push the result.
    form("MATH", Opcode::Math, 4..=4, "operation destination left right"),
    /// Applies `AND`, `OR`, `NOT`, `EQUAL` or `NEQUAL` to values of any kind, and gives 1 or 0. The
    /// destination is a register, or `&` to push the result.
    form("OPS", Opcode::Ops, 3..=ANY, "operation destination value..."),
    /// Joins the printed forms of any two values, and writes that string to the register.
    form("CONCAT", Opcode::Concat, 3..=3, "register left right"),
    /// Writes the length of a string, in Unicode code points, to the register.
    form("STRLEN", Opcode::Strlen, 2..=2, "register string"),
    /// Compares two numbers or two strings, and sets the flags that the conditional jumps test. In
    /// the `v1` dialect, it can also compare a number with a string that spells one.
    form("CMP", Opcode::Cmp, 2..=2, "left right"),
    /// Compares two strings by their code points, and sets the flags that the conditional jumps
    /// test.
    form("STRCMP", Opcode::Strcmp, 2..=2, "left right"),
    /// Defines a label for jumps to go to. The label must be unique in its file.
    form("POINT", Opcode::Point, 1..=1, "label"),
    /// Continues after the `POINT` of that label. A jump cannot enter or leave a subroutine.
    form("JUMP", Opcode::Jump(JumpCondition::Always), 1..=1, "label"),
    /// Jumps to the label if the latest comparison found its operands equal.
    form("JUMPEQ", Opcode::Jump(JumpCondition::Equal), 1..=1, "label"),
    /// Jumps to the label unless the latest comparison found its operands equal.
    form("JUMPNEQ", Opcode::Jump(JumpCondition::NotEqual), 1..=1, "label"),
    /// Jumps to the label if the latest comparison found its left operand the greater.
    form("JUMPGT", Opcode::Jump(JumpCondition::Greater), 1..=1, "label"),
    /// Jumps to the label if the latest comparison found its left operand the lesser.
    form("JUMPLT", Opcode::Jump(JumpCondition::Less), 1..=1, "label"),
    /// Repeats the lines up to the matching `ENDLOOP`, while `CLI` counts up to the limit in `LTM`.
    /// Set `LTM` first. If it is 0 the loop is skipped, except in the `upstream` dialect, where the
    /// loop never ends.
    form("LOOP", Opcode::Loop, 0..=0, ""),
    /// Ends a pass of the matching `LOOP`. It adds 1 to `CLI`, and starts another pass unless `CLI`
    /// is now above `LTM`.
    form("ENDLOOP", Opcode::EndLoop, 0..=0, ""),
    /// Starts the definition of a subroutine, which ends at `ENDSUB` and cannot be inside another.
    /// It can be called from anywhere, even above its definition.
    form("SUB", Opcode::Sub, 1..=1, "name"),
    /// Ends the definition of a subroutine. A call that reaches it returns.
    form("ENDSUB", Opcode::EndSub, 0..=0, ""),
    /// Runs the subroutine, and then goes on with the next line. A subroutine shares all registers
    /// and stacks with its caller, and may call itself.
    form("CALL", Opcode::Call, 1..=1, "subroutine"),
    /// Makes the subroutines of a library file known to the whole program. A file is brought once,
    /// however often it is named.
    form("BRING", Opcode::Bring, 1..=1, "library"),
    /// Runs the Python module `module.py`. Where there is no such file, it enables the built-in
    /// module of that name, which needs no Python.
    form("IMPORT", Opcode::Import, 1..=1, "module"),
    /// Prints the prompt with no newline, and reads a line of input into `IDA`. A line that spells
    /// a number becomes that number. The `v1` dialect never converts a line, and `upstream` does so
    /// only if there is a prompt.
    form("IN", Opcode::In, 0..=1, "[prompt]"),
    /// Raises an interrupt. `INT 0` ends the program, with status 0 or, in the `upstream` dialect,
    /// 1. While `intpr` is on, `INT 1` prints `ODA` and clears it.
    form("INT", Opcode::Int, 1..=1, "number"),
    /// Turns the setting `intpr` on if the value is true, and off if it is not. While it is on, a
    /// write to `ODA` prints nothing, and `INT 1` does the printing.
    form("SET", Opcode::Set, 2..=2, "intpr value"),
    /// Prints `ODA` unless it is None, and clears it. Only the `v1` dialect has this instruction,
    /// and a program that uses it is read as `v1` unless it is told otherwise.
    form("STEP", Opcode::Step, 0..=0, ""),
    /// Pauses for that many hundredths of a second.
    form("WAIT", Opcode::Wait, 1..=1, "hundredths"),
    /// `DUMP` prints every stack, and `DUMP LOGS` writes the instructions that have run to a dump
    /// file. `DUMP @` prints the current stack, and in the `upstream` dialect then ends the
    /// program.
    form("DUMP", Opcode::Dump, 0..=1, "[@ | LOGS]"),
];

const fn form(
    mnemonic: &'static str,
    opcode: Opcode,
    arity: RangeInclusive<usize>,
    operands: &'static str,
    summary: &'static str,
) -> Form {
    Form { mnemonic, opcode, arity, operands, summary }
}

impl Form {
    /// The instruction that `word` spells, in any letter case.
    pub fn named(word: &str) -> Option<&'static Self> {
        INSTRUCTIONS.iter().find(|form| form.mnemonic.eq_ignore_ascii_case(word))
    }

    /// The mnemonic and what follows it, as in `POP register`.
    pub fn usage(&self) -> String {
        format!("{} {}", self.mnemonic, self.operands).trim_end().to_owned()
    }
}

/// The second word of a `MATH` or an `OPS`.
#[derive(Debug)]
pub struct Operation<T> {
    pub name: &'static str,
    pub meaning: T,
    /// How many values may follow the destination.
    pub arity: RangeInclusive<usize>,
    /// What it does, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

impl<T> Operation<T> {
    /// A word for each value that it takes, as in `value value...`.
    pub fn values(&self) -> String {
        let more = if *self.arity.end() == ANY { "..." } else { "" };
        vec!["value"; *self.arity.start()].join(" ") + more
    }
}

const fn operation<T>(
    name: &'static str,
    meaning: T,
    arity: RangeInclusive<usize>,
    summary: &'static str,
) -> Operation<T> {
    Operation { name, meaning, arity, summary }
}

pub static MATH_OPERATIONS: [Operation<Operator>; 6] = summarised![
    /// Gives the sum of `left` and `right`.
    operation("ADD", Operator::Add, 2..=2),
    /// Gives `left` minus `right`.
    operation("MINUS", Operator::Subtract, 2..=2),
    /// Gives the product of `left` and `right`.
    operation("MUL", Operator::Multiply, 2..=2),
    /// Gives `left` divided by `right`. The result is always a float, even for two integers.
    operation("DIV", Operator::Divide, 2..=2),
    /// Gives the remainder of `left` divided by `right`, with the sign of `right`.
    operation("MOD", Operator::Modulo, 2..=2),
    /// Gives `left` to the power of `right`. A negative exponent gives a float, and a fractional
    /// power of a negative number is complex.
    operation("POW", Operator::Power, 2..=2),
];

pub static LOGIC_OPERATIONS: [Operation<Logic>; 5] = summarised![
    /// Gives 1 if all of two or more values are true, and otherwise 0. None, zero and the empty
    /// string are false.
    operation("AND", Logic::And, 2..=ANY),
    /// Gives 1 if any of two or more values is true, and otherwise 0. None, zero and the empty
    /// string are false.
    operation("OR", Logic::Or, 2..=ANY),
    /// Gives 1 if its one value is false, as None, zero and the empty string are, and otherwise 0.
    operation("NOT", Logic::Not, 1..=1),
    /// Gives 1 if its two values are equal, and otherwise 0. `1` equals `1.0`, but not `"1"`.
    operation("EQUAL", Logic::Equal, 2..=2),
    /// Gives 1 if its two values differ, and otherwise 0.
    operation("NEQUAL", Logic::NotEqual, 2..=2),
];

/// A register that every program has without declaring it.
#[derive(Debug)]
pub struct BuiltInRegister {
    pub name: &'static str,
    /// What it is for, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

const fn register(name: &'static str, summary: &'static str) -> BuiltInRegister {
    BuiltInRegister { name, summary }
}

/// `LIN0` stands for all the registers that hold the program's arguments.
pub static REGISTERS: [BuiltInRegister; 5] = summarised![
    /// The output register. Writing any value but None to it prints that value and a newline,
    /// unless `intpr` is on. The `v1` dialect prints it only at `STEP`, and `upstream` after each
    /// line of the main program, with no newline.
    register("ODA"),
    /// The input register, which holds the line that `IN` read last. It starts as None.
    register("IDA"),
    /// The loop counter, which `LOOP` and `ENDLOOP` count up to `LTM`. It starts as 0, and so is 1
    /// in a loop's first pass.
    register("CLI"),
    /// The loop limit: the value of `CLI` in a loop's last pass. It starts as 0, so set it before
    /// `LOOP`.
    register("LTM"),
    /// `LIN0`, `LIN1` and so on start as the program's arguments, or as None where there is no
    /// argument. An argument that spells a number becomes that number.
    register("LIN0"),
];

/// The built-in module whose instruction `word` spells, in any letter case.
pub fn module_of_instruction(word: &str) -> Option<Module> {
    Module::ALL.iter().copied().find(|module| module.instruction().eq_ignore_ascii_case(word))
}

pub fn module_named(name: &str) -> Option<Module> {
    Module::ALL.iter().copied().find(|module| module.name() == name)
}

/// The module's operations of this name, the one with the fewest operands first.
pub fn operations_named(
    module: Module,
    name: &str,
) -> impl Iterator<Item = modules::Operation> + Clone {
    module.operations().filter(move |it| it.row().name.eq_ignore_ascii_case(name))
}

/// How an operation is written, as in `TEXT FIND destination string part [from]`.
pub fn usage(operation: modules::Operation) -> String {
    let row = operation.row();
    let namesakes = row.module.operations().map(|it| it.row()).filter(|it| it.name == row.name);
    let required = namesakes.map(|it| it.written().count()).min().unwrap_or(0);
    let mut usage = format!("{} {}", row.module.instruction(), row.name);
    usage.extend(row.has_result().then_some(" destination"));
    for (index, parameter) in row.written().enumerate() {
        let name = parameter.name;
        usage += &if index < required { format!(" {name}") } else { format!(" [{name}]") };
    }
    usage
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::shared::summaries::assert_page_has;

    #[test]
    fn the_reference_has_every_form_and_operation() {
        let reference = include_str!("../../../../docs/language.md").replace("\\|", "|");
        let operations = (MATH_OPERATIONS.iter().map(|it| it.name))
            .chain(LOGIC_OPERATIONS.iter().map(|it| it.name));
        for entry in INSTRUCTIONS.iter().map(|it| it.usage()).chain(operations.map(String::from)) {
            assert!(reference.contains(&format!("`{entry}`")), "`{entry}` is not documented");
        }
        assert_page_has(&reference, INSTRUCTIONS.iter().map(|it| it.summary));
        assert_page_has(&reference, MATH_OPERATIONS.iter().map(|it| it.summary));
        assert_page_has(&reference, LOGIC_OPERATIONS.iter().map(|it| it.summary));
        assert_page_has(&reference, REGISTERS.iter().map(|it| it.summary));
    }

    #[test]
    fn the_reference_has_every_operation_of_the_modules() {
        let reference = include_str!("../../../../docs/modules.md");
        for usage in modules::Operation::ALL.iter().map(|&it| usage(it)) {
            // One entry covers an operation with and without its optional operand.
            let is_there =
                ["`", " ["].iter().any(|end| reference.contains(&format!("`{usage}{end}")));
            assert!(is_there, "`{usage}` is not documented");
        }
        assert_page_has(reference, Module::ALL.iter().map(|it| it.summary()));
        assert_page_has(reference, modules::Operation::ALL.iter().map(|it| it.row().summary));
    }
}
