//! A *draft* is a new file that holds content on its way to another path.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::encoding;
use crate::platform::{self, Audience, Errno, File};

/// It is removed when dropped, unless it has been published or kept.
pub struct Draft {
    pub file: File,
    path: Vec<u8>,
    /// Until it is at its path, it vanishes even if the program is killed.
    is_at_path: bool,
}

impl Draft {
    /// `folder` is empty, or ends in a separator.
    pub fn create(folder: &[u8], audience: Audience) -> Result<Self, Errno> {
        let name = format!(".vertigo-{:016x}.tmp", platform::entropy());
        let path = [folder, name.as_bytes()].concat();
        let nameless = File::create_nameless(folder, audience);
        let is_at_path = nameless.is_none();
        let file = nameless.map_or_else(|| File::create_new(&path, audience), Ok)?;
        Ok(Self { file, path, is_at_path })
    }

    /// From now on it would outlast the program, if that were killed.
    pub fn give_name(&mut self) -> Result<(), Errno> {
        if !self.is_at_path {
            self.file.link_as(&self.path)?;
            self.is_at_path = true;
        }
        Ok(())
    }

    /// Takes the place of `target` all at once. It must have been given its name.
    pub fn publish(&mut self, target: &[u8]) -> Result<(), Errno> {
        platform::rename(&self.path, target)?;
        self.is_at_path = false;
        Ok(())
    }

    /// Leaves it where it is, and says where that is.
    pub fn keep(mut self) -> String {
        self.is_at_path = false;
        encoding::decode(&self.path).into()
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.is_at_path {
            platform::remove(&self.path);
        }
    }
}
