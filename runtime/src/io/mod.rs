//! Standard output and input, waiting, and the dump log. All of it is process-wide.

pub(crate) mod buffer;
pub(crate) mod input;
pub mod log;
pub(crate) mod output;
mod wait;

pub use input::read_line;
pub(crate) use input::with_line;
pub use output::{flush, print, print_line, print_str, print_with};
pub use wait::wait;
pub(crate) use wait::{Waiter, wait_through};
