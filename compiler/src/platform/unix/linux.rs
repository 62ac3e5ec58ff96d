//! What Linux shows of processes in `/proc`.

use std::fs;
use std::path::Path;

/// The system calls that wait for standard input, each with the first argument that says so. That
/// of `select` is one more than its highest descriptor.
const INPUT_CALLS: &[(libc::c_long, u8)] = &[
    (libc::SYS_read, 0),
    (libc::SYS_readv, 0),
    (libc::SYS_pselect6, 1),
    #[cfg(target_arch = "x86_64")]
    (libc::SYS_select, 1),
];

/// A folder from which an open file can be executed by its number, even after it is deleted.
pub fn executable_descriptors() -> Option<&'static Path> {
    Some(Path::new("/proc/self/fd")).filter(|folder| folder.is_dir())
}

pub fn awaits_input(process: u32) -> Option<bool> {
    // A blocked thread shows the number of its system call, and then the call's arguments.
    let reads: Vec<_> =
        INPUT_CALLS.iter().map(|(call, first)| format!("{call} {first:#x} ")).collect();
    let mut answer = None;
    let mut pending = vec![process.to_string()];
    while let Some(process) = pending.pop() {
        for thread in fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten().flatten()
        {
            let shown = |name| fs::read_to_string(thread.path().join(name));
            match shown("syscall") {
                Ok(call) if reads.iter().any(|read| call.starts_with(read)) => return Some(true),
                Ok(_) => answer = Some(false),
                Err(_) => {}
            }
            let children = shown("children").unwrap_or_default();
            pending.extend(children.split_whitespace().map(str::to_owned));
        }
    }
    answer
}
