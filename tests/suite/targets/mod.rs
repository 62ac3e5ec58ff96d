//! Building for other systems, and running the results under Wine and qemu.

mod executables;
mod options;
#[cfg(target_arch = "x86_64")]
mod running;

use crate::support::{Sandbox, skip};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const ARM: &str = "aarch64-unknown-linux-gnu";

/// The triples that this copy of the compiler carries.
fn carried() -> Vec<String> {
    let listing = Sandbox::new().run(&["targets"]).success();
    listing.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

pub fn linux_targets() -> impl Iterator<Item = String> {
    carried().into_iter().filter(|triple| triple.contains("linux"))
}

fn has_target(triple: &str) -> bool {
    let is_carried = carried().iter().any(|it| it == triple);
    if !is_carried {
        skip(&format!("a compiler built with VERTIGO_TARGETS={triple}"));
    }
    is_carried
}
