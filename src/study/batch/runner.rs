//! One thread's share of a batch's points.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::{Batch, Compiled};
use crate::functions::Interval;
use crate::lower::{Distrust, Fact};
use crate::program::{LANES, Machine};
use crate::roots::{Flag, Roots};
use crate::solve::{Finding, Memo, Settings, Solution, solve_with};
use crate::system::{Expr, Var};

/// The registers of a very large program are kept to about this many numbers.
const CELLS: usize = 1 << 21;
const MOST_PATTERNS: usize = 100_000;
/// A pattern is first met at its edge, where a root is often too ill-conditioned for two methods to agree on.
const RETRIALS: usize = 8;
/// The program takes the way that a single run took if their values agree this well, even through a simulation.
const AGREES: f64 = 3e-7;

/// The values of one input at the points of a run.
#[derive(Clone, Copy)]
pub(crate) enum Input<'v> {
    Same(f64),
    Each(&'v [f64]),
}

/// Sums up what a run reports, given its settings. It must look only at which findings and verdicts there are.
/// It is also told whether the program has proved the point's verdicts over the tolerances.
pub(crate) type Judge<'j> = &'j dyn Fn(&Solution, &Settings, bool) -> u64;

/// What a single run made of a point with some pattern of facts.
struct PatternMeaning {
    judgement: u64,
    /// By wanted value: the program's output that gives it, unless it has none.
    outputs: Vec<Option<usize>>,
}

/// The meanings that any thread has found, by pattern.
#[derive(Default)]
pub(super) struct Meanings(Mutex<FxHashMap<u64, Arc<PatternMeaning>>>);

impl Meanings {
    fn get(&self, pattern: u64) -> Option<Arc<PatternMeaning>> {
        self.0.lock().ok()?.get(&pattern).cloned()
    }

    fn share(&self, pattern: u64, meaning: &Arc<PatternMeaning>) {
        if let Some(mut all) = self.0.lock().ok().filter(|all| all.len() < MOST_PATTERNS) {
            all.insert(pattern, meaning.clone());
        }
    }
}

enum Learnt {
    Meaning(Arc<PatternMeaning>),
    /// Each point needs a single run, until the program has agreed with it so many times in a row.
    Doubt(usize),
}

pub(crate) struct BatchRunner<'b, 'a> {
    batch: &'b Batch<'a>,
    compiled: Option<&'b Compiled>,
    machine: Option<Machine>,
    memo: Memo,
    meanings: FxHashMap<u64, Learnt>,
    patterns: Vec<u64>,
    roomier: Option<Box<Self>>,
}

/// A pattern is the sum of these for the band that each fact is in. They are far enough from related that no two sums agree.
#[inline(always)]
fn mark(fact: usize, band: usize) -> u64 {
    let mixed = ((fact as u64) << 20 | (band as u64).wrapping_add(2) & 0xF_FFFF).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = (mixed ^ mixed >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    (mixed ^ mixed >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ mixed >> 32
}

/// Works out each lane's pattern. Gives it instead, if all have the same.
struct Patterns<'p>(&'p [Fact], &'p Machine, &'p mut [u64]);

impl pulp::WithSimd for Patterns<'_> {
    type Output = Option<u64>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Option<u64> {
        let (Patterns(facts, machine, patterns), mut common, mut is_mixed) = (self, 0u64, false);
        for (index, fact) in facts.iter().enumerate() {
            let values = &machine.output(index)[..patterns.len()];
            let band = fact.band(values[0]);
            let is_uniform = machine.is_uniform(index) || {
                let low = band.checked_sub(1).and_then(|cut| fact.cuts.get(cut)).copied().unwrap_or(f64::NEG_INFINITY);
                let high = fact.cuts.get(band).copied().unwrap_or(f64::INFINITY);
                let mut strays = 0u64;
                for &value in values {
                    strays |= u64::from(if band == usize::MAX {
                        !value.is_nan()
                    } else {
                        !((low <= value) & (value < high))
                    });
                }
                strays == 0
            };
            if is_uniform {
                common = common.wrapping_add(mark(index, band));
                continue;
            } else if !std::mem::replace(&mut is_mixed, true) {
                patterns.fill(0);
            }
            let (lowest, missing) = (mark(index, 0), mark(index, usize::MAX));
            for (pattern, value) in patterns.iter_mut().zip(values) {
                *pattern = pattern.wrapping_add(if value.is_nan() { missing } else { lowest });
            }
            for (band, &cut) in fact.cuts.iter().enumerate() {
                let step = mark(index, band + 1).wrapping_sub(mark(index, band));
                for (pattern, &value) in patterns.iter_mut().zip(values) {
                    *pattern = pattern.wrapping_add(if value >= cut { step } else { 0 });
                }
            }
        }
        for pattern in patterns.iter_mut().filter(|_| is_mixed) {
            *pattern = pattern.wrapping_add(common);
        }
        (!is_mixed).then_some(common)
    }
}

impl<'b, 'a> BatchRunner<'b, 'a> {
    pub(crate) fn new(batch: &'b Batch<'a>) -> Self {
        Self::of(batch, batch.compiled.as_ref())
    }

