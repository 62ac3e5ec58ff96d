//! `vertigo lsp`, as an editor uses it.

pub mod editor;
mod server;
mod text;

mod any_text;
mod capabilities;
mod colours;
mod completion;
mod diagnostics;
mod edits;
mod fixes;
mod formatting;
mod hints;
mod hints_hold;
mod hover;
mod large;
mod libraries;
mod navigation;
mod neovim;
mod outline;
mod protocol;
mod real_clients;
mod rename;

const CONFORMANCE: [&str; 7] = [
    "tests/conformance/vertigo",
    "tests/conformance/vertigo/libs",
    "tests/conformance/vertigo-modules",
    "tests/conformance/vertigo-python",
    "tests/conformance/vortex",
    "tests/conformance/rotawheel",
    "tests/conformance/mangle",
];
