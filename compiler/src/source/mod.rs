//! The text of a program's files, and positions in it.

mod decode;
pub mod search;

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use cranelift_entity::{PrimaryMap, entity_impl};

use crate::{limits, os_error, platform};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);
entity_impl!(FileId, "file");

/// A line of a file, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
}

/// A range of bytes within one line of a file's decoded text. Spans sort in source order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Self {
        // The size limit keeps every offset far below `u32::MAX`.
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of a later one.
    pub fn through(self, last: Self) -> Self {
        Self { end: last.end, ..self }
    }
}

/// Why a file could not be loaded. It reads as the end of "cannot read FILE: …".
#[derive(Debug)]
pub enum LoadError {
    Unreadable(io::Error),
    TooLarge,
    Binary,
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(error) => f.write_str(&os_error::reason(error)),
            Self::TooLarge => write!(
                f,
                "the program is over the source size limit of {} MiB",
                limits::SOURCE_BYTES >> 20
            ),
            Self::Binary => f.write_str("it is a binary file, not text in UTF-8 or UTF-16"),
        }
    }
}

#[derive(Debug)]
struct SourceFile {
    path: PathBuf,
    name: String,
    /// Every line ends in `\n` here, whatever it ends in on disk.
    text: String,
    line_starts: Vec<u32>,
    guessed_character: Option<Range<usize>>,
}

/// All the files of one program. The first is its main file.
#[derive(Debug, Default)]
pub struct Sources {
    files: PrimaryMap<FileId, SourceFile>,
    bytes_loaded: usize,
}

impl Sources {
    pub fn load(&mut self, path: &Path) -> Result<FileId, LoadError> {
        // One byte more than fits shows that a file is too large, even if it never ends.
        let room = limits::SOURCE_BYTES - self.bytes_loaded;
        let mut bytes = Vec::new();
        platform::check_name(path)
            .and_then(|()| File::open(path))
            .and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes))
            .map_err(LoadError::Unreadable)?;
        self.add(path, &bytes)
    }

    /// Adds a file whose bytes are already in memory.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<FileId, LoadError> {
        if self.bytes_loaded + bytes.len() > limits::SOURCE_BYTES {
            return Err(LoadError::TooLarge);
        }
        let decode::Decoded { text, guessed_character } =
            decode::decode(bytes).ok_or(LoadError::Binary)?;
        self.bytes_loaded += bytes.len();
        let after_newlines = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        let name = String::from_utf8_lossy(&platform::path_bytes(path)).into_owned();
        let path = path.to_owned();
        Ok(self.files.push(SourceFile { path, name, text, line_starts, guessed_character }))
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        self.files.keys()
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.files[file].path
    }

    /// The file's path as messages show it. It has `/` on every system, since an executable keeps
    /// it, and may run on another.
    pub fn name(&self, file: FileId) -> &str {
        &self.files[file].name
    }

    /// The first character outside ASCII, if the file was read as Windows-1252.
    pub fn guessed_character(&self, file: FileId) -> Option<Span> {
        self.files[file].guessed_character.clone().map(|range| Span::new(file, range))
    }

    pub fn file_text(&self, file: FileId) -> &str {
        &self.files[file].text
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file].text[span.range()]
    }

    pub fn lines(&self, file: FileId) -> impl Iterator<Item = Location> + use<> {
        (1..=self.files[file].line_starts.len() as u32).map(move |line| Location { file, line })
    }

    /// The whole line, without its ending.
    pub fn line_span(&self, location: Location) -> Span {
        let SourceFile { text, line_starts, .. } = &self.files[location.file];
        let line = location.line as usize;
        let end = line_starts.get(line).map_or(text.len(), |&next| next as usize - 1);
        Span::new(location.file, line_starts[line - 1] as usize..end)
    }

    pub fn line_text(&self, location: Location) -> &str {
        self.text(self.line_span(location))
    }

    pub fn location(&self, span: Span) -> Location {
        let line_starts = &self.files[span.file].line_starts;
        let line = line_starts.partition_point(|&start| start <= span.start) as u32;
        Location { file: span.file, line }
    }
}
