//! Mangle programs, and words for them.
//!
//! Loops count in registers that nothing else writes, and a subroutine calls only earlier ones,
//! or itself until the stack is full. The alphabet is small, so that patterns often match.

use fastrand::Rng;

use super::{DEEPEST_NESTING, case, pick, statement_count};
use crate::case::Case;

const LETTERS: [&str; 10] = ["a", "a", "b", "b", "c", "A", "é", "É", "-", "ж"];
const OPTIONS: [&str; 6] = ["--trace", "--explain", "--quiet", "--comparison", "-i1 -2", "-s0 Ab"];

pub fn generate(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let count = statement_count(&mut rng);
    let mut generator = Generator { rng, lines: Vec::new(), subroutines: 3 };
    generator.program(count);
    let input = (0..25).map(|_| generator.word(0..9) + "\n").collect();
    let options = OPTIONS.into_iter().filter(|_| generator.rng.u8(..4) == 0);
    let mut arguments: Vec<_> = options.flat_map(|it| it.split(' ')).map(str::to_owned).collect();
    arguments
        .extend(["--stack-depth", pick(&mut generator.rng, &["2", "9", "9"])].map(String::from));
    Case { input, arguments, ..case(seed, "mangle", "manual", generator.lines) }
}

struct Generator {
    rng: Rng,
    lines: Vec<String>,
    /// How many may be called from here.
    subroutines: usize,
}

impl Generator {
    fn program(&mut self, count: usize) {
        self.lines.extend(["load r, in", "load w, in", "load s1, \"cab\""].map(String::from));
        for register in ["ta", "tb", "tc", "m0", "m0", "m1", "m1", "m1"] {
            let load = self.load_of(register);
            self.lines.push(load);
        }
        (0..count).for_each(|_| self.statement(0));
        self.lines.extend(["log c", "log i0", "log i1", "log s0", "halt rl"].map(String::from));
        for index in 0..self.subroutines {
            self.subroutines = index + usize::from(self.rng.u8(..10) == 0);
            self.lines.push(format!("sub{index}:"));
            (0..self.rng.u8(1..6)).for_each(|_| self.statement(DEEPEST_NESTING));
            self.lines.push("ret".to_owned());
        }
    }

    fn statement(&mut self, nesting: usize) {
        let label = format!("at{}", self.lines.len());
        let block =
            |this: &mut Self| (0..this.rng.u8(1..5)).for_each(|_| this.statement(nesting + 1));
        match self.rng.u8(..10) {
            0 if nesting < DEEPEST_NESTING => {
                let counter = 7 + nesting;
                self.lines.extend([format!("load i{counter}, 4"), format!("{label}: inc c")]);
                block(self);
                self.lines.push(format!("loop i{counter}, {label}"));
            }
            1..3 if nesting < DEEPEST_NESTING => {
                let jump = pick(&mut self.rng, &["jmp_ok", "jmp_fail"]);
                let test = self.test();
                self.lines.extend([test, format!("{jump} {label}")]);
                block(self);
                self.lines.push(format!("{label}:"));
            }
            1..4 => {
                let test = self.test();
                self.lines.extend([test, "capturef f0".into(), "log f0".into(), "log rl".into()]);
            }
            4 | 5 => {
                let (buffer, edit) = self.edit();
                if self.rng.u8(..16) > 0 {
                    self.lines.extend([format!("lt {buffer}.len, 3"), format!("jmp_ok {label}")]);
                }
                self.lines.extend([edit, format!("{label}: copy {buffer}, 0, 12, {buffer}")]);
            }
            _ => {
                let instruction = self.instruction();
                self.lines.push(instruction);
            }
        }
    }

    fn test(&mut self) -> String {
        match self.rng.u8(..10) {
            0 | 1 => {
                let name = pick(&mut self.rng, &["eq", "neq", "lt", "lte", "gt", "gte"]);
                format!("{name} {}, {}", self.int(), self.int())
            }
            2 => {
                format!("{} {}, {}", pick(&mut self.rng, &["eq", "neq"]), self.text(), self.text())
            }
            3 => format!("match w, {}, m{}, {}", self.int(), self.rng.u8(..3), self.register()),
            _ => {
                let elements: Vec<_> = (0..self.rng.u8(1..4)).map(|_| self.element()).collect();
                let position = if self.rng.bool() { self.index() } else { self.int() };
                format!("match {}, {position}, {}", self.text(), elements.join(", "))
            }
        }
    }

