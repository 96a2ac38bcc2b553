//! Functions of lists and motions, which the language cannot express itself.

use super::cam::{self, Motion};
use super::lists;

/// A function that the solver can call but not rearrange.
#[derive(Debug)]
pub(crate) struct Native {
    pub name: &'static str,
    /// One sentence for the reference.
    pub summary: &'static str,
    pub parameters: &'static [(&'static str, Shape)],
    pub result: Shape,
    /// The checker has matched the arguments to `parameters`, and every number is finite.
    /// An infinite result means that the quantity is truly unbounded.
    pub call: fn(&[Argument]) -> Result<f64, Fault>,
}

/// What a parameter takes. Kinds are named as in the language.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    Kind(&'static str),
    ListOf(&'static str),
    /// Any dimension, the same wherever this index appears in the signature.
    Any(usize),
    ListOfAny(usize),
    Motion,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Argument<'a> {
    Number(f64),
    List(&'a [f64]),
    Motion(&'a Motion),
}

/// Why a function has no value for its arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fault {
    pub message: &'static str,
    pub help: &'static str,
}

impl Native {
    pub(crate) fn all() -> impl Iterator<Item = &'static Native> {
        lists::NATIVES.iter().chain(cam::NATIVES)
    }

    pub(crate) fn named(name: &str) -> Option<&'static Native> {
        Self::all().find(|native| native.name == name)
    }
}
