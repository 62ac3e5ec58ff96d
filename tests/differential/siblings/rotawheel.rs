//! Rotawheel programs, with code that runs in both directions.
//!
//! A loop either counts on a wheel of its own or reads a line of input on each pass, and a function
//! calls only earlier ones. Nearly every instruction that can fail has an `ERRH` after it.

use fastrand::Rng;

use super::{DEEPEST_NESTING, case, pick, statement_count};
use crate::case::Case;

/// What a label is. It does nothing when it is reached.
const LANDING: &str = "ERRH \"INCORRECT_TERMINATION_ERROR\"";

const TEXTS: [&str; 6] = ["\"a\"", "\"\"", "\"3\"", "\"03\"", "\"-1\"", "\"é; b\""];

pub fn generate(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let (dialect, count) = (pick(&mut rng, &["manual", "upstream"]), statement_count(&mut rng));
    let (has_text, turns) = (rng.bool(), rng.bool());
    let mut generator = Generator { rng, has_text, turns, ..Generator::default() };
    let functions: Vec<_> = (0..4).flat_map(|_| generator.function()).collect();
    let mut lines = vec![plain("NEWV 7")];
    (0..count).for_each(|_| lines.extend(generator.statement(0)));
    lines.extend(["ARGVIEW", "DBGPRINTV", "RET"].map(plain));
    lines.extend(functions);

    let answer =
        |_| format!("{}\n", pick(&mut generator.rng, &["3", " -1", "+12", "0", "a", "1.5"]));
    Case { input: (0..60).map(answer).collect(), ..case(seed, "whl", dialect, resolve(&lines)) }
}

enum Line {
    Plain(String),
    Label(usize),
    /// Its text, its label, and the direction in which it runs.
    Jump(&'static str, usize, isize),
}

fn plain(text: impl Into<String>) -> Line {
    Line::Plain(text.into())
}

/// The same code, to be run from the bottom up.
fn reversed(lines: Vec<Line>) -> impl Iterator<Item = Line> {
    lines.into_iter().rev().map(|line| match line {
        Line::Jump(text, label, direction) => Line::Jump(text, label, -direction),
        Line::Plain(text) if text == "WHLDIRC 1" => plain("WHLDIRC -1"),
        Line::Plain(text) if text == "WHLDIRC -1" => plain("WHLDIRC 1"),
        other => other,
    })
}

fn resolve(lines: &[Line]) -> Vec<String> {
    let find = |label| lines.iter().position(|it| matches!(*it, Line::Label(own) if own == label));
    let resolve = |(index, line): (usize, &Line)| match *line {
        Line::Plain(ref text) => text.clone(),
        Line::Label(_) => LANDING.to_owned(),
        Line::Jump(text, label, direction) => {
            // Some jumps go the long way round.
            let turns = [0, 0, 1, -2][index % 4] * lines.len() as isize;
            let steps = (index as isize - find(label).unwrap() as isize) * direction;
            format!("{text} {}", steps + turns)
        }
    };
    lines.iter().enumerate().map(resolve).collect()
}

#[derive(Default)]
struct Generator {
    rng: Rng,
    has_text: bool,
    /// Whether it changes the directions of wheels.
    turns: bool,
    labels: usize,
    functions: usize,
}

impl Generator {
    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    /// It has a body on each side of its `DEF`.
    fn function(&mut self) -> Vec<Line> {
        let [above, below] = [(); 2].map(|()| {
            let mut body = if self.rng.bool() { self.counted_loop() } else { self.block(2) };
            body.push(plain("RET"));
            body
        });
        let definition = plain(format!("DEF f{} {}", self.functions, self.rng.u8(..4)));
        self.functions += 1;
        reversed(above).chain([definition]).chain(below).collect()
    }

    /// The last cell counts. The body is a call, whose result may overwrite the cell before it.
    fn counted_loop(&mut self) -> Vec<Line> {
        let (top, done) = (self.label(), self.label());
        let mut lines = Vec::from(["NEWV 1", "NEWV 5", "MOVVW -1"].map(plain));
        lines.extend([Line::Label(top), plain("MOVVW -1"), plain("ADDARG"), plain("ADD 3")]);
        lines.extend([plain("ERRH"), plain(self.call()), plain("ERRH")]);
        lines.extend(["MOVVW 1", "SUB 1", "CMP 0"].map(plain));
        lines.extend([Line::Jump("JIZ", done, 1), Line::Jump("JMP", top, 1), Line::Label(done)]);
        lines
    }

