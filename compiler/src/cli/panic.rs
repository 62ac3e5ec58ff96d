//! What the user sees if the compiler has a bug.

use std::backtrace::{Backtrace, BacktraceStatus};

use super::failure::show;
use crate::diagnostic::render_sentence;

pub fn install_hook() {
    std::panic::set_hook(Box::new(|panic| {
        show(&render_sentence(
            "vertigo has crashed; this is a fault in the compiler, not in your program",
        ));
        let version = env!("CARGO_PKG_VERSION");
        show(&format!(
            "Please report it with the program, the command and the lines below.\n\n\
             vertigo {version} {panic}\n"
        ));
        let backtrace = Backtrace::capture();
        if backtrace.status() == BacktraceStatus::Captured {
            show(&backtrace.to_string());
        }
    }));
}
