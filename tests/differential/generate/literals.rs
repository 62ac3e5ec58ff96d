//! Literal values, many of them at the edge of a representation.

use super::Generator;
use super::operands::Kind;
use super::profile::Dialect;

/// The powers of two near which an integer changes representation or stops being exact.
const EDGE_BITS: &[u32] = &[31, 31, 32, 52, 53, 53, 53, 62, 63, 63, 63, 64, 100];

const PLAIN_FLOATS: &[&str] = &[
    "0.0",
    "1.0",
    "2.0",
    "3.0",
    "10.0",
    "-1.0",
    "-4.0",
    "0.5",
    "0.1",
    "-0.75",
    "2.5",
    "1234.5678",
];

const EDGE_FLOATS: &[&str] = &[
    "-0.0",
    "-0.0",
    "1e999",
    "-1e999",
    "1e308",
    "5e-324",
    "1e-7",
    "1e16",
    "2147483648.0",
    "4503599627370495.5",
    "9007199254740991.0",
    "9007199254740992.0",
    "-9007199254740992.0",
    "9223372036854775808.0",
    "-9223372036854775808.0",
];

const TEXTS: &[&str] = &[
    "",
    "a",
    "b",
    "ab",
    "it's",
    "é",
    "日本",
    "x\\ny",
    "seven77",
    "seven77a",
    "seven77b",
    "exactly sixteen.",
    "a text that is too long to be kept in place",
];

const DIVISORS: &[i64] =
    &[1, 2, 2, 2, 3, 3, 4, 5, 7, 8, 10, 10, 16, 97, 1000, 65536, 1_000_000_007, 2_147_483_647];

impl Generator {
    pub(super) fn literal(&mut self, kind: Kind) -> String {
        match kind {
            Kind::Integer => self.integer().to_string(),
            Kind::Float if self.at_edge() && self.chance(15) => "+nan".to_owned(),
            Kind::Float => self.float().to_owned(),
            Kind::Text => format!("\"{}\"", self.pick(TEXTS)),
            Kind::Number | Kind::Any if self.chance(self.boolean_percent()) => {
                self.pick(&["TRUE", "FALSE"]).to_owned()
            }
            Kind::Any if self.chance(15) => "NONE".to_owned(),
            Kind::Number | Kind::Any => {
                let kind = self.narrow(kind);
                self.literal(kind)
            }
        }
    }

    /// A value as an argument or a line of input spells it.
    pub(super) fn external_value(&mut self, kind: Kind) -> String {
        match self.narrow(kind) {
            Kind::Integer => self.integer().to_string(),
            Kind::Float => self.float().to_owned(),
            _ => self.pick(TEXTS).to_owned(),
        }
    }

    pub(super) fn integer(&mut self) -> i128 {
        if self.at_edge() {
            return self.edge_integer();
        }
        match self.rng.u32(0..10) {
            0..6 => self.rng.i128(-2..10),
            6..9 => self.rng.i128(-100..1000),
            _ => self.rng.i128(-1_000_000..1_000_000_000),
        }
    }

    pub(super) fn edge_integer(&mut self) -> i128 {
        let edge = match self.rng.u32(0..10) {
            // The square of this just fits in 63 bits, and of the next in 53.
            0 => 3_037_000_499,
            1 => 94_906_265,
            _ => 1 << self.pick(EDGE_BITS),
        };
        let distance = self.pick(&[0, 0, 0, -1, -1, 1, -2, 2, -5, -40]);
        (edge + distance) * self.pick(&[1, 1, -1])
    }

    /// An integer other than 0.
    pub(super) fn divisor(&mut self) -> i128 {
        if self.at_edge() {
            return self.edge_integer();
        }
        let size = if self.chance(85) { self.pick(DIVISORS) } else { self.rng.i64(1..1 << 40) };
        i128::from(if self.chance(15) { -size } else { size })
    }

    fn float(&mut self) -> &'static str {
        let floats = if self.at_edge() { EDGE_FLOATS } else { PLAIN_FLOATS };
        self.pick(floats)
    }

    pub(super) fn at_edge(&mut self) -> bool {
        self.chance(self.profile.edge_percent)
    }

    fn boolean_percent(&self) -> u32 {
        if self.profile.dialect == Dialect::V1 { 25 } else { 3 }
    }
}