    fn of(batch: &'b Batch<'a>, compiled: Option<&'b Compiled>) -> Self {
        let machine = compiled
            .map(|compiled| Machine::new(compiled.program.clone(), (CELLS / compiled.program.len()).clamp(1, LANES)));
        Self {
            batch,
            compiled,
            machine,
            memo: Memo::default(),
            meanings: FxHashMap::default(),
            patterns: vec![0; LANES],
            roomier: None,
        }
    }

    /// Writes each point's judgement, and its wanted values into the columns from `first` on.
    pub(crate) fn run(
        &mut self,
        inputs: &[Input],
        judge: Judge,
        columns: &mut [Vec<f64>],
        first: usize,
        judgements: &mut [u64],
    ) {
        let width = self.machine.as_ref().map_or(LANES, |machine| machine.width().min(LANES));
        // Batches of one size let the machine keep what it has worked out.
        let size =
            judgements.len().div_ceil(judgements.len().div_ceil(width).max(1)).next_multiple_of(8).clamp(1, width);
        for (number, judgements) in judgements.chunks_mut(size).enumerate() {
            let (offset, count) = (number * size, judgements.len());
            let common = self.machine.as_mut().zip(self.compiled).map(|(machine, compiled)| {
                // A last batch that is a little short keeps some lanes of the one before, rather than change the size.
                let is_padded = number > 0 && 4 * count > 3 * size && !machine.program().has_routines();
                machine.use_lanes(if is_padded { size } else { count });
                for (place, input) in inputs.iter().enumerate() {
                    match *input {
                        Input::Same(value) => machine.set(place, value),
                        Input::Each(values) => {
                            machine.load(place)[..count].copy_from_slice(&values[offset..offset + count])
                        }
                    }
                }
                machine.run();
                pulp::Arch::new().dispatch(Patterns(&compiled.facts, machine, &mut self.patterns[..count]))
            });
            let mut lane = 0;
            while lane < count {
                let (pattern, end) = match common {
                    Some(Some(pattern)) => (Some(pattern), count),
                    Some(None) => (
                        Some(self.patterns[lane]),
                        (lane..count).find(|&other| self.patterns[other] != self.patterns[lane]).unwrap_or(count),
                    ),
                    None => (None, count),
                };
                let (point, learnt) = (offset + lane, pattern.and_then(|pattern| self.meanings.get(&pattern)));
                if let (Some(Learnt::Meaning(meaning)), Some(machine)) = (learnt, &self.machine) {
                    judgements[lane..end].fill(meaning.judgement);
                    for (column, output) in columns.iter_mut().zip(&meaning.outputs) {
                        let cells = &mut column[first + offset..][lane..end];
                        match *output {
                            Some(output) => cells.copy_from_slice(&machine.output(output)[lane..end]),
                            None => cells.fill(f64::NAN),
                        }
                    }
                    lane = end;
                    continue;
                }
                if let Some(pattern) = pattern
                    && let Some(meaning) = self.compiled.and_then(|compiled| compiled.meanings.get(pattern))
                {
                    self.meanings.insert(pattern, Learnt::Meaning(meaning));
                    continue;
                }
                if let Some(roomier) = self.roomier_for(lane) {
                    let own = inputs.iter().map(|&input| match input {
                        Input::Same(_) => input,
                        Input::Each(values) => Input::Each(&values[point..offset + end]),
                    });
                    roomier.run(&own.collect::<Vec<_>>(), judge, columns, first + point, &mut judgements[lane..end]);
                    lane = end;
                    continue;
                }
                let (solution, settings) = self.solve(inputs, point, lane);
                let is_trusted =
                    self.running().is_some_and(|(machine, compiled)| compiled.is_trusted(self.batch, machine, lane));
                judgements[lane] = judge(&solution, &settings, is_trusted);
                if !pattern.is_some_and(|pattern| self.learn(pattern, &solution, lane, judgements[lane])) {
                    for (column, expr) in columns.iter_mut().zip(&self.batch.wanted) {
                        column[first + point] = expr.value(&solution.values);
                    }
                    lane += 1;
                }
            }
        }
    }

    fn running(&self) -> Option<(&Machine, &'b Compiled)> {
        self.machine.as_ref().zip(self.compiled)
    }

    fn roomier_for(&mut self, lane: usize) -> Option<&mut Self> {
        let (machine, compiled) = self.machine.as_ref().zip(self.compiled)?;
        let roomier =
            (compiled.distrust(machine, lane) == Some(Distrust::Room)).then(|| self.batch.roomier(compiled))??;
        Some(self.roomier.get_or_insert_with(|| Self::of(self.batch, Some(roomier)).into()))
    }

