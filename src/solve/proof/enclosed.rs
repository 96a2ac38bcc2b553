//! A block's equations over intervals, and what they say of one box.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::limits::is_tiny;
use crate::functions::Interval;
use crate::plan::{Step, Torn};
use crate::program::{Builder, Compiler, Machine, Program, Wire};
use crate::system::{System, Var};

/// Which of a block's unknowns are searched.
#[derive(Clone, Copy)]
pub(crate) enum SearchedForm<'a> {
    /// The tears, with the inner formulas taking this combination of branches.
    Torn(&'a Torn, usize),
    Whole,
}

/// What [`Enclosed`] is made from, which threads can share.
#[derive(Clone, Debug)]
pub(crate) struct Equations {
    /// From the searched unknowns and the moving inputs: the residuals, and then every unknown.
    pub values: Arc<Program>,
    /// From the same: each residual's slope by the first searched unknown, then by the second, and so on.
    slopes: Arc<Program>,
    /// The searched unknowns' places among the block's, and their everyday sizes.
    pub places: Vec<usize>,
    pub typical: Vec<f64>,
    /// The residuals' places among the block's.
    pub residuals: Vec<usize>,
    /// Some unknown follows from a formula that was rearranged.
    pub is_rearranged: bool,
}

pub(crate) struct Enclosed {
    equations: Equations,
    values: Machine<Interval>,
    slopes: Machine<Interval>,
    /// For the residuals and for every unknown.
    wanted: Vec<Interval>,
}

impl std::ops::Deref for Enclosed {
    type Target = Equations;

    fn deref(&self) -> &Equations {
        &self.equations
    }
}

pub(crate) enum Examined {
    NoRoot,
    /// The box holds at most one root, and any is in this part of it.
    AtMostOne(Vec<Interval>),
    /// Any roots are in this part, which is best halved along this unknown.
    Open(Vec<Interval>, usize),
}

impl Equations {
    /// Only the `moving` inputs may later have other values than these.
    pub(crate) fn new(system: &System, step: &Step, form: SearchedForm, values: &[f64], moving: &[Var]) -> Self {
        let mut compiler = Compiler::new(values);
        let (searched, equations) = match form {
            SearchedForm::Torn(torn, _) => (&torn.tears, &torn.residuals),
            SearchedForm::Whole => (&step.unknowns, &step.equations),
        };
        let inputs: Vec<Wire> = searched.iter().chain(moving).map(|&var| compiler.input(var)).collect();
        let mut is_rearranged = false;
        if let SearchedForm::Torn(torn, combination) = form {
            for (var, branch) in torn.branches(combination) {
                let value = compiler.expr(branch);
                compiler.wires.insert(var, value);
            }
            is_rearranged =
                torn.inner.iter().any(|formula| system.equations[formula.equation].left.as_var() != Some(formula.var));
        }
        let residuals: Vec<Wire> = equations.iter().map(|&index| compiler.residual(&system.equations[index])).collect();
        let slopes: Vec<Wire> =
            inputs[..searched.len()].iter().flat_map(|&input| compiler.builder.slopes(input, &residuals)).collect();
        let outputs: Vec<Wire> =
            residuals.into_iter().chain(step.unknowns.iter().map(|&var| compiler.var(var))).collect();
        let [values, slopes] = [outputs, slopes].map(|outputs| compiler.builder.program(&inputs, &outputs));
        let places =
            searched.iter().filter_map(|var| step.unknowns.iter().position(|unknown| unknown == var)).collect();
        let typical = searched.iter().map(|&var| system[var].typical()).collect();
        Self { values, slopes, places, typical, residuals: (0..equations.len()).collect(), is_rearranged }
    }

    /// With fewer moving inputs: `sources` says which of those each of the present ones is.
    pub(crate) fn with_inputs(self, sources: &[usize]) -> Self {
        let [values, slopes] =
            [&self.values, &self.slopes].map(|program| program.with_inputs(self.places.len(), sources));
        Self { values, slopes, ..self }
    }

    /// With one searched unknown, or none if `fewest` is zero, if straight lines give the others. Otherwise it is as it
    /// was, since dividing one out makes enclosures looser.
    pub(crate) fn narrowed_to(&self, fewest: usize) -> Self {
        let fewer = |last: &Self| (last.places.len() > fewest).then(|| last.without_straight()).flatten();
        let last = std::iter::successors(fewer(self), fewer).last();
        last.filter(|last| last.places.len() <= 1).unwrap_or_else(|| self.clone())
    }

