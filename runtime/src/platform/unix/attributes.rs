//! Extended attributes and access lists, for which each kind of Unix has calls of its own.

pub use self::system::copy;

/// An access list is one of the attributes here.
#[cfg(target_os = "linux")]
mod system {
    use alloc::vec;
    use alloc::vec::Vec;
    use core::ffi::{CStr, c_void};
    use core::ptr;

    use crate::platform::File;

    /// Leaves `to` with just the attributes of `from`, and says whether that has worked.
    pub fn copy(from: &File, to: &File) -> bool {
        let (Some(wanted), Some(inherited)) = (list(from), list(to)) else { return false };
        // SAFETY: the name ends in a NUL.
        let remove = |name: &CStr| unsafe { libc::fremovexattr(to.number(), name.as_ptr()) } == 0;
        let set = |name: &CStr, value: &[u8]| {
            let (start, length) = (value.as_ptr().cast(), value.len());
            // SAFETY: the name ends in a NUL, and the pointer and length are those of a live slice.
            unsafe { libc::fsetxattr(to.number(), name.as_ptr(), start, length, 0) == 0 }
        };
        let give = |name| {
            // A security label is mostly right already, and then need not be ours to set.
            get(from, name).is_some_and(|it| get(to, name).as_ref() == Some(&it) || set(name, &it))
        };
        names(&inherited).all(|name| names(&wanted).any(|it| it == name) || remove(name))
            && names(&wanted).all(give)
    }

    /// Each name with a NUL after it.
    fn list(file: &File) -> Option<Vec<u8>> {
        // SAFETY: `fetch` gives a buffer of that length.
        let list =
            fetch(|start, room| unsafe { libc::flistxattr(file.number(), start.cast(), room) });
        list.or_else(|| matches!(errno::errno().0, libc::ENOTSUP | libc::ENOSYS).then(Vec::new))
    }

    fn names(list: &[u8]) -> impl Iterator<Item = &CStr> {
        list.split_inclusive(|&byte| byte == 0).filter_map(|it| CStr::from_bytes_with_nul(it).ok())
    }

    fn get(file: &File, name: &CStr) -> Option<Vec<u8>> {
        // SAFETY: the name ends in a NUL, and `fetch` gives a buffer of that length.
        fetch(|start, room| unsafe { libc::fgetxattr(file.number(), name.as_ptr(), start, room) })
    }

    /// Gets bytes from a function that fills a buffer, or says how long they are if it has none.
    fn fetch(fill: impl Fn(*mut c_void, usize) -> isize) -> Option<Vec<u8>> {
        let mut bytes = vec![0; fill(ptr::null_mut(), 0).try_into().ok()?];
        let length = fill(bytes.as_mut_ptr().cast(), bytes.len());
        (length == bytes.len() as isize).then_some(bytes)
    }
}

#[cfg(target_vendor = "apple")]
mod system {
    use core::ptr;

    use crate::platform::File;

    pub fn copy(from: &File, to: &File) -> bool {
        let parts = libc::COPYFILE_ACL | libc::COPYFILE_XATTR;
        // SAFETY: the state may be null.
        unsafe { libc::fcopyfile(from.number(), to.number(), ptr::null_mut(), parts) == 0 }
    }
}

/// A file keeps its own when it is written in place.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
mod system {
    use crate::platform::File;

    pub fn copy(_from: &File, _to: &File) -> bool {
        false
    }
}
