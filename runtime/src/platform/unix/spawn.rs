//! Runs a command, with no shell, and collects what it prints.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::{mem, ptr};

use errno::Errno;

use super::File;
use crate::platform::read_answer;

unsafe extern "C" {
    static environ: *const *mut c_char;
}

/// Only the first on `PATH` counts, which starting it will find.
pub fn programs_named(command: &str) -> Vec<Vec<u8>> {
    [command.into()].into()
}

pub fn output_of(words: &[CString], variable: &CStr) -> Result<Vec<u8>, Errno> {
    let (reader, writer) = File::pipe()?;
    let child = spawn(words, &environment_with(variable), &writer)?;
    drop(writer);
    let output = read_answer(reader);
    // SAFETY: the status may be null.
    unsafe { libc::waitpid(child, ptr::null_mut(), 0) };
    Ok(output)
}

/// It ends in a null pointer.
fn environment_with(variable: &CStr) -> Vec<*mut c_char> {
    let name = |entry: &CStr| entry.to_bytes().split(|&byte| byte == b'=').next().map(Vec::from);
    // SAFETY: the environment is an array of C strings that ends in a null pointer.
    let inherited = (0..).map_while(|index| unsafe {
        environ.as_ref().and_then(|_| (*environ.add(index)).as_ref()).map(|it| CStr::from_ptr(it))
    });
    let entries = inherited.filter(|&entry| name(entry) != name(variable)).chain([variable]);
    entries.map(|entry| entry.as_ptr().cast_mut()).chain([ptr::null_mut()]).collect()
}

fn spawn(
    words: &[CString],
    environment: &[*mut c_char],
    output: &File,
) -> Result<libc::pid_t, Errno> {
    let pointers = words.iter().map(|word| word.as_ptr().cast_mut());
    let argv: Vec<_> = pointers.chain([ptr::null_mut()]).collect();
    let mut child = 0;
    // SAFETY: the actions are initialised before use, every string ends in a NUL, and both arrays
    // end in a null pointer.
    let outcome: c_int = unsafe {
        let mut storage = mem::zeroed();
        let actions = &raw mut storage;
        libc::posix_spawn_file_actions_init(actions);
        libc::posix_spawn_file_actions_adddup2(actions, output.number(), libc::STDOUT_FILENO);
        for stream in [libc::STDIN_FILENO, libc::STDERR_FILENO] {
            let nothing = c"/dev/null".as_ptr();
            libc::posix_spawn_file_actions_addopen(actions, stream, nothing, libc::O_RDWR, 0);
        }
        let (command, argv) = (argv[0], argv.as_ptr());
        let outcome = libc::posix_spawnp(
            &raw mut child,
            command,
            actions,
            ptr::null(),
            argv,
            environment.as_ptr(),
        );
        libc::posix_spawn_file_actions_destroy(actions);
        outcome
    };
    if outcome == 0 { Ok(child) } else { Err(Errno(outcome)) }
}
