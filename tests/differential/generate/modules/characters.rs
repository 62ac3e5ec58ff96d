//! Single characters. The optimiser reads ASCII in place, tests for it once before a loop, and
//! works on a character's code where it can do without the string.

use crate::generate::Generator;
use crate::generate::operands::{Kind, Variable};

const LETTERS: &[&str] = &["a", "b", "e", "t", " ", "7", "~", "é", "日", "😀"];
const PHRASES: &[&str] =
    &["a", "the quick brown fox ", "0123456789", "abba~", "naïve café ", "日本語 text", "a😀b"];
/// First and last codes. Some cross the end of ASCII, or touch the surrogates or the last code.
const CODES: &[(i64, i64)] = &[
    (97, 122),
    (97, 122),
    (14, 127),
    (120, 135),
    (0xe0, 0xff),
    (0x3b1, 0x3c9),
    (0xd7fc, 0xd7ff),
    (0xe000, 0xe003),
    (0x1f600, 0x1f60f),
    (0x10fffc, 0x10ffff),
];

impl Generator {
    pub(in crate::generate) fn take_character(&mut self) {
        self.with_character("letter", |this| this.use_character("letter"));
    }

    /// Adds what `write` adds, unless no character could be put in the register.
    fn with_character(&mut self, register: &str, write: impl FnOnce(&mut Self)) {
        if self.chance(35) {
            let (first, last) = self.pick(CODES);
            let code = self.integer_between("place", first, last);
            self.compute("TEXT CHAR", register, &code);
            return write(self);
        }
        let string = if self.chance(25) { self.phrase() } else { self.variable(Kind::Text) };
        emit!(self, "STRLEN first {string}");
        self.with_index("first", |this, index| {
            this.compute("TEXT AT", register, &format!("{string} {index}"));
            write(this);
        });
    }

    fn phrase(&mut self) -> String {
        format!("\"{}\"", self.pick(PHRASES))
    }

    pub(super) fn letter(&mut self) -> String {
        format!("\"{}\"", self.pick(LETTERS))
    }

    fn use_character(&mut self, letter: &str) {
        for _ in 0..self.rng.usize(1..=2) {
            match self.rng.u32(0..12) {
                0..3 => {
                    let sum = self.destination_of_exactly(Kind::Integer);
                    self.compute("TEXT CODE", "first", letter);
                    emit!(self, "MATH ADD {sum} {sum} first");
                }
                3..5 => self.with_character("second", |this| this.compare_letter(letter, "second")),
                5..7 => {
                    let other = self.letter();
                    self.compare_letter(letter, &other);
                }
                7 => {
                    let other = self.operand(Kind::Text);
                    self.compare_letter(letter, &other);
                }
                8 => emit!(self, "STRLEN {} {letter}", self.destination(Kind::Integer)),
                9 => {
                    emit!(self, "TEXT CODE first {letter}");
                    emit!(self, "INTEGER XOR first first 1");
                    self.unless("first", "LT", "14", |this| {
                        this.compute_and_use("TEXT CHAR", Kind::Text, "first");
                    });
                }
                _ => {
                    let text = self.destination_of_exactly(Kind::Text);
                    match self.rng.u32(0..4) {
                        0 => emit!(self, "CONCAT {text} {letter} {text}"),
                        // A single character is shared, so it must not be extended in place.
                        1 => emit!(self, "CONCAT {text} {letter} {}", self.letter()),
                        _ => emit!(self, "CONCAT {text} {text} {letter}"),
                    }
                    self.bound_length(&text);
                }
            }
        }
    }

    fn compare_letter(&mut self, letter: &str, other: &str) {
        let [left, right] = if self.chance(70) { [letter, other] } else { [other, letter] };
        let (sum, skip) = (self.destination_of_exactly(Kind::Integer), self.label());
        if self.chance(35) {
            emit!(self, "OPS {} first {left} {right}", self.pick(&["EQUAL", "NEQUAL"]));
            return emit!(self, "MATH ADD {sum} {sum} first");
        }
        emit!(self, "{} {left} {right}", self.pick(&["CMP", "STRCMP"]));
        emit!(self, "JUMP{} {skip}", self.pick(&["EQ", "NEQ", "LT", "GT"]));
        emit!(self, "MATH ADD {sum} {sum} 1");
        emit!(self, "POINT {skip}");
    }

