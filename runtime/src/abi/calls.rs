//! Finds the calls that a compiled program has not returned from, at no cost until it fails.
//!
//! The chain of frame pointers gives return addresses, and the image's tables turn those into
//! sites. A site in inlined code leads on to the call that it replaced.

#![allow(unsafe_code)]

use core::iter;

use super::native_stack;
use crate::process::Site;

/// Stands for no site and no callee.
pub const ABSENT: u32 = u32::MAX;

#[repr(C)]
pub struct SiteRecord {
    pub site: Site,
    pub inlined_at: u32,
    /// If it is a call that errors list, the index of the callee among the image's names.
    pub callee: u32,
}

/// A place that a call returns to.
#[repr(C)]
pub struct Return {
    function: usize,
    offset: u32,
    site: u32,
}

/// The indices of the sites that the running code is inside, the latest first.
pub fn active_sites<'a>(
    current: Option<u32>,
    record: impl Fn(u32) -> &'a SiteRecord + Copy,
    returns: &'a [Return],
    frame: Frame,
) -> impl Iterator<Item = u32> + Clone {
    let outer = move |&site: &u32| Some(record(site).inlined_at).filter(|&it| it != ABSENT);
    let site_of = |address: usize| {
        let index = returns.binary_search_by_key(&address, |it| it.function + it.offset as usize);
        index.ok().map(|index| returns[index].site)
    };
    let called = frame.return_addresses().filter_map(site_of);
    let starts = current.as_ref().and_then(outer).into_iter().chain(called);
    starts.flat_map(move |site| iter::successors(Some(site), outer))
}

/// The address of a saved frame pointer, which has the return address above it.
#[derive(Clone, Copy)]
pub struct Frame(pub(super) usize);

impl Frame {
    /// A library without frame pointers may break the chain, which then ends early.
    fn return_addresses(self) -> impl Iterator<Item = usize> + Clone {
        let stack = native_stack::extent();
        let read = move |address: usize| {
            (stack.contains(&address) && address.is_multiple_of(align_of::<usize>()))
                // SAFETY: it lies on the program's stack, above a frame that is in use.
                .then(|| (address, unsafe { (address as *const [usize; 2]).read() }))
        };
        iter::successors(read(self.0), move |&(frame, [caller, _])| {
            (caller > frame).then(|| read(caller))?
        })
        .map(|(_, [_, return_address])| return_address)
    }
}
