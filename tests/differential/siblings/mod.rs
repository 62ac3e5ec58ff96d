//! Makes terminating programs in the languages other than Vertigo.

pub mod mangle;
pub mod rotawheel;
pub mod vortex;

use fastrand::Rng;

use crate::case::{Case, Line};

/// Compound statements nest no deeper than this.
const DEEPEST_NESTING: usize = 3;

/// Most programs are short. One in twenty is long enough for the compiler to split it.
fn statement_count(rng: &mut Rng) -> usize {
    if rng.u8(..20) == 0 { rng.usize(100..200) } else { rng.usize(3..24) }
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn case(seed: u64, extension: &'static str, dialect: &'static str, lines: Vec<String>) -> Case {
    let lines = lines.into_iter().map(|text| Line { text, in_library: false }).collect();
    Case { name: format!("fuzz-{extension}-{seed}"), extension, dialect, lines, ..Case::default() }
}
