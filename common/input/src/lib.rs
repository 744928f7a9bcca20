//! Reads aerocell's input files and explains what is wrong with them.
//!
//! Bytes become a [`Text`], a text becomes a tree of [`Node`]s that remember their [`Place`], and a
//! node becomes the checked value of a [`Setting`]. Every failure is an [`InputError`].
//!
//! This crate serves aerocell's other crates; its Rust interface is not stable, except for
//! [`InputError`] and [`Place`], which the library crates return.

mod assignment;
mod blocks;
mod decode;
mod error;
mod json;
mod kind;
mod name;
mod node;
mod option;
mod place;
mod plural;
mod rule;
#[doc(hidden)]
pub mod schema;
mod section;
mod setting;
mod shell;
mod spreadsheet;
mod suggest;
mod syntax;
mod text;
mod toml;
mod typography;
mod units;

pub use error::{InputError, Result};
pub use place::Place;

#[doc(hidden)]
pub use {
    assignment::{Assignment, locate, refuse_unused},
    blocks::TextBlocks,
    decode::{code_page_of, encoding_by_name},
    kind::FileKind,
    name::{keys_overlap, name_key, normal_key, tidy_name},
    node::{Entry, Fields, Node, Value},
    option::OPTION_PREFIX,
    place::Numbering,
    plural::counted,
    rule::{Bounds, Rule},
    section::{Section, Settings},
    serde, serde_json,
    setting::Setting,
    shell::shell_word,
    spreadsheet::spreadsheet_safe,
    suggest::{closest, unknown_name},
    text::{Text, open_input},
};
