//! What more than one front end needs.

pub mod characters;
pub mod dialect;
pub mod emit;
pub mod lines;
pub mod places;
pub mod running;
pub mod summaries;
pub mod trace;
