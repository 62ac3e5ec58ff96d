//! The three dialects, as one table of named switches.

/// When the value in `ODA` is printed without an `INT 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OdaPrinting {
    /// At each write while `intpr` is off. `ODA` keeps the value.
    OnWrite,
    /// At `STEP`, which clears it.
    OnStep,
    /// After each line of the main program while `intpr` is off, which clears it.
    AfterMainLine,
}

/// When `IN` turns a line that spells a number into that number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputNumbers {
    Always,
    Never,
    WithPrompt,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub name: &'static str,
    pub oda_printing: OdaPrinting,
    /// Whether a newline follows each printed value and each `DUMP`.
    pub prints_newline: bool,
    /// Whether `\n` in a string literal is a newline.
    pub newline_escape: bool,
    /// What `#` puts between items.
    pub join_separator: &'static str,
    /// The `n` for which `@n` is the top of the stack.
    pub top_index: i64,
    /// Whether `LOOP` tests before the first pass and `LTM` = 0 ends a loop. Otherwise the first
    /// pass always runs and `LTM` = 0 never ends it.
    pub loop_tests_first: bool,
    /// What `INT 1` prints while `intpr` is off.
    pub interrupt_complaint: Option<&'static str>,
    /// Whether `INT 1` prints an `ODA` that is None.
    pub interrupt_prints_none: bool,
    /// The exit status after `INT 0`.
    pub stop_status: u8,
    /// The exit status after `DUMP @`, if that ends the program.
    pub status_after_dump: Option<u8>,
    /// A stack that exists from the start.
    pub built_in_stack: Option<&'static str>,
    pub input_numbers: InputNumbers,
    pub names_ignore_case: bool,
    /// Whether `TRUE` and `FALSE` are booleans rather than 1 and 0.
    pub has_booleans: bool,
    /// Whether an operand that is an unknown word is that word as a string.
    pub bare_words_are_strings: bool,
    /// Whether `CMP` reads a string as a number when the other operand is one.
    pub compares_numeric_strings: bool,
}

impl Dialect {
    pub const MANUAL: Self = Self {
        name: "manual",
        oda_printing: OdaPrinting::OnWrite,
        prints_newline: true,
        newline_escape: false,
        join_separator: "\n",
        top_index: 0,
        loop_tests_first: true,
        interrupt_complaint: None,
        interrupt_prints_none: false,
        stop_status: 0,
        status_after_dump: None,
        built_in_stack: None,
        input_numbers: InputNumbers::Always,
        names_ignore_case: true,
        has_booleans: false,
        bare_words_are_strings: false,
        compares_numeric_strings: false,
    };

    pub const V1: Self = Self {
        name: "v1",
        oda_printing: OdaPrinting::OnStep,
        top_index: 1,
        input_numbers: InputNumbers::Never,
        names_ignore_case: false,
        has_booleans: true,
        bare_words_are_strings: true,
        compares_numeric_strings: true,
        ..Self::MANUAL
    };

    pub const UPSTREAM: Self = Self {
        name: "upstream",
        oda_printing: OdaPrinting::AfterMainLine,
        prints_newline: false,
        newline_escape: true,
        join_separator: "",
        top_index: 1,
        loop_tests_first: false,
        interrupt_complaint: Some("intpr not init"),
        interrupt_prints_none: true,
        stop_status: 1,
        status_after_dump: Some(1),
        built_in_stack: Some("_loop_stack"),
        input_numbers: InputNumbers::WithPrompt,
        names_ignore_case: false,
        ..Self::MANUAL
    };

    pub const ALL: [Self; 3] = [Self::MANUAL, Self::V1, Self::UPSTREAM];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dialect| dialect.name.eq_ignore_ascii_case(name))
    }

    /// Whether `IN` converts numbers, given whether it has a prompt.
    pub fn converts_input(&self, has_prompt: bool) -> bool {
        match self.input_numbers {
            InputNumbers::Always => true,
            InputNumbers::Never => false,
            InputNumbers::WithPrompt => has_prompt,
        }
    }
}
