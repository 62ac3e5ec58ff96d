//! Executables for other targets as they run: those for Windows under Wine, and AArch64's under qemu.

mod busy_files;
mod compiler;
mod conformance;
mod console;
mod ctrl_c;
mod files;
mod finding_python;
mod foreign;
mod modules;
mod programs;
mod terminal;
