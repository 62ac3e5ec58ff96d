//! The passes over fast code, once it is machine integers, floats and memory.

pub mod duplicate_tails;
pub mod expand;
pub mod fold_addresses;
pub mod group_stores;
pub mod hoist;
pub mod hoist_constants;
pub mod layout;
pub mod merge_regions;
mod motion;
mod nest;
pub mod pair_moves;
pub mod rare_calls;
pub mod reduce_strength;
pub mod rotate_loops;
pub mod selects;
pub mod sink;
pub mod switches;
pub mod thread_jumps;
pub mod update_in_place;
pub mod version_loops;
