//! A program's command line.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::{REGISTERS, words};
use crate::platform::Descriptor;
use crate::{encoding, io, process};

const DEFAULT_STACK_DEPTH: i64 = 256;
const USAGE_ERROR: u8 = 2;

const HELP: &str = "\
Runs the program on each line of standard input, and prints the word that it makes,
after T if it halts with 0 and F if not.

Options:
  --quiet              Print the word without its T or F
  --comparison         Print the input word and an arrow first
  --explain            Print the program's comments after each word
  --trace              Print a table of the instructions that run
  --ignore-empty       Skip empty lines
  --n COUNT            Run on this many empty words, and read no input
  --stack-depth COUNT  Let calls nest this deep [default: 256]
  -i0 ... -i9 INTEGER  Start each word with this in an integer register
  -s0 ... -s9 TEXT     Start each word with this in a string register
  -f0 ... -f9 TRUTH    Start each word with a flag true, t, false or f
  --help               Print this
";

/// The options that the program's own code reads.
#[derive(Default)]
#[repr(C)]
pub struct Settings {
    pub integers: [i64; REGISTERS],
    /// Each is 0 or 1, as is `traces`.
    pub flags: [i64; REGISTERS],
    pub stack_depth: i64,
    pub traces: i64,
}

#[derive(Default)]
pub struct Options {
    pub strings: [Vec<char>; REGISTERS],
    /// How many are still to be run, in place of any input.
    pub empty_words: Option<u64>,
    pub ignores_empty: bool,
    pub is_quiet: bool,
    pub compares: bool,
    pub explains: bool,
}

/// Ends the process if the arguments are wrong or ask for help.
pub fn read<'a>(
    arguments: impl Iterator<Item = &'a [u8]>,
    kept_marks: &str,
) -> (Settings, Options) {
    let mut arguments = arguments.enumerate();
    let mut settings = Settings { stack_depth: DEFAULT_STACK_DEPTH, ..Settings::default() };
    let mut options = Options::default();
    while let Some((_, option)) = arguments.next() {
        let mut value = || match arguments.next() {
            Some((index, value)) => Argument { option, value, index },
            None => refuse(&format!("{} needs a value", shown(option))),
        };
        let register = option.last().map_or(0, |digit| usize::from(digit.wrapping_sub(b'0')));
        match option {
            b"--quiet" => options.is_quiet = true,
            b"--comparison" => options.compares = true,
            b"--explain" => options.explains = true,
            b"--trace" => settings.traces = 1,
            b"--ignore-empty" => options.ignores_empty = true,
            b"--n" => options.empty_words = Some(value().count() as u64),
            b"--stack-depth" => settings.stack_depth = value().count(),
            [b'-', b'i', b'0'..=b'9'] => settings.integers[register] = value().integer(),
            [b'-', b'f', b'0'..=b'9'] => settings.flags[register] = value().truth().into(),
            [b'-', b's', b'0'..=b'9'] => {
                words::read(
                    &value().text(),
                    kept_marks,
                    &mut options.strings[register],
                    &mut Vec::new(),
                );
            }
            b"--help" => help(),
            [b'-', ..] => refuse(&format!("unknown option {}", shown(option))),
            _ => refuse(&format!("{} is no option; words go on standard input", shown(option))),
        }
    }
    (settings, options)
}

struct Argument<'a> {
    option: &'a [u8],
    value: &'a [u8],
    /// The value's, among all the arguments.
    index: usize,
}

impl Argument<'_> {
    fn text(&self) -> Cow<'_, str> {
        encoding::decode_argument(self.index, self.value)
    }

    fn signed(&self) -> Option<i64> {
        str::from_utf8(self.value).ok().filter(|it| !it.starts_with('+'))?.parse().ok()
    }

    fn integer(&self) -> i64 {
        self.signed().unwrap_or_else(|| self.refuse("an integer that fits in 64 bits"))
    }

    fn count(&self) -> i64 {
        let count = self.signed().filter(|_| !self.value.starts_with(b"-"));
        count.unwrap_or_else(|| self.refuse("a whole number below 2^63"))
    }

    fn truth(&self) -> bool {
        match self.value {
            b"true" | b"t" => true,
            b"false" | b"f" => false,
            _ => self.refuse("true, t, false or f"),
        }
    }

    fn refuse(&self, wanted: &str) -> ! {
        refuse(&format!("{} takes {wanted}, not {}", shown(self.option), shown(self.value)))
    }
}

fn shown(argument: &[u8]) -> String {
    format!("`{}`", encoding::decode(argument))
}

fn usage() -> String {
    let file = process::file_name(0).rsplit('/').next().unwrap_or_default();
    format!("Usage: {} [OPTION]... < WORDS\n", file.rsplit_once('.').map_or(file, |it| it.0))
}

fn help() -> ! {
    match io::print_str(&format!("{}\n{HELP}", usage())) {
        Ok(()) => process::exit(0),
        Err(error) => process::fail(&error),
    }
}

fn refuse(complaint: &str) -> ! {
    let message = format!("error: {complaint}\n\n{}`--help` lists the options.\n", usage());
    // If standard error is gone, the status is all that is left to tell.
    let _ = Descriptor::STDERR.write_all(message.as_bytes());
    process::exit(USAGE_ERROR)
}
