//! Time and chance.

use core::ptr;
use core::time::Duration;

use windows_sys::Win32::Foundation::{FILETIME, SYSTEMTIME};
use windows_sys::Win32::Security::Cryptography::{
    BCRYPT_USE_SYSTEM_PREFERRED_RNG, BCryptGenRandom,
};
use windows_sys::Win32::System::Performance::{QueryPerformanceCounter, QueryPerformanceFrequency};
use windows_sys::Win32::System::SystemInformation::{GetLocalTime, GetSystemTimePreciseAsFileTime};
use windows_sys::Win32::System::Threading::Sleep;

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

/// The system's sleep counts ticks of a coarse clock, and may end a little early.
pub fn sleep(duration: Duration) {
    let end = monotonic_time().saturating_add(duration);
    while let Some(left) = end.checked_sub(monotonic_time()).filter(|left| !left.is_zero()) {
        // SAFETY: it takes no pointer.
        unsafe { Sleep(left.min(LONGEST_SLEEP).as_micros().div_ceil(1000) as u32) };
    }
}
