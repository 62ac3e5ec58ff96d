//! The system's mathematical functions, which CPython calls too, so the last bit agrees.

// SAFETY: these are the C standard's signatures, and each function accepts every float.
#[cfg_attr(unix, link(name = "m"))]
// MinGW has functions of its own, and Python and compiled programs use Microsoft's.
#[cfg_attr(all(windows, target_env = "gnu"), link(name = "ucrtbase", kind = "raw-dylib"))]
unsafe extern "C" {
    pub safe fn acos(x: f64) -> f64;
    pub safe fn asin(x: f64) -> f64;
    pub safe fn atan(x: f64) -> f64;
    pub safe fn atan2(y: f64, x: f64) -> f64;
    pub safe fn ceil(x: f64) -> f64;
    pub safe fn cos(x: f64) -> f64;
    pub safe fn exp(x: f64) -> f64;
    pub safe fn floor(x: f64) -> f64;
    pub safe fn hypot(x: f64, y: f64) -> f64;
    pub safe fn log(x: f64) -> f64;
    pub safe fn log10(x: f64) -> f64;
    pub safe fn log2(x: f64) -> f64;
    pub safe fn pow(base: f64, exponent: f64) -> f64;
    pub safe fn rint(x: f64) -> f64;
    pub safe fn sin(x: f64) -> f64;
    pub safe fn sqrt(x: f64) -> f64;
    pub safe fn tan(x: f64) -> f64;
}
