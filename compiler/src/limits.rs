//! How large a program may be. Each limit is far above real use, and keeps the compiler's time
//! and memory bounded on input that is not a program at all.

/// Bytes of source in a program and its libraries together.
pub const SOURCE_BYTES: usize = 16 << 20;

/// Instructions in a program and its libraries together.
pub const INSTRUCTIONS: usize = 1_000_000;

/// Operands of one instruction.
pub const OPERANDS: usize = 10_000;

/// Loops inside one another in one body.
pub const LOOP_NESTING: usize = 1_000;

/// Libraries in a chain where each brings the next.
pub const LIBRARY_DEPTH: usize = 200;
