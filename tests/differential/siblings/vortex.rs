//! Vortex programs. Each loop counts down in a cell that nothing else writes.

use fastrand::Rng;

use super::{DEEPEST_NESTING, case, pick, statement_count};
use crate::case::Case;

const FIRST_COUNTER: usize = 100;

pub fn generate(seed: u64) -> Case {
    let mut rng = Rng::with_seed(seed);
    let (dialect, count) = (pick(&mut rng, &["manual", "upstream"]), statement_count(&mut rng));
    let is_tidy = rng.bool();
    let jumps_pop = dialect == "manual";
    let mut generator = Generator { rng, lines: Vec::new(), jumps_pop, is_tidy };
    (0..count).for_each(|_| generator.statement(0));
    generator.lines.extend((0..8).map(|cell| format!("MEMREAD {cell}")));
    case(seed, "vvm", dialect, generator.lines)
}

struct Generator {
    rng: Rng,
    lines: Vec<String>,
    jumps_pop: bool,
    /// Whether each statement leaves the stack as it found it, so that its depth is known.
    is_tidy: bool,
}

impl Generator {
    fn statement(&mut self, nesting: usize) {
        match self.rng.u8(..10) {
            0 if nesting < DEEPEST_NESTING => self.counted_loop(nesting),
            1 if nesting < DEEPEST_NESTING => self.conditional(nesting),
            _ if self.is_tidy => {
                let (cell, count) = (self.rng.u8(..8), self.rng.u8(1..4));
                (0..count).for_each(|_| self.expression(2));
                self.lines.push(format!("MEMWRITES {cell} {count}"));
            }
            _ => (0..3).for_each(|_| self.any_instruction()),
        }
    }

    fn block(&mut self, nesting: usize) {
        (0..self.rng.u8(1..5)).for_each(|_| self.statement(nesting + 1));
    }

    fn counted_loop(&mut self, nesting: usize) {
        let (counter, label) = (FIRST_COUNTER + nesting, self.lines.len());
        self.lines.push(format!("MEMWRITE {counter} {}", self.rng.u8(1..12)));
        self.unless_jumps_pop("PUSH 0");
        self.lines.push(format!("again{label}:"));
        self.unless_jumps_pop("POP");
        self.block(nesting);
        let ending = format!("MEMREAD {counter},SUBS 1,DUP,MEMWRITES {counter} 1,JNZ again{label}");
        self.lines.extend(ending.split(',').map(str::to_owned));
        self.unless_jumps_pop("POP");
    }

    fn conditional(&mut self, nesting: usize) {
        if self.is_tidy {
            self.expression(1);
            if self.rng.bool() {
                self.remainder();
            }
        }
        let label = self.lines.len();
        self.lines.push(format!("{} past{label}", pick(&mut self.rng, &["JIZ", "JNZ"])));
        self.block(nesting);
        if self.rng.u8(..40) == 0 {
            self.lines.push("RET".to_owned());
        }
        self.lines.push(format!("past{label}:"));
        self.unless_jumps_pop("POP");
    }

    fn unless_jumps_pop(&mut self, line: &str) {
        self.lines.extend((!self.jumps_pop).then(|| line.to_owned()));
    }

    fn expression(&mut self, depth: usize) {
        let line = match self.rng.u8(..if depth == 0 { 3 } else { 8 }) {
            0 => format!("PUSH {}", self.value()),
            1 | 2 => format!("MEMREAD {}", self.rng.u8(..8)),
            3 | 4 => {
                self.expression(depth - 1);
                self.immediate()
            }
            5 => {
                self.expression(depth - 1);
                return self.remainder();
            }
            _ => {
                (0..2).for_each(|_| self.expression(depth - 1));
                self.lines.extend(self.rng.bool().then(|| "SWAP".to_owned()));
                pick(&mut self.rng, &["ADD", "ADD", "SUB", "MULT", "DIV"]).to_owned()
            }
        };
        self.lines.push(line);
    }

    /// The language has no instruction for it.
    fn remainder(&mut self) {
        let divisor = pick(&mut self.rng, &[2, 2, 3, 8, 10, -4]);
        let swap = pick(&mut self.rng, &["SWAP", "NULL"]);
        let steps = format!("DUP,DIVS {divisor},MULTS {divisor},{swap},SUB");
        self.lines.extend(steps.split(',').map(str::to_owned));
    }

    fn any_instruction(&mut self) {
        let line = match self.rng.u8(..16) {
            0..=3 => format!("PUSH {}", self.value()),
            4 | 5 => format!("MEMREAD {}", self.address()),
            6 | 7 => self.immediate(),
            8 => format!("MEMWRITE {} {} {}", self.address() - 1, self.value(), self.value()),
            9 => format!("MEMWRITES {} {}", self.address(), self.count()),
            10 => format!("PRINT {} {}", self.address(), self.count()),
            _ => {
                let names = ["NULL", "POP", "DUP", "DUP", "SWAP", "ADD", "SUB", "MULT", "DIV"];
                pick(&mut self.rng, &names).to_owned()
            }
        };
        self.lines.push(line);
    }

    fn immediate(&mut self) -> String {
        format!("{} {}", pick(&mut self.rng, &["ADDS", "SUBS", "MULTS", "DIVS"]), self.value())
    }

    fn value(&mut self) -> i32 {
        match self.rng.u8(..8) {
            0 => pick(&mut self.rng, &[i32::MIN, i32::MAX, 65536, -1]),
            1 => self.rng.i32(..),
            _ => self.rng.i32(-3..10),
        }
    }

    fn address(&mut self) -> i32 {
        match self.rng.u8(..150) {
            0 => -1,
            1..20 => self.rng.i32(2044..2050),
            _ => self.rng.i32(0..12),
        }
    }

    fn count(&mut self) -> i32 {
        match self.rng.u8(..100) {
            0 => -1,
            1..10 => self.rng.i32(0..40),
            _ => self.rng.i32(0..4),
        }
    }
}
