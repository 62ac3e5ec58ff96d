//! The console, which takes and gives UTF-16 whatever its code page.

use alloc::string::String;
use alloc::vec;
use core::ffi::c_void;
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, Ordering};
use core::{ptr, str};

use errno::Errno;
use windows_sys::Win32::Foundation::{ERROR_OPERATION_ABORTED, HANDLE};
use windows_sys::Win32::Globalization::{CP_UTF8, MultiByteToWideChar};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleCP, GetConsoleMode,
    GetConsoleOutputCP, INPUT_RECORD, KEY_EVENT, PeekConsoleInputW, ReadConsoleInputW,
    ReadConsoleW, SetConsoleMode, WriteConsoleW,
};
use windows_sys::Win32::System::IO::CancelIoEx;

use super::{Descriptor, checked};

/// How many units of UTF-16 go to or from the system at once.
const UNITS: usize = 2048;

/// At the start of a line it ends the input.
const CTRL_Z: u16 = 0x1a;

/// The first bytes of a character that the last write ended in the middle of, and zeros after them.
static UNFINISHED: AtomicU32 = AtomicU32::new(0);

/// Whether the console holds the rest of a line that has been entered.
static IS_IN_LINE: AtomicBool = AtomicBool::new(false);

/// The handle that a read is waiting on, or null.
static BEING_READ: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());

pub fn is_console(handle: HANDLE) -> bool {
    let mut mode = 0;
    // SAFETY: it writes to a live integer.
    unsafe { GetConsoleMode(handle, &raw mut mode) != 0 }
}

/// Whether the process has a console at all.
pub fn is_attached() -> bool {
    // SAFETY: it takes no pointer.
    unsafe { GetConsoleCP() != 0 }
}

