//! `vertigo targets`.

use crate::target::Target;

/// A line for each target that this copy carries: its name, its short name, and which is the host.
pub fn list() -> String {
    let line = |target: &Target| {
        let short_name = target.known().map_or("", |it| it.short_name);
        let remark = if target.is_host() { "(this machine)" } else { "" };
        format!("{:<27}{short_name:<13}{remark}", target.name).trim_end().to_owned() + "\n"
    };
    Target::carried().iter().map(line).collect()
}
