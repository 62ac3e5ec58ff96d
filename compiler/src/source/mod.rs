//! The text of a program's files, and positions in it.

mod decode;
mod files;
pub mod folders;
pub mod rewrite;
pub mod search;
mod widths;

use std::fmt;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use self::decode::Decoded;
pub use self::decode::starts_as_text;
pub use self::files::{Contents, Disk, Files, Unsaved};
use self::widths::{Width, Widths};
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

    /// The empty span at its start.
    pub fn start(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// The empty span at its end.
    pub fn end(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// Its first so many bytes, and the rest.
    pub fn split_at(self, length: usize) -> (Self, Self) {
        let middle = self.start + length as u32;
        (Self { end: middle, ..self }, Self { start: middle, ..self })
    }

    /// Whether `other` lies within it. That may be empty, and at either end.
    pub fn covers(self, other: Self) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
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

struct SourceFile {
    path: PathBuf,
    name: String,
    /// Every line ends in `\n` here, whatever it ends in on disk.
    text: String,
    line_starts: Vec<u32>,
    widths: Widths,
    guessed_character: Option<Range<usize>>,
}

/// All the files of one program. The first is its main file.
pub struct Sources {
    origin: Arc<dyn Files>,
    files: PrimaryMap<FileId, SourceFile>,
    bytes_loaded: usize,
}

impl Default for Sources {
    fn default() -> Self {
        Self::new(Arc::new(Disk))
    }
}

impl Sources {
    pub fn new(origin: Arc<dyn Files>) -> Self {
        Self { origin, files: PrimaryMap::new(), bytes_loaded: 0 }
    }

    pub fn origin(&self) -> &dyn Files {
        &*self.origin
    }

    pub fn load(&mut self, path: &Path) -> Result<FileId, LoadError> {
        let room = limits::SOURCE_BYTES - self.bytes_loaded;
        self.add_contents(path, &self.origin.read(path, room).map_err(LoadError::Unreadable)?)
    }

    /// Adds a file whose bytes are already in memory.
    pub fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<FileId, LoadError> {
        self.add_contents(path, &Contents::Bytes(bytes.into()))
    }

    fn add_contents(&mut self, path: &Path, contents: &Contents) -> Result<FileId, LoadError> {
        if self.bytes_loaded + contents.bytes().len() > limits::SOURCE_BYTES {
            return Err(LoadError::TooLarge);
        }
        let Decoded { text, guessed_character } = match contents {
            Contents::Bytes(bytes) => decode::decode(bytes).ok_or(LoadError::Binary)?,
            Contents::Text(text) => Decoded {
                text: decode::unify_line_endings((**text).into()),
                guessed_character: None,
            },
        };
        self.bytes_loaded += contents.bytes().len();
        let after_newlines = text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(after_newlines).collect();
        let name = String::from_utf8_lossy(&platform::path_bytes(path)).into_owned();
        let (path, widths) = (path.to_owned(), Widths::default());
        Ok(self.files.push(SourceFile { path, name, text, line_starts, widths, guessed_character }))
    }

    pub fn bytes_loaded(&self) -> usize {
        self.bytes_loaded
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

    /// Without its folder.
    pub fn file_name(&self, file: FileId) -> &str {
        self.name(file).rsplit('/').next().unwrap_or_default()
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

    pub fn width(&self, span: Span) -> Width {
        let SourceFile { text, widths, .. } = &self.files[span.file];
        widths.of(text, span.range())
    }

    pub fn lines(&self, file: FileId) -> impl Iterator<Item = Location> + use<> {
        (1..=self.line_count(file)).map(move |line| Location { file, line })
    }

    pub fn line_count(&self, file: FileId) -> u32 {
        self.files[file].line_starts.len() as u32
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
