//! Time and chance.

use core::ptr;
use core::time::Duration;

use windows_sys::Win32::Foundation::{FILETIME, SYSTEMTIME, WAIT_OBJECT_0};
use windows_sys::Win32::Security::Cryptography::{
    BCRYPT_USE_SYSTEM_PREFERRED_RNG, BCryptGenRandom,
};
use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
use windows_sys::Win32::System::SystemInformation::{GetLocalTime, GetSystemTimePreciseAsFileTime};
use windows_sys::Win32::System::Threading::{
    CREATE_WAITABLE_TIMER_HIGH_RESOLUTION, CreateWaitableTimerExW, INFINITE, SetWaitableTimer,
    Sleep, TIMER_ALL_ACCESS, WaitForSingleObject,
};

use super::File;
use crate::platform::LocalTime;

const LONGEST_SLEEP: Duration = Duration::from_secs(3600);

pub fn monotonic_time() -> Duration {
    let (mut ticks, mut per_second) = (0, 1);
    // SAFETY: each writes to a live integer.
    unsafe {
        QueryPerformanceCounter(&raw mut ticks);
        QueryPerformanceFrequency(&raw mut per_second);
    }
    let nanoseconds = ticks % per_second * 1_000_000_000 / per_second;
    Duration::new((ticks / per_second) as u64, nanoseconds as u32)
}

pub fn time_since_1970() -> Duration {
    /// The system counts tenths of a microsecond from 1601.
    const TICKS_BEFORE_1970: u64 = 116_444_736_000_000_000;
    let mut now = FILETIME::default();
    // SAFETY: it writes to a live `FILETIME`.
    unsafe { GetSystemTimePreciseAsFileTime(&raw mut now) };
    let ticks = u64::from(now.dwHighDateTime) << 32 | u64::from(now.dwLowDateTime);
    Duration::from_micros(ticks.saturating_sub(TICKS_BEFORE_1970) / 10)
}

pub fn local_time() -> LocalTime {
    let mut now = SYSTEMTIME::default();
    // SAFETY: it writes to a live `SYSTEMTIME`.
    unsafe { GetLocalTime(&raw mut now) };
    LocalTime { year: now.wYear.into(), minute: now.wMinute.into(), second: now.wSecond.into() }
}

pub fn entropy() -> u64 {
    let mut bits = (monotonic_time().as_nanos() as u64).to_ne_bytes();
    let (start, length) = (bits.as_mut_ptr(), bits.len() as u32);
    // SAFETY: the pointer and length are those of a live array.
    unsafe { BCryptGenRandom(ptr::null_mut(), start, length, BCRYPT_USE_SYSTEM_PREFERRED_RNG) };
    u64::from_ne_bytes(bits)
}

/// The system's own sleep counts ticks of 15.6 ms, so it is only for a Windows from before 2018, which
/// has no finer timer. Either may end a little early.
pub fn sleep(duration: Duration) {
    let end = monotonic_time().saturating_add(duration);
    let timer = fine_timer();
    while let Some(left) = end.checked_sub(monotonic_time()).filter(|left| !left.is_zero()) {
        let left = left.min(LONGEST_SLEEP);
        if !timer.as_ref().is_some_and(|timer| wait_on(timer, left)) {
            // SAFETY: it takes no pointer.
            unsafe { Sleep(left.as_micros().div_ceil(1000) as u32) };
        }
    }
}

fn fine_timer() -> Option<File> {
    let flags = CREATE_WAITABLE_TIMER_HIGH_RESOLUTION;
    // SAFETY: both pointers may be null.
    let timer =
        unsafe { CreateWaitableTimerExW(ptr::null(), ptr::null(), flags, TIMER_ALL_ACCESS) };
    (!timer.is_null()).then(|| File::owning(timer))
}

/// Says whether it has waited.
fn wait_on(timer: &File, duration: Duration) -> bool {
    // A time from now is negative, and in tenths of a microsecond.
    let (timer, due) = (timer.descriptor().handle(), -10 * (duration.as_micros() as i64 + 1));
    // SAFETY: the handle is open, the time is live, and the other pointer may be null.
    unsafe {
        SetWaitableTimer(timer, &raw const due, 0, None, ptr::null(), 0) != 0
            && WaitForSingleObject(timer, INFINITE) == WAIT_OBJECT_0
    }
}
