//! Runs a range of seeds, and reports each failure as a small conformance case.

use std::env;
use std::num::NonZero;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use vertigo_runtime::modules::Module;

use crate::case::Case;
use crate::execute::{Mode, Runner, TWINS, uses_valgrind};
use crate::generate::{generate, generate_with_modules, generate_with_python, is_seeded};
use crate::outcome::Outcome;
use crate::shrink::shrink;
use crate::siblings;

const QUICK_COUNT: u64 = 40;
/// One fault usually shows in many programs, so a run ends after this many failures.
const MOST_FAILURES: usize = 5;
/// Leaves hardly any budget above a few instructions.
const GREATEST_DIVISOR: f64 = 1000.0;
const DEBUGGING_INTERVAL: u64 = 20;
const LONGEST_SHRINKING: Duration = Duration::from_secs(60);
const PROGRESS_INTERVAL: u64 = 1000;

#[derive(Default)]
struct Tally {
    programs: u64,
    run_time_errors: u64,
    too_costly: Vec<u64>,
    failed: Vec<u64>,
}

#[test]
fn generated_vertigo_programs_agree() {
    run(generate);
}

#[test]
fn generated_module_programs_agree() {
    run(generate_with_modules);
}

#[test]
fn generated_module_programs_agree_with_the_twins() {
    crate::tools::needs!(crate::tools::PYTHON_LIBRARY);
    // A module that had no twin would only be compared with itself.
    for module in Module::ALL.iter().filter(|&&module| module != Module::Amath) {
        let twin = Path::new(TWINS).join(module.name()).with_extension("py");
        assert!(twin.is_file(), "there is no {}", twin.display());
    }
    run_in(&[Mode::WithTwins], generate_with_modules);
}

#[test]
fn generated_python_programs_agree() {
    crate::tools::needs!(crate::tools::PYTHON_LIBRARY);
    // Python is not clean under valgrind, and another target would need its own.
    if !uses_valgrind() && env::var_os("VERTIGO_FUZZ_TARGET").is_none() {
        run(generate_with_python);
    }
}

#[test]
fn generated_vortex_programs_agree() {
    run(siblings::vortex::generate);
}

#[test]
fn generated_rotawheel_programs_agree() {
    run(siblings::rotawheel::generate);
}

#[test]
fn generated_mangle_programs_agree() {
    run(siblings::mangle::generate);
}

fn run(generate: fn(u64) -> Case) {
    let skipped = usize::from(env::var_os("VERTIGO_FUZZ_OPTIMISED").is_some());
    run_in(&[Mode::Unoptimised, Mode::Optimised][skipped..], generate);
}

/// Compares each of the modes with the interpreter.
fn run_in(modes: &[Mode], generate: fn(u64) -> Case) {
    let Range { start: first, end } = seeds(QUICK_COUNT);
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let jobs = number_from("VERTIGO_FUZZ_JOBS").unwrap_or(cores as u64);

    let next = AtomicU64::new(first);
    let tally = Mutex::new(Tally::default());
    let work = || {
        let runner = Runner::new();
        while tally.lock().unwrap().failed.len() < MOST_FAILURES {
            let seed = next.fetch_add(1, Ordering::Relaxed);
            if seed >= end {
                break;
            }
            let for_debugger = seed % DEBUGGING_INTERVAL == 1 && runner.can_debug();
            let case = Case { budgets: draw_budgets(seed), for_debugger, ..generate(seed) };
            try_seed(&runner, modes, seed, &case, &tally);
        }
    };
    thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(work);
        }
    });

    let Tally { programs, run_time_errors, too_costly, failed } = tally.into_inner().unwrap();
    println!("{programs} programs from seed {first}; {run_time_errors} ended in an error");
    println!("too costly to compare: {too_costly:?}");
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    if programs >= QUICK_COUNT {
        let cut_short = run_time_errors + too_costly.len() as u64;
        assert!(cut_short * 2 < programs, "most programs should run to their end");
    }
}

