//! Proves, by interval branch and prune, that a block has no roots but those known, or finds the others.

mod artefacts;
mod enclosed;
mod limits;
mod prune;

pub(super) use artefacts::has_vast;
pub(crate) use enclosed::{Enclosed, Equations, Examined, SearchedForm};
pub(crate) use limits::{is_tiny, reach, required};
pub(crate) use prune::halves;
pub(super) use prune::{MOST_ROOTS, is_near};

use super::block::Block;
use crate::functions::Interval;
use crate::system::Var;
use artefacts::{drop_artefacts, is_between};
use prune::{Leftover, Prune, Root};

/// With more unknowns than this a box has too many corners for halving to get anywhere.
const MOST_UNKNOWNS: usize = 12;

/// How much work goes into showing that there are no more roots.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Proof {
    None,
    /// For one of many runs, where the roots have been sought another way.
    Brief,
    #[default]
    Full,
}

/// Where a search could not rule out further roots.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Doubt {
    pub var: Var,
    /// All the values of `var` that are in doubt lie in here.
    pub range: Interval,
}

#[derive(Clone, Default)]
pub(super) struct Proved {
    /// Each holds all the block's unknowns.
    pub roots: Vec<Vec<f64>>,
    /// Those of them at which a residual only comes near zero.
    pub touches: Vec<Vec<f64>>,
    pub doubt: Option<Doubt>,
    /// The search was of several unknowns, and neither settled the matter nor added a root.
    pub is_futile: bool,
}

/// The roots, with any more that turn up, and what is left in doubt.
pub(super) fn complete(block: &mut Block, found: Vec<Vec<f64>>, proof: Proof) -> Proved {
    if proof == Proof::None {
        return Proved { roots: found, ..Proved::default() };
    }
    let (system, unknowns) = (block.system, &block.step.unknowns);
    let whole: Vec<Interval> = unknowns.iter().map(|&var| reach(&system[var])).collect();
    let lead = block.torn.tears[0];
    let everywhere = Doubt { var: lead, range: reach(&system[lead]) };
    if block.torn.tears.len() > MOST_UNKNOWNS {
        return Proved { roots: found, doubt: Some(everywhere), ..Proved::default() };
    }
    let known = found.len();
    let mut roots: Vec<Root> = found.into_iter().map(Root::new).collect();
    let mut open = search(block, &whole, &mut roots, proof);
    if !open.is_empty() {
        // Whatever a requirement rules out would not stand beside a root that meets it.
        unknowns.iter().for_each(|var| block.values[var.index()] = f64::NAN);
        let allowed: Vec<Interval> =
            unknowns.iter().zip(&whole).map(|(&var, &own)| own.meet(required(system, var, block.values))).collect();
        let is_allowed = |root: &Root| allowed.iter().zip(&root.values).all(|(range, &value)| range.holds(value));
        // Those that are ruled out must not use up the room for roots.
        let mut ruled_out: Vec<Root> = roots.extract_if(.., |root| !is_allowed(root)).collect();
        let narrower = (allowed != whole).then(|| search(block, &allowed, &mut roots, proof));
        roots.append(&mut ruled_out);
        open = narrower.filter(|_| roots.iter().any(is_allowed)).unwrap_or(open);
    }
    let real: Vec<Vec<f64>> = roots.iter().filter(|root| root.is_enclosed).map(|root| root.values.clone()).collect();
    roots.retain(|root| root.is_enclosed || !is_between(block, &root.values, &real));
    drop_artefacts(block, &mut roots, &whole, open.is_empty());
    let doubt = doubt(unknowns, &open, &roots, unknowns.iter().position(|&var| var == lead).unwrap_or(0));
    let touches = roots.iter().filter(|root| !root.is_enclosed).map(|root| root.values.clone()).collect();
    let is_futile = doubt.is_some() && roots.len() == known && block.torn.tears.len() > 1;
    Proved { roots: roots.into_iter().map(|root| root.values).collect(), touches, doubt, is_futile }
}

