//! Adding a line to an ordinary file, which other processes may be adding to as well.

use super::FileError;
use super::style::Style;
use crate::platform::{self, Access, Errno, File};

/// How often to look again at a file whose last line is still growing.
const MOST_LOOKS: usize = 8;

/// `file` has been opened from `path` to append. The line goes in one write, so that it is not mixed
/// with another writer's.
pub fn append_line(file: &File, path: &[u8], line: &str) -> Result<(), FileError> {
    // This outlives the turn, which ends when any descriptor of the file is closed.
    let reader = File::open(path, Access::Read).ok();
    file.await_turn_to_append();
    let (size, style) = match &reader {
        Some(reader) => settled_style(file, reader, line)?,
        None => (file.size()?, Style::NEW_FILE),
    };
    let bytes = style.encode(line)?;
    platform::check_file_size(size + bytes.len() as u64)?;
    let mut written = 0;
    while written < bytes.len() {
        match file.descriptor().write(&bytes[written..]) {
            Ok(count) => written += count,
            Err(cause) => {
                take_back(file, path, size, written as u64);
                return Err(cause.into());
            }
        }
    }
    Ok(())
}

/// The file's size and style. A last line with no ending may be one that another kind of program,
/// which takes no turn, is in the middle of writing.
fn settled_style(file: &File, reader: &File, line: &str) -> Result<(u64, Style), Errno> {
    let mut looks = 1..MOST_LOOKS;
    loop {
        let size = file.size()?;
        let style = Style::of(reader, size, line)?;
        if style.is_ended() || looks.next().is_none() {
            return Ok((size, style));
        }
        // The system lets one write finish before it starts the next, even an empty one.
        file.descriptor().write(&[])?;
        if file.size()? == size {
            return Ok((size, style));
        }
    }
}

/// Cuts the file back to `old_size`, but only if all that has been added since is this process's.
fn take_back(file: &File, path: &[u8], old_size: u64, written: u64) {
    // On Windows, a handle that may only append cannot shorten its file.
    if written > 0
        && let Ok(writer) = File::open(path, Access::Write)
        && file.size() == Ok(old_size + written)
    {
        let _ = writer.set_size(old_size);
    }
}
