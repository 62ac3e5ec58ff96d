//! Loads the bridge, which finds its symbols in the Python that has been loaded.

#![allow(unsafe_code)]

use alloc::format;
use core::ffi::c_void;
use core::mem;
use core::ptr::NonNull;

use vertigo_python_interface::{START_SYMBOL, Start};

use crate::{Error, ErrorClass, Result, platform};

pub fn load(bridge: &[u8]) -> Result<Start> {
    let start = platform::load_bridge(bridge, START_SYMBOL).map_err(|cause| {
        Error::new(ErrorClass::Import, format!("cannot load the Python bridge: {cause}"))
    })?;
    // SAFETY: the bridge was built with this same declaration of the symbol.
    Ok(unsafe { mem::transmute::<NonNull<c_void>, Start>(start) })
}
