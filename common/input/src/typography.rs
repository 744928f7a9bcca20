//! Undoes what word processors, web pages and input methods do to the syntax of TOML and JSON.

use crate::name::is_zero_width;
use crate::{Result, Text};

/// An ASCII quotation mark, and all the marks that may stand for it, itself included.
struct Quotes {
    ascii: char,
    all: &'static [char],
}

const QUOTES: [Quotes; 2] = [
    Quotes { ascii: '"', all: &['"', '“', '”', '„', '«', '»', '＂'] },
    Quotes { ascii: '\'', all: &['\'', '‘', '’'] },
];

impl Text {
    /// Parses the text or, failing that, the same lines with ASCII quotes, spaces, dashes and
    /// digits.
    ///
    /// What stands within quotes or in a comment is left as it is.
    pub(crate) fn parse_with_ascii_fallback<T>(
        &self,
        parse: impl Fn(&Self) -> Result<T>,
    ) -> Result<T> {
        match parse(self) {
            Err(_) if !self.content().is_ascii() => {
                let mut plain = String::with_capacity(self.content().len());
                for line in self.content().split_inclusive('\n') {
                    push_ascii_line(line, &mut plain);
                }
                parse(&Self::new(self.place().clone(), &plain))
            }
            parsed => parsed,
        }
    }
}

fn push_ascii_line(mut rest: &str, plain: &mut String) {
    while let Some(first) = rest.chars().next() {
        if first == '#' || rest.starts_with("//") {
            break;
        }
        let after = &rest[first.len_utf8()..];
        match QUOTES.iter().find(|quotes| quotes.all.contains(&first)) {
            Some(quotes) => {
                let Some((inside, after)) = split_quoted(after, first, quotes) else { break };
                plain.push(quotes.ascii);
                plain.push_str(inside);
                plain.push(quotes.ascii);
                rest = after;
            }
            None => {
                plain.extend(ascii_form(first));
                rest = after;
            }
        }
    }
    plain.push_str(rest);
}

/// The text up to the closing quote, and what follows that.
fn split_quoted<'a>(text: &'a str, opening: char, quotes: &Quotes) -> Option<(&'a str, &'a str)> {
    let find = |closing: &[char]| {
        let mut escaped = false;
        text.char_indices().find(|&(_, c)| {
            let closes = !escaped && closing.contains(&c);
            escaped = !escaped && c == '\\' && quotes.ascii == '"';
            closes
        })
    };
    // After an ASCII quote, a curly one is part of the text, unless no ASCII one follows.
    let ascii_closing = if opening == quotes.ascii { find(&[quotes.ascii]) } else { None };
    let (end, closing) = ascii_closing.or_else(|| find(quotes.all))?;
    Some((&text[..end], &text[end + closing.len_utf8()..]))
}

/// The ASCII character that `c` stands for, or else `c` itself. None for an invisible one.
fn ascii_form(c: char) -> Option<char> {
    match c {
        _ if is_zero_width(c) => None,
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        // The full-width forms are in the order of ASCII.
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}
