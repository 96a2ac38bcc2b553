//! The search at one point.

use super::accept::{Judged, Root, Sides, Sign, Trial};
use super::block::Block;
use super::enclosed::{centre, is_tiny};
use super::form::{Form, Forms, Input};
use super::multistart::Multistart;
use super::outcome::{Coverage, Family, Roots};
use super::prune::{Bracket, Cover, Region, is_in, joined, plainest};
use super::sample::{Sampler, close_in};
use super::tolerances::{APART, BESIDE, BLURRED, MOST_UNKNOWNS, PROOF_WORK, SLIGHT, STAGE_WORK, TINY, WIDE};
use crate::functions::Interval;
use crate::program::{Allowance, root_between};

/// Of the stretches that a proof leaves, so many nearest zero have their ends sampled.
const STRETCHES: usize = 24;
/// However expensive a residual is, so many boxes are examined: they save more samples than they cost.
const FEWEST_STEPS: usize = 48;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Effort {
    #[default]
    Full,
    /// For a run that asks only whether there is a solution.
    Brief,
}

/// The block's roots for these values of its inputs. `allowed` is what the requirements leave of each unknown: if the
/// whole search stays in doubt, a root in there and a proof for that part will do, since no other would stand beside it.
pub(crate) fn find(block: &Block, inputs: &[f64], allowed: &dyn Fn() -> Vec<Interval>, effort: Effort) -> Roots {
    let forms = Forms::new(block, &inputs.iter().copied().map(Input::Fixed).collect::<Vec<_>>(), 1);
    let peers = |places: &[usize]| places.iter().map(|&place| inputs[place]).filter(|peer| peer.is_normal()).collect();
    let peers = block.unknowns.iter().map(|unknown| peers(&unknown.peers)).collect();
    let (roots, open, family) = Default::default();
    let mut search = Search { block, forms: &forms, effort, peers, ranges: block.reach(), roots, open, family };
    search.run();
    let allowed = if search.open.is_empty() { search.ranges.clone() } else { allowed() };
    let window: Region = search.ranges.iter().zip(allowed).map(|(own, allowed)| own.meet(allowed)).collect();
    let is_allowed = |root: &Root| is_in(&window, &root.values);
    let is_enough = forms.written.values.is_estimated() && search.roots.iter().any(is_allowed);
    let is_outside = |open: &Region| open.iter().zip(&window).any(|(own, allowed)| !own.is_within(*allowed));
    let is_narrower = search.open.iter().any(is_outside) && window.iter().all(|range| !range.is_empty());
    if is_narrower && !is_enough {
        let whole = (std::mem::take(&mut search.open), search.family.take());
        search.ranges = window.clone();
        search.run();
        if !search.roots.iter().any(is_allowed) {
            (search.open, search.family) = (whole.0, whole.1.or(search.family));
        }
    }
    let Search { roots, open, family, .. } = search;
    let points: Vec<Vec<f64>> = roots.iter().map(|root| root.values.clone()).collect();
    let vars: Vec<_> = block.unknowns.iter().map(|unknown| unknown.var).collect();
    let lead = vars.iter().position(|&var| var == block.torn.tears[0]).unwrap_or(0);
    let formulas = block.torn.inner.iter().filter(|formula| formula.is_first_turn).map(|_| block.reach());
    let coverage = Coverage::but_for(&open.into_iter().chain(formulas).collect::<Vec<_>>(), &vars, lead, &points);
    let is_contradiction = family.as_ref().is_some_and(Family::is_contradiction);
    let touches = roots.into_iter().filter(|root| root.is_touch).map(|root| root.values).collect();
    Roots { family: family.filter(|_| points.is_empty() || !is_contradiction), points, touches, coverage }
}

struct Search<'a> {
    block: &'a Block,
    forms: &'a Forms,
    effort: Effort,
    /// By unknown: the values near which it is likely to lie, and the range that is searched.
    peers: Vec<Vec<f64>>,
    ranges: Vec<Interval>,
    roots: Vec<Root>,
    /// The boxes of all the unknowns that may hold further roots.
    open: Vec<Region>,
    family: Option<Family>,
}

