//! `RANDOM`, which is seeded as soon as it is imported.

use crate::case::Case;
use crate::generate::Generator;
use crate::generate::operands::Kind;

const IMPORT: &str = "IMPORT random";

/// Whether it draws the same numbers in each run, as it may not once it has lost some lines.
pub fn is_seeded(case: &Case) -> bool {
    let mut rest = case.lines.iter().skip_while(|line| line.text != IMPORT);
    rest.next().is_none() || rest.next().is_some_and(|line| line.text.starts_with("RANDOM SEED"))
}

impl Generator {
    pub(super) fn import_random(&mut self) {
        emit!(self, "{IMPORT}");
        emit!(self, "RANDOM SEED {}", self.integer());
    }

    pub(in crate::generate) fn draw(&mut self) {
        match self.rng.u32(0..12) {
            0 => {
                let seed = self.bits("first");
                self.once(|this| emit!(this, "RANDOM SEED {seed}"));
            }
            1..4 => self.compute_and_use("RANDOM FLOAT", Kind::Float, ""),
            4..8 => {
                let bounds =
                    self.pick(&["0 1", "1 6", "-5 5", "7 7", "0 4294967295", "FALSE TRUE"]);
                self.compute_and_use("RANDOM INT", Kind::Integer, bounds);
            }
            _ => {
                let low = self.bits("first");
                let distance = if self.chance(50) { self.edge_integer() } else { self.integer() };
                emit!(self, "MATH ADD second {low} {}", distance.abs());
                self.compute("RANDOM INT", "first", &format!("{low} second"));
                self.use_bits("first");
            }
        }
    }
}
