//! Runs a command, with no shell, and collects what it prints.

use alloc::ffi::CString;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::{iter, ptr};

use errno::Errno;
use windows_sys::Win32::Foundation::{
    CloseHandle, ERROR_FILE_NOT_FOUND, GENERIC_READ, GENERIC_WRITE, HANDLE, HANDLE_FLAG_INHERIT,
    SetHandleInformation,
};
use windows_sys::Win32::Storage::FileSystem::{OPEN_EXISTING, SearchPathW};
use windows_sys::Win32::System::Environment::{FreeEnvironmentStringsW, GetEnvironmentStringsW};
use windows_sys::Win32::System::Pipes::CreatePipe;
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, CREATE_UNICODE_ENVIRONMENT, CreateProcessW, PROCESS_INFORMATION,
    STARTF_USESTDHANDLES, STARTUPINFOW,
};

use super::{File, checked, console, environment_variable, wide};
use crate::platform::read_answer;

pub fn output_of(words: &[CString], variable: &CStr) -> Result<Vec<u8>, Errno> {
    let program = find(words[0].to_bytes()).next().ok_or(Errno(ERROR_FILE_NOT_FOUND as i32))?;
    let arguments = words[1..].iter().map(|word| word.to_bytes());
    let quoted: Vec<_> = iter::once(program.as_bytes()).chain(arguments).map(quote).collect();
    let (program, mut line) = (wide::encode(program.as_bytes()), wide::encode(&quoted.join(&b' ')));
    let environment = environment_with(variable);

    let (reader, writer) = pipe()?;
    let nothing = File::open_shared(b"NUL", GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING, 0)?;
    let start = STARTUPINFOW {
        cb: size_of::<STARTUPINFOW>() as u32,
        dwFlags: STARTF_USESTDHANDLES,
        hStdInput: inheritable(&nothing),
        hStdOutput: inheritable(&writer),
        hStdError: inheritable(&nothing),
        ..Default::default()
    };
    // A program that has no console must not flash one.
    let window = if console::is_attached() { 0 } else { CREATE_NO_WINDOW };
    let mut child = PROCESS_INFORMATION::default();
    // SAFETY: each string ends in a NUL, the environment in two, and the rest may be null.
    unsafe {
        checked(CreateProcessW(
            program.as_ptr(),
            line.as_mut_ptr(),
            ptr::null(),
            ptr::null(),
            true.into(),
            CREATE_UNICODE_ENVIRONMENT | window,
            environment.as_ptr().cast(),
            ptr::null(),
            &raw const start,
            &raw mut child,
        ))?;
        CloseHandle(child.hThread);
        CloseHandle(child.hProcess);
    }
    drop(writer);
    Ok(read_answer(reader))
}

/// The first may be the Microsoft Store's, with one that works behind it.
pub fn programs_named(command: &str) -> Vec<Vec<u8>> {
    let found = Vec::from_iter(find(command.as_bytes()).map(String::into_bytes));
    if found.is_empty() { [command.into()].into() } else { found }
}

/// Each program of that name, in order. The system's own search would try the working directory first.
fn find(command: &[u8]) -> impl Iterator<Item = String> {
    let is_path = command.iter().any(|byte| b"\\/:".contains(byte));
    let list =
        if is_path { b".".into() } else { environment_variable(c"PATH").unwrap_or_default() };
    let folders = list.split(|&byte| byte == b';').filter(|folder| !folder.is_empty());
    let unquoted = |folder: &[u8]| Vec::from_iter(folder.iter().copied().filter(|&it| it != b'"'));
    Vec::from_iter(folders.map(unquoted)).into_iter().filter_map(move |folder| {
        // The system adds no extension to `python3.11`, which seems to have one.
        find_in(&folder, &[command, b".exe"].concat()).or_else(|| find_in(&folder, command))
    })
}

fn find_in(folder: &[u8], name: &[u8]) -> Option<String> {
    let [folder, name, extension] = [folder, name, b".exe"].map(wide::encode);
    // SAFETY: each string ends in a NUL, and the buffer has the length given.
    wide::fetch(|buffer, length| unsafe {
        let (name, extension) = (name.as_ptr(), extension.as_ptr());
        SearchPathW(folder.as_ptr(), name, extension, length, buffer, ptr::null_mut())
    })
}

/// A word as the C library reads it back. Backslashes are special only before a quote.
fn quote(word: &[u8]) -> Vec<u8> {
    let (mut quoted, mut backslashes) = (Vec::from(b"\""), 0);
    for &byte in word {
        if byte == b'"' {
            quoted.extend(iter::repeat_n(b'\\', backslashes + 1));
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
        quoted.push(byte);
    }
    quoted.extend(iter::repeat_n(b'\\', backslashes).chain([b'"']));
    quoted
}

/// Each `NAME=value` ends in a NUL, and one more ends them all.
fn environment_with(variable: &CStr) -> Vec<u16> {
    let mut block = wide::encode(variable.to_bytes());
    let name: Vec<_> =
        block.split_inclusive(|&it| it == b'='.into()).next().unwrap_or_default().into();
    // SAFETY: the system's block has the same form, and is read before it is freed.
    unsafe {
        let inherited = GetEnvironmentStringsW();
        let mut next = inherited;
        while !next.is_null() && *next != 0 {
            let entry = wide::until_nul(next);
            if !entry.starts_with(&name) {
                block.extend(entry.iter().chain(&[0]));
            }
            next = next.add(entry.len() + 1);
        }
        FreeEnvironmentStringsW(inherited);
    }
    block.push(0);
    block
}

/// The end to read and the end to write.
fn pipe() -> Result<(File, File), Errno> {
    let [mut reader, mut writer] = [ptr::null_mut(); 2];
    // SAFETY: it writes two handles.
    checked(unsafe { CreatePipe(&raw mut reader, &raw mut writer, ptr::null(), 0) })?;
    Ok((File::owning(reader), File::owning(writer)))
}

fn inheritable(file: &File) -> HANDLE {
    let handle = file.descriptor().handle();
    // SAFETY: the handle is open.
    unsafe { SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT) };
    handle
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backslashes_are_doubled_only_before_a_quote() {
        assert_eq!(quote(br#"a\b "c\"d\"#), br#""a\b \"c\\\"d\\""#);
    }
}
