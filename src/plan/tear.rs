//! Reduces a coupled block to a search over as few unknowns as possible; nearly always one.

use rustc_hash::FxHashMap;

use super::isolate::{Formula, isolate, isolate_in};
use crate::limits;
use crate::system::{Expr, System, Var};

/// In a large block, only so many unknowns are tried as the next tear.
const TRIED: usize = 32;
const MOST_COMBINATIONS: usize = 16;

/// Given the tears, the inner formulas yield the other unknowns in order, and the residual equations must then hold.
#[derive(Debug)]
pub(crate) struct Torn {
    pub tears: Vec<Var>,
    pub inner: Vec<Formula>,
    pub residuals: Vec<usize>,
    /// It holds a function such as `ceil` or `max`, which can be level over a stretch.
    pub has_flats: bool,
}

/// Whether a formula may solve for an angle in its first turn only.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turns {
    First,
    All,
}

struct Tearing<'a> {
    system: &'a System,
    equations: &'a [usize],
    unknowns: &'a [Var],
    turns: Turns,
    /// By position in the two lists above: each equation's unknowns, and each unknown's equations.
    unknowns_of: Vec<Vec<usize>>,
    equations_of: Vec<Vec<usize>>,
    formulas: Vec<Formula>,
    isolated: FxHashMap<(usize, usize), Option<usize>>,
}

/// How far some tears get.
#[derive(Clone)]
struct Reached {
    tears: Vec<usize>,
    known: Vec<bool>,
    used: Vec<bool>,
    /// Indices into the block's formulas.
    order: Vec<usize>,
    combinations: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Effort {
    Plain,
    /// Two equations in the same two unknowns are also solved, by substitution.
    Pairs,
    /// As `Plain`, but with no branches, which Newton's method cannot follow.
    Unbranched,
}

impl Torn {
    pub(crate) fn new(system: &System, equations: &[usize], unknowns: &[Var], turns: Turns) -> Self {
        let position: FxHashMap<Var, usize> = unknowns.iter().enumerate().map(|(index, &var)| (var, index)).collect();
        let unknowns_in = |equation: usize| {
            let mut found: Vec<usize> =
                system.equations[equation].vars().iter().filter_map(|var| position.get(var).copied()).collect();
            found.sort_unstable();
            found
        };
        let mut equations = equations.to_vec();
        equations.sort_by_cached_key(|&equation| (unknowns_in(equation), system.equations[equation].is_input()));
        let unknowns_of: Vec<Vec<usize>> = equations.iter().map(|&equation| unknowns_in(equation)).collect();
        let mut equations_of = vec![Vec::new(); unknowns.len()];
        unknowns_of
            .iter()
            .enumerate()
            .for_each(|(equation, all)| all.iter().for_each(|&unknown| equations_of[unknown].push(equation)));
        let mut tearing = Tearing {
            system,
            equations: &equations,
            unknowns,
            turns,
            unknowns_of,
            equations_of,
            formulas: Vec::new(),
            isolated: FxHashMap::default(),
        };
        let mut singles =
            [Effort::Plain, Effort::Pairs].into_iter().map(|effort| tearing.best_next(&tearing.start(), effort));
        let single = singles.find(|reached| reached.order.len() + 1 == unknowns.len());
        let reached = single.unwrap_or_else(|| tearing.tear_repeatedly());
        tearing.torn(&reached, &position)
    }

    /// Whether tearing gave up before every unknown was reached.
    pub(crate) fn is_too_large(&self) -> bool {
        self.tears.len() > limits::SEARCHED_UNKNOWNS
    }

    /// How many ways there are to take the inner formulas' branches.
    pub(crate) fn combinations(&self) -> usize {
        self.inner.iter().map(|formula| formula.branches.len()).product()
    }
}

fn can_be_level(expr: &Expr) -> bool {
    match expr {
        Expr::Call(function, _) => function.properties().join.is_some(),
        Expr::Native(_) | Expr::If(_) | Expr::Over(_) | Expr::Lookup(..) => true,
        Expr::Number(_) | Expr::Literal(..) | Expr::Var(_) | Expr::Local(_) => false,
        Expr::Negate(_) | Expr::Binary(..) | Expr::Applied(_) | Expr::Deferred(_) => false,
    }
}

impl Tearing<'_> {
    fn start(&self) -> Reached {
        let size = self.unknowns.len();
        Reached {
            tears: Vec::new(),
            known: vec![false; size],
            used: vec![false; size],
            order: Vec::new(),
            combinations: 1,
        }
    }

    fn tear_repeatedly(&mut self) -> Reached {
        let mut reached = self.start();
        while reached.order.len() + reached.tears.len() < self.unknowns.len()
            && reached.tears.len() <= limits::SEARCHED_UNKNOWNS
        {
            reached = self.best_next(&reached, Effort::Unbranched);
        }
        reached
    }

    fn torn(&self, reached: &Reached, position: &FxHashMap<Var, usize>) -> Torn {
        let unused = self.equations.iter().zip(&reached.used).filter(|(_, used)| !**used);
        let moves = |expr: &Expr| {
            // Inside a function or an integral, what a parameter stands for may move too.
            expr.any(&|part| {
                matches!(part, Expr::Local(_)) || part.as_var().is_some_and(|var| position.contains_key(&var))
            })
        };
        let mut sides =
            self.equations.iter().map(|&index| &self.system.equations[index]).flat_map(|own| [&own.left, &own.right]);
        Torn {
            tears: reached.tears.iter().map(|&tear| self.unknowns[tear]).collect(),
            inner: reached.order.iter().map(|&formula| self.formulas[formula].clone()).collect(),
            residuals: unused.map(|(&equation, _)| equation).collect(),
            has_flats: sides.any(|side| side.any(&|inner| can_be_level(inner) && moves(inner))),
        }
    }

