//! The one way to replace what a file holds, and nothing else about it.
//!
//! The new content first goes to a draft. If that can be made like the old file in every other way,
//! it is renamed over it, so that no reader and no crash ever meets a part. Otherwise it is copied
//! into the old file, and is removed only once that has succeeded.

use alloc::vec;
use core::ops::Range;

use super::draft::Draft;
use super::{FileError, open_if_there, open_or_create};
use crate::platform::{self, Access, Audience, Descriptor, Errno, File, signals};

const COPY_BYTES: usize = 64 * 1024;

/// Makes `bytes` the content of the ordinary file at `path`, which is created if it is missing.
pub fn replace(path: &[u8], bytes: &[u8]) -> Result<(), FileError> {
    replace_with(path, &mut |draft| draft.write_all(bytes))
}

/// Like [`replace`], with what `fill` writes. A request to stop waits until all is done.
pub fn replace_with(
    path: &[u8],
    fill: &mut dyn FnMut(Descriptor) -> Result<(), Errno>,
) -> Result<(), FileError> {
    signals::uninterrupted(|| {
        // A rename would ask only whether the folder may be written.
        let old = open_if_there(path, Access::Write)?;
        let (target, replaces) = (platform::behind_links(path), old.is_some());
        let (mut draft, is_alike) = draft_for(&target, old)?;
        fill(draft.file.descriptor())?;
        if replaces {
            // A loss of power must not leave an empty file in the old one's place.
            draft.file.sync()?;
        }
        draft.give_name()?;
        // Whoever has the file open under a name such as `/dev/fd/3` must see the new content.
        let may_rename = is_alike && platform::descriptor_named(path).is_none();
        // The rename fails for a mount point, and on Windows for a file that is in use.
        if may_rename && draft.publish(&target).is_ok() { Ok(()) } else { overwrite(path, draft) }
    })
}

/// An empty draft, and whether it could take the old file's place with no loss.
fn draft_for(target: &[u8], old: Option<File>) -> Result<(Draft, bool), Errno> {
    let folder = platform::folder_of(target);
    let Some(old) = old else { return Ok((Draft::create(folder, Audience::Usual)?, true)) };
    match Draft::create(folder, Audience::Owner) {
        Ok(draft) => {
            let is_alike = draft.file.take_after(&old);
            Ok((draft, is_alike))
        }
        Err(cause) => {
            let mut folders = platform::temporary_folders();
            let draft = folders.find_map(|folder| Draft::create(&folder, Audience::Owner).ok());
            Ok((draft.ok_or(cause)?, false))
        }
    }
}

fn overwrite(path: &[u8], draft: Draft) -> Result<(), FileError> {
    let target = open_or_create(path, Access::Write)?;
    let (old_bytes, new_bytes) = (target.size()?, draft.file.size()?);
    // The part that needs more room goes first, since a failure there can still be undone.
    if let Err(cause) = copy(&draft.file, &target, old_bytes..new_bytes) {
        let _ = target.set_size(old_bytes);
        return Err(cause.into());
    }
    copy(&draft.file, &target, 0..old_bytes.min(new_bytes))
        .and_then(|()| target.set_size(new_bytes))
        .and_then(|()| target.sync())
        .map_err(|cause| FileError::Unfinished { cause, copy: draft.keep() })
}

/// Copies a range of one file to the same place in another.
fn copy(from: &File, to: &File, range: Range<u64>) -> Result<(), Errno> {
    let mut chunk = vec![0; COPY_BYTES];
    to.seek(range.start)?;
    for start in range.clone().step_by(COPY_BYTES) {
        let wanted = COPY_BYTES.min((range.end - start) as usize);
        to.descriptor().write_all(from.read_part(start, &mut chunk[..wanted])?)?;
    }
    Ok(())
}