    /// Gives the string that it changes, too.
    fn edit(&mut self) -> (&'static str, String) {
        let buffer = pick(&mut self.rng, &["w", "w", "s0", "s1"]);
        let (first, second) = (self.index(), self.index());
        let edit = match self.rng.u8(..6) {
            0 | 1 => {
                let name = pick(&mut self.rng, &["insert", "replace"]);
                format!("{name} {buffer}, {first}, {}", self.piece())
            }
            2 => format!("{} {buffer}, {first}", pick(&mut self.rng, &["delete", "rotl", "rotr"])),
            3 => format!("load_char {}, {buffer}, {first}", self.register()),
            _ => {
                let name =
                    pick(&mut self.rng, &["delete", "dup", "swap", "move", "reverse", "shuffle"]);
                format!("{name} {buffer}, {first}, {second}")
            }
        };
        (buffer, edit)
    }

    fn instruction(&mut self) -> String {
        let (register, flag) = (self.register(), self.rng.u8(..2));
        match self.rng.u8(..30) {
            0..8 => {
                let name = pick(&mut self.rng, &["load", "load", "add", "sub", "mul"]);
                format!("{name} {register}, {}", self.int())
            }
            8..12 => {
                let divisor =
                    pick(&mut self.rng, &["-1", "2", "-3", "7", "s1.len", "-9223372036854775808"]);
                format!("{} {register}, {divisor}", pick(&mut self.rng, &["div", "mod"]))
            }
            12..16 if self.subroutines > 0 => {
                let name = pick(&mut self.rng, &["call", "call_ok", "call_fail"]);
                format!("{name} sub{}", self.rng.usize(..self.subroutines))
            }
            16 => format!("setf f{flag}, {}", self.int()),
            17 => format!("{} f{flag}", pick(&mut self.rng, &["not", "testf", "capturef", "log"])),
            18 => format!("{} f{flag}, f{}", pick(&mut self.rng, &["and", "or", "xor"]), 1 - flag),
            19 => {
                let register = pick(&mut self.rng, &["tc", "m2", "m2"]);
                self.load_of(register)
            }
            20 => format!("load {}, {}", pick(&mut self.rng, &["s0", "w", "r"]), self.text()),
            21 => format!("{} \"Note\"", pick(&mut self.rng, &["debug", "comment"])),
            22 if self.rng.u8(..4) == 0 => {
                let hazards = ["ret", "log @char", "div i0, i1", "insert w, 0, tz", "halt i0"];
                pick(&mut self.rng, &hazards).to_owned()
            }
            _ => format!("log {}", if self.rng.bool() { self.int() } else { self.text() }),
        }
    }

    fn load_of(&mut self, register: &str) -> String {
        let source = match self.rng.u8(..8) {
            0 => "s1".to_owned(),
            1..4 if register.starts_with('t') => {
                let longest = self.rng.usize(2..4);
                let entries: Vec<_> =
                    (0..3).map(|it| format!("{}: {it}.5", self.word(1..longest))).collect();
                format!("{{{}}}", entries.join(", "))
            }
            _ => format!("\"{}\"", self.word(1..4)),
        };
        format!("load {register}, {source}")
    }

    fn element(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => "?".to_owned(),
            1 => format!("m{}", self.rng.u8(..3)),
            2 => self.int(),
            _ => self.piece(),
        }
    }

    fn piece(&mut self) -> String {
        match self.rng.u8(..4) {
            0 => self.text(),
            1 => format!("'{}'", self.word(1..2)),
            _ => pick(&mut self.rng, &["ta", "tb", "tc"]).to_owned(),
        }
    }

    fn text(&mut self) -> String {
        match self.rng.u8(..4) {
            0 => format!("\"{}\"", self.word(0..3)),
            _ => pick(&mut self.rng, &["w", "w", "@word", "in", "s0", "s1"]).to_owned(),
        }
    }

    fn word(&mut self, length: std::ops::Range<usize>) -> String {
        (0..self.rng.usize(length)).map(|_| pick(&mut self.rng, &LETTERS)).collect()
    }

    fn register(&mut self) -> &'static str {
        pick(&mut self.rng, &["i0", "i1", "c"])
    }

    fn index(&mut self) -> String {
        if self.rng.u8(..30) == 0 { self.int() } else { self.rng.u8(..3).to_string() }
    }

    fn int(&mut self) -> String {
        match self.rng.u8(..6) {
            0 => pick(&mut self.rng, &["65", "97", "201", "-1", "9223372036854775807"]).to_owned(),
            1 => self.rng.i8(-2..5).to_string(),
            2 => pick(&mut self.rng, &["w.len", "w.li", "in.len", "s0.li", "rl", "r"]).to_owned(),
            _ => self.register().to_owned(),
        }
    }
}