    /// With one searched unknown fewer, if some residual is a straight line in one: that then gives it.
    /// It has no value where the line is level.
    fn without_straight(&self) -> Option<Self> {
        let (size, (mut builder, inputs, outputs)) = (self.places.len(), Builder::from_program(&self.values));
        let mut pairs = (0..size).flat_map(|unknown| (0..size).map(move |residual| (unknown, residual)));
        let (unknown, residual) = pairs.find(|&(unknown, residual)| {
            builder.moves_with(inputs[unknown], outputs[residual])
                && builder.is_straight(inputs[unknown], outputs[residual])
        })?;
        let [at_zero, slope] =
            [0, 1].map(|order| builder.derivative(inputs[unknown], outputs[residual], order, Wire::ZERO));
        let fall = builder.multiply(slope, -1.0);
        let (mut inputs, mut places, mut typical) = (inputs, self.places.clone(), self.typical.clone());
        inputs[unknown] = builder.divide(at_zero, fall);
        let mut outputs = builder.inline(&self.values, &inputs);
        let _ = (outputs.remove(residual), inputs.remove(unknown), places.remove(unknown), typical.remove(unknown));
        let slopes: Vec<Wire> =
            inputs[..size - 1].iter().flat_map(|&input| builder.slopes(input, &outputs[..size - 1])).collect();
        let [values, slopes] = [outputs, slopes].map(|outputs| builder.program(&inputs, &outputs));
        let residuals = [&self.residuals[..residual], &self.residuals[residual + 1..]].concat();
        Some(Self { values, slopes, places, typical, residuals, is_rearranged: true })
    }

    /// The unknowns in these places, at a point of the searched ones.
    pub(super) fn unknowns_at(&self, point: &[f64], places: &[usize]) -> Vec<f64> {
        if places == self.places {
            return point.to_vec();
        }
        let mut machine = Machine::new(self.values.clone(), 1);
        machine.at(point);
        places.iter().map(|place| machine.output(self.places.len() + place)[0]).collect()
    }

    /// Roughly how many operations examining a box takes.
    pub(crate) fn cost(&self) -> usize {
        (3 * self.values.cost()).saturating_add(self.slopes.cost()).saturating_add(self.places.len().pow(3))
    }

    /// With a range for each of the block's unknowns.
    pub(crate) fn within(&self, bounds: &[Interval]) -> Enclosed {
        let wanted = self.places.iter().map(|_| Interval::point(0.0)).chain(bounds.iter().copied()).collect();
        let [values, slopes] = [&self.values, &self.slopes].map(|program| Machine::new(program.clone(), 1));
        Enclosed { equations: self.clone(), values, slopes, wanted }
    }
}

impl Enclosed {
    pub(crate) fn set_moving(&mut self, ranges: &[Interval]) {
        self.values.set_from(self.places.len(), ranges);
        self.slopes.set_from(self.places.len(), ranges);
    }

    pub(crate) fn residuals(&mut self, region: &[Interval]) -> Vec<Interval> {
        self.values.at(region);
        (0..self.places.len()).map(|residual| self.values.output(residual)[0]).collect()
    }

    /// Whether a few samples are enough to show how the first residual runs over this range.
    pub(crate) fn is_gentle(&mut self, range: Interval) -> bool {
        self.values.at(&[range]);
        self.values.is_gentle()
    }

    /// Every unknown, over a box of the searched ones.
    pub(crate) fn unknowns(&mut self, region: &[Interval]) -> Vec<Interval> {
        self.values.at(region);
        (self.places.len()..self.wanted.len())
            .map(|output| self.values.output(output)[0].meet(self.wanted[output]))
            .collect()
    }

    /// The first residual's slope by the first searched unknown.
    pub(crate) fn slope(&mut self, region: &[Interval]) -> Interval {
        self.slopes.at(region)
    }

    pub(crate) fn examine(&mut self, region: &[Interval]) -> Examined {
        let size = region.len();
        self.values.at(region);
        let Some(mut narrowed) = self.values.contract(&self.wanted) else { return Examined::NoRoot };
        narrowed.truncate(size);
        let widest = self.widest(&narrowed);
        if !self.residuals(&narrowed).iter().all(|residual| residual.is_continuous()) {
            return Examined::Open(narrowed, widest);
        }
        self.slopes.at(&narrowed);
        let known = |slope: Interval| if slope.is_empty() { Interval::ALL } else { slope };
        let slopes: Vec<Interval> = (0..size * size).map(|output| known(self.slopes.output(output)[0])).collect();
        let centre: Vec<Interval> = narrowed
            .iter()
            .zip(&self.typical)
            .map(|(&range, &typical)| Interval::point(centre(range, typical)))
            .collect();
        let at_centre = self.residuals(&centre);
        if at_centre.iter().any(|residual| residual.is_empty()) {
            return Examined::Open(narrowed, widest);
        }
        let (is_regular, within) = match size {
            1 => newton(narrowed[0], centre[0], at_centre[0], slopes[0]),
            _ => krawczyk(&narrowed, &centre, &at_centre, &slopes),
        };
        match within {
            _ if within.iter().any(|range| range.is_empty()) => Examined::NoRoot,
            _ if is_regular => Examined::AtMostOne(within),
            _ => {
                let along = self.most_telling(&within, &slopes).unwrap_or(widest);
                Examined::Open(within, along)
            }
        }
    }

