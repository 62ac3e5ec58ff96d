//! The functions of Windows 10 that the runtime may use.

use super::{Exports, System};

const EXPORTS: &[Exports] = &[
    Exports::functions("advapi32.dll", "", "GetKernelObjectSecurity"),
    Exports::functions("bcrypt.dll", "", "BCryptGenRandom"),
    Exports::functions(
        "kernel32.dll",
        "",
        "CancelIoEx CloseHandle ConvertThreadToFiberEx CreateFiberEx CreateFileW CreatePipe
         CreateProcessW CreateThread CreateWaitableTimerExW DeleteFileW ExitProcess
         FlushFileBuffers FormatMessageW FreeEnvironmentStringsW FreeLibrary GetConsoleCP
         GetConsoleMode GetConsoleOutputCP GetCurrentProcess GetCurrentProcessId
         GetCurrentThreadId GetCurrentThreadStackLimits GetEnvironmentStringsW
         GetEnvironmentVariableW GetFileInformationByHandle GetFileInformationByHandleEx
         GetFileSizeEx GetFileType GetFinalPathNameByHandleW GetFullPathNameW GetLastError
         GetLocalTime GetProcAddress GetStdHandle GetSystemTimePreciseAsFileTime GetTempPathW
         GetThreadContext LoadLibraryExW MoveFileExW MultiByteToWideChar OpenThread
         PeekConsoleInputW PeekNamedPipe QueryPerformanceCounter QueryPerformanceFrequency
         ReadConsoleInputW ReadConsoleW ReadFile ResumeThread RtlCaptureContext
         RtlLookupFunctionEntry RtlVirtualUnwind SearchPathW SetConsoleMode SetEndOfFile
         SetFilePointerEx SetHandleInformation SetLastError SetThreadContext SetWaitableTimer
         Sleep SuspendThread SwitchToFiber TerminateProcess WaitForSingleObject WriteConsoleW
         WriteFile",
    ),
    Exports::functions(
        "ucrtbase.dll",
        "",
        "__p___argc __p___wargv _configure_wide_argv _flushall _set_app_type acos asin atan atan2
         calloc ceil cos exp floor fmod free hypot log log10 log2 malloc memchr memcmp memcpy
         memmove memset pow realloc rint signal sin sqrt strlen tan wcslen",
    ),
];

pub const SYSTEM: System = System { exports: EXPORTS, only_version: None };
