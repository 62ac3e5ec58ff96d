//! `TABLE`, with few enough keys that they meet again.

use super::arrays::DEEPEST;
use crate::generate::Generator;
use crate::generate::operands::Kind;

/// Numbers that are equal, or nearly so, in different representations.
const EDGE_KEYS: &[&str] = &[
    "0",
    "-0.0",
    "0.5",
    "9007199254740992",
    "9007199254740993",
    "9007199254740992.0",
    "9223372036854775808",
    "9223372036854775808.0",
    "-9223372036854775808",
    "-9223372036854775808.0",
    "1e999",
];

#[derive(Clone)]
pub struct Table {
    pub name: String,
    keys: Kind,
    values: Kind,
}

impl Generator {
    pub(super) fn declare_tables(&mut self) {
        for _ in 0..self.rng.usize(1..=2) {
            let keys = self.pick(&[Kind::Integer, Kind::Text, Kind::Number, Kind::Any]);
            let table = Table { name: self.name("map"), keys, values: self.kind() };
            emit!(self, "TABLE NEW {}", table.name);
            self.tables.push(table);
        }
    }

    fn any_table(&mut self) -> Table {
        self.pick(&self.tables.clone())
    }

    fn key(&mut self, kind: Kind) -> String {
        let has_floats = Kind::Float.fits(kind);
        if kind == Kind::Text || kind == Kind::Any && self.chance(30) {
            if self.chance(50) {
                return self.operand(Kind::Text);
            }
            let number = self.integer_between("place", 0, 9);
            emit!(self, "CONCAT place {} {number}", self.literal(Kind::Text));
            return "place".to_owned();
        }
        match self.rng.u32(0..10) {
            0 | 1 if has_floats => {
                let number = self.integer_between("place", 0, 5);
                emit!(self, "MATH ADD place {number} 0.0");
                "place".to_owned()
            }
            2 if has_floats => self.boolean("place"),
            3 if has_floats => self.pick(EDGE_KEYS).to_owned(),
            4 | 5 => self.operand(Kind::Integer),
            _ => {
                let greatest = self.pick(&[5, 5, 30, 300]);
                self.integer_between("place", 0, greatest)
            }
        }
    }

    pub(in crate::generate) fn set_key(&mut self) {
        let Table { name, keys, values } = self.any_table();
        let key = self.key(keys);
        if values.fits(Kind::Number) && self.chance(40) {
            emit!(self, "TABLE GET first {name} {key} {}", self.literal(values));
            emit!(self, "MATH ADD first first {}", self.literal(values));
            emit!(self, "TABLE SET {name} {key} first");
        } else if values == Kind::Text && self.chance(40) {
            // The table still holds the string that is extended.
            emit!(self, "TABLE GET first {name} {key} \"\"");
            emit!(self, "CONCAT first first {}", self.letter());
            self.bound_length("first");
            self.once(|this| emit!(this, "TABLE SET {name} {key} first"));
        } else {
            emit!(self, "TABLE SET {name} {key} {}", self.operand(values));
        }
    }

    pub(in crate::generate) fn look_up_key(&mut self) {
        let Table { name, keys, values } = self.any_table();
        let entry = format!("{name} {}", self.key(keys));
        match self.rng.u32(0..8) {
            0..3 => {
                self.compute("TABLE HAS", "first", &entry);
                self.unless("first", "EQ", "0", |this| {
                    this.compute_and_use("TABLE GET", values, &entry);
                });
            }
            3..7 => {
                let kind = if self.chance(25) { Kind::Any } else { values };
                let default = self.operand(kind);
                self.compute_and_use("TABLE GET", kind, &format!("{entry} {default}"));
            }
            _ => self.compute_and_use("TABLE SIZE", Kind::Integer, &name),
        }
    }

    pub(in crate::generate) fn remove_keys(&mut self) {
        let Table { name, keys, .. } = self.any_table();
        match self.rng.u32(0..6) {
            0 => self.once(|this| emit!(this, "TABLE NEW {name}")),
            1 => {
                emit!(self, "TABLE SIZE first {name}");
                let most = self.pick(&["0", "3", "20"]);
                self.unless("first", "LT", most, |this| emit!(this, "TABLE NEW {name}"));
            }
            _ => {
                let key = self.key(keys);
                emit!(self, "TABLE DELETE {name} {key}");
            }
        }
    }

    pub(in crate::generate) fn list_keys(&mut self) {
        let Table { name, keys, .. } = self.any_table();
        self.on_stack_for(keys, |this, stack| {
            emit!(this, "TABLE SIZE first {name}");
            this.unless("first", "GT", DEEPEST, |this| {
                emit!(this, "TABLE KEYS {} {name}", stack.name);
            });
        });
    }

    pub(super) fn print_table(&mut self, Table { name, .. }: &Table) {
        let keys = self.name("keys");
        emit!(self, "NEW {keys}");
        emit!(self, "TABLE KEYS {keys} {name}");
        self.for_each_index(&keys, |this, index| {
            emit!(this, "ARRAY GET first {keys} {index}");
            emit!(this, "TABLE GET second {name} first");
            this.print("first");
            this.print("second");
        });
    }
}
