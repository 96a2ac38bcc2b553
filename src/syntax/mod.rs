//! Text to a tree that keeps spans and comments.

#[cfg(test)]
mod agreement;
mod bands;
mod condition;
mod entry;
mod expression;
mod format;
mod keywords;
pub(crate) mod lexemes;
mod literal;
mod matching;
mod mistakes;
mod node;
mod pair;
mod parser;
mod size;
mod spaced_units;
mod tree;
mod tree_builder;

pub(crate) use format::format;
pub(crate) use keywords::misspelt_keyword;
pub(crate) use matching::{Match, Rule};
pub(crate) use mistakes::unknown_unit;
pub(crate) use node::*;
pub(crate) use parser::{Matched, parse, parse_among, parse_range};
pub(crate) use tree::*;
