//! Users' text in the commands that messages suggest.

use std::fmt::Display;

/// A word that a POSIX shell reads back unchanged.
pub fn shell_word(word: impl Display) -> String {
    let word = word.to_string();
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_./=:,+@".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
