//! Pairs each equation with a quantity that it determines.
//!
//! An equation left without a partner is surplus. A quantity is undetermined if it, or one that it rests on, has none:
//! these are the over- and under-determined parts of the Dulmage-Mendelsohn decomposition.

use std::collections::VecDeque;

use crate::system::Var;

#[derive(Clone, Copy, PartialEq)]
enum Partner {
    None,
    Equation(usize),
    /// Supposed given, for a hint.
    Fixed,
}

#[derive(Clone)]
pub(super) struct Matching<'a> {
    /// Each equation's quantities.
    graph: &'a [Vec<Var>],
    partner: Vec<Partner>,
    /// Known to be determined. Adding equations never undoes that, so no search enters these again.
    settled: Vec<bool>,
    /// For the search under way: the quantity from which each was reached.
    reached_from: Vec<Option<Var>>,
}

impl<'a> Matching<'a> {
    /// Matches the equations in this order, and gives those that are left over.
    pub(super) fn of(graph: &'a [Vec<Var>], vars: usize, order: &[usize]) -> (Self, Vec<usize>) {
        let mut matching = Self {
            graph,
            partner: vec![Partner::None; vars],
            settled: vec![false; vars],
            reached_from: vec![None; vars],
        };
        let surplus = order.iter().copied().filter(|&equation| !matching.add(equation)).collect();
        (matching, surplus)
    }

    pub(super) fn add(&mut self, equation: usize) -> bool {
        let graph = self.graph;
        let freed = graph[equation].iter().copied().find(|var| self.partner[var.index()] == Partner::None);
        let freed = freed.or_else(|| self.free_one_of(&graph[equation]));
        freed.map(|var| self.partner[var.index()] = Partner::Equation(equation)).is_some()
    }

    /// Supposes a quantity given.
    pub(super) fn fix(&mut self, var: Var) {
        if self.is_free_to_move(var) {
            self.partner[var.index()] = Partner::Fixed;
        }
    }

    pub(super) fn is_free_to_move(&mut self, var: Var) -> bool {
        self.free_one_of(&[var]).is_some()
    }

    /// Shifts partners along the shortest path to an unmatched quantity, so that one of `starts` has none.
    fn free_one_of(&mut self, starts: &[Var]) -> Option<Var> {
        let mut visited = Vec::new();
        let mut queue: VecDeque<(Var, Var)> = starts.iter().map(|&var| (var, var)).collect();
        let mut end = None;
        while let Some((var, from)) = queue.pop_front() {
            if self.settled[var.index()] || self.reached_from[var.index()].is_some() {
                continue;
            }
            self.reached_from[var.index()] = Some(from);
            visited.push(var);
            match self.partner[var.index()] {
                Partner::Equation(equation) => queue.extend(self.graph[equation].iter().map(|&next| (next, var))),
                Partner::Fixed => {}
                Partner::None => {
                    end = Some(var);
                    break;
                }
            }
        }
        while let Some((var, from)) =
            end.and_then(|var| Some((var, self.reached_from[var.index()]?))).filter(|(var, from)| var != from)
        {
            self.partner[var.index()] = std::mem::replace(&mut self.partner[from.index()], Partner::None);
            end = Some(from);
        }
        for var in visited {
            self.reached_from[var.index()] = None;
            self.settled[var.index()] = end.is_none();
        }
        end
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (Var, usize)> {
        self.partner.iter().enumerate().filter_map(|(var, partner)| match partner {
            Partner::Equation(equation) => Some((Var(var as u32), *equation)),
            _ => None,
        })
    }

    pub(super) fn determined(&self) -> Vec<bool> {
        // Who rests on each quantity, as linked lists in two flat arrays.
        let (mut first, mut links) = (vec![usize::MAX; self.partner.len()], Vec::new());
        for (var, equation) in self.pairs() {
            for input in &self.graph[equation] {
                links.push((var.index(), std::mem::replace(&mut first[input.index()], links.len())));
            }
        }
        let mut determined: Vec<bool> = self.partner.iter().map(|partner| *partner != Partner::None).collect();
        let mut waiting: Vec<usize> = (0..determined.len()).filter(|&var| !determined[var]).collect();
        while let Some(var) = waiting.pop() {
            let mut link = first[var];
            while let Some(&(resting, next)) = links.get(link) {
                if std::mem::replace(&mut determined[resting], false) {
                    waiting.push(resting);
                }
                link = next;
            }
        }
        determined
    }
}
