//! The symbols of glibc 2.17 that the runtime may use, each in the library that had it then.
//!
//! Later releases have moved some into `libc.so.6`, and keep the old libraries so that this works.

use super::{Exports, Kind, System};

/// The version of all that glibc had when it was ported to x86-64.
const FIRST: &str = "GLIBC_2.2.5";

const C: &str = "libc.so.6";

const EXPORTS: &[Exports] = &[
    Exports::functions(
        C,
        FIRST,
        "__errno_location __libc_start_main _exit access alarm bcmp calloc close exit fchmod fchown
         fcntl fflush free fsync ftruncate getenv getpid getrlimit isatty localtime_r lseek malloc memchr
         memcmp memmove memset mkstemp mmap mprotect nanosleep open pipe poll
         posix_spawn_file_actions_adddup2
         posix_spawn_file_actions_addopen posix_spawn_file_actions_destroy
         posix_spawn_file_actions_init prctl pread pthread_self raise read readlink realloc rename
         setitimer sigaction sigaddset sigemptyset signal sigprocmask strlen syscall time unlink
         waitpid write",
    ),
    Exports::functions(C, "GLIBC_2.3", "fgetxattr flistxattr fremovexattr fsetxattr realpath"),
    Exports::functions(C, "GLIBC_2.3.4", "__xpg_strerror_r"),
    Exports::functions(C, "GLIBC_2.4", "linkat"),
    Exports::functions(C, "GLIBC_2.14", "memcpy"),
    Exports::functions(C, "GLIBC_2.15", "posix_spawnp"),
    Exports::functions(C, "GLIBC_2.16", "getauxval"),
    Exports::functions(C, "GLIBC_2.17", "clock_gettime"),
    Exports { library: C, version: FIRST, kind: Kind::Data, names: "environ" },
    Exports::functions("libdl.so.2", FIRST, "dlerror dlopen dlsym"),
    Exports::functions(
        "libm.so.6",
        FIRST,
        "acos asin atan atan2 ceil cos exp floor fmod hypot log log10 log2 pow rint sin sqrt tan",
    ),
];

pub const X86_64: System = System { exports: EXPORTS, only_version: None };

/// The port came with 2.17, so nothing there has an older version.
pub const AARCH64: System = System { exports: EXPORTS, only_version: Some("GLIBC_2.17") };
