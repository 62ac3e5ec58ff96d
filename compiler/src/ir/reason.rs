//! Why fast code makes a test, as `--emit remarks` reports it.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    Kind,
    Overflow,
    Exactness,
    Divisor,
    Width,
    Count,
    Index,
    Ascii,
    Capacity,
    Waste,
    Finite,
    References,
    Object,
    Result,
    Rule,
}

impl Reason {
    /// Completes the words "tests ...".
    pub fn explanation(self) -> &'static str {
        match self {
            Self::Kind => "a value's kind, since it could be of several",
            Self::Overflow => "for overflow, since no bound on the operands is known",
            Self::Exactness => "that an integer is small enough to be exact as a float",
            Self::Divisor => "the divisor, since it could be zero or negative",
            Self::Width => "whether a division can be done in 32 bits, which is often faster",
            Self::Count => "that a shift is by 0 to 63 bits",
            Self::Ascii => "that the character is there and is ASCII, since any other needs a call",
            Self::Index => "that the stack has the item, since its depth is not known",
            Self::Capacity => "that the stack has room, since its depth is not known",
            Self::Waste => "whether the stack has large memory to give back",
            Self::Object => "for a Python object, whose life must end at the right line",
            Self::Finite => "that a float is in the range that needs no special care",
            Self::References => "whether a string or a big integer is still in use",
            Self::Result => "that the subroutine gave the kinds that were expected",
            Self::Rule => "a rule of the language that could not be proved to hold",
        }
    }
}
