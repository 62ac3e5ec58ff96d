//! Shares out work that is separate for each function among the processor's cores.

use std::num::NonZero;
use std::sync::Mutex;
use std::{panic, thread};

/// A program smaller than this is compiled before a thread could be started.
const INSTRUCTIONS_PER_THREAD: usize = 500;

/// Gives the results in the order of the items, which have `instructions` together. Each thread
/// has scratch space of its own.
pub fn map<T: Send, S: Default, R: Send>(
    items: impl Iterator<Item = T> + Send,
    instructions: usize,
    work: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    let queue = Mutex::new(items.enumerate());
    let next = || queue.lock().ok()?.next();
    let take_share = || {
        let mut scratch = S::default();
        Vec::from_iter(std::iter::from_fn(next).map(|(at, item)| (at, work(&mut scratch, item))))
    };
    let threads = match instructions / INSTRUCTIONS_PER_THREAD {
        0 | 1 => 1,
        most => thread::available_parallelism().map_or(1, NonZero::get).min(most),
    };
    let mut results = thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        let spawn = |_| thread::Builder::new().spawn_scoped(scope, take_share);
        let others: Vec<_> = (1..threads).flat_map(spawn).collect();
        let mut results = take_share();
        for other in others {
            results.extend(other.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        results
    });
    results.sort_by_key(|&(at, _)| at);
    results.into_iter().map(|(_, result)| result).collect()
}
