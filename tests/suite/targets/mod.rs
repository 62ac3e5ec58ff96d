//! Building for other systems.

use crate::support::Sandbox;

/// The triples that this copy of the compiler carries.
fn carried() -> Vec<String> {
    let listing = Sandbox::new().run(&["targets"]).success();
    listing.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect()
}

pub fn linux_targets() -> impl Iterator<Item = String> {
    carried().into_iter().filter(|triple| triple.contains("linux"))
}
