//! Measures how long a run stands still for want of input.
//!
//! That is so while there is nothing to give it and it is blocked on reading. The feeder knows the
//! first, and the system is asked now and then about the second.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

use crate::cli::failure::show;
use crate::diagnostic::render_note;
use crate::platform;

/// The pause between two looks is this share of the run's time so far, within the bounds below. So
/// a wait is noticed soon, and looking takes little from a long run.
const LOOKS_PER_RUN: u32 = 100;
const SHORTEST_PAUSE: Duration = Duration::from_micros(200);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Where the system does not tell, no wait is measured, and a run this long may be one.
const SUSPICIOUSLY_LONG: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Waits(Mutex<State>);

#[derive(Default)]
struct State {
    lacks_input: bool,
    blocked_since: Option<Instant>,
    total: Duration,
}

impl Waits {
    /// Runs `fetch`, during which there is no input to give.
    pub fn lacking_input<T>(&self, fetch: impl FnOnce() -> T) -> T {
        self.state().lacks_input = true;
        let input = fetch();
        let mut state = self.state();
        let waited = state.blocked_since.map(|since| since.elapsed()).unwrap_or_default();
        *state = State { total: state.total + waited, ..State::default() };
        input
    }

    /// Watches a process until the sender of `is_running` is dropped.
    pub fn watch(&self, process: u32, is_running: &Receiver<()>) {
        let started = Instant::now();
        let mut pause = SHORTEST_PAUSE;
        while is_running.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
            let mut state = self.state();
            if state.lacks_input && state.blocked_since.is_none() {
                match platform::awaits_input(process) {
                    Some(true) => {
                        state.blocked_since = Some(Instant::now());
                        ask_for_input("waiting for the program's input from the terminal");
                    }
                    None if started.elapsed() > SUSPICIOUSLY_LONG => {
                        ask_for_input("the program may be waiting for input from the terminal");
                    }
                    _ => {}
                }
            }
            let now = state.blocked_since.unwrap_or_else(Instant::now);
            let working = (now - started).saturating_sub(state.total);
            pause = (working / LOOKS_PER_RUN).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        }
    }

    /// Of the waits that have ended.
    pub fn total(&self) -> Duration {
        self.state().total
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The program's own prompt is not shown, so a person would see only a command that hangs.
fn ask_for_input(situation: &str) {
    static ASKED: Once = Once::new();
    if io::stdin().is_terminal() {
        let keys = platform::END_OF_INPUT_KEYS;
        let sentence = format!("{situation}; {keys} ends it");
        ASKED.call_once(|| show(&render_note(&sentence)));
    }
}
