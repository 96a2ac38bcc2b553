//! Decides what the best minimum may be said to show, and puts the doubts into words.

use super::group::Group;
use super::identify::{Combination, Directions, far_off};
use super::misfit::{Pattern, pattern};
use super::model::Column;
use super::outcome::{Comparison, Settled};
use super::residuals::Part;
use super::search::{Point, Problem, Slopes, Triangle, dot, norm};
use super::statistics::{coverage_factor, excess};
use crate::diagnostic::{Diagnostic, Diagnostics, clipped, code, grouped, joined, quoted};
use crate::source::Span;
use crate::system::{Measure, System};
use crate::units::{Kind, Notation, rounded, significant};

pub(super) struct Judge<'a> {
    pub system: &'a System,
    pub notation: Notation,
    pub diagnostics: &'a mut Diagnostics,
    pub span: Span,
}

/// What a group's fit comes to.
pub(super) struct Judged {
    pub settled: Settled,
    pub values: Vec<f64>,
    /// A row for each unknown: its spread from the group's own readings, and its slope by each held unknown.
    pub spread: Vec<Vec<f64>>,
    pub slopes: Vec<Vec<f64>>,
}

fn plural(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

impl Judge<'_> {
    fn names(&self, group: &Group, places: &[usize]) -> String {
        quoted(places.iter().map(|&place| &self.system[group.vars[place]].name))
    }

    fn show(&self, group: &Group, place: usize, value: f64) -> String {
        self.system.show(group.vars[place], value, self.notation)
    }

    fn unidentifiable(&self, message: String, help: &str) -> Diagnostic {
        Diagnostic::error(code::UNIDENTIFIABLE, message).at(self.span).help(help)
    }

    fn warn(&mut self, code: &'static str, message: String, span: Span, help: &str) {
        self.diagnostics.push(Diagnostic::warning(code, message).at(span).help(help));
    }

    pub(super) fn judged(&mut self, group: &mut Group) -> Result<Judged, Diagnostic> {
        let (count, own) = (group.count(), group.own);
        self.refuse_too_few(count, own, group.is_weighed)?;
        let mut whole = group.whole();
        let minima = group.minima(&mut whole);
        if minima.is_empty() {
            return Err(self.undefined(group, &group.undefined(&mut whole)));
        }
        let problem = &mut group.problem(&mut whole);
        let minima = self.sound(group, problem, minima)?;
        let best = &minima[0];
        let columns = problem.fill(&best.at, Slopes::All).to_vec();
        let triangle = Triangle::of(&mut columns.clone(), count);
        if !triangle.is_finite() {
            let help = "bound the unknowns to where the model is smooth, with `from` and `to` in their declarations";
            return Err(self.unidentifiable("the model has no slope at the best values found".to_owned(), help));
        }
        let freedom = (!group.is_weighed).then_some(count - own);
        let variance = group.variance(best.cost, count, problem.noise);
        let directions = Directions::new(&triangle, own);
        self.refuse_tangles(group, &directions, problem, best, variance)?;
        let errors: Vec<f64> = directions.spread(variance.sqrt()).iter().map(|row| norm(row)).collect();
        let allowance = coverage_factor(freedom).powi(2) * variance;
        self.refuse_open_valleys(group, &directions, problem, best, &errors, [variance, allowance])?;

        let at_bounds = self.bounds_reached(group, problem, &triangle, best, &errors);
        self.tell_of_a_rival(group, &minima, &errors, [variance, allowance]);
        let comparisons = self.comparisons(group, &columns, problem.noise);
        let chi_square = group.is_weighed.then_some(best.cost);
        if group.is_weighed
            && count > own
            && best.cost > 1.5 * (count - own) as f64
            && excess(best.cost, count - own) > 3.1
        {
            let times = significant((best.cost / (count - own) as f64).sqrt(), 2);
            let help = "the standard errors rest on `within`, so they are too small; mend the model, or widen `within`";
            self.warn(code::MISFIT, format!("the residuals are {times} times what `within` allows"), self.span, help);
        }
        let scatter = freedom.map_or(1.0, |freedom| (best.cost / freedom as f64).sqrt());
        let held: Vec<Vec<f64>> = (own..group.vars.len()).map(|other| triangle.cancelling(own, other)).collect();
        let slopes = (0..own).map(|place| held.iter().map(|column| column[place]).collect()).collect();
        let settled = Settled { unknowns: group.vars[..own].to_vec(), comparisons, freedom, chi_square, at_bounds };
        Ok(Judged { settled, values: best.at[..own].to_vec(), spread: directions.spread(scatter), slopes })
    }

    /// The minima that do not rest on rounding, if one of them is about as good as the best.
    fn sound(&self, group: &Group, problem: &mut Problem, mut minima: Vec<Point>) -> Result<Vec<Point>, Diagnostic> {
        let best = minima[0].clone();
        minima.retain(|point| group.is_estimated() || problem.is_sound(&point.at));
        let most = best.cost + 4.0 * group.variance(best.cost, group.count(), problem.noise);
        if minima.first().is_some_and(|first| first.cost <= most) {
            return Ok(minima);
        }
        let directions = Directions::new(&problem.triangle(&best.at, Slopes::All), group.own);
        let names = self.names(group, &directions.tangled(directions.just_above_weakest()));
        let message = format!("the readings put no limit on {names}: the fit improves until only rounding is left");
        Err(self.unidentifiable(message, "take readings over a range in which the model bends, or use a simpler one"))
    }

    fn refuse_too_few(&self, count: usize, unknowns: usize, is_weighed: bool) -> Result<(), Diagnostic> {
        let (readings, wanted) = (plural(count, "reading"), plural(unknowns, "unknown"));
        let (message, help) = match count.cmp(&unknowns) {
            std::cmp::Ordering::Less => {
                (format!("{readings} cannot fix {wanted}"), "take more readings, or give some of the unknowns")
            }
            std::cmp::Ordering::Equal if !is_weighed => (
                format!("with {readings} for {wanted}, nothing is left to show the scatter"),
                "take more readings, or say how good they are, as in `within 2%`",
            ),
            _ => return Ok(()),
        };
        Err(Diagnostic::error(code::UNDETERMINED, message).at(self.span).help(help))
    }

    fn undefined(&self, group: &Group, rows: &[usize]) -> Diagnostic {
        let (mut first, mut part) = (rows.first().copied().unwrap_or(0), &group.parts[0]);
        for next in group.parts.iter().skip(1) {
            let Some(later) = first.checked_sub(part.readings.len()) else { break };
            (first, part) = (later, next);
        }
        let fit = &self.system.fits[part.statement];
        let place = part.model.along.first().filter(|column| !column.name.contains(['[', '(']));
        let place =
            place.map(|own| format!(" (`{}` is {})", own.name, own.measure.show(own.values[first], self.notation)));
        let one = format!("reading {}{}", grouped(fit.row_of(first) + 1), place.unwrap_or_default());
        let which = match rows.len() {
            0 => "finite sum of squares".to_owned(),
            all if all == group.count() => "value at any reading".to_owned(),
            1 => format!("value at {one}"),
            many => format!("value at {one} and {} more", grouped(many - 1)),
        };
        let help = "look for a division by zero, a root or logarithm of a negative number, a given that is out of range, or a time after the run's end";
        let message = format!("the model has no {which}, for any values that were tried");
        Diagnostic::error(code::NO_SOLUTION, message).at(fit.sides[1 - part.measured].1).help(help)
    }

    fn refuse_tangles(
        &self,
        group: &Group,
        directions: &Directions,
        problem: &mut Problem,
        best: &Point,
        variance: f64,
    ) -> Result<(), Diagnostic> {
        let idle: Vec<usize> = (0..group.own).filter(|&place| directions.effects[place] < 1e-150).collect();
        if !idle.is_empty() {
            let held: Vec<usize> = (0..group.own)
                .filter(|&place| problem.bounds[place].contains(&best.at[place]) && !idle.contains(&place))
                .collect();
            let help = match held.is_empty() {
                true => "take readings where it matters, or give it".to_owned(),
                false => format!(
                    "the best fit has {} at a bound; declare it `signed` if it may be negative, or drop that term",
                    self.names(group, &held)
                ),
            };
            return Err(self.unidentifiable(format!("no reading changes with {}", self.names(group, &idle)), &help));
        }
        let least = if group.is_estimated() { 3e-5 } else { 1e-9 };
        if directions.tangled(least).is_empty() {
            return Ok(());
        }
        Err(self.tangle(group, directions, least, directions.known(least, problem, best, variance), best))
    }

    fn tangle(
        &self,
        group: &Group,
        directions: &Directions,
        least: f64,
        known: Vec<Combination>,
        best: &Point,
    ) -> Diagnostic {
        let written = |own: &Combination| {
            let (mut text, mut value) = (String::new(), f64::from(u8::from(own.is_product)));
            for &(place, by) in &own.terms {
                let (name, size) = (&self.system[group.vars[place]].name, by.abs());
                if !text.is_empty() {
                    text += [[" + ", " - "], [" * ", " / "]][usize::from(own.is_product)][usize::from(by < 0.0)];
                }
                text += &match own.is_product {
                    _ if size == 1.0 => name.clone(),
                    true => format!("{name}^{size}"),
                    false => format!("{size} * {name}"),
                };
                value = if own.is_product {
                    value * libm::pow(best.at[place].abs(), by) * best.at[place].signum()
                } else {
                    value + by * best.at[place]
                };
            }
            format!("`{}`, which is {} in SI units", clipped(&text), significant(value, 3))
        };
        let names = self.names(group, &directions.tangled(least));
        let known =
            if known.is_empty() { "a combination of them".to_owned() } else { joined(known.iter().map(written)) };
        let help =
            "give one of them, fit the combination as one unknown, or add readings in which they act differently";
        self.unidentifiable(format!("the readings cannot tell {names} apart: they fix only {known}"), help)
    }

    /// `limits` are the rises in cost that one standard error and the 95% interval stand for.
    fn refuse_open_valleys(
        &mut self,
        group: &Group,
        directions: &Directions,
        problem: &mut Problem,
        best: &Point,
        errors: &[f64],
        limits: [f64; 2],
    ) -> Result<(), Diagnostic> {
        let (mut loose, is_curved) = (None, !problem.searched().is_empty());
        // So far along a valley that the way on is lost in rounding. A lone value may just happen to be near zero.
        let least = directions.just_above_weakest();
        let is_lost = |&&place: &&usize| best.at[place] != 0.0 && errors[place] > 100.0 * best.at[place].abs();
        if is_curved && least < 1e-3 && directions.tangled(least).iter().filter(is_lost).count() > 1 {
            return Err(self.tangle(group, directions, least, directions.known(least, problem, best, limits[0]), best));
        }
        for place in (0..group.own).filter(|&place| is_curved && errors[place] > 0.2 * best.at[place].abs()) {
            let Some((rise, far)) = far_off(problem, best, place, errors[place]) else { continue };
            let (name, far) = (self.names(group, &[place]), self.show(group, place, rounded(far, 2)));
            if rise < limits[0] {
                let known = directions.known(least, problem, best, limits[0]);
                if directions.tangled(least).contains(&place) && !known.is_empty() {
                    return Err(self.tangle(group, directions, least, known, best));
                }
                let help = "take readings over a range in which it matters, simplify the model, or give it";
                return Err(self.unidentifiable(
                    format!("the readings put no limit on {name}: {far} fits them as well as any value"),
                    help,
                ));
            } else if rise < limits[1] {
                loose.get_or_insert(format!("the readings barely limit {name}: {far} fits them nearly as well"));
            }
        }
        if let Some(message) = loose {
            let help = "its standard error understates that; take more readings, or over a wider range";
            self.warn(code::UNIDENTIFIABLE, message, self.span, help);
        }
        Ok(())
    }

    fn bounds_reached(
        &mut self,
        group: &Group,
        problem: &Problem,
        triangle: &Triangle,
        best: &Point,
        errors: &[f64],
    ) -> Vec<crate::system::Var> {
        let room = problem.room(&best.at);
        let step = triangle.best_step(&room);
        let is_held =
            |&place: &usize| room[place].iter().any(|end| end.abs() <= 1e-6 * errors[place] || *end == step[place]);
        let held: Vec<usize> = (0..group.own).filter(is_held).collect();
        for &place in &held {
            let bound = problem.bounds[place][usize::from(room[place][1] < -room[place][0])];
            let message = format!(
                "the best fit has {} at its bound of {}",
                self.names(group, &[place]),
                self.show(group, place, bound)
            );
            let help = "the bound set it and not the readings, so the standard errors are only a guide; widen the bound, or declare it `signed`";
            self.warn(code::AT_BOUND, message, self.span, help);
        }
        held.into_iter().map(|place| group.vars[place]).collect()
    }

    fn tell_of_a_rival(&mut self, group: &Group, minima: &[Point], errors: &[f64], [variance, allowance]: [f64; 2]) {
        let best = &minima[0];
        let differing = |other: &Point| {
            let differs = |&place: &usize| {
                (other.at[place] - best.at[place]).abs()
                    > (allowance / variance).sqrt() * 1.5 * errors[place] + 1e-6 * best.at[place].abs()
            };
            (0..group.own).filter(differs).collect::<Vec<usize>>()
        };
        let Some(rival) =
            minima[1..].iter().find(|other| other.cost < best.cost + allowance && !differing(other).is_empty())
        else {
            return;
        };
        let values = differing(rival)
            .into_iter()
            .map(|place| format!("{} {}", self.names(group, &[place]), self.show(group, place, rival.at[place])));
        let how = if rival.cost < best.cost + 1e-3 * variance { "as well" } else { "nearly as well" };
        let help =
            "the standard errors are of the values shown alone; to choose, bound the unknowns with `from` and `to`";
        self.warn(code::RIVAL_FIT, format!("other values fit the readings {how}: {}", joined(values)), self.span, help);
    }

    /// Each statement's readings beside its model, with a warning for any pattern in their differences.
    fn comparisons(&mut self, group: &Group, columns: &[f64], noise: f64) -> Vec<Comparison> {
        let (count, mut done, mut comparisons) = (group.count(), 0, Vec::new());
        for part in &group.parts {
            let (fit, rows) = (&self.system.fits[part.statement], done..done + part.readings.len());
            done = rows.end;
            let of = |place: usize| &columns[place * count..][rows.clone()];
            let weighed = of(group.vars.len());
            let residuals: Vec<f64> = weighed.iter().zip(&part.weights).map(|(own, weight)| -own / weight).collect();
            let along = abscissa(part, |reading| fit.row_of(reading));
            // Residuals far below the readings' last digit or their stated uncertainty matter to nobody.
            let least = if group.is_weighed {
                0.1 * rows.len() as f64
            } else {
                (1e4 * noise).max(1e-18 * dot(&part.readings, &part.readings))
            };
            let own = (0..group.own).chain([group.vars.len()]).flat_map(of).copied();
            match (dot(weighed, weighed) > least).then(|| pattern(own.collect(), &along.values)).flatten() {
                Some(Pattern::Drift) => {
                    let help = "the model may lack a term, or the readings' errors are not independent; the standard errors are then too small";
                    self.warn(
                        code::MISFIT,
                        "the residuals follow a pattern, which scatter alone would not".to_owned(),
                        fit.span,
                        help,
                    );
                }
                Some(Pattern::Stray(reading)) => {
                    let (row, by) = (
                        grouped(fit.row_of(reading) + 1),
                        super::outcome::difference(fit, residuals[reading].abs(), self.notation),
                    );
                    let help = "check it; one wrong reading pulls the whole fit. A gap in its place is skipped";
                    self.warn(
                        code::MISFIT,
                        format!("reading {row} is {by} off the curve, far more than the others are"),
                        fit.span,
                        help,
                    );
                }
                None => {}
            }
            comparisons.push(Comparison {
                statement: part.statement,
                measured: part.measured,
                along,
                readings: part.readings.clone(),
                residuals,
            });
        }
        comparisons
    }
}

/// What the readings were taken along, if all that the model reads rises or falls with one list; or else their rows.
fn abscissa(part: &Part, row_of: impl Fn(usize) -> usize) -> Column {
    let count = part.readings.len();
    let leads = |first: &&Column| {
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&a, &b| first.values[a].total_cmp(&first.values[b]));
        let follows = |other: &Column| {
            let steps = || order.windows(2).map(|pair| other.values[pair[1]] - other.values[pair[0]]);
            steps().all(|step| step >= 0.0) || steps().all(|step| step <= 0.0)
        };
        first.values[order[0]] < first.values[order[count - 1]] && part.model.along.iter().all(follows)
    };
    part.model.along.iter().find(leads).cloned().unwrap_or_else(|| Column {
        name: "reading".to_owned(),
        measure: Measure::from(Kind::Count),
        values: (0..count).map(|reading| row_of(reading) as f64 + 1.0).collect(),
    })
}
