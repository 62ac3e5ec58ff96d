//! An ahead-of-time compiler for the Vertigo stack language, and for Vortex, Rotawheel and Mangle.

mod analysis;
mod budgets;
mod cli;
mod codegen;
mod compile;
mod diagnostic;
mod ir;
mod lang;
mod limits;
mod link;
mod links;
mod lsp;
mod os_error;
mod parallel;
mod passes;
mod platform;
mod remarks;
mod source;
mod target;
mod temporary;
mod workspace;

pub use cli::main;
