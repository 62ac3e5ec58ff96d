use std::alloc::System;
use std::process::ExitCode;

use vertigo_runtime::memory::Reporting;

/// An interpreted program that runs out of memory gets a MemoryError, as a compiled one does.
#[global_allocator]
static ALLOCATOR: Reporting<System> = Reporting(System);

fn main() -> ExitCode {
    vertigo::main()
}
