//! The instruction set, as tables. The parser, the suggestions and the expected forms in
//! messages all read them, and a test holds the language reference to them. The runtime has the table
//! of the built-in modules.

use std::ops::RangeInclusive;

use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::modules::{self, Module};

use super::program::{JumpCondition, Logic};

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
    operands: &'static str,
}

/// The upper end of an arity that has none.
pub const ANY: usize = usize::MAX;

pub static INSTRUCTIONS: [Form; 39] = [
    form("PUSH", Opcode::Push, 1..=1, "value"),
    form("POP", Opcode::Pop, 1..=1, "register"),
    form("DUP", Opcode::Dup, 0..=0, ""),
    form("DROP", Opcode::Drop, 0..=0, ""),
    form("RM", Opcode::Drop, 0..=0, ""),
    form("SWAP", Opcode::Swap, 0..=0, ""),
    form("ROT", Opcode::Rot, 0..=0, ""),
    form("RROT", Opcode::Rrot, 0..=0, ""),
    form("PICK", Opcode::Pick, 1..=1, "index"),
    form("PPICK", Opcode::Ppick, 1..=1, "index"),
    form("CLEAR", Opcode::Clear, 0..=0, ""),
    form("NEW", Opcode::New, 1..=1, "stack"),
    form("REG", Opcode::Reg, 1..=1, "register"),
    form("IM", Opcode::Im, 2..=2, "name value"),
    form("MATH", Opcode::Math, 4..=4, "operation destination left right"),
    form("OPS", Opcode::Ops, 3..=ANY, "operation destination value..."),
    form("CONCAT", Opcode::Concat, 3..=3, "register left right"),
    form("STRLEN", Opcode::Strlen, 2..=2, "register string"),
    form("CMP", Opcode::Cmp, 2..=2, "left right"),
    form("STRCMP", Opcode::Strcmp, 2..=2, "left right"),
    form("POINT", Opcode::Point, 1..=1, "label"),
    form("JUMP", Opcode::Jump(JumpCondition::Always), 1..=1, "label"),
    form("JUMPEQ", Opcode::Jump(JumpCondition::Equal), 1..=1, "label"),
    form("JUMPNEQ", Opcode::Jump(JumpCondition::NotEqual), 1..=1, "label"),
    form("JUMPGT", Opcode::Jump(JumpCondition::Greater), 1..=1, "label"),
    form("JUMPLT", Opcode::Jump(JumpCondition::Less), 1..=1, "label"),
    form("LOOP", Opcode::Loop, 0..=0, ""),
    form("ENDLOOP", Opcode::EndLoop, 0..=0, ""),
    form("SUB", Opcode::Sub, 1..=1, "name"),
    form("ENDSUB", Opcode::EndSub, 0..=0, ""),
    form("CALL", Opcode::Call, 1..=1, "subroutine"),
    form("BRING", Opcode::Bring, 1..=1, "library"),
    form("IMPORT", Opcode::Import, 1..=1, "module"),
    form("IN", Opcode::In, 0..=1, "[prompt]"),
    form("INT", Opcode::Int, 1..=1, "number"),
    form("SET", Opcode::Set, 2..=2, "intpr value"),
    form("STEP", Opcode::Step, 0..=0, ""),
    form("WAIT", Opcode::Wait, 1..=1, "hundredths"),
    form("DUMP", Opcode::Dump, 0..=1, "[@ | LOGS]"),
];

const fn form(
    mnemonic: &'static str,
    opcode: Opcode,
    arity: RangeInclusive<usize>,
    operands: &'static str,
) -> Form {
    Form { mnemonic, opcode, arity, operands }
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
}

const fn operation<T>(
    name: &'static str,
    meaning: T,
    arity: RangeInclusive<usize>,
) -> Operation<T> {
    Operation { name, meaning, arity }
}

pub static MATH_OPERATIONS: [Operation<Operator>; 6] = [
    operation("ADD", Operator::Add, 2..=2),
    operation("MINUS", Operator::Subtract, 2..=2),
    operation("MUL", Operator::Multiply, 2..=2),
    operation("DIV", Operator::Divide, 2..=2),
    operation("MOD", Operator::Modulo, 2..=2),
    operation("POW", Operator::Power, 2..=2),
];

pub static LOGIC_OPERATIONS: [Operation<Logic>; 5] = [
    operation("AND", Logic::And, 2..=ANY),
    operation("OR", Logic::Or, 2..=ANY),
    operation("NOT", Logic::Not, 1..=1),
    operation("EQUAL", Logic::Equal, 2..=2),
    operation("NEQUAL", Logic::NotEqual, 2..=2),
];

/// The built-in module whose instruction `word` spells, in any letter case.
pub fn module_of_instruction(word: &str) -> Option<Module> {
    Module::ALL.iter().copied().find(|module| module.instruction().eq_ignore_ascii_case(word))
}

pub fn module_named(name: &str) -> Option<Module> {
    Module::ALL.iter().copied().find(|module| module.name() == name)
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

    #[test]
    fn the_reference_has_every_form_and_operation() {
        let reference = include_str!("../../../../docs/language.md").replace("\\|", "|");
        let operations = (MATH_OPERATIONS.iter().map(|it| it.name))
            .chain(LOGIC_OPERATIONS.iter().map(|it| it.name));
        for entry in INSTRUCTIONS.iter().map(|it| it.usage()).chain(operations.map(String::from)) {
            assert!(reference.contains(&format!("`{entry}`")), "`{entry}` is not documented");
        }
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
    }
}
