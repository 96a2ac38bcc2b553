//! Where an entry stands, and the names that it can reach from there.

use std::rc::Rc;

use super::layout::{CLOCK, Layout, Slot, Sort};
use crate::syntax::OptionDeclaration;
use crate::system::Var;

/// Where an entry stands.
#[derive(Clone, Default)]
pub(super) struct Scope<'a> {
    /// The design, model or part whose entry it is.
    pub own: Option<Instance<'a>>,
    /// In a part's block, the enclosing model.
    pub outer: Option<Instance<'a>>,
    pub in_model: bool,
    pub design: Option<usize>,
}

/// Where a name stands, which decides one that is both a quantity of the block and something outside it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Position {
    /// A given's value means the outer one.
    Value,
    /// A relation or a requirement must say which.
    Relation,
    /// What is given, found or expected is the block's own.
    Target,
}

pub(super) enum Meaning<'a> {
    Var(Var),
    Option(Instance<'a>, &'a OptionDeclaration, &'a str),
    /// A column of the row that an option has chosen.
    Chosen(Instance<'a>, &'a OptionDeclaration, &'a str, String),
    Part,
}

/// A layout, and where its quantities start in the system.
#[derive(Clone)]
pub(super) struct Instance<'a> {
    pub layout: Rc<Layout<'a>>,
    pub base: u32,
    /// For a simulation or a phase: the block around it, whose names it sees too.
    pub enclosing: Option<Rc<Instance<'a>>>,
}

impl<'a> Instance<'a> {
    pub(super) fn var(&self, member: usize) -> Var {
        Var(self.base + member as u32)
    }

    pub(super) fn part(&self, index: usize) -> Instance<'a> {
        let part = &self.layout.parts[index];
        let enclosing = (part.layout.sort != Sort::Model).then(|| Rc::new(self.clone()));
        Instance { layout: part.layout.clone(), base: self.base + part.offset as u32, enclosing }
    }

    pub(super) fn is_timed(&self) -> bool {
        self.layout.sort != Sort::Model
    }

    /// Itself and the blocks around it, innermost first.
    pub(super) fn outwards(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |instance| instance.enclosing.as_deref())
    }

    /// Whether it is a simulation of the open file, or a phase of one.
    pub(super) fn is_timed_in_file(&self) -> bool {
        self.outwards().all(Self::is_timed)
    }

    /// What a path means to the block's own entries. A run cannot know its duration, so that name is left to others.
    pub(super) fn seen_from_inside(&self, path: &str, is_built_in: bool) -> Option<Meaning<'a>> {
        self.outwards().find_map(|block| {
            let is_own_duration = block.is_timed() && path == CLOCK[0] && block.layout.names[path] == Slot::Member(0);
            block.find_from(path, is_built_in).ok().filter(|_| !is_own_duration)
        })
    }

    pub(super) fn scope(&self, design: Option<usize>) -> Scope<'a> {
        Scope { own: Some(self.clone()), outer: None, in_model: true, design }
    }

    /// The scope of the entries in a part's block.
    pub(super) fn part_scope(&self, index: usize, design: Option<usize>) -> Scope<'a> {
        Scope { outer: Some(self.clone()), ..self.part(index).scope(design) }
    }

    /// Follows a path through the parts. A failure gives the last instance reached and the rest of the path.
    pub(super) fn find<'p>(&self, path: &'p str) -> Result<Meaning<'a>, (Instance<'a>, &'p str)> {
        self.find_from(path, false)
    }

    /// The library's own entries see its names where a user's model has hidden them.
    pub(super) fn find_from<'p>(
        &self,
        path: &'p str,
        is_built_in: bool,
    ) -> Result<Meaning<'a>, (Instance<'a>, &'p str)> {
        let (first, rest) = path.split_once('.').map_or((path, None), |(first, rest)| (first, Some(rest)));
        let hidden = self.layout.hidden.iter().find(|(name, _)| is_built_in && *name == first).map(|(_, slot)| slot);
        match (hidden.or_else(|| self.layout.names.get(first)), rest) {
            (Some(&Slot::Member(index)), None) => Ok(Meaning::Var(self.var(index))),
            (Some(&Slot::Let(index)), None) => Ok(Meaning::Var(self.var(self.layout.members.len() + index))),
            (Some(&Slot::Option(index)), _) => {
                let (option, value) = self.layout.options[index];
                Ok(match rest {
                    Some(column) => Meaning::Chosen(self.clone(), option, value, column.to_owned()),
                    None => Meaning::Option(self.clone(), option, value),
                })
            }
            (Some(Slot::Part(_)), None) => Ok(Meaning::Part),
            (Some(&Slot::Part(index)), Some(rest)) => self.part(index).find(rest),
            _ => Err((self.clone(), path)),
        }
    }
}
