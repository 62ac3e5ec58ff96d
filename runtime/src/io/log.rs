//! The log of finished instructions, and the dump files made from it.
//!
//! Only the latest lines are in memory. Earlier ones wait in an unnamed temporary file.

use alloc::string::String;
use alloc::{format, vec};
use core::fmt::Write;
use core::time::Duration;

use crate::format::write_list;
use crate::lock::Lock;
use crate::platform::{self, Audience, Cause, Descriptor, Errno, File};
use crate::{Result, Value, process};

const MAX_RECENT_BYTES: usize = 64 * 1024;

static LOG: Lock<Log> = Lock::new(Log::new());

/// Starts the log's clock.
pub fn start() {
    LOG.with(|log| log.started = platform::monotonic_time());
}

/// An instruction as the log shows it, `OPCODE ARGS ['first', 'second']`, from its words.
pub fn instruction_text(words: &[impl AsRef<str>]) -> String {
    let mut words = words.iter().map(AsRef::as_ref);
    let mut text = format!("{} ARGS ", words.next().unwrap_or_default());
    write_list(&mut text, words.map(Value::from));
    text
}

/// Logs that the instruction at the current site has finished.
pub fn instruction(text: &str) -> Result<()> {
    LOG.with(|log| {
        let elapsed = platform::monotonic_time().saturating_sub(log.started);
        let (seconds, fraction) = (elapsed.as_secs(), elapsed.subsec_micros() / 100);
        // Writing to a string cannot fail.
        let _ = write!(log.recent, "{} [{seconds}.{fraction:04}] ", process::site().line);
        log.finish_line(text)
    })
}

/// Logs a line that is not an instruction's.
pub fn note(text: &str) -> Result<()> {
    LOG.with(|log| log.finish_line(text))
}

/// Writes the log so far to a new file in the working directory.
pub fn write() -> Result<()> {
    let now = platform::local_time();
    let stem = format!("dump-{:02}{:02}{}", now.minute, now.second, now.year);
    let (name, file) = create_numbered(&stem);
    let heading = format!("==={} LOG DUMP===\n", process::file_name(0));
    file.and_then(|file| {
        file.descriptor().write_all(heading.as_bytes())?;
        LOG.with(|log| log.copy_to(file.descriptor()))
    })
    .map_err(|cause| platform::error(&format!("write {name}"), cause))
}

/// Creates the first of `stem.vtd`, `stem-1.vtd`, … that does not exist.
fn create_numbered(stem: &str) -> (String, core::result::Result<File, Errno>) {
    let mut name = format!("{stem}.vtd");
    let mut taken = 0_u64;
    loop {
        match File::create_new(name.as_bytes(), Audience::Usual) {
            Err(error) if platform::classify(error) == Cause::AlreadyExists => taken += 1,
            outcome => return (name, outcome),
        }
        name = format!("{stem}-{taken}.vtd");
    }
}

struct Log {
    started: Duration,
    earlier: Option<File>,
    recent: String,
}

impl Log {
    const fn new() -> Self {
        Self { started: Duration::ZERO, earlier: None, recent: String::new() }
    }

    fn finish_line(&mut self, text: &str) -> Result<()> {
        self.recent.push_str(text);
        self.recent.push('\n');
        if self.recent.len() < MAX_RECENT_BYTES {
            return Ok(());
        }
        self.spool().map_err(|cause| platform::error("keep the log in a temporary file", cause))
    }

    fn spool(&mut self) -> core::result::Result<(), Errno> {
        let earlier = match &self.earlier {
            Some(file) => file,
            None => self.earlier.insert(File::unnamed()?),
        };
        earlier.descriptor().write_all(self.recent.as_bytes())?;
        self.recent.clear();
        Ok(())
    }

    fn copy_to(&self, target: Descriptor) -> core::result::Result<(), Errno> {
        if let Some(earlier) = &self.earlier {
            let mut chunk = vec![0; MAX_RECENT_BYTES];
            let mut copied = 0;
            while let count @ 1.. = earlier.descriptor().read_at(&mut chunk, copied)? {
                target.write_all(&chunk[..count])?;
                copied += count;
            }
        }
        target.write_all(self.recent.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn an_instruction_shows_its_words_as_written() {
        assert_eq!(instruction_text(&["push", "\"a b\""]), "push ARGS ['\"a b\"']");
        assert_eq!(instruction_text(&["DUP"]), "DUP ARGS []");
    }

    #[test]
    fn each_dump_is_a_new_file_with_the_whole_log_which_is_not_kept_in_memory() {
        let directory = tempfile::tempdir().unwrap();
        let stem = directory.path().join("dump").display().to_string();
        let (mut log, mut expected) = (Log::new(), String::new());
        for suffix in [".vtd", "-1.vtd", "-2.vtd"] {
            for number in 0..30_000 {
                log.finish_line(&number.to_string()).unwrap();
                writeln!(expected, "{number}").unwrap();
            }
            let (name, file) = create_numbered(&stem);
            log.copy_to(file.unwrap().descriptor()).unwrap();
            assert_eq!(name, format!("{stem}{suffix}"));
            assert!(std::fs::read_to_string(name).unwrap() == expected);
            assert!(log.recent.len() < MAX_RECENT_BYTES);
        }
    }
}
