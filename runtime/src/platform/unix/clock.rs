//! Time and chance.

use core::time::Duration;
use core::{mem, ptr};

use errno::Errno;

use super::kernel;
use crate::platform::LocalTime;

pub fn monotonic_time() -> Duration {
    time_by(libc::CLOCK_MONOTONIC)
}

pub fn time_since_1970() -> Duration {
    time_by(libc::CLOCK_REALTIME)
}

fn time_by(clock: libc::clockid_t) -> Duration {
    let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes to a live `timespec`.
    unsafe { libc::clock_gettime(clock, &raw mut now) };
    Duration::new(now.tv_sec as u64, now.tv_nsec as u32)
}

pub fn local_time() -> LocalTime {
    // SAFETY: zeros are a valid `tm`, `time` accepts null, and the other pointers are live.
    let parts: libc::tm = unsafe {
        let mut parts = mem::zeroed();
        let now = libc::time(ptr::null_mut());
        libc::localtime_r(&raw const now, &raw mut parts);
        parts
    };
    LocalTime { year: parts.tm_year + 1900, minute: parts.tm_min, second: parts.tm_sec }
}

pub fn entropy() -> u64 {
    let mut bits = monotonic_time().as_nanos() as u64;
    kernel::randomise(&mut bits);
    bits
}

pub fn sleep(duration: Duration) {
    let mut left =
        libc::timespec { tv_sec: duration.as_secs() as _, tv_nsec: duration.subsec_nanos().into() };
    loop {
        let wanted = left;
        // SAFETY: both point at a live `timespec`.
        let finished = unsafe { libc::nanosleep(&raw const wanted, &raw mut left) } == 0;
        if finished || errno::errno() != Errno(libc::EINTR) {
            return;
        }
    }
}
