//! Some answers as functions of one given, with all the others held.

use super::slope::{Around, Reading, Slope};
use crate::functions::Interval;
use crate::lower::lower_within;
use crate::program::{Accuracy, Compiler, Machine, Wire};
use crate::solve::{Settings, Solution, solve};
use crate::system::{Quantity, System, Var};
use crate::units::Kind;

/// Exact slopes are compared at these shares of the given from its value: beyond the allowance that comparisons make.
const BESIDE: [f64; 2] = [1e-7, 1e-5];
/// Differences are taken over these shares, which balance the noise of a simulation against its curvature.
const ACROSS: [f64; 2] = [1e-3, 4e-3];
/// The program takes the way that a single run took if their values agree this well, even through a simulation.
const AGREES: f64 = 1e-6;
/// The share of a value that the search for an extreme, or an integral, may be out by.
const SEARCHED: f64 = 1e-10;

pub(super) struct Response<'a> {
    system: &'a System,
    solution: &'a Solution,
    settings: &'a Settings,
    given: Var,
    equation: usize,
    wanted: &'a [Var],
    /// Gives the wanted values, their exact slopes where they have any, and the number of solutions.
    machine: Machine,
    accuracies: Vec<Accuracy>,
    /// The program has the solution that is shown. Otherwise the values come from single runs.
    is_trusted: bool,
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= AGREES * b.abs()
}

fn scale(given: &Quantity, value: f64) -> f64 {
    if value == 0.0 { given.typical() } else { value.abs() }
}

impl<'a> Response<'a> {
    pub(super) fn new(
        system: &'a System,
        (solution, settings): (&'a Solution, &'a Settings),
        (given, equation): (Var, usize),
        wanted: &'a [Var],
    ) -> Self {
        let mut compiler = Compiler::new(&solution.values);
        let input = compiler.builder.input();
        let (value, (low, high)) = (solution.values[given.index()], system[given].bounds.limits());
        let reach = if system[given].is(Kind::Count) { 1.0 } else { 2.0 * ACROSS[1] * scale(&system[given], value) };
        let range = |_| Interval::new(low.max(value - reach), high.min(value + reach));
        let lowered = lower_within(system, &solution.plan, &mut compiler, &[(given, input)], &range, wanted);
        let builder = &mut compiler.builder;
        let accuracies: Vec<Accuracy> =
            lowered.values.iter().map(|&value| builder.program(&[input], &[value]).accuracy()).collect();
        let exact = |(&value, accuracy): (&Wire, &Accuracy)| match accuracy {
            Accuracy::Enclosed => value,
            Accuracy::Estimated(_) => Wire::ZERO,
        };
        let slopes = builder.slopes(input, &lowered.values.iter().zip(&accuracies).map(exact).collect::<Vec<_>>());
        let outputs = [lowered.values, slopes, vec![lowered.solutions]].concat();
        let machine = Machine::new(builder.program(&[input], &outputs), 4);
        Self { system, solution, settings, given, equation, wanted, machine, accuracies, is_trusted: true }
    }

    /// By wanted quantity: its slope, and whether that is exact.
    pub(super) fn slopes(mut self) -> Vec<(Slope, bool)> {
        let (system, solution, wanted) = (self.system, self.solution, self.wanted);
        let value = solution.values[self.given.index()];
        let [mut here] = self.at([value]);
        if !here.iter().zip(wanted).all(|(reading, var)| agree(reading.value, solution.values[var.index()])) {
            self.is_trusted = false;
            [here] = self.at([value]);
        }
        if system[self.given].is(Kind::Count) {
            return self.steps(value, &here);
        }
        let scale = scale(&system[self.given], value);
        let (mut beside, mut across) = (None, None);
        let slope = |place: usize| {
            let (accuracy, typical) = (self.accuracies[place], system[wanted[place]].typical());
            let mut around = |known: &mut Option<[Vec<Reading>; 4]>, [near, far]: [f64; 2]| {
                let all =
                    known.get_or_insert_with(|| self.at([-near, -far, near, far].map(|share| value + share * scale)));
                let sides = [[0, 1], [2, 3]].map(|side| side.map(|reading| all[reading][place]));
                Around { here: here[place], sides, scale }
            };
            let (exact, error) = match accuracy {
                Accuracy::Enclosed => (around(&mut beside, BESIDE).exact_slope(), SEARCHED),
                Accuracy::Estimated(error) => (None, error),
            };
            exact
                .map_or_else(|| (around(&mut across, ACROSS).estimated_slope(error, typical), false), |own| (own, true))
        };
        (0..wanted.len()).map(slope).collect()
    }

    /// For a count: the change for one more, or else for one fewer.
    fn steps(&mut self, value: f64, here: &[Reading]) -> Vec<(Slope, bool)> {
        let [more, fewer] = self.at([value + 1.0, value - 1.0]);
        let neighbours = [(1.0, more), (-1.0, fewer)];
        let step = |(place, here): (usize, &Reading)| {
            let changes = neighbours.iter().map(|(by, readings)| (*by, readings[place].value - here.value));
            let mut steps = changes.filter(|step| step.1.is_finite()).map(|(by, change)| Slope::Step { by, change });
            (steps.next().unwrap_or(Slope::Isolated), self.accuracies[place] == Accuracy::Enclosed)
        };
        here.iter().enumerate().map(step).collect()
    }

    /// By point, and then by wanted quantity.
    fn at<const N: usize>(&mut self, points: [f64; N]) -> [Vec<Reading>; N] {
        let (bounds, nominal) = (self.system[self.given].bounds, self.solution.values[self.given.index()]);
        self.machine.use_lanes(N);
        self.machine.copy_in(0, &points.map(|at| if bounds.holds(at) { at } else { nominal }));
        self.machine.run();
        std::array::from_fn(|lane| self.readings(points[lane], lane))
    }

    fn readings(&self, at: f64, lane: usize) -> Vec<Reading> {
        let (count, output) = (self.wanted.len(), |place: usize| self.machine.output(place)[lane]);
        if count == 0 || !self.system[self.given].bounds.holds(at) {
            return vec![Reading { at, value: f64::NAN, slope: f64::NAN }; count];
        }
        // Where the program has no solution, a single run tells which of the answers still have values.
        let single = (!self.is_trusted || output(2 * count) != 1.0)
            .then(|| solve(self.system, &self.solution.plan, &[&[(self.equation, at)], self.settings].concat()));
        let reading = |(place, var): (usize, &Var)| {
            let value = single.as_ref().map_or(output(place), |single| single.values[var.index()]);
            Reading { at, value, slope: if agree(output(place), value) { output(count + place) } else { f64::NAN } }
        };
        self.wanted.iter().enumerate().map(reading).collect()
    }
}