    fn block(&mut self, nesting: usize) -> Vec<Line> {
        (0..self.rng.u8(1..7)).flat_map(|_| self.statement(nesting + 1)).collect()
    }

    fn statement(&mut self, nesting: usize) -> Vec<Line> {
        let label = self.label();
        let mut lines = Vec::new();
        match self.rng.u8(if nesting < DEEPEST_NESTING { 0..24 } else { 5..24 }) {
            0 | 1 => {
                lines.push(plain(self.instruction()));
                let jump = pick(&mut self.rng, &["JIZ", "JIZ", "JIZ \"3\"", "JIZ \"a\"", "ERRH"]);
                lines.extend((jump != "ERRH").then(|| plain("ERRH")));
                lines.push(Line::Jump(jump, label, 1));
                lines.extend(self.block(nesting).into_iter().chain([Line::Label(label)]));
            }
            2 if self.has_text => {
                lines.extend([plain("NEWV 1"), Line::Label(label)]);
                lines.extend(self.block(nesting));
                lines.extend([plain("INP \"?\""), Line::Jump("JIZ \"\"", label, 1)]);
            }
            3 if self.turns => {
                let (turn, done) = (self.label(), self.label());
                // Control runs up through the body, over the jump to `done`, and turns into it.
                lines.extend([Line::Jump("JMP", label, 1), plain("WHLDIRC 1"), Line::Label(turn)]);
                lines.extend([Line::Jump("JMP", done, 1), Line::Jump("JMP", turn, -1)]);
                lines.extend(reversed(self.block(nesting)));
                lines.extend([Line::Label(label), plain("WHLDIRC -1"), Line::Label(done)]);
            }
            4 => lines.extend(["DEF unused 0", "OUT \"never\"", "RET"].map(plain)),
            _ => {
                lines.push(plain(self.instruction()));
                lines.push(if self.rng.u8(..200) == 0 {
                    Line::Label(label)
                } else {
                    plain("ERRH")
                });
            }
        }
        lines
    }

    fn instruction(&mut self) -> String {
        let operator = pick(&mut self.rng, &["ADD", "SUB", "MUL", "DIV"]);
        match self.rng.u8(..26) {
            0..3 => format!("NEWV {}", self.literal()),
            3..6 => format!("MOVVW {}", self.integer()),
            6..11 => "ADDARG".to_owned(),
            11..13 => format!("{operator} {}", self.integer()),
            13..15 => format!("{operator} {} %", self.rng.u8(1..7)),
            15 => format!("{operator}{}", pick(&mut self.rng, &["", " %"])),
            16 | 17 => format!("CMP {}", self.literal()),
            18 => "CMP %".to_owned(),
            19 | 20 => self.call(),
            21 if self.turns => format!("WHLDIRV {}", pick(&mut self.rng, &[1, -1, -1, 2])),
            22 => {
                let rare = ["ARGVIEW", "DBGPRINTV", "WHLDIRC 0", "DEL -1", "OUT \"x\"", "CMP"];
                pick(&mut self.rng, &rare).to_owned()
            }
            _ => "OUT".to_owned(),
        }
    }

    fn call(&mut self) -> String {
        let name =
            self.rng.choice(0..self.functions).map_or("missing".into(), |it| format!("f{it}"));
        format!("CALL {name} {}", pick(&mut self.rng, &["", "%", "%", "1", "2", "6"]))
    }

    fn literal(&mut self) -> String {
        match self.has_text && self.rng.u8(..4) == 0 {
            true => pick(&mut self.rng, &TEXTS).to_owned(),
            false => self.integer().to_string(),
        }
    }

    fn integer(&mut self) -> i64 {
        match self.rng.u8(..10) {
            0 => pick(&mut self.rng, &[i64::MIN, i64::MAX, 1 << 32, 10_000_019]),
            _ => self.rng.i64(-3..6),
        }
    }
}