    /// A range's width, as a share of its size or of the everyday one, and larger still if it spans decades.
    fn spread(&self, region: &[Interval], along: usize) -> f64 {
        let (range, typical) = (region[along], self.typical[along]);
        match range.least() {
            _ if is_tiny(range, typical) => -1.0,
            0.0 => (range.width() / typical).ln_1p(),
            least => (range.width() / least.max(1e-3 * typical)).ln_1p(),
        }
    }

    pub(crate) fn widest(&self, region: &[Interval]) -> usize {
        (0..region.len()).max_by(|&a, &b| self.spread(region, a).total_cmp(&self.spread(region, b))).unwrap_or(0)
    }

    /// The unknown whose width moves the residuals most, of those not far narrower than the widest.
    fn most_telling(&self, region: &[Interval], slopes: &[Interval]) -> Option<usize> {
        let size = Some(region.len()).filter(|&size| size > 1 && slopes.iter().all(|slope| slope.is_bounded()))?;
        let sway = |row: usize, along: usize| slopes[along * size + row].most() * region[along].width();
        let totals: Vec<f64> =
            (0..size).map(|row| (0..size).map(|along| sway(row, along)).sum::<f64>().max(f64::MIN_POSITIVE)).collect();
        let share = |along: usize| (0..size).map(|row| sway(row, along) / totals[row]).sum::<f64>();
        let least = self.spread(region, self.widest(region)) / 30.0;
        (0..size).filter(|&along| self.spread(region, along) >= least).max_by(|&a, &b| share(a).total_cmp(&share(b)))
    }
}

/// Where a range is halved: by ratio if it spans decades.
pub(super) fn centre(range: Interval, typical: f64) -> f64 {
    let (least, most) = (range.least(), range.most());
    let size = match least {
        _ if range.low < 0.0 && range.high > 0.0 && most > 100.0 * typical => return 0.0,
        _ if range.low < 0.0 && range.high > 0.0 => return range.middle(),
        0.0 if most > 100.0 * typical => typical,
        0.0 if most < 1e-3 * typical => most / 64.0,
        _ if least > 0.0
            && most > 1e6 * least
            && range.abs().holds(typical)
            && (most / typical).min(typical / least) > 1e3 =>
        {
            typical
        }
        _ if least > 0.0 && most > 4.0 * least => least.sqrt() * most.sqrt(),
        _ => return range.middle(),
    };
    if range.high > 0.0 { size } else { -size }
}

/// Whether the slope keeps its sign, and where the mean value theorem allows a root.
fn newton(range: Interval, centre: Interval, at_centre: Interval, slope: Interval) -> (bool, Vec<Interval>) {
    let step = |slope: Interval| range.meet(centre - at_centre / slope);
    let sides = [Interval::NOT_NEGATIVE, -Interval::NOT_NEGATIVE]
        .map(|side| Some(slope.meet(side)).filter(|slope| !slope.is_empty()).map_or(Interval::NONE, step));
    let within = sides[0].hull(sides[1]);
    (!slope.holds(0.0), vec![if within.is_empty() { within } else { Interval::new(within.low, within.high) }])
}

/// Whether every matrix of slopes has an inverse, and where Krawczyk's operator allows a root.
fn krawczyk(
    region: &[Interval],
    centre: &[Interval],
    at_centre: &[Interval],
    slopes: &[Interval],
) -> (bool, Vec<Interval>) {
    let size = region.len();
    let middles = DMatrix::from_fn(size, size, |row, along| slopes[along * size + row].middle());
    let inverse =
        Some(middles).filter(|matrix| matrix.iter().all(|slope| slope.is_finite())).and_then(DMatrix::try_inverse);
    let Some(inverse) = inverse.filter(|matrix| matrix.iter().all(|entry| entry.is_finite())) else {
        return (false, region.to_vec());
    };
    let applied = |row: usize, column: &[Interval]| {
        column
            .iter()
            .enumerate()
            .fold(Interval::point(0.0), |sum, (at, &entry)| sum + Interval::point(inverse[(row, at)]) * entry)
    };
    let (mut within, mut errors) = (region.to_vec(), DMatrix::zeros(size, size));
    for row in 0..size {
        let mut range = centre[row] - applied(row, at_centre);
        for along in 0..size {
            let error = Interval::point(f64::from(row == along)) - applied(row, &slopes[along * size..][..size]);
            errors[(row, along)] = error.most();
            range = range + error * (region[along] - centre[along]);
        }
        within[row] = within[row].meet(range);
    }
    // The errors shrink some vector of weights only if their spectral radius is below one.
    let mut weights =
        nalgebra::DVector::from_fn(size, |along, _| region[along].width().max(1e-9 * region[along].most()).max(1e-150));
    let is_regular = (0..4).any(|_| {
        let next = &errors * &weights;
        let shrinks = next.iter().zip(&weights).all(|(next, weight)| *next < 0.999 * weight);
        weights = next + &weights * 0.01;
        shrinks
    });
    (is_regular, within)
}