/// Generated programs are too small to pass the optimiser's budgets, so three in four are built with
/// smaller ones: all divided by one number, or each by its own.
pub fn draw_budgets(seed: u64) -> Option<String> {
    // The generator starts from the seed itself, and the two must not draw alike.
    let mut rng = fastrand::Rng::with_seed(!seed);
    match rng.u8(..8) {
        0 | 1 => None,
        2 => Some(GREATEST_DIVISOR.powf(rng.f64()).ceil().to_string()),
        _ => Some(format!("{GREATEST_DIVISOR},{}", rng.u16(..))),
    }
}

/// Those that the environment asks for.
pub fn seeds(quick_count: u64) -> Range<u64> {
    let first = number_from("VERTIGO_FUZZ_SEED").unwrap_or(0);
    first..first + number_from("VERTIGO_FUZZ_COUNT").unwrap_or(quick_count)
}

fn number_from(variable: &str) -> Option<u64> {
    let text = env::var(variable).ok()?;
    Some(text.parse().unwrap_or_else(|_| panic!("{variable} must be a whole number")))
}

fn try_seed(runner: &Runner, modes: &[Mode], seed: u64, case: &Case, tally: &Mutex<Tally>) {
    let expected = runner.run_case(Mode::Interpreted, case);
    let failed = !expected.exhausted_a_limit() && !agrees(runner, modes, case, &expected);

    let mut tally = tally.lock().unwrap();
    tally.programs += 1;
    tally.run_time_errors += u64::from(expected.error.is_some());
    tally.too_costly.extend(expected.exhausted_a_limit().then_some(seed));
    tally.failed.extend(failed.then_some(seed));
    if tally.programs.is_multiple_of(PROGRESS_INTERVAL) {
        println!("{} programs, {} failed", tally.programs, tally.failed.len());
    }
}

/// Whether each mode does as the interpreter did. If not, this reports the failure.
fn agrees(runner: &Runner, modes: &[Mode], case: &Case, expected: &Outcome) -> bool {
    if !expected.is_orderly() {
        report(case, expected, &format!("the interpreter did not run it: {expected}"));
        return false;
    }
    for &mode in modes {
        let actual = runner.run_case(mode, case);
        let Some(mut difference) = difference_in(mode, &actual, expected) else { continue };
        println!("{} differs at {mode}; shrinking it", case.name);
        let mut expected = expected.clone();
        let start = Instant::now();
        let small = shrink(case.clone(), |candidate| {
            if start.elapsed() > LONGEST_SHRINKING {
                return false;
            }
            let reference = runner.run_case(Mode::Interpreted, candidate);
            if !reference.is_orderly() || !is_seeded(candidate) {
                return false;
            }
            let outcome = runner.run_case(mode, candidate);
            // A wrong result must not slip into a crash, which may be another fault.
            let found = difference_in(mode, &outcome, &reference);
            let found = found.filter(|_| outcome.is_orderly() == actual.is_orderly());
            found.map(|found| (difference, expected) = (found, reference)).is_some()
        });
        report(&small, &expected, &format!("at {mode}, {difference}"));
        return false;
    }
    true
}

fn difference_in(mode: Mode, actual: &Outcome, expected: &Outcome) -> Option<String> {
    match mode {
        Mode::WithTwins => {
            actual.clone().without_details().difference_from(&expected.clone().without_details())
        }
        _ => actual.difference_from(expected),
    }
}

pub fn report(case: &Case, expected: &Outcome, complaint: &str) {
    let default = || Path::new(env!("CARGO_TARGET_TMPDIR")).join("fuzz-failures");
    let folder = env::var_os("VERTIGO_FUZZ_FAILURES").map_or_else(default, PathBuf::from);
    let files = case.conformance_files(expected);
    let mut text = format!("\n{}: {complaint}\nSaved in {}:\n", case.name, folder.display());
    for file in &files {
        file.write_in(&folder);
        text += &format!("==> {} <==\n{}\n", file.name, file.contents);
    }
    print!("{text}");
}
