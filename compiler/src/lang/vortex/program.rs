//! A checked program.

use crate::diagnostic::Diagnostic;
use crate::source::Location;

/// How many cells the memory has.
pub const CELLS: i64 = 2048;

pub struct Program {
    pub instructions: Vec<Instruction>,
    /// The line of each instruction, and then the line at which the program ends.
    pub locations: Vec<Location>,
    /// Whether a conditional jump pops what it tests, which is the dialects' one difference.
    pub jumps_pop: bool,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub enum Instruction {
    Null,
    Push(i32),
    Pop,
    Dup,
    Swap,
    Return,
    /// With no target it never jumps.
    Jump {
        if_zero: bool,
        target: Option<usize>,
    },
    /// On the top two values.
    Arithmetic(Operator),
    /// On the top value and a constant.
    Immediate(Operator, i32),
    /// Stores constants from an address on.
    Write(i64, Vec<i32>),
    /// Moves values from the stack into cells.
    Store(Cells),
    Read(i64),
    Print(Cells),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A run of cells as an instruction names it, which may lie outside memory.
#[derive(Clone, Copy, Debug)]
pub struct Cells {
    pub address: i64,
    pub count: i64,
}

impl Cells {
    pub fn end(self) -> i64 {
        self.address + self.count
    }
}
