//! Analyses of the IR, which passes ask for and which change nothing.

pub mod call_graph;
pub mod cfg;
pub mod definitions;
pub mod dominators;
pub mod facts;
pub mod interfaces;
pub mod liveness;
pub mod loops;
mod order;
pub mod range;
pub mod shapes;
pub mod verify;
