//! What is printed for a word: its result or its trace, its comments, and its error.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Write;

use super::{Failure, Machine, case, text};
use crate::io::buffer::WRITER;
use crate::platform::Descriptor;
use crate::{Result, io, process};

const LONGEST_PLAIN: usize = 30;

#[derive(Default)]
pub struct Report {
    /// Each instruction's line and text.
    listing: Vec<(u32, String)>,
    has_failed: bool,
    /// The lines that `--explain` adds to the current word.
    comments: String,
    rows: Vec<Row>,
    /// The word as of the latest row.
    traced_word: Vec<char>,
    /// What went wrong in the instruction whose row comes next.
    complaint: Option<Failure>,
    /// Kept between words for its capacity.
    output: String,
}

struct Row {
    index: usize,
    flag: bool,
    word: String,
    change: String,
}

impl Report {
    pub fn new(listing: Vec<(u32, String)>) -> Self {
        Self { listing, ..Self::default() }
    }

    pub fn has_failed(&self) -> bool {
        self.has_failed
    }

    fn write_table(&mut self, output: &mut String) {
        let rows = self.rows.iter().map(|Row { index, flag, word, change }| {
            let (index, instruction) = (format!("{index:02}"), self.listing[*index].1.clone());
            [index, mark(*flag).into(), instruction, word.clone(), change.clone()]
        });
        let headings = ["PC", "F", "Instruction", "Word", "Changes"].map(String::from);
        let mut widths = headings.each_ref().map(String::len);
        for row in rows.clone() {
            (0..4).for_each(|column| {
                widths[column] = widths[column].max(row[column].chars().count());
            });
        }
        let rule = widths.map(|width| "-".repeat(width));
        for (number, row) in [headings, rule].into_iter().chain(rows).enumerate() {
            for (cell, width) in row[..4].iter().zip(widths) {
                let padding = " ".repeat(width - cell.chars().count());
                output.extend([cell.as_str(), &padding, if number == 1 { "-+-" } else { " | " }]);
            }
            output.truncate(output.len() - usize::from(row[4].is_empty()));
            output.extend([&row[4], "\n"]);
        }
        self.rows.clear();
        self.traced_word.clear();
    }
}

impl Machine {
    pub fn comment(&mut self, message: &str) {
        if self.options.explains {
            self.report.comments.extend(["# ", message, "\n"]);
        }
    }

    /// Prints a string in quotes, and ends the line.
    pub fn log(&self, text: usize) -> Result<()> {
        let mut line = String::from('"');
        for &character in &self.texts[text] {
            line.extend(matches!(character, '\\' | '"').then_some('\\'));
            line.push(character);
        }
        io::print_str(&(line + "\"\n"))
    }

    /// Tells of an error in the instruction of this index. The word has yet to be finished.
    pub fn complain(&mut self, index: usize, failure: Failure) -> Result<()> {
        io::flush()?;
        (self.report.has_failed, self.report.complaint) = (true, Some(failure));
        let (line, instruction) = &self.report.listing[index];
        let mut message = format!("{}:{line}: error: `{instruction}` on \"", process::file_name(0));
        self.write_cased(&mut message, text::INPUT);
        let _ = writeln!(message, "\": {failure}");
        // If standard error is gone, the status is all that is left to tell.
        let _ = Descriptor::STDERR.write_all(message.as_bytes());
        Ok(())
    }

    /// Adds the row of an instruction that has just run, or failed, to the trace.
    pub fn trace(&mut self, index: usize, flag: bool) {
        let words = self.report.listing[index].1.split(|it: char| it.is_whitespace() || it == ',');
        let loads_word = words.filter(|it| !it.is_empty()).take(2).eq(["load", "w"]);
        let mut word = String::from('"');
        match loads_word {
            true => word.extend(&self.texts[text::WORD]),
            false => self.write_cased(&mut word, text::WORD),
        }
        let change = match self.report.complaint.take() {
            Some(failure) => failure.to_string(),
            None if loads_word => "word loaded".into(),
            None if self.report.traced_word != self.texts[text::WORD] => "word changed".into(),
            None => String::new(),
        };
        self.report.traced_word.clone_from(&self.texts[text::WORD]);
        self.report.rows.push(Row { index, flag, word: word + "\"", change });
    }

    pub fn finish_word(&mut self, succeeded: bool) -> Result<()> {
        let traces = self.settings.traces != 0;
        if !traces && self.print_plainly(succeeded) {
            return Ok(());
        }
        let mut output = core::mem::take(&mut self.report.output);
        output.clear();
        if traces || self.options.compares {
            output.push_str(if traces { "--- " } else { "" });
            self.write_cased(&mut output, text::INPUT);
            output.push_str(" → ");
        }
        if traces || !self.options.is_quiet {
            output.push(mark(succeeded));
            output.push(' ');
        }
        self.write_cased(&mut output, text::WORD);
        if traces {
            output.push_str(" ---\n");
            self.report.write_table(&mut output);
        } else {
            output.push('\n');
        }
        if self.options.explains {
            output.extend(self.report.comments.drain(..));
        }
        self.report.output = output;
        io::print_str(&self.report.output)
    }

    /// Prints a short ASCII word where that takes only a copy. Says whether it did.
    #[inline]
    fn print_plainly(&self, succeeded: bool) -> bool {
        let word = &self.texts[text::WORD];
        let mut line = [b' '; 2 + LONGEST_PLAIN];
        if self.options.compares || !self.report.comments.is_empty() || word.len() > LONGEST_PLAIN {
            return false;
        }
        line[0] = mark(succeeded) as u8;
        let mut all_bits = 0;
        for (byte, &character) in line[2..].iter_mut().zip(word) {
            all_bits |= u32::from(character);
            *byte = character as u8;
        }
        for &position in self.mask.iter().take_while(|&&position| position < word.len()) {
            line[2 + position].make_ascii_uppercase();
        }
        let line = &line[if self.options.is_quiet { 2 } else { 0 }..2 + word.len()];
        all_bits < 0x80 && WRITER.with(|writer| writer.try_append(line, Some(b'\n')))
    }

    /// Writes a string with capitals wherever the input word had them.
    #[inline]
    fn write_cased(&self, output: &mut String, text: usize) {
        let mut rest = &self.texts[text][..];
        let length = rest.len();
        for &position in self.mask.iter().take_while(|&&position| position < length) {
            let (before, from) = rest.split_at(position + rest.len() - length);
            output.extend(before);
            output.push(case::upper(from[0]));
            rest = &from[1..];
        }
        output.extend(rest);
    }
}

fn mark(truth: bool) -> char {
    if truth { 'T' } else { 'F' }
}
