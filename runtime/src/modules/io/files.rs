//! The operations on whole files. A path leads to an ordinary file, or to a stream such as a pipe.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::Borrow;

use crate::files::{self, FileError, Name};
use crate::format::{repr, write_value};
use crate::io::input::{self, Lines, Source};
use crate::io::output;
use crate::modules::{List, Outcome, refuse};
use crate::platform::{self, Access, Cause, Descriptor, Errno, File, Named};
use crate::{Text, Value, strings};

const WRITE_BYTES: usize = 64 * 1024;

type Done = Result<(), Errno>;

/// Runs `action` on the name that `path` gives, and words its failure.
fn attempt<T>(
    verb: &str,
    path: &Value,
    action: impl FnOnce(&Name) -> Result<T, FileError>,
) -> Outcome<T> {
    let name = Name::of(&strings::printed(path));
    let shown = || repr(&name.shown.as_str().into()).replace("\\\\", "\\");
    if name.bytes.contains(&0) {
        return refuse!(Os, "cannot {verb} {}: a path cannot hold the character 0", shown());
    }
    action(&name).or_else(|error| match error {
        FileError::System(cause) if platform::classify(cause) == Cause::NotFound => {
            refuse!(FileNotFound, "cannot {verb} {}: {error}", shown())
        }
        _ => refuse!(Os, "cannot {verb} {}: {error}", shown()),
    })
}

pub fn exists(path: &Value) -> Outcome<bool> {
    let path = Name::of(&strings::printed(path)).bytes;
    Ok(!path.contains(&0) && (platform::exists(&path) || own_descriptor(&path).is_some()))
}

/// The open descriptor that a path such as `/dev/stdin` names.
fn own_descriptor(path: &[u8]) -> Option<Descriptor> {
    match platform::descriptor_named(path)? {
        Named::Own(descriptor) => descriptor.is_open().then_some(descriptor),
        Named::AnotherProcess => None,
    }
}

struct Reader {
    descriptor: Descriptor,
    name: String,
}

impl Source for Reader {
    type Error = Errno;

    fn read(&mut self, space: &mut [u8]) -> Result<usize, Errno> {
        self.descriptor.read(space)
    }

    /// All of it is wanted, so a wait does no harm.
    fn is_ready(&self) -> bool {
        true
    }

    fn name(&self) -> &str {
        &self.name
    }
}

pub fn load(stack: &mut impl List, path: &Value) -> Outcome<()> {
    let lines = attempt("read", path, |name| {
        Ok(match own_descriptor(&name.bytes) {
            Some(descriptor) => read_lines(descriptor, name),
            None => read_lines(File::open(&name.bytes, Access::Read)?.descriptor(), name),
        }?)
    })?;
    stack.refill(lines.into_iter().map(Value::Text));
    Ok(())
}

fn read_lines(descriptor: Descriptor, name: &Name) -> Result<Vec<Text>, Errno> {
    let mut lines = Vec::new();
    if descriptor.is_standard_input() {
        input::for_each_line(|line| lines.push(Text::fitted(line)))?;
    } else {
        let mut reader = Lines::new(Reader { descriptor, name: format!("'{}'", name.shown) });
        while let Some(line) = reader.next()? {
            lines.push(Text::fitted(line.text));
        }
    }
    Ok(lines)
}

/// What a path leads to, for one who would write to it.
enum Destination {
    Missing,
    Ordinary(File),
    /// It is written as it is, and never replaced. The file, if any, keeps the descriptor open.
    Stream(Descriptor, #[expect(dead_code)] Option<File>),
}

impl Destination {
    fn of(path: &[u8]) -> Result<Self, Errno> {
        platform::report_oversized_files();
        let named = platform::descriptor_named(path);
        if let Some(Named::Own(descriptor)) = named
            && descriptor.is_open()
        {
            return Ok(Self::Stream(descriptor, None));
        }
        let Some(file) = files::open_if_there(path, Access::Append)? else {
            return Ok(Self::Missing);
        };
        Ok(match file.as_stream()?.or(named.map(|_| file.descriptor())) {
            Some(stream) => Self::Stream(stream, Some(file)),
            None => Self::Ordinary(file),
        })
    }
}

fn write_lines(
    items: impl Iterator<Item: Borrow<Value>>,
    write: &mut dyn FnMut(&[u8]) -> Done,
) -> Done {
    let mut pending = String::new();
    for item in items {
        write_value(&mut pending, item.borrow());
        pending.push('\n');
        if pending.len() >= WRITE_BYTES {
            write(pending.as_bytes())?;
            pending.clear();
        }
    }
    write(pending.as_bytes())
}

fn write_to_stream(stream: Descriptor, items: impl Iterator<Item: Borrow<Value>>) -> Done {
    write_lines(items, &mut |bytes| output::write_in_order(stream, bytes))
}

fn replace(
    path: &[u8],
    items: impl Iterator<Item: Borrow<Value>> + Clone,
) -> Result<(), FileError> {
    files::replace_with(path, &mut |draft| {
        write_lines(items.clone(), &mut |bytes| draft.write_all(bytes))
    })
}

pub fn save(stack: &impl List, path: &Value) -> Outcome<()> {
    attempt("write", path, |name| {
        if let Destination::Stream(stream, _) = &Destination::of(&name.bytes)? {
            return Ok(write_to_stream(*stream, stack.all_items())?);
        }
        if !stack.all_items().any(|item| matches!(*item, Value::Object(_))) {
            return replace(&name.bytes, stack.all_items());
        }
        // Showing a Python object runs code, which may fail or hang, so no draft must exist yet.
        let printed = stack.all_items().map(|item| Value::Text(strings::printed(&item)));
        replace(&name.bytes, Vec::from_iter(printed).iter())
    })
}

pub fn append(path: &Value, value: &Value) -> Outcome<()> {
    attempt("append to", path, |Name { bytes: path, .. }| {
        let line = strings::printed(value);
        match &Destination::of(path)? {
            Destination::Stream(stream, _) => {
                Ok(write_to_stream(*stream, [Value::Text(line)].iter())?)
            }
            Destination::Ordinary(file) => files::append_line(file, path, &line),
            Destination::Missing => {
                // A file is not made for a line that could never fit.
                platform::check_file_size(line.len() as u64 + 1)?;
                files::append_line(&File::create(path, Access::Append)?, path, &line)
            }
        }
    })
}
