//! What is done with finished machine code for x86-64 alone.

mod jumps;
mod listing;
mod pieces;
#[cfg(test)]
mod tests;

pub use self::jumps::place_jumps;
pub use self::listing::listing;
