//! The list of calls under a run-time error.

use alloc::format;

use crate::Error;

/// The longest cycle of calls that is folded.
const LONGEST_CYCLE: usize = 8;
/// After this many lines, only the outermost calls are shown.
const INNER_LINES: usize = 20;
const OUTER_CALLS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Call<'a> {
    pub line: u32,
    pub callee: &'a str,
    pub file: &'a str,
}

/// `error` with `calls`, the latest first, listed under its message.
pub fn with_calls<'a>(error: &Error, calls: impl Iterator<Item = Call<'a>> + Clone) -> Error {
    let mut lines = format!("{}\n", error.message());
    write(calls, &mut |parts| lines.extend(parts.iter().copied()));
    lines.pop();
    Error::new(error.class(), lines)
}

/// `calls` has the latest first. It allocates nothing, since memory may have run out.
pub(crate) fn write<'a>(
    mut calls: impl Iterator<Item = Call<'a>> + Clone,
    out: &mut dyn FnMut(&[&str]),
) {
    let (mut left, mut lines) = (calls.clone().count(), 0);
    let [first, second] = &mut [itoa::Buffer::new(); 2];
    while left > 0 {
        if lines >= INNER_LINES && left > OUTER_CALLS + 1 {
            let hidden = left - OUTER_CALLS;
            out(&["  ... ", first.format(hidden), " more calls\n"]);
            calls.nth(hidden - 1);
            left = OUTER_CALLS;
        }
        let (cycle, repeats) = leading_cycle(&calls);
        for Call { callee, file, line } in calls.by_ref().take(cycle) {
            out(&["  in `", callee, "`, called from ", file, ":", first.format(line), "\n"]);
        }
        if repeats > 0 {
            let times = first.format(repeats);
            match cycle {
                1 => out(&["  ... that call repeats "]),
                _ => out(&["  ... those ", second.format(cycle), " calls repeat "]),
            }
            out(&[times, " more times\n"]);
            calls.nth(cycle * repeats - 1);
        }
        left -= cycle * (repeats + 1);
        lines += cycle + usize::from(repeats > 0);
    }
}

/// The length of the shortest cycle that `calls` starts with, and how often it comes again. One that
/// comes only twice is not worth a line of its own.
fn leading_cycle<'a>(calls: &(impl Iterator<Item = Call<'a>> + Clone)) -> (usize, usize) {
    let repeats = |length: usize| {
        let pairs = calls.clone().zip(calls.clone().skip(length));
        (length, pairs.take_while(|(call, earlier)| call == earlier).count() / length)
    };
    (1..=LONGEST_CYCLE).map(repeats).find(|&(_, repeats)| repeats >= 2).unwrap_or((1, 0))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(lines: impl Iterator<Item = u32> + Clone) -> String {
        let mut text = String::new();
        let calls = lines.map(|line| Call { callee: "f", file: "p", line });
        write(calls, &mut |parts| text.extend(parts.iter().copied()));
        text.replace("in `f`, called from p:", "").split_whitespace().collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn repeats_and_cycles_are_folded() {
        assert_eq!(listed([].into_iter()), "");
        assert_eq!(listed([1, 1, 2].into_iter()), "1 1 2");
        assert_eq!(listed([1, 1, 1, 2].into_iter()), "1 ... that call repeats 2 more times 2");
        let cycle = [1, 2].into_iter().cycle().take(101).chain([9]);
        assert_eq!(listed(cycle), "1 2 ... those 2 calls repeat 49 more times 1 9");
    }

    #[test]
    fn a_long_list_keeps_both_ends() {
        assert!(listed(1..=1000).ends_with("19 20 ... 976 more calls 997 998 999 1000"));
    }
}
