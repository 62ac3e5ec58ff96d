//! Errors and their classes, which each language names in its own way.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt;

pub type Result<T> = core::result::Result<T, Error>;

/// The class of a compile-time or run-time error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[repr(u8)]
pub enum ErrorClass {
    Arithmetic,
    Eof,
    FileNotFound,
    Import,
    Index,
    Key,
    Lookup,
    Memory,
    Name,
    Os,
    Overflow,
    Recursion,
    Runtime,
    Syntax,
    Type,
    Value,
    ZeroDivision,

    // Those above are named after Python's exceptions. Vortex has these five.
    BadAddress,
    BadOperand,
    DivisionOverflow,
    UnknownInstruction,
    UnknownLabel,

    // Rotawheel's run-time errors.
    BadArgument,
    DivisionByZero,
    EmptyWheel,
    IncorrectTermination,
    NonIntegerArgument,
    NotEnoughArguments,
    NumericData,
    UndefinedFunction,
}

impl ErrorClass {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Arithmetic => "ArithmeticError",
            Self::Eof => "EOFError",
            Self::FileNotFound => "FileNotFoundError",
            Self::Import => "ImportError",
            Self::Index => "IndexError",
            Self::Key => "KeyError",
            Self::Lookup => "LookupError",
            Self::Memory => "MemoryError",
            Self::Name => "NameError",
            Self::Os => "OSError",
            Self::Overflow => "OverflowError",
            Self::Recursion => "RecursionError",
            Self::Runtime => "RuntimeError",
            Self::Syntax => "SyntaxError",
            Self::Type => "TypeError",
            Self::Value => "ValueError",
            Self::ZeroDivision => "ZeroDivisionError",
            Self::BadAddress => "BAD_ADDRESS",
            Self::BadOperand => "BAD_OPERAND",
            Self::DivisionOverflow => "OVERFLOW",
            Self::UnknownInstruction => "UNKNOWN_INSTRUCTION",
            Self::UnknownLabel => "UNKNOWN_LABEL",
            Self::BadArgument => "BAD_ARGUMENT_ERROR",
            Self::DivisionByZero => "DIVISION_BY_ZERO_ERROR",
            Self::EmptyWheel => "EMPTY_VWHEEL_ERROR",
            Self::IncorrectTermination => "INCORRECT_TERMINATION_ERROR",
            Self::NonIntegerArgument => "ARITHMETIC_ERROR",
            Self::NotEnoughArguments => "NOT_ENOUGH_ARGS_ERROR",
            Self::NumericData => "NUMERIC_DATA_ERROR",
            Self::UndefinedFunction => "UNDEFINED_FUNCTION_ERROR",
        }
    }
}

impl fmt::Display for ErrorClass {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A class and a message. Boxed, so that a `Result<Value>` is no larger than a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    class: ErrorClass,
    message: String,
}

impl Error {
    #[cold]
    pub fn new(class: ErrorClass, message: impl Into<String>) -> Self {
        Self(Box::new(Details { class, message: message.into() }))
    }

    pub fn class(&self) -> ErrorClass {
        self.0.class
    }

    pub fn message(&self) -> &str {
        &self.0.message
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.class(), self.message())
    }
}

impl core::error::Error for Error {}