/// The old console window shows them as text unless it is asked not to.
pub fn enable_escape_sequences() {
    for handle in [Descriptor::STDOUT, Descriptor::STDERR].map(Descriptor::handle) {
        let (mut mode, wanted) = (0, ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
        // SAFETY: the first writes to a live integer, and the second takes no pointer.
        unsafe {
            if GetConsoleMode(handle, &raw mut mode) != 0 {
                SetConsoleMode(handle, mode | wanted);
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct CodePage(u32);

impl CodePage {
    /// The console's, if standard input is a pipe. `echo` and `dir` write to one in that.
    pub fn of_piped_input() -> Option<Self> {
        // SAFETY: they take no pointer.
        let (kind, number) =
            unsafe { (GetFileType(Descriptor::STDIN.handle()), GetConsoleOutputCP()) };
        // A process with no console gets 0.
        (kind == FILE_TYPE_PIPE && !matches!(number, 0 | CP_UTF8)).then_some(Self(number))
    }

    pub fn number(self) -> u32 {
        self.0
    }

    pub fn decode(self, bytes: &[u8]) -> Option<String> {
        // No byte gives more than one unit.
        let (mut units, room) = (vec![0; bytes.len()], i32::try_from(bytes.len()).ok()?);
        // SAFETY: both buffers have the length given.
        let length = unsafe {
            MultiByteToWideChar(self.0, 0, bytes.as_ptr(), room, units.as_mut_ptr(), room)
        };
        (length > 0).then(|| String::from_utf16_lossy(&units[..length as usize]))
    }
}

pub fn write_all(handle: HANDLE, bytes: &[u8]) -> Result<(), Errno> {
    let mut decoder = Decoder(UNFINISHED.swap(0, Ordering::Relaxed).to_le_bytes());
    // A byte gives at most two units.
    for chunk in bytes.chunks(UNITS / 2) {
        let (mut units, mut length) = ([0; UNITS], 0);
        for &byte in chunk {
            decoder.add(byte, &mut |it| length += it.encode_utf16(&mut units[length..]).len());
        }
        let mut rest = &units[..length];
        while !rest.is_empty() {
            let (length, mut written) = (rest.len() as u32, 0);
            // SAFETY: the pointer and length are those of a live slice.
            checked(unsafe {
                WriteConsoleW(handle, rest.as_ptr(), length, &raw mut written, ptr::null())
            })?;
            rest = rest.get(written as usize..).unwrap_or_default();
        }
    }
    UNFINISHED.store(u32::from_le_bytes(decoder.0), Ordering::Relaxed);
    Ok(())
}

/// Decodes UTF-8 a byte at a time. It holds the bytes of an unfinished character, and then zeros.
struct Decoder([u8; 4]);

impl Decoder {
    fn add(&mut self, byte: u8, emit: &mut impl FnMut(char)) {
        let held = self.0.iter().position(|&it| it == 0).unwrap_or(0);
        self.0[held] = byte;
        match str::from_utf8(&self.0[..=held]) {
            Ok(character) => character.chars().for_each(emit),
            Err(error) if error.error_len().is_none() => return,
            Err(_) => {
                emit(char::REPLACEMENT_CHARACTER);
                // This byte was not the wrong one, but only showed that those before it were.
                if held > 0 {
                    self.0 = [0; 4];
                    return self.add(byte, emit);
                }
            }
        }
        self.0 = [0; 4];
    }
}

/// Reads a line, or as much of it as fits, as UTF-8.
pub fn read(handle: HANDLE, buffer: &mut [u8]) -> Result<usize, Errno> {
    let mut units = [0; UNITS];
    // A unit gives at most three bytes, and one more unit may be needed to finish a pair.
    let room = (buffer.len() / 3).min(UNITS).saturating_sub(1);
    let mut length = read_units(handle, &mut units[..room])?;
    if units[..length].last().is_some_and(|unit| (0xd800..0xdc00).contains(unit)) {
        length += read_units(handle, &mut units[length..=length])?;
    }
    let is_ended = units[..length].last().is_none_or(|&unit| unit == u16::from(b'\n'));
    if !IS_IN_LINE.swap(!is_ended, Ordering::Relaxed) && units[0] == CTRL_Z {
        return Ok(0);
    }
    let characters = char::decode_utf16(units[..length].iter().copied());
    Ok(characters.fold(0, |filled, character| {
        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
        filled + character.encode_utf8(&mut buffer[filled..]).len()
    }))
}

fn read_units(handle: HANDLE, units: &mut [u16]) -> Result<usize, Errno> {
    let (start, room, mut length) = (units.as_mut_ptr().cast(), units.len() as u32, 0);
    errno::set_errno(Errno(0));
    BEING_READ.store(handle, Ordering::SeqCst);
    // SAFETY: the pointer and length are those of a live slice.
    let result = unsafe { ReadConsoleW(handle, start, room, &raw mut length, ptr::null()) };
    BEING_READ.store(ptr::null_mut(), Ordering::SeqCst);
    checked(result)?;
    // Ctrl-C makes it succeed with nothing, which must not be taken for the end of the input.
    match errno::errno() {
        error if length == 0 && error.0 == ERROR_OPERATION_ABORTED as i32 => Err(error),
        _ => Ok(length as usize),
    }
}

/// Ends a suspended thread's read, as Windows itself does for Ctrl-C at the keyboard and Wine does not.
pub fn cancel_read() {
    let handle = BEING_READ.load(Ordering::SeqCst);
    // Any other request to the console would be cancelled too, and its failure misread.
    if !handle.is_null() {
        // SAFETY: a null pointer stands for every request.
        unsafe { CancelIoEx(handle, ptr::null()) };
    }
}

/// Whether a person has begun to type. The console shows and edits a line only during a read, so
/// that is as long as a read can be put off.
pub fn has_input(handle: HANDLE) -> bool {
    let (mut event, mut count) = (INPUT_RECORD::default(), 0);
    // SAFETY: each call writes at most one live record, whose type says which field it has.
    unsafe {
        while !IS_IN_LINE.load(Ordering::Relaxed)
            && PeekConsoleInputW(handle, &raw mut event, 1, &raw mut count) != 0
        {
            if count == 0 {
                return false;
            }
            if u32::from(event.EventType) == KEY_EVENT && is_typing(&event) {
                break;
            }
            // A read would skip it too.
            ReadConsoleInputW(handle, &raw mut event, 1, &raw mut count);
        }
    }
    true
}

/// # Safety
/// The event must be a key's.
unsafe fn is_typing(event: &INPUT_RECORD) -> bool {
    const SHIFT_CTRL_ALT: [u16; 3] = [0x10, 0x11, 0x12];
    // SAFETY: the caller vouches for the field.
    let key = unsafe { event.Event.KeyEvent };
    key.bKeyDown != 0 && !SHIFT_CTRL_ALT.contains(&key.wVirtualKeyCode)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_decode_as_they_would_all_at_once() {
        let bytes = ["aé€😀\0".as_bytes(), b"\xe2\x82a\xff\xf0\x9f\xc3\xa9"].concat();
        let (mut decoder, mut text) = (Decoder([0; 4]), String::new());
        bytes.iter().for_each(|&byte| decoder.add(byte, &mut |it| text.push(it)));
        assert_eq!(text, String::from_utf8_lossy(&bytes));
    }
}
