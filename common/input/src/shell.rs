//! Quotes users' text for the shell commands that messages suggest.

use std::fmt::Display;

/// Quotes a word, if needed, so that a POSIX shell reads it back unchanged.
pub fn shell_word(word: impl Display) -> String {
    let word = word.to_string();
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=:,+@".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
