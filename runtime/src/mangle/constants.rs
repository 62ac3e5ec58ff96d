//! What the machine is told of a program, and the text in which an executable carries that.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// No string in it has a line break.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Constants {
    /// The strings from [`text::LITERALS`](super::text::LITERALS) on.
    pub literals: Vec<String>,
    /// The tables from [`table::CONSTANTS`](super::table::CONSTANTS) on. An entry is the number
    /// of a literal, and a weight in millionths.
    pub tables: Vec<Vec<(usize, u64)>>,
    /// Each instruction's line and text.
    pub listing: Vec<(u32, String)>,
    /// The combining marks in the program's text, which stay apart from their letters in a word.
    pub kept_marks: String,
}

impl Constants {
    /// The weight of each character of a table that is loaded from a string.
    pub const UNIT_WEIGHT: u64 = 1_000_000;

    /// A line for each constant, after a letter for its kind.
    pub fn encode(&self) -> String {
        let literals = self.literals.iter().map(|literal| format!("L{literal}\n"));
        let tables = self.tables.iter().map(|entries| {
            let entries = entries.iter().map(|(text, weight)| format!("{text}:{weight} "));
            format!("T{}\n", entries.collect::<String>())
        });
        let listing = self.listing.iter().map(|(line, text)| format!("I{line}:{text}\n"));
        literals.chain(tables).chain(listing).chain([format!("M{}\n", self.kept_marks)]).collect()
    }

    pub(crate) fn decode(encoded: &str) -> Option<Self> {
        let entry = |entry: &str| {
            let (text, weight) = entry.split_once(':')?;
            Some((text.parse().ok()?, weight.parse().ok()?))
        };
        let mut constants = Self::default();
        for line in encoded.split_terminator('\n') {
            match line.split_at_checked(1)? {
                ("L", literal) => constants.literals.push(literal.into()),
                ("M", marks) => constants.kept_marks = marks.into(),
                ("T", entries) => {
                    let entries = entries.split_terminator(' ').map(entry);
                    constants.tables.push(entries.collect::<Option<_>>()?);
                }
                (_, instruction) => {
                    let (line, text) = instruction.split_once(':')?;
                    constants.listing.push((line.parse().ok()?, text.into()));
                }
            }
        }
        Some(constants)
    }
}

#[test]
fn constants_survive_their_encoding() {
    let constants = Constants {
        literals: ["", "é: T "].map(String::from).into(),
        tables: vec![vec![], vec![(13, 0), (14, 2_500_000)]],
        listing: vec![(7, "load ta, {a: 1}".into())],
        kept_marks: "\u{301}".into(),
    };
    assert_eq!(Constants::decode(&constants.encode()), Some(constants));
}
