//! An ahead-of-time compiler for the Vertigo stack language.

mod cli;
mod diagnostic;
mod lang;
mod limits;
pub mod link;
mod source;

pub use cli::main;