    fn solve(&mut self, inputs: &[Input], point: usize, lane: usize) -> (Solution, Vec<(usize, f64)>) {
        self.memo.certified.clear();
        if let Some((machine, compiled)) = self.machine.as_ref().zip(self.compiled) {
            let value = |&output: &usize| machine.output(output)[lane];
            // A step that rests on a choice has a search for each.
            let is_alone =
                |equation: usize| compiled.searches.iter().filter(|own| own.equation == equation).count() == 1;
            let has_every_root = compiled.searches.iter().all(|own| value(&own.flag) < Flag::Windowed.code());
            for search in compiled.searches.iter().filter(|search| has_every_root && is_alone(search.equation)) {
                let slots = search.slots.iter().map(|slot| slot.iter().map(value).collect());
                let roots = Roots::certified(value(&search.flag), slots).filter(|roots| !roots.points.is_empty());
                self.memo.certified.extend(roots.map(|roots| (search.equation, roots)));
            }
        }
        let value = |input: &Input| match *input {
            Input::Same(value) => value,
            Input::Each(values) => values[point],
        };
        let own = self.batch.inputs.iter().map(|input| input.0).zip(inputs.iter().map(value));
        let settings: Vec<(usize, f64)> = own.chain(self.batch.shared.iter().copied()).collect();
        (solve_with(self.batch.system, &self.batch.plan, &settings, Some(&mut self.memo)), settings)
    }

    /// Says whether the pattern now has a meaning.
    fn learn(&mut self, pattern: u64, solution: &Solution, lane: usize, judgement: u64) -> bool {
        if self.meanings.len() == MOST_PATTERNS {
            self.meanings.clear();
        }
        let learnt = match (self.outputs_of(solution, lane), self.meanings.get(&pattern)) {
            (None, _) => Learnt::Doubt(RETRIALS),
            (Some(_), Some(&Learnt::Doubt(left @ 2..))) => Learnt::Doubt(left - 1),
            (Some(outputs), _) => Learnt::Meaning(Arc::new(PatternMeaning { judgement, outputs })),
        };
        if let (Learnt::Meaning(meaning), Some(compiled)) = (&learnt, self.compiled) {
            compiled.meanings.share(pattern, meaning);
        }
        let has_meaning = matches!(learnt, Learnt::Meaning(_));
        self.meanings.insert(pattern, learnt);
        has_meaning
    }

    /// The outputs of the path that the solver took, if the program agrees with it at this point.
    fn outputs_of(&self, solution: &Solution, lane: usize) -> Option<Vec<Option<usize>>> {
        let (machine, compiled) =
            self.running().filter(|(machine, compiled)| compiled.is_trusted(self.batch, machine, lane))?;
        // A root that a requirement rules out may be the one to show when none meets them all.
        let is_windowed = |flag: usize| machine.output(flag)[lane] >= Flag::Windowed.code();
        if compiled.searches.iter().any(|own| is_windowed(own.flag))
            && solution.troubles(self.batch.system).next().is_some()
        {
            return None;
        }
        let agrees = |output: usize, value: f64| {
            let own = machine.output(output)[lane];
            value.is_nan() || own == value || (own - value).abs() <= AGREES * value.abs()
        };
        // In a conflict a given keeps the value that was stated, and all that rests on it is withheld.
        let is_contested = |var: Var| {
            let states_it = |index: usize| self.batch.system.equations[index].subject() == Some(var);
            solution.findings.iter().any(|finding| matches!(finding, Finding::Conflict(index) if states_it(*index)))
        };
        let is_taken =
            |&(var, output): &(Var, usize)| agrees(output, solution.values[var.index()]) || is_contested(var);
        let path = compiled.paths.iter().find(|path| path.choices.iter().all(is_taken));
        let is_as_planned = solution.plan.surplus == self.batch.fixed.plan.surplus
            && (!solution.is_replanned || self.batch.fixed.is_replanned);
        let path = path.filter(|_| is_as_planned && !crate::interrupt::is_raised())?;
        let output = |(expr, &output): (&Expr, &usize)| {
            let value = expr.value(&solution.values);
            agrees(output, value).then_some((!value.is_nan()).then_some(output))
        };
        self.batch.wanted.iter().zip(&path.wanted).map(output).collect()
    }
}

impl Compiled {
    fn distrust(&self, machine: &Machine, lane: usize) -> Option<Distrust> {
        self.facts.iter().enumerate().filter_map(|(index, fact)| fact.distrust(machine.output(index)[lane])).max()
    }

    fn is_trusted(&self, batch: &Batch, machine: &Machine, lane: usize) -> bool {
        let value = |fact: usize| machine.output(fact)[lane];
        let band = |fact: usize| self.facts[fact].band(value(fact));
        let straddling = || self.spreads.iter().filter(|&&[least, most]| band(least) != band(most));
        let is_solvable = |&fact: &usize| self.facts[fact].is_solvable(Interval::point(value(fact)));
        // What happens within the tolerances may rest on two facts at once, which their extremes do not show. Plain
        // checks of one solution that is always there are apart from each other.
        let are_apart = || {
            self.paths.len() == 1
                && self.spreads.iter().flatten().all(is_solvable)
                && batch.system.checks.iter().all(|check| check.claim.as_chain().is_some())
        };
        (straddling().count() < 2 || are_apart()) && self.distrust(machine, lane).is_none()
    }
}