    /// Adds the tear that gets furthest, with the fewest branches, undone curves and doubtful steps.
    fn best_next(&mut self, so_far: &Reached, effort: Effort) -> Reached {
        let mut candidates: Vec<usize> = (0..self.unknowns.len()).filter(|&unknown| !so_far.known[unknown]).collect();
        candidates.sort_by_key(|&unknown| std::cmp::Reverse(self.equations_of[unknown].len()));
        let tried = if self.unknowns.len() > 2000 { 4 } else { TRIED };
        let tried: Vec<Reached> =
            candidates.into_iter().take(tried).map(|tear| self.advance(so_far.clone(), tear, effort)).collect();
        let best = tried.into_iter().min_by_key(|reached| {
            let doubtful =
                reached.order.iter().filter(|&&formula| self.formulas[formula].is_doubtful(self.system)).count();
            let curves = reached.order.iter().filter(|&&formula| self.formulas[formula].undoes_a_curve).count();
            let bounds = reached.tears.last().map(|&tear| self.system[self.unknowns[tear]].bounds);
            // Far out along an open range, rounding often leaves a search nothing to prove.
            let openness = bounds.map(|bounds| (bounds.low < 0.0, bounds.high.is_infinite()));
            (std::cmp::Reverse(reached.order.len()), reached.combinations, curves, doubtful, openness)
        });
        best.unwrap_or_else(|| so_far.clone())
    }

    fn open(&self, reached: &Reached, equation: usize) -> impl Iterator<Item = usize> {
        self.unknowns_of[equation]
            .iter()
            .copied()
            .filter(move |&unknown| !reached.known[unknown] && !reached.used[equation])
    }

    fn advance(&mut self, mut reached: Reached, tear: usize, effort: Effort) -> Reached {
        reached.tears.push(tear);
        reached.known[tear] = true;
        let mut ready = self.equations_of[tear].clone();
        // Doubtful formulas, branching ones and pairs wait until nothing simpler is left.
        let (mut doubtful, mut branching, mut paired) = (Vec::new(), Vec::new(), Vec::new());
        loop {
            let queues = [&mut ready, &mut doubtful, &mut branching, &mut paired];
            let next = queues.into_iter().enumerate().find_map(|(stage, queue)| Some((stage, queue.pop()?)));
            let Some((stage, equation)) = next else { return reached };
            let found = match self.open(&reached, equation).take(3).collect::<Vec<_>>()[..] {
                [unknown] => self.formula(equation, unknown).map(|formula| (equation, unknown, formula)),
                [first, second] if stage == 3 => self.eliminate(&reached, equation, [first, second]),
                [_, _] if effort == Effort::Pairs => {
                    paired.push(equation);
                    None
                }
                _ => None,
            };
            let Some((equation, unknown, formula)) = found else { continue };
            let branches = self.formulas[formula].branches.len();
            if branches > 1 && stage < 2 {
                branching.push(equation);
            } else if stage == 0 && self.formulas[formula].is_doubtful(self.system) {
                doubtful.push(equation);
            } else if branches == 1
                || (effort != Effort::Unbranched && reached.combinations * branches <= MOST_COMBINATIONS)
            {
                (reached.used[equation], reached.known[unknown]) = (true, true);
                reached.combinations *= branches;
                reached.order.push(formula);
                ready.extend(&self.equations_of[unknown]);
            }
        }
    }

    fn keep(&mut self, formula: Option<Formula>) -> Option<usize> {
        let loses_roots =
            |formula: &Formula| formula.may_lose_roots || (formula.is_first_turn && self.turns == Turns::All);
        let formula = formula.filter(|formula| !loses_roots(formula))?;
        self.formulas.push(formula);
        Some(self.formulas.len() - 1)
    }

    fn formula(&mut self, equation: usize, unknown: usize) -> Option<usize> {
        if let Some(&known) = self.isolated.get(&(equation, unknown)) {
            return known;
        }
        let formula = self.keep(isolate(self.system, self.equations[equation], self.unknowns[unknown]));
        self.isolated.insert((equation, unknown), formula);
        formula
    }

    /// Solves `first` for one of its two unknowns, and puts that into another equation in the same two.
    fn eliminate(&mut self, reached: &Reached, first: usize, pair: [usize; 2]) -> Option<(usize, usize, usize)> {
        let second = self.equations_of[pair[0]]
            .iter()
            .copied()
            .find(|&other| other != first && self.open(reached, other).eq(pair))?;
        let orders = [(first, second), (second, first)]
            .into_iter()
            .flat_map(|both| [(both, pair[0], pair[1]), (both, pair[1], pair[0])]);
        for ((solved, into), replaced, kept) in orders {
            let Some([value]) = self.formula(solved, replaced).map(|formula| &self.formulas[formula].branches[..])
            else {
                continue;
            };
            let sides = &self.system.equations[self.equations[into]];
            let [left, right] = [&sides.left, &sides.right].map(|side| side.substitute(self.unknowns[replaced], value));
            if let Some(formula) =
                self.keep(isolate_in(self.system, self.equations[into], [&left, &right], self.unknowns[kept]))
            {
                return Some((into, kept, formula));
            }
        }
        None
    }
}
