//! The passes that come before SSA form. They copy and cut up whole blocks and functions, which
//! needs no renaming while variables may be assigned many times.

pub mod cleanup;
pub mod expand_stacks;
pub mod inline;
pub mod keep_objects;
pub mod mark_lines;
pub mod peel;
pub mod pin_globals;
pub mod select_stacks;
mod splice;
pub mod split;
pub mod stack_values;
pub mod trim_stacks;
