//! Cuts a failing program down to the lines that matter.
//!
//! Each round tries to remove every statement, longest first, then runs of a few lines, then each
//! pair of words that only parse together. Rounds repeat until one removes nothing.

use std::cmp::Reverse;
use std::ops::Range;

use crate::case::{Case, Line};

/// The last candidate of which `fails` was true is the result.
pub fn shrink(case: Case, fails: impl FnMut(&Case) -> bool) -> Case {
    let mut shrinker = Shrinker { case, fails };
    shrinker.merge_library();
    shrinker.adopt(Case { budgets: None, ..shrinker.case.clone() });
    loop {
        let length = shrinker.case.lines.len();
        shrinker.remove_statements();
        for run in [16, 4, 2, 1] {
            shrinker.remove_runs(run);
        }
        shrinker.unwrap_loops();
        if shrinker.case.lines.len() == length {
            break;
        }
    }
    shrinker.adopt(Case { input: String::new(), ..shrinker.case.clone() });
    shrinker.adopt(Case { arguments: Vec::new(), ..shrinker.case.clone() });
    shrinker.case
}

struct Shrinker<F> {
    case: Case,
    fails: F,
}

impl<F: FnMut(&Case) -> bool> Shrinker<F> {
    fn adopt(&mut self, candidate: Case) -> bool {
        let fails = (self.fails)(&candidate);
        if fails {
            self.case = candidate;
        }
        fails
    }

    fn remove(&mut self, lines: &Range<usize>) -> bool {
        self.adopt(self.case.without(lines))
    }

    fn merge_library(&mut self) {
        let mut merged = self.case.clone();
        for line in &mut merged.lines {
            line.in_library = false;
        }
        self.adopt(merged);
    }

    fn remove_statements(&mut self) {
        self.case.statements.sort_by_key(|lines| (Reverse(lines.len()), lines.start));
        self.case.statements.dedup();
        // A removal takes the statement off the list, so the next one moves to its place.
        let mut index = 0;
        while let Some(statement) = self.case.statements.get(index).cloned() {
            index += usize::from(!self.remove(&statement));
        }
    }

    /// Goes backwards, since uses mostly follow the declarations and labels that they keep.
    fn remove_runs(&mut self, length: usize) {
        let mut end = self.case.lines.len();
        while end >= length {
            self.remove(&(end - length..end));
            end -= length;
        }
    }

    fn unwrap_loops(&mut self) {
        for start in (0..self.case.lines.len()).rev() {
            if let Some(end) = self.end_of_loop_at(start) {
                self.adopt(self.case.without(&(end..end + 1)).without(&(start..start + 1)));
            }
        }
    }

    fn end_of_loop_at(&self, start: usize) -> Option<usize> {
        let mut depth = 0;
        for (index, line) in self.case.lines.iter().enumerate().skip(start) {
            match line.text.trim() {
                "LOOP" => depth += 1,
                _ if depth == 0 => return None,
                "ENDLOOP" if depth == 1 => return Some(index),
                "ENDLOOP" => depth -= 1,
                _ => {}
            }
        }
        None
    }
}

#[test]
fn only_the_lines_that_matter_are_left() {
    let texts = ["REG a", "LOOP", "DUP", "LOOP", "SWAP", "ENDLOOP", "ROT", "ENDLOOP", "DROP"];
    let lines = texts.map(|text| Line { text: text.to_owned(), in_library: false }).to_vec();
    let case = Case { lines, statements: vec![1..8, 3..6], ..Case::default() };

    let small = shrink(case, |case| {
        let count = |word| case.lines.iter().filter(|line| line.text == word).count();
        count("LOOP") == count("ENDLOOP") && count("SWAP") == 1 && count("DROP") == 1
    });
    let left: Vec<_> = small.lines.iter().map(|line| line.text.as_str()).collect();
    assert_eq!(left, ["SWAP", "DROP"]);
}
