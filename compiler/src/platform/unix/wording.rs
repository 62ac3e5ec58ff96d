//! How commands and errors are written here.

use std::io;

pub fn split_words(command: &str) -> Option<Vec<String>> {
    shlex::split(command)
}

pub fn join_words(words: &[&str]) -> Option<String> {
    shlex::try_join(words.iter().copied()).ok()
}

pub fn describe_error(error: &io::Error) -> String {
    error.to_string()
}
