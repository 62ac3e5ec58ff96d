//! Operands that a module refuses, met in the middle of a loop.

use crate::generate::Generator;
use crate::generate::operands::Kind;

/// An instruction with `?` for an operand, a value that suits there, and values that do not.
/// `STACK` and `MAP` stand for names, and `INT` for an integer.
const ROWS: &[(&str, &str, &[&str])] = &[
    ("TEXT AT first \"abc\" ?", "1", &["3", "-4", "1.0", "NONE", "18446744073709551616"]),
    ("TEXT AT first ? 1", "\"abc\"", &["\"\"", "\"é\"", "12", "NONE"]),
    ("TEXT CODE first ?", "\"a\"", &["\"\"", "\"ab\"", "7", "NONE"]),
    ("TEXT CHAR first ?", "65", &["-1", "55296", "57343", "1114112", "65.0", "4294967361"]),
    ("TEXT SLICE first \"abc\" ? NONE", "1", &["1.0", "\"1\""]),
    ("TEXT UPPER first ?", "\"a\"", &["1", "NONE"]),
    ("TEXT FIXED first 2.5 ?", "2", &["-1", "1001", "2.0"]),
    ("TEXT PAD first INT 5 ?", "\"0\"", &["\"\"", "\"ab\"", "0"]),
    ("ARRAY GET first STACK ?", "0", &["3", "-4", "0.0", "\"0\"", "-18446744073709551616"]),
    ("ARRAY SET STACK ? INT", "-1", &["3", "-4", "NONE", "9223372036854775807"]),
    ("ARRAY FILL STACK ? INT", "2", &["-1", "2.0"]),
    ("ARRAY SET STACK 0 ?\nARRAY SORT STACK", "5", &["+nan", "\"a\"", "NONE"]),
    ("TABLE HAS first MAP ?", "1", &["+nan", "NONE"]),
    ("TABLE SET MAP 1 INT\nTABLE GET first MAP ?", "1.0", &["2", "\"1\"", "+nan"]),
    ("INTEGER DIV first INT ?", "3", &["0", "FALSE", "3.0"]),
    ("INTEGER AND first ? 255", "300", &["300.0", "\"a\"", "NONE"]),
    ("INTEGER XOR first INT ?", "1", &["1.0", "NONE"]),
    ("INTEGER SHL first INT ?", "3", &["-1", "-18446744073709551616", "1.0"]),
    ("INTEGER SHR first INT ?", "3", &["-1", "-64", "NONE"]),
    ("INTEGER SQRT first ?", "17", &["-1", "-18446744073709551616", "4.0"]),
    ("INTEGER POWMOD first 2 -1 ?", "7", &["0", "8"]),
    ("RANDOM INT first 1 ?", "6", &["0", "6.0"]),
];

impl Generator {
    pub(in crate::generate) fn misuse_module(&mut self) {
        match self.rng.u32(0..12) {
            0 => self.use_container_before_new(),
            1 => {
                let instruction = self.pick(&[
                    "IO LOAD side \"missing.txt\"",
                    "IO EXISTS first NONE",
                    "IO EXIT 256",
                    "IO EXIT -1",
                ]);
                self.once(|this| emit!(this, "{instruction}"));
            }
            _ => self.spoil_operand(),
        }
    }

    fn spoil_operand(&mut self) {
        let (lines, suitable, unsuitable) = self.pick(ROWS);
        let (unsuitable, integer) = (self.pick(unsuitable), self.variable(Kind::Integer));
        let name = self.name("own");
        if lines.contains("STACK") {
            emit!(self, "NEW {name}");
            emit!(self, "ARRAY FILL {name} 3 0");
        } else if lines.contains("MAP") {
            emit!(self, "TABLE NEW {name}");
        }
        let write = |this: &mut Self, operand: &str| {
            for line in lines.lines() {
                let words = line.split(' ').enumerate().map(|(index, word)| match word {
                    "?" => operand,
                    "STACK" | "MAP" => &name,
                    "INT" if index > 1 => &integer,
                    _ => word,
                });
                emit!(this, "{}", Vec::from_iter(words).join(" "));
            }
        };
        // With a literal, the optimiser knows that it fails.
        if self.chance(30) {
            return self.once(|this| write(this, unsuitable));
        }
        self.copy("second", suitable);
        self.once(|this| this.copy("second", unsuitable));
        write(self, "second");
        if lines.contains("first") && self.chance(50) {
            self.print("first");
        }
    }

    fn use_container_before_new(&mut self) {
        let (name, skip) = (self.name("maybe"), self.label());
        let (creation, instruction) =
            self.pick(&[("NEW", "ARRAY REVERSE"), ("TABLE NEW", "TABLE SIZE first")]);
        self.jump_sometimes(&skip);
        emit!(self, "{creation} {name}");
        emit!(self, "POINT {skip}");
        emit!(self, "{instruction} {name}");
    }
}
