//! A checked program, and the geometry of its code wheel.

use rustc_hash::FxHashMap;
use vertigo_runtime::ErrorClass;

use crate::source::Location;

pub struct Program {
    pub dialect: Dialect,
    pub instructions: Vec<Instruction>,
    /// The line of each instruction, and then the line at which the program ends.
    pub locations: Vec<Location>,
    /// Each instruction's mnemonic on a line of its own, for drawing the code wheel.
    pub mnemonics: String,
    /// The last `DEF` of each name.
    pub functions: FxHashMap<String, Definition>,
    /// The index of every `RET`, in order.
    pub returns: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// Whether the oldest arguments are taken first, rather than the newest.
    pub arguments_queue: bool,
    /// Whether `RET` hands back the cell. If not, it skips an instruction of the caller.
    pub returns_value: bool,
    /// Whether `ADD 0` is `ADD`, and likewise for the other three.
    pub zero_is_no_operand: bool,
    /// Whether `DIV` on the whole wheel works in floats.
    pub divides_reals: bool,
}

impl Dialect {
    pub const MANUAL: Self = Self {
        arguments_queue: false,
        returns_value: true,
        zero_is_no_operand: false,
        divides_reals: false,
    };

    pub const UPSTREAM: Self = Self {
        arguments_queue: true,
        returns_value: false,
        zero_is_no_operand: true,
        divides_reals: true,
    };
}

#[derive(Clone, Copy)]
pub struct Definition {
    pub index: usize,
    pub count: i64,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    New(Literal),
    Move(i64),
    /// The operand may be any integer, here and in the next.
    TurnValues(i64),
    TurnCode(i64),
    Jump(i64),
    /// Unless the cell is the text or, with none, unless the flag is true.
    JumpUnless(Option<String>, i64),
    Define(String, i64),
    /// With no count, it takes its definition's.
    Call(String, Option<i64>),
    Return,
    AddArgument,
    Arithmetic(Operator, Terms),
    /// With no literal, it looks at an argument.
    Compare(Option<Literal>),
    Output(Option<String>),
    Input(String),
    /// With no time, it takes an argument.
    Delay(Option<i64>),
    ViewArguments,
    DrawValues,
    DrawCode,
    /// With no class, it handles all eight.
    Handler(Option<ErrorClass>, i64),
}

#[derive(Clone, Debug)]
pub enum Literal {
    Int(i64),
    Text(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// What arithmetic works on.
#[derive(Clone, Copy, Debug)]
pub enum Terms {
    CellAnd(i64),
    /// So many, or all.
    Arguments(Option<i64>),
    Wheel,
}

/// An instruction, and the way in which the code wheel turns there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    /// Anything outside the program is its end.
    pub index: isize,
    /// 1 or -1.
    pub direction: isize,
}

impl Position {
    pub const START: Self = Self { index: 0, direction: 1 };

    pub fn next(self) -> Self {
        self.after(self.index as usize)
    }

    /// What comes next to another instruction, in this direction.
    pub fn after(self, index: usize) -> Self {
        Self { index: (index as isize).wrapping_add(self.direction), ..self }
    }
}

impl Program {
    pub fn instruction(&self, at: Position) -> Option<&Instruction> {
        self.instructions.get(usize::try_from(at.index).ok()?)
    }

    /// Positive steps go against the direction. Only jumps wrap around.
    pub fn jump(&self, from: Position, steps: i64) -> Position {
        let index = from.index as i128 - i128::from(steps) * from.direction as i128;
        Position { index: index.rem_euclid(self.instructions.len() as i128) as isize, ..from }
    }

    /// Where control goes on when it runs into a `DEF`: after the first `RET` ahead.
    pub fn past_body(&self, definition: Position) -> Option<Position> {
        let earlier = self.returns.partition_point(|&it| it < definition.index as usize);
        let nearest = if definition.direction == 1 { earlier } else { earlier.checked_sub(1)? };
        Some(definition.after(*self.returns.get(nearest)?))
    }

    /// Where a `RET` leads, given the index of its `CALL`.
    pub fn resumption(&self, at: Position, call: usize) -> Position {
        if self.dialect.returns_value { at.after(call) } else { at.after(call).next() }
    }

    /// Where control goes on if this instruction fails, when an `ERRH` comes next.
    pub fn recovery(&self, failed: Position, class: ErrorClass) -> Option<Position> {
        match *self.instruction(failed.next())? {
            Instruction::Handler(handled, steps)
                if handled.map_or(HANDLED.contains(&class), |it| it == class) =>
            {
                Some(self.jump(failed.next(), steps))
            }
            _ => None,
        }
    }
}

/// The errors that `ERRH` can handle.
pub const HANDLED: [ErrorClass; 8] = [
    ErrorClass::BadArgument,
    ErrorClass::IncorrectTermination,
    ErrorClass::EmptyWheel,
    ErrorClass::NumericData,
    ErrorClass::NotEnoughArguments,
    ErrorClass::DivisionByZero,
    ErrorClass::UndefinedFunction,
    ErrorClass::NonIntegerArgument,
];
