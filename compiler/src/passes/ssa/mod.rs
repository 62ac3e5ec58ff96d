//! The passes that make SSA form, and those that work on it whatever its types are.

pub mod build_ssa;
pub mod dead_code;
pub mod fold;
mod loads;
pub mod number_values;
pub mod ownership;
mod peephole;
pub mod repair;
pub mod simplify_cfg;
mod substitution;
