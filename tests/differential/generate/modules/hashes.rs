//! The steps of hashes and random number generators, of which only the low bits are wanted.

use super::integers::WORD_MASK;
use crate::generate::Generator;
use crate::generate::operands::Kind;

const MULTIPLIERS: &[&str] = &[
    "33",
    "16777619",
    "1099511628211",
    "0xBF58476D1CE4E5B9",
    "0x94D049BB133111EB",
    "-7046029254386353131",
];

impl Generator {
    pub(in crate::generate) fn hash(&mut self) {
        // Only in a register of its own does the state keep a known range from pass to pass.
        let state = if self.chance(60) {
            self.counter()
        } else {
            self.destination_of_exactly(Kind::Integer)
        };
        let mask =
            self.pick(&[WORD_MASK, WORD_MASK, WORD_MASK, "0xFFFFFFFF", "0x7FFFFFFFFFFFFFFF"]);
        self.pick(&[Self::xorshift, Self::fnv, Self::splitmix, Self::rotate, Self::long_chain])(
            self, &state, mask,
        );
        match self.rng.u32(0..3) {
            0 => self.print(&state),
            1 => self.use_bits(&state),
            _ => {
                let operation = self.pick(&["SHR", "DIV"]);
                emit!(self, "INTEGER {operation} first {state} {}", self.pick(&[1, 11, 33, 63]));
                self.use_bits("first");
            }
        }
    }

    fn xorshift(&mut self, state: &str, mask: &str) {
        self.unless(state, "NEQ", "0", |this| emit!(this, "MATH ADD {state} LIN0 88172645"));
        let masks_each = self.chance(60);
        for (shift, count) in [("SHL", 13), ("SHR", 7), ("SHL", 17)] {
            emit!(self, "INTEGER {shift} first {state} {count}");
            emit!(self, "INTEGER XOR {state} {state} first");
            if shift == "SHL" && (masks_each || count == 17) {
                emit!(self, "INTEGER AND {state} {state} {mask}");
            }
        }
    }

    fn fnv(&mut self, state: &str, mask: &str) {
        emit!(self, "INTEGER XOR {state} {state} {}", self.variable(Kind::Integer));
        emit!(self, "MATH MUL {state} {state} {}", self.pick(MULTIPLIERS));
        emit!(self, "INTEGER AND {state} {state} {mask}");
    }

    fn splitmix(&mut self, state: &str, mask: &str) {
        emit!(self, "MATH ADD {state} {state} 0x9E3779B97F4A7C15");
        emit!(self, "INTEGER AND {state} {mask} {state}");
        for count in [30, 27] {
            emit!(self, "INTEGER SHR first {state} {count}");
            emit!(self, "INTEGER XOR first first {state}");
            emit!(self, "MATH MUL first first {}", self.pick(MULTIPLIERS));
            emit!(self, "INTEGER AND {state} first {mask}");
        }
    }

    fn rotate(&mut self, state: &str, mask: &str) {
        self.fnv(state, mask);
        let count = self.integer_between("place", 0, 64);
        emit!(self, "INTEGER SHL first {state} {count}");
        emit!(self, "MATH MINUS place 64 {count}");
        emit!(self, "INTEGER SHR second {state} place");
        emit!(self, "INTEGER OR first first second");
        emit!(self, "INTEGER AND {state} first {mask}");
    }

    /// Masks only at the end. A slow path on the way needs the high bits that were never computed.
    fn long_chain(&mut self, state: &str, mask: &str) {
        emit!(self, "MATH ADD first {state} {}", self.variable(Kind::Integer));
        for _ in 0..self.pick(&[2, 3, 5, 10]) {
            let (instruction, other) = match self.rng.u32(0..7) {
                0 | 1 => ("MATH MUL", self.pick(MULTIPLIERS).to_owned()),
                2 | 3 => ("INTEGER SHL", self.shift_count("second")),
                4 => (self.pick(&["MATH ADD", "MATH MINUS"]), self.bits("second")),
                5 => ("INTEGER XOR", state.to_owned()),
                _ => {
                    (self.pick(&["INTEGER XOR", "INTEGER OR", "INTEGER AND"]), self.bits("second"))
                }
            };
            emit!(self, "{instruction} first first {other}");
            if self.chance(5) {
                self.once(|this| this.print("first"));
            }
        }
        emit!(self, "INTEGER AND {state} first {mask}");
    }
}