    /// Goes along a string by index. The string may change on the way, or be None.
    pub(in crate::generate) fn walk_string(&mut self) {
        self.compound(|this| {
            let (string, index, hash) = (this.counter(), this.counter(), this.counter());
            let (top, next, end) = (this.label(), this.label(), this.label());
            this.choose_string(&string);
            let may_be_none = this.chance(25);
            if may_be_none {
                this.sometimes(|this| this.copy(&string, "NONE"));
            }
            let has_block = this.chance(30);
            let passes =
                if has_block { this.choose_passes(6) } else { this.affordable_passes(130) };
            this.scope.repeats *= if has_block { 1 } else { passes };
            let step = this.pick(&[1, 1, 1, 3, 11]);

            emit!(this, "MATH ADD {index} 0 0");
            emit!(this, "POINT {top}");
            this.scope.counters.push(Variable { name: index.clone(), kind: Kind::Integer });
            if may_be_none {
                emit!(this, "OPS EQUAL first {string} NONE");
                this.jump_if("first", "EQ", "1", &next);
            }
            this.read_letter(&string, &index, &end);
            if this.chance(60) {
                emit!(this, "TEXT CODE first letter");
                emit!(this, "MATH MUL {hash} {hash} 31");
                emit!(this, "MATH ADD {hash} {hash} first");
                emit!(this, "MATH MOD {hash} {hash} 1000003");
            }
            this.use_character("letter");
            if this.chance(40) {
                this.change_string(&string, may_be_none);
            }
            if has_block {
                this.short_block();
            }
            emit!(this, "POINT {next}");
            emit!(this, "MATH ADD {index} {index} {step}");
            this.jump_if(&index, "LT", &(passes * step).to_string(), &top);
            emit!(this, "POINT {end}");
            this.print(&hash);
        });
    }

    fn sometimes(&mut self, write: impl FnOnce(&mut Self)) {
        let skip = self.label();
        self.jump_sometimes(&skip);
        write(self);
        emit!(self, "POINT {skip}");
    }

    fn choose_string(&mut self, string: &str) {
        let phrase = self.phrase();
        match self.rng.u32(0..4) {
            0 => self.copy(string, &phrase),
            1 => emit!(self, "CONCAT {string} {} {phrase}", self.variable(Kind::Text)),
            _ => emit!(self, "TEXT REPEAT {string} {phrase} {}", self.pick(&["LIN0", "12", "30"])),
        }
    }

    /// Puts a character in `letter`, counting from either end, or jumps to `end` if there is none.
    fn read_letter(&mut self, string: &str, index: &str, end: &str) {
        let (length, within) =
            (self.pick(&["first".to_owned(), format!("${string}")]), self.label());
        if length == "first" {
            emit!(self, "STRLEN first {string}");
        }
        self.jump_if(index, "LT", &length, &within);
        // Without this jump, the walk goes past the end.
        if self.chance(98) {
            emit!(self, "JUMP {end}");
        }
        emit!(self, "POINT {within}");
        let position = if self.chance(75) { index } else { "place" };
        if position == "place" {
            emit!(self, "MATH MINUS place -1 {index}");
        }
        self.compute("TEXT AT", "letter", &format!("{string} {position}"));
    }

    fn change_string(&mut self, string: &str, may_be_none: bool) {
        let letter = if self.chance(30) { "letter".to_owned() } else { self.letter() };
        let change = |this: &mut Self| match this.rng.u32(0..6) {
            0 | 1 => emit!(this, "CONCAT {string} {string} {letter}"),
            2 | 3 => emit!(this, "CONCAT {string} {letter} {string}"),
            4 if may_be_none => this.copy(string, "NONE"),
            4 => emit!(this, "TEXT SLICE {string} {string} 1 NONE"),
            _ => this.choose_string(string),
        };
        match self.rng.u32(0..3) {
            0 => change(self),
            1 => self.once(change),
            _ => self.sometimes(change),
        }
    }
}
