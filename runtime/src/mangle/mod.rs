//! The part of a Mangle program that is the same in all: its strings, tables and random numbers,
//! its options, and the reading and reporting of words.
//!
//! Integers, flags and control are the program's own. It names strings and tables by number.

pub mod accents;
pub mod case;
mod constants;
mod editing;
mod failure;
mod options;
mod random;
mod report;
mod tables;
mod words;

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::mem::offset_of;

pub use self::constants::Constants;
pub use self::editing::Edit;
pub use self::failure::Failure;
use self::options::Options;
pub use self::options::Settings;
use self::random::Random;
use self::report::Report;
pub use self::tables::Element;
use self::tables::Table;
use crate::{Result, io, process, seed};

/// How many there are of each numbered kind of register.
pub const REGISTERS: usize = 10;

/// The numbers of strings.
pub mod text {
    use super::REGISTERS;

    pub const WORD: usize = 0;
    pub const INPUT: usize = 1;
    /// The first of `s0` to `s9`.
    pub const STRINGS: usize = 2;
    /// Holds one character for the instruction that is running.
    pub(super) const CHARACTER: usize = STRINGS + REGISTERS;
    pub const LITERALS: usize = CHARACTER + 1;
}

/// The numbers of tables. A matcher is a table that is only ever matched.
pub mod table {
    /// No table has it, so it can stand for none.
    pub const UNLOADED: usize = 0;
    /// The first of those that `ta` to `tz` have for strings known only at run time.
    pub const LETTERED: usize = 1;
    pub const LETTERS: usize = 26;
    pub const MATCHERS: usize = LETTERED + LETTERS;
    pub const CONSTANTS: usize = MATCHERS + super::REGISTERS;
}

/// Where generated code reads the machine. Every field is a word.
pub mod layout {
    use super::{Machine, Settings, View, offset_of};

    /// The size of a character in a string.
    pub const CHARACTER_BYTES: usize = size_of::<char>();

    pub const STACK_DEPTH: usize = offset_of!(Machine, settings.stack_depth);
    pub const TRACES: usize = offset_of!(Machine, settings.traces);

    /// The address of the characters of a string other than a literal, until its next change.
    pub const fn characters(text: usize) -> usize {
        offset_of!(Machine, views) + text * size_of::<View>() + offset_of!(View, address)
    }

    pub const fn length(text: usize) -> usize {
        offset_of!(Machine, views) + text * size_of::<View>() + offset_of!(View, length)
    }

    pub const fn initial_integer(register: usize) -> usize {
        setting(offset_of!(Settings, integers), register)
    }

    pub const fn initial_flag(register: usize) -> usize {
        setting(offset_of!(Settings, flags), register)
    }

    const fn setting(array: usize, index: usize) -> usize {
        offset_of!(Machine, settings) + array + index * size_of::<i64>()
    }
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
struct View {
    address: usize,
    length: usize,
}

/// What an instruction gives, unless it ends its word with an error.
pub type Attempt<T> = core::result::Result<T, Failure>;

#[repr(C)]
pub struct Machine {
    views: [View; text::LITERALS],
    pub settings: Settings,
    options: Options,
    texts: Vec<Vec<char>>,
    tables: Vec<Table>,
    /// Whether a string register or a matcher may differ from how a word finds it.
    needs_reset: bool,
    /// The positions at which the input word has capitals.
    mask: Vec<usize>,
    kept_marks: String,
    random: Random,
    /// Seeds each word's generator.
    entropy: Random,
    report: Report,
    /// What [`Self::status`] has put aside.
    failure: Option<Failure>,
}

impl Machine {
    /// Ends the process if the arguments are wrong or ask for help.
    pub fn start<'a>(constants: Constants, arguments: impl Iterator<Item = &'a [u8]>) -> Self {
        let (settings, options) = options::read(arguments, &constants.kept_marks);
        let mut texts = vec![Vec::new(); text::LITERALS];
        texts.extend(constants.literals.iter().map(|literal| literal.chars().collect()));
        let mut tables = vec![Table::default(); table::CONSTANTS];
        tables.extend(constants.tables.iter().map(|entries| Table::of(entries, &texts)));
        Self {
            views: Default::default(),
            settings,
            options,
            texts,
            tables,
            needs_reset: true,
            mask: Vec::new(),
            kept_marks: constants.kept_marks,
            random: Random::default(),
            entropy: Random::seeded(seed::initial()),
            report: Report::new(constants.listing),
            failure: None,
        }
    }

    /// Gets ready for the next word, or ends the process if there is none.
    pub fn next_word(&mut self) -> Result<()> {
        if !self.read_word()? {
            process::exit(self.report.has_failed().into());
        }
        self.refresh_view(text::INPUT);
        self.texts[text::WORD].clear();
        self.refresh_view(text::WORD);
        self.random = Random::seeded(self.entropy.next());
        if self.needs_reset {
            for register in 0..REGISTERS {
                self.texts[text::STRINGS + register].clone_from(&self.options.strings[register]);
                self.refresh_view(text::STRINGS + register);
                self.tables[table::MATCHERS + register].clear();
            }
            self.needs_reset = false;
        }
        Ok(())
    }

    fn read_word(&mut self) -> Result<bool> {
        if let Some(left) = &mut self.options.empty_words {
            return Ok(left.checked_sub(1).map(|fewer| *left = fewer).is_some());
        }
        loop {
            let word = &mut self.texts[text::INPUT];
            match io::with_line(|line| words::read(line, &self.kept_marks, word, &mut self.mask))? {
                Some(()) if word.is_empty() && self.options.ignores_empty => {}
                read => return Ok(read.is_some()),
            }
        }
    }

    pub fn text(&self, text: usize) -> &[char] {
        &self.texts[text]
    }

    /// Follows a change to a string.
    #[inline]
    fn note_change(&mut self, text: usize) {
        self.refresh_view(text);
        self.needs_reset |= text != text::WORD;
    }

    #[inline]
    fn refresh_view(&mut self, text: usize) {
        let characters = &self.texts[text];
        let address = characters.as_ptr().expose_provenance();
        self.views[text] = View { address, length: characters.len() };
    }

    pub fn seed(&mut self, integer: i64) {
        self.random = Random::seeded(integer as u64);
    }

    pub fn seed_with_text(&mut self, text: usize) {
        self.random = Random::hashing(self.texts[text].iter().collect::<String>().as_bytes());
    }

    /// The value of `r`.
    pub fn draw(&mut self) -> i64 {
        self.random.below(1_000_000_000) as i64
    }

    /// A result as generated code takes it: negative after a failure, which is put aside.
    #[inline]
    pub(crate) fn status(&mut self, action: impl FnOnce(&mut Self) -> Attempt<usize>) -> i64 {
        let result = action(self).map_err(|failure| self.failure = Some(failure));
        result.map_or(-1, |it| it as i64)
    }

    /// The failure that has this code or, for any other code, the one that was put aside.
    pub(crate) fn failure(&mut self, code: i64) -> Option<Failure> {
        Failure::with_code(code).or(self.failure.take())
    }
}
