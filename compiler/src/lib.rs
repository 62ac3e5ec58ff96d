//! An ahead-of-time compiler for the Vertigo stack language.

mod cli;
mod diagnostic;
mod lang;
mod limits;
mod source;

pub use cli::main;
