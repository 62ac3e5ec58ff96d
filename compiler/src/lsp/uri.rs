//! `file:` URIs and paths.

use std::path::{self, Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

use crate::links::identity;
use crate::platform;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// What the path of a URI may not hold.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Some clients leave such characters in, and a [`Uri`] that has one cannot be read at all.
pub fn escape_all_in(json: &mut Value) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(escape_all_in),
        Value::Object(fields) => {
            for (key, value) in fields {
                match value {
                    Value::String(uri) if key == "uri" || key == "rootUri" => {
                        if uri.parse::<Uri>().is_err() {
                            *uri = percent_encode(uri.as_bytes(), FORBIDDEN).to_string();
                        }
                    }
                    _ => escape_all_in(value),
                }
            }
        }
        _ => {}
    }
}

/// A document that is no file, such as a new one, gets a name in the working directory.
pub fn path_of(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|it| it.as_str().eq_ignore_ascii_case("file")) {
        return uri.as_str().replace('/', "%2F").into();
    }
    let host = uri.authority().map(|it| percent_decode_str(it.as_str()).decode_utf8_lossy());
    let host = host.filter(|it| !it.is_empty() && !it.eq_ignore_ascii_case("localhost"));
    platform::path_in_uri(host.as_deref(), percent_decode_str(uri.path().as_str()).collect())
}

/// It goes through the same links as the path does, where it can, as the editor's own paths do.
pub fn uri_of(path: &Path) -> Option<Uri> {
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
    format!("file:{slashes}{path}").parse().ok()
}