impl<'a> Search<'a> {
    fn trial(&self, form: &'a Form) -> Trial<'a> {
        Trial::new(self.block, self.forms, form, &self.ranges)
    }

    fn run(&mut self) {
        let mut trials: Vec<Trial> = self.forms.reduced.iter().map(|form| self.trial(form)).collect();
        for trial in &mut trials {
            let whole = vec![trial.form.places.iter().map(|&place| self.ranges[place]).collect()];
            let left = if trial.form.size() == 1 { self.along_one(trial) } else { self.in_several(trial, whole, true) };
            self.leave(trial, left);
        }
        // Relations that contradict each other everywhere are told as that.
        let may_conflict = self.block.unknowns.len() > 1 && !self.block.torn.has_flats;
        for trial in trials.iter_mut().filter(|trial| trial.form.size() == 1 && !trial.enclosed.has_routines) {
            if self.roots.is_empty() && self.family.is_none() && !trial.form.is_factor {
                let (grid, mut sampler) = (self.grid(trial, self.ranges[trial.form.places[0]]), Sampler::new(trial));
                sampler.add(grid);
                self.family = may_conflict.then(|| sampler.contradiction()).flatten();
                let places = if self.family.is_none() { sampler.candidates(&[]) } else { Ok(Vec::new()) };
                places.into_iter().flatten().for_each(|x| _ = self.try_at(trial, &[x]));
            }
        }
    }

    fn cover(&self, trial: &mut Trial, boxes: Vec<Region>) -> Cover {
        // A step over a range does more than its count of operations shows.
        let share = if trial.enclosed.has_routines { 2 } else { 1 } * if self.effort == Effort::Brief { 32 } else { 1 };
        let is_provable = !trial.is_estimated && trial.form.size() <= MOST_UNKNOWNS;
        let steps = PROOF_WORK[usize::from(trial.form.size() > 1)] / trial.enclosed.cost;
        let steps = (steps / share).max(if self.effort == Effort::Full { FEWEST_STEPS } else { 0 });
        Cover::unproved(boxes).refined(&mut trial.enclosed, if is_provable { steps } else { 0 })
    }

    fn grid(&self, trial: &Trial, range: Interval) -> Vec<f64> {
        let (unknown, peers) = (&self.block.unknowns[trial.form.places[0]], &self.peers[trial.form.places[0]]);
        if trial.is_estimated { unknown.sparse_grid(range, peers, false) } else { unknown.grid(range, peers) }
    }

    /// Says whether the form has a root at a point, and keeps it if the block has too.
    fn try_at(&mut self, trial: &mut Trial, point: &[f64]) -> bool {
        match trial.judge(point) {
            Judged::Root(root) => self.keep(root),
            Judged::Excluded => {}
            Judged::Unconfirmed => return false,
        }
        true
    }

    fn keep(&mut self, root: Root) {
        let is_same = |known: &&mut Root| {
            let (share, pairs) = (APART.max(root.blur), known.values.iter().zip(&root.values));
            pairs.zip(&self.block.unknowns).all(|((a, b), unknown)| {
                let size = a.abs().max(b.abs());
                (a - b).abs() <= share * size
                    || ((a * b == 0.0 || root.blur > APART) && size <= share * unknown.typical)
            })
        };
        match self.roots.iter_mut().find(is_same) {
            Some(known) if known.is_touch && !root.is_touch => *known = root,
            Some(_) => {}
            None => self.roots.push(root),
        }
    }

    fn along_one(&mut self, trial: &mut Trial) -> Cover {
        let (unknown, range) = (&self.block.unknowns[trial.form.places[0]], self.ranges[trial.form.places[0]]);
        let grid = self.grid(trial, range);
        let identity = Sampler::new(trial).identity(grid.clone());
        if let Some(point) =
            identity.and_then(|x| trial.admitted(&[x], TINY)).filter(|point| is_in(&self.ranges, point))
        {
            let is_one_branch = self.forms.reduced.len() > 1 && trial.form.is_factor;
            let family =
                if is_one_branch { Family::Free(unknown.var) } else { Family::Dependent { mismatch: 0.0, point } };
            self.family = Some(family);
            return Cover { is_hopeless: true, ..Cover::unproved(vec![vec![range]]) };
        }
        let mut cover = self.cover(trial, vec![vec![range]]);
        cover.brackets.sort_by(|a, b| a.range.least().total_cmp(&b.range.least()));
        let (mut found, allowance) = (Vec::new(), Allowance::of(STAGE_WORK));
        for &bracket in &cover.brackets {
            match if allowance.is_spent() { Err(()) } else { self.solve_in(trial, bracket) } {
                Ok(root) => found.extend(root),
                Err(()) => cover.open.push(vec![bracket.range]),
            }
        }
        let mut stretches = joined(cover.unsettled(), APART);
        stretches.sort_by(|a, b| unknown.remoteness(a.least()).total_cmp(&unknown.remoteness(b.least())));
        let hull = stretches.drain(STRETCHES.min(stretches.len())..).reduce(Interval::hull);
        let mut points: Vec<f64> = hull.iter().flat_map(|&hull| self.grid(trial, hull)).collect();
        for &stretch in &stretches {
            let is_short = stretch.width() <= SLIGHT * stretch.most().max(SLIGHT * unknown.typical);
            points.extend(if is_short { vec![stretch.low, stretch.high] } else { self.grid(trial, stretch) });
            let size = if stretch.holds(0.0) { stretch.most().max(APART * unknown.typical) } else { stretch.least() };
            let beside = [BLURRED, BESIDE].map(|share| [stretch.low - share * size, stretch.high + share * size]);
            let extra = beside.into_iter().flatten().chain([stretch.middle(), plainest(stretch)]);
            points.extend(extra.filter(|&x| !trial.is_estimated && range.holds(x) && x.abs() * TINY < unknown.typical));
        }
        let wider = trial.is_estimated.then(|| unknown.sparse_grid(range, &[], true));
        let (mut sampler, mut places) = (Sampler::new(trial), Vec::new());
        for points in [points].into_iter().chain(wider).filter(|points| !points.is_empty()) {
            sampler.add(points);
            match sampler.candidates(&found) {
                Ok(own) if own.is_empty() => continue,
                Ok(own) => places = own,
                Err(family) => self.family = Some(family),
            }
            break;
        }
        // Of places so close that they count as one root, the first is kept.
        places.sort_by_cached_key(|&x| if trial.is_estimated { 0 } else { trial.first_at(x).residual.abs().to_bits() });
        places.retain(|&x| self.try_at(trial, &[x]));
        found.append(&mut places);
        let is_at_a_root = |range: Interval| {
            let room = |x: f64| 2.0 * APART * if x == 0.0 { unknown.typical } else { x.abs() };
            found.iter().any(|&x| range.is_within(Interval::new(x - room(x), x + room(x))))
        };
        // A formula that is zero over zero may hide other roots at the very same place.
        let may_hide = |trial: &mut Trial, region: &Region| trial.enclosed.residual(region).may_be_zero_over_zero();
        cover.open.retain(|region| !is_at_a_root(region[0]) || (self.ranges.len() > 1 && may_hide(trial, region)));
        cover
    }

    /// The form's one root in a bracket, if it has one. An error if that cannot be settled.
    fn solve_in(&mut self, trial: &mut Trial, Bracket { mut range, rises }: Bracket) -> Result<Option<f64>, ()> {
        let (typical, [before, after]) =
            (trial.enclosed.typical[0], if rises { [Sign::Below, Sign::Above] } else { [Sign::Above, Sign::Below] });
        let mut tried = |trial: &mut Trial, x: f64| if self.try_at(trial, &[x]) { Ok(Some(x)) } else { Err(()) };
        let nearest = if range.holds(0.0) { 0.0 } else { range.least().copysign(range.low) };
        if nearest.abs() <= TINY * typical && [nearest, 0.0].iter().all(|&x| trial.sign(x) == Sign::Unclear) {
            return tried(trial, 0.0);
        }
        while range.most() > WIDE * range.least() && !is_tiny(range, typical) {
            let x = if range.low < 0.0 && range.high > 0.0 { 0.0 } else { centre(range, typical) };
            match trial.sign(x) {
                sign if sign == before => range.low = x,
                sign if sign == after => range.high = x,
                _ => return tried(trial, x),
            }
        }
        if trial.sign(range.low) == after || trial.sign(range.high) == before {
            return Ok(None);
        }
        let [low, high] = [range.low, range.high].map(|x| (x, trial.first_at(x).residual));
        let x = match low.1 * high.1 < 0.0 {
            true => close_in(trial, low, high),
            false => [low, high][usize::from(high.1.abs() < low.1.abs())].0,
        };
        tried(trial, x).or_else(|()| {
            // Intervals keep the digits of a small difference such as `1 - exp(-x)`, which numbers lose.
            let [low, high] = [range.low, range.high].map(|x| (x, trial.enclosed.at(x).middle()));
            let x = root_between(&mut |x| trial.enclosed.at(x).middle(), low, high);
            tried(trial, x)
        })
    }

    /// Newton's method is tried on what stays open only if it `may_start`.
    fn in_several(&mut self, trial: &mut Trial, boxes: Vec<Region>, may_start: bool) -> Cover {
        let is_singular = !std::ptr::eq(trial.form, &self.forms.written)
            && !trial.is_estimated
            && !trial.form.is_factor
            && Multistart::new(trial, &self.ranges, &self.peers).is_singular_everywhere();
        let mut cover = Cover { is_hopeless: true, ..Cover::unproved(boxes.clone()) };
        if is_singular && self.start_anywhere(trial) {
            return cover;
        }
        cover = self.cover(trial, boxes);
        let typical = trial.enclosed.typical.clone();
        let point = |region: &Region| -> Vec<f64> {
            let is_zero =
                |own: Interval, size: f64| own.holds(0.0) || own.width() > APART * own.most().max(TINY * TINY * size);
            region
                .iter()
                .zip(&typical)
                .map(|(&own, &size)| if is_zero(own, size) { 0.0 } else { own.middle() })
                .collect()
        };
        for region in std::mem::take(&mut cover.isolating) {
            cover.open.extend((!self.try_at(trial, &point(&region))).then_some(region));
        }
        let may_hide = |trial: &mut Trial, region: &Region| trial.enclosed.residual(region).may_be_zero_over_zero();
        if !cover.open.is_empty() && !is_singular && may_start {
            self.start_anywhere(trial);
        }
        let is_at = |region: &Region, root: &Root, places: &[usize]| {
            region.iter().zip(places).zip(&typical).all(|((range, &place), typical)| {
                let x = root.values[place];
                let room = 2.0 * APART * if x == 0.0 { *typical } else { x.abs() };
                range.is_within(Interval::new(x - room, x + room))
            })
        };
        cover.open.retain(|region| {
            !self.roots.iter().any(|root| is_at(region, root, &trial.form.places)) || may_hide(trial, region)
        });
        cover
    }

    /// Says whether that found a family of roots.
    fn start_anywhere(&mut self, trial: &mut Trial) -> bool {
        let (roots, family) = Multistart::new(trial, &self.ranges, &self.peers).roots();
        for root in roots {
            let root = sharpened(trial, root);
            self.keep(root);
        }
        let is_found = family.is_some();
        self.family = family.or(self.family.take());
        is_found
    }

    /// What a form leaves open is searched once more in the relations as written, where no formula divides by zero.
    fn leave(&mut self, trial: &mut Trial, cover: Cover) {
        let within = |(range, own): (Interval, &Interval)| {
            Some(range.meet(*own)).filter(|range| !range.is_empty()).map(|range| Interval::new(range.low, range.high))
        };
        let unknowns = |region: &Region| match trial.enclosed.has_routines {
            true => Some(region.iter().zip(&trial.form.places).fold(self.ranges.clone(), |mut all, (&own, &place)| {
                all[place] = own;
                all
            })),
            false => trial.enclosed.unknowns(region).into_iter().zip(&self.ranges).map(within).collect(),
        };
        let mut open: Vec<Region> = cover.open.iter().filter_map(unknowns).collect();
        let size = self.ranges.len();
        let is_worth_it = self.effort == Effort::Full && !cover.is_hopeless && !trial.enclosed.has_routines;
        if is_worth_it && !open.is_empty() && (trial.form.size() + 1..=MOST_UNKNOWNS).contains(&size) {
            let hull = |a: Region, b: Region| a.iter().zip(b).map(|(a, b)| a.hull(b)).collect();
            let boxes = if open.len() <= 16 { open.clone() } else { Vec::from_iter(open.iter().cloned().reduce(hull)) };
            let is_singular = cover.open.iter().all(|region| trial.enclosed.residual(region).may_be_zero_over_zero());
            let mut written = self.trial(&self.forms.written);
            // The larger budget of several unknowns is spent only where it is likely to tell.
            written.enclosed.cost *= if trial.form.size() == 1 && !is_singular { 12 } else { 1 };
            if self.in_several(&mut written, boxes, is_singular).open.is_empty() {
                open.clear();
            }
        }
        self.open.append(&mut open);
    }
}

/// Where relations only touch, Newton's method ends a little off. The root then loses the digits that cannot be placed.
fn sharpened(trial: &mut Trial, root: Root) -> Root {
    let point: Vec<f64> = trial.form.places.iter().map(|&place| root.values[place]).collect();
    let size = point.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
    let plain = |x: &f64| if x.abs() <= APART * size { 0.0 } else { crate::units::rounded(*x, 5) };
    let plain: Vec<f64> = point.iter().map(plain).collect();
    let mut worst = |point: &[f64]| trial.at(point).map(Sides::share).sum::<f64>();
    let is_as_good = worst(&plain) <= worst(&point);
    let values = is_as_good.then(|| trial.admitted(&plain, TINY)).flatten().unwrap_or(root.values);
    Root { values, blur: BLURRED, ..root }
}
