//! Reading and writing whole files. A write that fails leaves an ordinary file as it was.

use alloc::format;
use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::format::{repr, write_value};
use crate::io::input::{Lines, Source};
use crate::modules::{List, Outcome, refuse};
use crate::platform::{self, Cause, Descriptor, Draft, Errno, File, Nature};
use crate::{Text, Value, io, strings};

const WRITE_BYTES: usize = 64 * 1024;

type Done = Result<(), Errno>;

/// Runs `action` on the path's printed form, and words its failure.
fn attempt<T>(
    verb: &str,
    path: &Value,
    action: impl FnOnce(&Text) -> Result<T, Errno>,
) -> Outcome<T> {
    let path = strings::printed(path);
    let shown = || repr(&Value::Text(path.clone())).replace("\\\\", "\\");
    if path.contains('\0') {
        return refuse!(Os, "cannot {verb} {}: a path cannot hold the character 0", shown());
    }
    action(&path).or_else(|cause| match platform::classify(cause) {
        Cause::NotFound => refuse!(FileNotFound, "cannot {verb} {}: {cause}", shown()),
        _ => refuse!(Os, "cannot {verb} {}: {cause}", shown()),
    })
}

pub fn exists(path: &Value) -> Outcome<bool> {
    let path = strings::printed(path);
    Ok(!path.contains('\0') && platform::exists(&path))
}

struct Reader<'a> {
    descriptor: Descriptor,
    name: &'a str,
}

impl Source for Reader<'_> {
    type Error = Errno;

    fn read(&mut self, space: &mut [u8]) -> Result<usize, Errno> {
        self.descriptor.read(space)
    }

    /// All of it is wanted, so a wait does no harm.
    fn is_ready(&self) -> bool {
        true
    }

    fn name(&self) -> &str {
        self.name
    }
}

pub fn load(stack: &mut impl List, path: &Value) -> Outcome<()> {
    let lines = attempt("read", path, |path| {
        let (file, name) = (File::open_to_read(path)?, format!("'{}'", path.as_str()));
        let mut reader = Lines::new(Reader { descriptor: file.descriptor(), name: &name });
        let mut lines = Vec::new();
        while let Some(line) = reader.next()? {
            lines.push(Text::fitted(line.text));
        }
        Ok(lines)
    })?;
    stack.refill(lines.into_iter().map(Value::Text));
    Ok(())
}

fn write_lines(to: Descriptor, items: impl Iterator<Item: Borrow<Value>>) -> Done {
    let mut pending = alloc::string::String::new();
    for item in items {
        write_value(&mut pending, item.borrow());
        pending.push('\n');
        if pending.len() >= WRITE_BYTES {
            to.write_all(pending.as_bytes())?;
            pending.clear();
        }
    }
    to.write_all(pending.as_bytes())
}

/// The file at a path, unless there is none.
fn open(path: &str) -> Result<Option<File>, Errno> {
    platform::report_oversized_files();
    match File::open_to_append(path) {
        Err(cause) if platform::classify(cause) == Cause::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

/// What has been printed goes first, since the path may lead to the same place.
fn write_to_stream(stream: Descriptor, items: impl Iterator<Item: Borrow<Value>>) -> Done {
    io::output::try_flush()?;
    write_lines(stream, items)
}

pub fn save(stack: &impl List, path: &Value) -> Outcome<()> {
    attempt("write", path, |path| {
        let old = open(path)?;
        if let Some(Nature::Stream(stream)) = old.as_ref().map(File::nature).transpose()? {
            return write_to_stream(stream, stack.all_items());
        }
        let draft = Draft::for_path(path, old)?;
        write_lines(draft.descriptor(), stack.all_items())?;
        draft.publish()
    })
}

pub fn append(path: &Value, value: &Value) -> Outcome<()> {
    attempt("append to", path, |path| {
        let file = open(path)?.map_or_else(|| File::create_to_append(path), Ok)?;
        match file.nature()? {
            Nature::Stream(stream) => write_to_stream(stream, [value].into_iter()),
            Nature::Ordinary { bytes } => write_lines(file.descriptor(), [value].into_iter())
                .inspect_err(|_| file.cut_back(path, bytes)),
        }
    })
}
