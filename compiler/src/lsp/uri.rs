//! `file:` URIs and paths.
//!
//! A URI is kept as the client spells it, since the client knows its document by that spelling. Many
//! clients leave characters unescaped, which a strict parser would refuse.

use std::path::{self, Component, Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use crate::links::identity;
use crate::platform;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A document that is no file, such as a new one, gets a name in the working directory.
pub fn path_of(uri: &str) -> PathBuf {
    let rest = match uri.split_once(':') {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => rest,
        _ if Path::new(uri).is_absolute() => return uri.into(),
        _ => return uri.replace('/', "%2F").into(),
    };
    let (host, path) = match rest.strip_prefix("//") {
        // In `file://C:/a`, a drive stands in the place of the host.
        Some(after) if after.get(1..2) == Some(":") => ("", &rest[1..]),
        Some(after) => after.split_at(after.find('/').unwrap_or(after.len())),
        None => ("", rest),
    };
    let host = percent_decode_str(host).decode_utf8_lossy();
    let host = Some(&*host).filter(|it| !it.is_empty() && !it.eq_ignore_ascii_case("localhost"));
    let decoded = |path| platform::path_in_uri(host, percent_decode_str(path).collect());
    // These start a query or a fragment, unless the client has failed to escape a name like `C#`.
    let before_query = path.split_once(['?', '#']).map(|(before, _)| decoded(before));
    before_query.filter(|it| it.is_file()).unwrap_or_else(|| decoded(path))
}

/// It goes through the same links as the path does, where it can, as the editor's own paths do.
pub fn uri_of(path: &Path) -> Option<String> {
    let mut path = path::absolute(path).ok()?;
    if path.components().any(|it| it == Component::ParentDir) {
        path = identity(&path);
    }
    let path = percent_encode(&platform::path_bytes(dunce::simplified(&path)), ESCAPED).to_string();
    let slashes = match path.as_bytes() {
        [b'/', b'/', ..] => "",
        [b'/', ..] => "//",
        _ => "///",
    };
    Some(format!("file:{slashes}{path}"))
}