/// Those of the ascending points of one tear that lie beside a stretch where intervals allow a root. If they allow
/// none, two are kept, which show whether the formulas have values at all.
pub(super) fn worth_sampling(block: &Block, points: &[f64]) -> Vec<f64> {
    let bounds: Vec<Interval> = block.step.unknowns.iter().map(|&var| reach(&block.system[var])).collect();
    let mut enclosed = enclose(block, SearchedForm::Torn(block.torn, block.combination), &bounds);
    let (mut waiting, mut kept) = (vec![points], Vec::new());
    while let Some(run @ &[first, .., last]) = waiting.pop() {
        if !enclosed.residuals(&[Interval::new(first, last)])[0].holds(0.0) {
            continue;
        } else if run.len() == 2 {
            kept.extend(run);
        } else {
            waiting.extend([&run[run.len() / 2..], &run[..=run.len() / 2]]);
        }
    }
    kept.dedup();
    if kept.is_empty() { points.iter().copied().skip(points.len() / 2).take(2).collect() } else { kept }
}

fn enclose(block: &Block, form: SearchedForm, bounds: &[Interval]) -> Enclosed {
    Equations::new(block.system, block.step, form, block.values, &[]).within(bounds)
}

/// Searches the tears, and then whatever that leaves with every unknown free: a rearranged formula may divide by zero
/// at a true root. Gives the boxes that are still open, over all the unknowns.
fn search(block: &mut Block, bounds: &[Interval], roots: &mut Vec<Root>, proof: Proof) -> Vec<Vec<Interval>> {
    let (system, step, torn) = (block.system, block.step, block.torn);
    // A step over a range does more than its count of operations shows.
    let share = if block.is_dear() { 2 } else { 1 } * if proof == Proof::Brief { 32 } else { 1 };
    let (mut open, mut work) = (Vec::new(), 0);
    for combination in 0..torn.combinations() {
        block.combination = combination;
        let all = Equations::new(system, step, SearchedForm::Torn(torn, combination), block.values, &[]);
        let searched = all.narrowed_to(1);
        work = prune::WORK[usize::from(searched.places.len() > 1)] / share;
        let mut enclosed = searched.within(bounds);
        let mut check = |point: &[f64]| {
            let root = block.solution(&searched.unknowns_at(point, &all.places));
            root.filter(|_| searched.places == all.places || block.holds_closely())
        };
        open.extend(Prune::new(&mut enclosed, roots, &mut check, work).run(vec![bounds.to_vec()]));
    }
    let is_hopeless = |left: &Leftover| left.is_noise;
    if open.is_empty() || torn.inner.is_empty() || step.unknowns.len() > MOST_UNKNOWNS || open.iter().all(is_hopeless) {
        return open.into_iter().map(|left| left.unknowns).collect();
    }
    let hull =
        open.iter().map(|left| left.unknowns.clone()).reduce(|a, b| a.iter().zip(b).map(|(a, b)| a.hull(b)).collect());
    let starts =
        if open.len() <= 16 { open.iter().map(|left| left.unknowns.clone()).collect() } else { Vec::from_iter(hull) };
    let mut enclosed = enclose(block, SearchedForm::Whole, bounds);
    let mut check = |point: &[f64]| {
        step.unknowns.iter().zip(point).for_each(|(var, value)| block.values[var.index()] = *value);
        let within = step.unknowns.iter().zip(point).all(|(&var, &value)| system[var].bounds.holds(value));
        (within && block.holds_closely()).then(|| point.to_vec())
    };
    let left = Prune::new(&mut enclosed, roots, &mut check, work).run(starts);
    if left.is_empty() { left } else { open }.into_iter().map(|left| left.unknowns).collect()
}

/// By an unknown for which the doubt lies clear of the roots, if there is one, since a bound on that would settle it.
fn doubt(unknowns: &[Var], open: &[Vec<Interval>], roots: &[Root], lead: usize) -> Option<Doubt> {
    let range = |place: usize| open.iter().map(|ranges| ranges[place]).reduce(Interval::hull);
    let is_clear =
        |&place: &usize| range(place).is_some_and(|range| roots.iter().all(|root| !range.holds(root.values[place])));
    let place = std::iter::once(lead).chain(0..unknowns.len()).find(is_clear).unwrap_or(lead);
    Some(Doubt { var: unknowns[place], range: range(place)? })
}
