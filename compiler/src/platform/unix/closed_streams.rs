//! Keeps a standard stream that was closed at the start from becoming usable.
//!
//! Before `main`, Rust opens `/dev/null` in place of each. A program would then lose its output
//! silently under `run` and `interpret`, where its executable reports an error.
#![allow(unsafe_code)]

/// The loader calls what this section lists, before Rust's own start.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static AT_START: extern "C" fn() = reserve;

extern "C" fn reserve() {
    vertigo_runtime::process::reserve_closed_streams();
}
