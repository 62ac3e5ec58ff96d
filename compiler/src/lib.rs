//! An ahead-of-time compiler for the Vertigo stack language.

mod analysis;
mod cli;
mod codegen;
mod compile;
mod diagnostic;
mod ir;
mod lang;
mod limits;
mod link;
mod passes;
mod source;

pub use cli::main;
