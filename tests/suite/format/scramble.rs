//! Spoils the layout of Vertigo files, and says what formatting them must keep. The differential
//! tests use this too.
//!
//! It splits lines by itself, so that a fault in the compiler's scanner cannot hide.

use fastrand::Rng;

const INDENTS: [&str; 6] = ["", "", " ", "   ", "\t", " \t      "];
const GAPS: [&str; 6] = [" ", " ", "  ", "\t", "     ", "\u{a0}"];
const COMMENTS: [&str; 5] = [";", "; note", ";; a: \"b", ";\tloop  日本語", "; endsub:"];

/// The instructions whose second word is an operation, besides those of modules.
const WITH_OPERATIONS: [&str; 2] = ["MATH", "OPS"];
const MODULES: [&str; 7] = ["AMATH", "TEXT", "ARRAY", "TABLE", "INTEGER", "RANDOM", "IO"];
/// Others that ignore letter case. A word that is missing here is only scrambled less.
const MNEMONICS: &str = "REG IM NEW PUSH POP DUP DROP RM SWAP ROT RROT PICK PPICK CLEAR CONCAT \
    STRLEN CMP STRCMP POINT JUMP JUMPEQ JUMPNEQ JUMPGT JUMPLT LOOP ENDLOOP SUB ENDSUB CALL IN SET \
    INT STEP WAIT DUMP BRING IMPORT";

pub struct Scrambler {
    random: Rng,
    /// In capitals. Another spelling of one of these could change which line selects the stack.
    stacks: Vec<String>,
    /// In capitals. Without its `IMPORT`, a module's instruction is one that Python adds.
    imports: Vec<String>,
}

impl Scrambler {
    /// `files` has the text of a program and of all its libraries.
    pub fn new<'t>(seed: u64, files: impl IntoIterator<Item = &'t str>) -> Self {
        let lines = files.into_iter().flat_map(str::lines);
        let lines = Vec::from_iter(lines.map(|line| words(split_comment(line).0)));
        let operands_of = |mnemonic| {
            let operand = |words: &Vec<&str>| match words[..] {
                [.., head, name] if head.eq_ignore_ascii_case(mnemonic) => {
                    Some(name.trim_end_matches(':').to_uppercase())
                }
                _ => None,
            };
            lines.iter().filter_map(operand).collect()
        };
        let (stacks, imports) = (operands_of("NEW"), operands_of("IMPORT"));
        Self { random: Rng::with_seed(seed), stacks, imports }
    }

    pub fn file(&mut self, text: &str) -> String {
        text.lines().map(|line| self.line(line) + "\n").collect()
    }

    fn line(&mut self, line: &str) -> String {
        if line.starts_with("#!") || line.matches('"').count() % 2 == 1 {
            return line.to_owned();
        }
        let (code, comment) = split_comment(line);
        let words = words(code);
        let mut new = self.one_of(&INDENTS).to_owned();
        for (index, word) in words.iter().enumerate() {
            if index < self.words_of_any_case(&words) {
                let flip = |it: char| if self.random.bool() { it.to_ascii_lowercase() } else { it };
                new.extend(word.chars().map(flip));
            } else {
                new += word;
            }
            new += self.one_of(if index + 1 < words.len() { &GAPS } else { &INDENTS });
        }
        match comment {
            "" if self.random.u8(..4) == 0 => new + self.one_of(&COMMENTS),
            _ => new + comment,
        }
    }

    /// How many words at the start of a line may be in any letter case.
    fn words_of_any_case(&self, words: &[&str]) -> usize {
        let head = words[0].to_uppercase();
        let is_module = MODULES.contains(&head.as_str()) && self.imports.contains(&head);
        if words.len() == 1 && self.stacks.contains(&head) {
            0
        } else if is_module || WITH_OPERATIONS.contains(&head.as_str()) {
            2
        } else {
            MNEMONICS.split(' ').any(|it| it == head).into()
        }
    }

    fn one_of(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }
}

/// Asserts that each line has the same comment and the same words, but for their letter case.
#[track_caller]
pub fn assert_same_lines(name: &str, old: &str, new: &str) {
    assert_eq!(old.split('\n').count(), new.split('\n').count(), "{name}");
    let parts = |line| {
        let (code, comment) = split_comment(line);
        (words(code).join(" ").to_ascii_uppercase(), comment.trim_end())
    };
    for (old, new) in old.lines().zip(new.lines()) {
        assert_eq!(parts(old), parts(new), "{name}");
    }
}

/// A test that is true of the characters outside strings for which `is_wanted` is.
fn outside_strings(is_wanted: fn(char) -> bool) -> impl FnMut(char) -> bool {
    let mut is_in_string = false;
    move |character| {
        is_in_string ^= character == '"';
        !is_in_string && is_wanted(character)
    }
}

pub fn split_comment(line: &str) -> (&str, &str) {
    line.split_at(line.find(outside_strings(|it| it == ';')).unwrap_or(line.len()))
}

fn words(code: &str) -> Vec<&str> {
    code.split(outside_strings(char::is_whitespace)).filter(|word| !word.is_empty()).collect()
}
