//! The functions of Windows 10 that the runtime may use.

use super::{Exports, System};

const EXPORTS: &[Exports] = &[
    Exports::functions("kernel32.dll", "", "ExitProcess"),
    Exports::functions(
        "ucrtbase.dll",
        "",
        "acos asin atan atan2 calloc ceil cos exp floor fmod free hypot log log10 log2 malloc memchr
         memcmp memcpy memmove memset pow realloc rint sin sqrt strlen tan wcslen",
    ),
];

pub const SYSTEM: System = System { exports: EXPORTS, only_version: None };
