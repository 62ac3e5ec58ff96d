//! The operations of `TEXT` on whole strings.

use super::arrays::DEEPEST;
use crate::generate::Generator;
use crate::generate::operands::Kind;

const PARTS: &[&str] = &["", "a", "b", "e", " ", ",", "ab", "77", "é", "日本"];
const SENTENCES: &[&str] =
    &["  Two  Words ", "a,b,,c,", "Straße ΟΔΟΣ İ", "\u{a0}wide\u{3000}", " "];
const NUMERALS: &[&str] =
    &["12", " -7 ", "+3", "0x1F", "007", "2.50", "1e3", ".5", "1_000", "nan", "12 apples", ""];

impl Generator {
    fn sentence(&mut self) -> String {
        if self.chance(20) {
            format!("\"{}\"", self.pick(SENTENCES))
        } else {
            self.operand(Kind::Text)
        }
    }

    fn part(&mut self) -> String {
        if self.chance(75) {
            format!("\"{}\"", self.pick(PARTS))
        } else {
            self.variable(Kind::Text)
        }
    }

    /// A position that may lie far beyond either end.
    fn position(&mut self, register: &str) -> String {
        match self.rng.u32(0..10) {
            0..7 => self.integer_between(register, -9, 12),
            7 => self.boolean(register),
            _ => self.operand(Kind::Integer),
        }
    }

    fn slice_bound(&mut self, register: &str) -> String {
        if self.chance(25) { "NONE".to_owned() } else { self.position(register) }
    }

    /// Makes a string, which often replaces the one that it is made from.
    pub(in crate::generate) fn transform_text(&mut self) {
        let result = self.destination_of_exactly(Kind::Text);
        let string = if self.chance(35) { result.clone() } else { self.sentence() };
        let (operation, rest) = match self.rng.u32(0..10) {
            0..4 => ("SLICE", [self.slice_bound("first"), self.slice_bound("second")].join(" ")),
            4 | 5 => ("REPLACE", [self.part(), self.part()].join(" ")),
            6 => ("REPEAT", self.integer_between("first", -1, 5)),
            _ => (self.pick(&["UPPER", "LOWER", "TRIM"]), String::new()),
        };
        self.compute(&format!("TEXT {operation}"), &result, &format!("{string} {rest}"));
        self.finish_text(&result);
    }

    fn finish_text(&mut self, text: &str) {
        self.bound_length(text);
        if self.chance(50) {
            self.print(text);
        }
    }

    pub(in crate::generate) fn find_text(&mut self) {
        let (string, part) = (self.sentence(), self.part());
        let from = if self.chance(50) { self.position("first") } else { String::new() };
        self.compute_and_use("TEXT FIND", Kind::Integer, &format!("{string} {part} {from}"));
    }

    pub(in crate::generate) fn format_value(&mut self) {
        let result = self.destination_of_exactly(Kind::Text);
        if self.chance(40) {
            let (number, digits) =
                (self.operand(Kind::Number), self.integer_between("first", 0, 20));
            self.compute("TEXT FIXED", &result, &format!("{number} {digits}"));
        } else {
            let (value, width) = (self.operand(Kind::Any), self.integer_between("first", -12, 12));
            let fill = if self.chance(50) { self.letter() } else { String::new() };
            self.compute("TEXT PAD", &result, &format!("{value} {width} {fill}"));
        }
        self.finish_text(&result);
    }

    pub(in crate::generate) fn parse_number(&mut self) {
        match self.rng.u32(0..3) {
            0 => emit!(self, "CONCAT first \"{}\" \"\"", self.pick(NUMERALS)),
            _ => emit!(self, "CONCAT first {} \"\"", self.variable(Kind::Number)),
        }
        self.compute("TEXT NUMBER", "first", "first");
        self.print("first");
        emit!(self, "OPS EQUAL second first NONE");
        self.unless("second", "EQ", "1", |this| {
            emit!(this, "MATH ADD {} first 1", this.destination(Kind::Number));
        });
    }

    pub(in crate::generate) fn split_text(&mut self) {
        self.on_stack_for(Kind::Text, |this, stack| {
            let separator = if this.chance(70) { this.part() } else { String::new() };
            emit!(this, "TEXT SPLIT {} {} {separator}", stack.name, this.sentence());
        });
    }

    pub(in crate::generate) fn join_items(&mut self) {
        let (stack, result) = (self.readable_stack().name, self.destination_of_exactly(Kind::Text));
        self.unless(&format!("${stack}"), "GT", DEEPEST, |this| {
            let separator = this.part();
            this.compute("TEXT JOIN", &result, &format!("{stack} {separator}"));
            this.print(&result);
            this.bound_length(&result);
        });
    }
}
