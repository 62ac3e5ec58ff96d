//! How commands and errors are written here.

use std::io::{self, ErrorKind};

/// Only double quotes group words, and a backslash is itself unless a quote follows.
pub fn split_words(command: &str) -> Option<Vec<String>> {
    Some(winsplit::split(command))
}

pub fn join_words(words: &[&str]) -> Option<String> {
    let is_plain = |it: char| it.is_alphanumeric() || r"\/:.-_=+".contains(it);
    let typed = |&word: &&str| match word {
        // The Command Prompt and PowerShell agree on no way to write these.
        _ if word.contains(['"', '%', '$', '`']) => None,
        _ if !word.is_empty() && word.chars().all(is_plain) => Some(word.to_owned()),
        // Backslashes are doubled before the closing quote.
        _ => Some(format!("\"{word}{}\"", &word[word.trim_end_matches('\\').len()..])),
    };
    Some(words.iter().map(typed).collect::<Option<Vec<_>>>()?.join(" "))
}

/// The system's texts are whole sentences, and some have a gap for a name. The commonest errors
/// are worded as on Unix.
pub fn describe_error(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound => "no such file or directory".to_owned(),
        ErrorKind::PermissionDenied => "permission denied".to_owned(),
        ErrorKind::InvalidFilename => "Windows does not allow that name".to_owned(),
        _ => error.to_string().replace("%1", "it"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_split_as_they_were_joined() {
        let words = [r"C:\Program Files\python.exe", r"src\é.vtgo", "", r"a b\", "it's"];
        let command = join_words(&words).unwrap();
        assert_eq!(command, r#""C:\Program Files\python.exe" src\é.vtgo "" "a b\\" "it's""#);
        assert_eq!(split_words(&command).unwrap(), words);
    }
}
