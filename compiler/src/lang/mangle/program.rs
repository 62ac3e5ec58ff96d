//! A checked program. It names strings and tables by the numbers that the runtime gives them.

use vertigo_runtime::mangle::{Constants, Edit, REGISTERS};

use crate::ir::Orders;
use crate::source::Location;

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// The line of each instruction, and then the line at which words are read and printed.
    pub locations: Vec<Location>,
    /// The index of the instruction at each label.
    pub labels: Vec<usize>,
    pub constants: Constants,
}

/// One of `i0` to `i9`, or [`CURSOR`].
pub type Register = usize;
pub const CURSOR: Register = REGISTERS;

/// The number of a string.
pub type Text = usize;
/// A table register, from 0 for `ta`.
pub type Letter = usize;
pub type Matcher = usize;
pub type Flag = usize;
/// An index into [`Program::labels`].
pub type Label = usize;

/// A count that makes a range run to the end of its string.
pub const ALL: Int = Int::Constant(i64::MAX);
pub const ZERO: Int = Int::Constant(0);

#[derive(Clone, Debug)]
pub enum Instruction {
    Set(Register, Int),
    Arithmetic(Operator, Register, Int),
    LoadCharacter(Register, Text, Int),
    Seed(Int),
    SeedWithText(Text),
    /// From the constant table of this number.
    LoadTable(Letter, usize),
    LoadTableFromText(Letter, Text),
    AddToMatcher(Matcher, Text),

    Copy {
        source: Text,
        start: Int,
        count: Int,
        target: Text,
    },
    /// An insertion or a replacement.
    Put(Edit, Text, Int, Piece),
    Edit(Edit, Text, Int, Int),

    Compare(Orders, Int, Int),
    CompareTexts {
        equal: bool,
        left: Text,
        right: Text,
    },
    Match(Match),
    SetFlag(Flag, Truth),
    Combine(Logic, Flag, Truth),
    TestFlag(Flag),

    /// Only if the VM flag has this value, when there is one. Likewise the next.
    Jump(Option<bool>, Label),
    Call(Option<bool>, Label),
    Loop(Register, Label),
    Return,
    Halt(Int),

    Debug(String),
    Comment(String),
    /// With what is printed before the value.
    Log(String, Logged),
}

#[derive(Clone, Copy, Debug)]
pub enum Int {
    Constant(i64),
    Register(Register),
    Length(Text),
    LastIndex(Text),
    Random,
    MatchLength,
    AtCursor,
}

#[derive(Clone, Copy, Debug)]
pub enum Truth {
    /// Whether it is not zero.
    Int(Int),
    Flag(Flag),
    VmFlag,
}

#[derive(Clone, Copy, Debug)]
pub enum Piece {
    Text(Text),
    Code(Int),
    Table(Letter),
}

#[derive(Clone, Debug)]
pub struct Match {
    pub subject: Text,
    pub position: Int,
    pub elements: Vec<Element>,
    /// The register that gets the length as well.
    pub length: Option<Register>,
}

#[derive(Clone, Copy, Debug)]
pub enum Element {
    Piece(Piece),
    Any,
    Matcher(Matcher),
}

#[derive(Clone, Copy, Debug)]
pub enum Logged {
    Int(Int),
    Text(Text),
    Flag(Flag),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

#[derive(Clone, Copy, Debug)]
pub enum Logic {
    And,
    Or,
    Xor,
}
