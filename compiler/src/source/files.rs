//! Where the text of a file comes from: the disk, or an editor that has not saved it yet.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::links::identity;
use crate::platform;

#[derive(Clone)]
pub enum Contents {
    /// In some encoding.
    Bytes(Arc<[u8]>),
    Text(Arc<str>),
}

impl Contents {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Bytes(bytes) => bytes,
            Self::Text(text) => text.as_bytes(),
        }
    }
}

/// Every file of a program is found and read through this.
pub trait Files: Send + Sync {
    fn is_file(&self, path: &Path) -> bool;

    /// Of a file that has more than `most_bytes`, it need give only one byte more.
    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Contents>;
}

pub struct Disk;

impl Files for Disk {
    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Contents> {
        platform::check_name(path)?;
        let mut bytes = Vec::new();
        platform::open_to_read(path)?.take(most_bytes as u64 + 1).read_to_end(&mut bytes)?;
        Ok(Contents::Bytes(bytes.into()))
    }
}

/// The disk, with other contents in place of some files. Those need not exist.
#[derive(Clone, Default)]
pub struct Unsaved(FxHashMap<PathBuf, Contents>);

impl Unsaved {
    pub fn set(&mut self, path: &Path, contents: Contents) {
        self.0.insert(identity(path), contents);
    }
}

/// Each file is given by its identity.
impl FromIterator<(PathBuf, Contents)> for Unsaved {
    fn from_iter<I: IntoIterator<Item = (PathBuf, Contents)>>(files: I) -> Self {
        Self(files.into_iter().collect())
    }
}

impl Files for Unsaved {
    fn is_file(&self, path: &Path) -> bool {
        Disk.is_file(path) || self.0.contains_key(&identity(path))
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Contents> {
        match self.0.get(&identity(path)) {
            Some(contents) => Ok(contents.clone()),
            None => Disk.read(path, most_bytes),
        }
    }
}
