//! A compiled program's static data, and its start.

#![allow(unsafe_code)]

use core::ffi::{CStr, c_char, c_int};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicPtr, Ordering};
use core::{slice, str};

use super::calls::{ABSENT, Frame, Return, SiteRecord, active_sites};
use super::native_stack::{self, Need};
use super::stack::Stack;
use crate::fault::{self, Circumstances};
use crate::platform::{self, Entry};
use crate::process::{self, Running, Site};
use crate::trace::{self, Call};
use crate::{ErrorClass, Result, Text, Value, files, memory, parse};

/// What the runtime needs to know about a compiled program.
#[repr(C)]
pub struct Image {
    /// The main program, which ends by `Exit` or by an error.
    pub(crate) entry: Entry,
    pub(crate) sites: *const SiteRecord,
    /// Pointers to the images of the files' names, the main file's first, and then the callees'.
    pub(crate) names: *const Text,
    /// In ascending order of address.
    pub(crate) returns: *const Return,
    pub(crate) return_count: usize,
    pub(crate) stacks: *const Stack,
    pub(crate) stack_count: usize,
    /// The most nested calls that it may need.
    pub(crate) call_depth: usize,
    /// The native stack that each nested call may take.
    pub(crate) frame_bytes: usize,
    /// The native stack that it takes apart from those calls.
    pub(crate) base_bytes: usize,
}

// SAFETY: a shared image gives access only to its tables, which never change.
unsafe impl Sync for Image {}

impl Image {
    fn record(&self, index: u32) -> &SiteRecord {
        // SAFETY: generated code and the tables hold only indices of the image's own sites.
        unsafe { &*self.sites.add(index as usize) }
    }

    fn name(&self, index: u32) -> &str {
        // SAFETY: the indices of names come from the image's own table of sites.
        unsafe { &*self.names.add(index as usize) }
    }
}

impl Running for Image {
    fn file_name(&self, file: u32) -> &str {
        self.name(file)
    }

    fn site(&self, index: u32) -> Site {
        self.record(index).site
    }

    fn write_calls(&self, index: Option<u32>) {
        // SAFETY: the image points at that many records.
        let returns = unsafe { slice::from_raw_parts(self.returns, self.return_count) };
        let frame = Frame(platform::stack::innermost_frame());
        let sites = active_sites(index, |site| self.record(site), returns, frame);
        let named = sites.map(|site| self.record(site)).filter(|it| it.callee != ABSENT);
        let calls = named.map(|&SiteRecord { site: Site { file, line }, callee, .. }| Call {
            callee: self.name(callee),
            file: self.name(file),
            line,
        });
        trace::write(calls, &mut process::complain);
    }
}

static IMAGE: AtomicPtr<Image> = AtomicPtr::new(ptr::null_mut());

/// Runs a compiled program.
///
/// # Safety
/// `argc` and `argv` must be `main`'s. The image, and the way in which its code calls routines,
/// must be as this module documents, and the program must have the process to itself.
#[cfg_attr(feature = "export", unsafe(export_name = "vertigo_start"))]
pub unsafe extern "C" fn start(argc: c_int, argv: *mut *const c_char, image: &'static Image) -> ! {
    IMAGE.store(ptr::from_ref(image).cast_mut(), Ordering::Relaxed);
    // SAFETY: the caller vouches for them.
    unsafe { platform::keep_command(argc, argv) };
    memory::choose_allocator();
    process::begin_with(image);
    let &Image { call_depth, frame_bytes, base_bytes, entry, .. } = image;
    native_stack::run(Need { call_depth, frame_bytes, base_bytes }, entry)
}

#[inline]
fn image() -> &'static Image {
    // SAFETY: only generated code calls routines, and it runs after `start` has set the pointer.
    unsafe { &*IMAGE.load(Ordering::Relaxed) }
}

/// Runs `action` on the descriptors, which generated code changes again once the routine returns.
pub fn with_stacks<R>(action: impl FnOnce(&[Stack]) -> R) -> R {
    match image().stack_count {
        0 => action(&[]),
        // SAFETY: the image points at that many descriptors.
        count => action(unsafe { slice::from_raw_parts(image().stacks, count) }),
    }
}

/// The descriptor of this index, which must be one of the image's.
#[inline]
pub fn stack(index: usize) -> NonNull<Stack> {
    assert!(index < image().stack_count);
    // SAFETY: the image points at that many descriptors, in writable data.
    unsafe { NonNull::new_unchecked(image().stacks.add(index).cast_mut()) }
}

/// The program's argument of this index from 0, or None.
pub fn argument(index: usize) -> Value {
    arguments().nth(index).map_or(Value::None, |bytes| parse::nth_argument(index, bytes))
}

pub fn as_typed(index: usize, value: &Value) -> Value {
    arguments().nth(index).map_or_else(|| value.clone(), |typed| files::as_typed(typed, value))
}

pub fn arguments() -> impl Iterator<Item = &'static [u8]> {
    command().skip(1)
}

/// The program's name and then its arguments.
pub fn command() -> impl Iterator<Item = &'static [u8]> {
    platform::command().map(CStr::to_bytes)
}

/// An index into the image's table of sites.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct SiteIndex(usize);

impl SiteIndex {
    /// Makes it the current site. A routine does so before it may fail or allocate.
    #[inline]
    pub fn enter(self) {
        process::set_site_index(self.0);
    }

    /// Runs `action` at this site, and ends the program if it fails.
    #[inline]
    pub fn attempt<T>(self, action: impl FnOnce() -> Result<T>) -> T {
        self.enter();
        action().unwrap_or_else(|error| process::fail(&error))
    }
}

/// A pointer to what [`fault_image`](crate::layout::fault_image) made.
#[repr(transparent)]
pub struct Fault(*const FaultHeader);

/// The template follows it.
#[repr(C)]
struct FaultHeader {
    class: ErrorClass,
    template_bytes: usize,
}

impl Fault {
    pub fn raise(self, circumstances: Circumstances<'_>) -> ! {
        // SAFETY: the record is a header and then a string of the length that it gives.
        let (class, template) = unsafe {
            let FaultHeader { class, template_bytes } = self.0.read();
            let template = slice::from_raw_parts(self.0.add(1).cast(), template_bytes);
            (class, str::from_utf8_unchecked(template))
        };
        process::fail(&fault::expand(class, template, circumstances))
    }
}
