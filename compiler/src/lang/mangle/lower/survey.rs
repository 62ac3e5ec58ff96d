//! Which tables and matchers have contents that are known at compile time.

use rustc_hash::FxHashMap;
use vertigo_runtime::mangle::{Constants, REGISTERS, table, text};

use super::filters::Outline;
use crate::lang::mangle::program::{Element, Instruction, Letter, Program, Text};

pub struct Survey {
    /// The program's, and a table for each constant matcher.
    pub constants: Constants,
    /// For each register that is loaded, the constant table if it is always the same one.
    tables: FxHashMap<Letter, Option<usize>>,
    /// The constant table that can stand in for each matcher.
    pub matchers: [Option<usize>; REGISTERS],
    outlines: FxHashMap<usize, Outline>,
}

impl Survey {
    pub fn new(program: &Program) -> Self {
        let mut tables = FxHashMap::default();
        for instruction in &program.instructions {
            let (letter, table) = match *instruction {
                Instruction::LoadTable(letter, table) => (letter, Some(table)),
                Instruction::LoadTableFromText(letter, _) => (letter, None),
                _ => continue,
            };
            let known = tables.entry(letter).or_insert(table);
            *known = table.filter(|_| *known == table);
        }
        let mut constants = program.constants.clone();
        let matchers = constant_matchers(program).map(|entries| {
            constants.tables.push(entries?.into_iter().map(|text| (text, 0)).collect());
            Some(table::CONSTANTS + constants.tables.len() - 1)
        });
        let outline = |table: usize| {
            let entries = constants.tables[table - table::CONSTANTS].iter();
            (table, Outline::of(entries.filter_map(|&(text, _)| literal(&constants, text))))
        };
        let outlines = tables.values().chain(&matchers).flatten().copied().map(outline).collect();
        Self { constants, tables, matchers, outlines }
    }

    pub fn loads_table(&self, letter: Letter) -> bool {
        self.tables.contains_key(&letter)
    }

    pub fn table_outline(&self, letter: Letter) -> Option<&Outline> {
        self.outlines.get(&(*self.tables.get(&letter)?)?)
    }

    pub fn matcher_outline(&self, matcher: usize) -> Option<&Outline> {
        self.outlines.get(&self.matchers[matcher]?)
    }
}

pub fn literal(constants: &Constants, text: Text) -> Option<&str> {
    Some(&constants.literals[text.checked_sub(text::LITERALS)?])
}

/// The entries of each matcher that gets only literals, all before its first use and before the
/// program's first branch. Every word then adds them all, and adding one again changes nothing.
fn constant_matchers(program: &Program) -> [Option<Vec<Text>>; REGISTERS] {
    let mut matchers = std::array::from_fn(|_| Some(Vec::new()));
    let mut is_settled = [false; REGISTERS];
    for instruction in &program.instructions {
        match *instruction {
            Instruction::AddToMatcher(matcher, text) => match &mut matchers[matcher] {
                Some(entries) if !is_settled[matcher] && text >= text::LITERALS => {
                    entries.push(text);
                }
                entries => *entries = None,
            },
            Instruction::Match(ref pattern) => {
                for element in &pattern.elements {
                    if let Element::Matcher(matcher) = *element {
                        is_settled[matcher] = true;
                    }
                }
            }
            Instruction::Jump(..) | Instruction::Call(..) | Instruction::Loop(..) => {
                is_settled.fill(true);
            }
            _ => {}
        }
    }
    matchers
}
