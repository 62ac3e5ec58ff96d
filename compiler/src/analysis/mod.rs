//! Analyses of the IR, which passes ask for and which change nothing.

pub mod call_graph;
pub mod cfg;
pub mod facts;
pub mod liveness;
pub mod local_ranges;
pub mod loops;
mod order;
pub mod verify;
