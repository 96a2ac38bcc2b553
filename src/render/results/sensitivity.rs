//! The effect of each given on the answers, as text and as JSON.

use serde_json::{Map, Value, json};

use super::listing::Printed;
use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostic, quoted};
use crate::render::layout::{Cell, Tone};
use crate::solve::Origin;
use crate::study::{self, Answer, Effect, Progress, Sensitivity, Slope};
use crate::system::Var;
use crate::units::{ShownUnit, significant};

/// Differences are good to no more digits than this.
const ESTIMATED_DIGITS: usize = 3;

/// For answers that have values.
pub(crate) fn of(analysis: &Analysis, answers: &[Var], progress: Progress) -> Option<Sensitivity> {
    let withheld = || study::withheld(&analysis.system);
    let settings = analysis.optimum.as_ref().map_or_else(withheld, |optimum| optimum.settings.clone());
    Some(Sensitivity::new(&analysis.system, (analysis.solution.as_ref()?, &settings), answers, progress))
}

/// One effect, in words.
pub(crate) struct Worded<'a> {
    pub analysis: &'a Analysis,
    pub answer: &'a Answer,
    pub effect: &'a Effect,
}

impl Worded<'_> {
    /// For a change in the answer, which has no zero.
    fn unit(&self) -> ShownUnit {
        let own = self.analysis.system[self.answer.var].unit(self.answer.value, self.analysis.notation);
        ShownUnit { typed: if own.typed == "%" { "points".to_owned() } else { own.typed }, zero: 0.0, ..own }
    }

    fn signed(&self, number: f64, label: &str) -> String {
        let digits = self.analysis.notation.digits;
        let (mark, digits) = if self.effect.is_exact { ("", digits) } else { ("≈ ", digits.min(ESTIMATED_DIGITS)) };
        let (sign, gap) = (if number > 0.0 { "+" } else { "" }, if matches!(label, "" | "%") { "" } else { " " });
        format!("{mark}{sign}{}{gap}{label}", significant(number, digits))
    }

    /// A change in the answer as it is shown, with its unit: in per cent, if that means anything.
    pub(crate) fn shown(&self, change: f64) -> (f64, String) {
        match self.answer.share(&self.analysis.system, change) {
            Some(share) => (100.0 * share, "%".to_owned()),
            None => (self.unit().convert(change), self.unit().label()),
        }
    }

    fn change(&self, change: f64) -> String {
        let (number, label) = self.shown(change);
        self.signed(number, &label)
    }

    /// At a corner it is that of the side to which the given grows. Empty if a per cent of the given means nothing.
    pub(crate) fn for_one_per_cent(&self) -> String {
        let [fall, rise] = self.effect.for_one_per_cent(&self.analysis.system);
        rise.or(fall.map(|fall| -fall)).map_or(String::new(), |rise| self.change(rise))
    }

    fn rate(&self, slope: f64) -> String {
        let given = self.analysis.system[self.effect.given].unit(self.effect.value, self.analysis.notation);
        let per = match given.typed.as_str() {
            "" => "unit".to_owned(),
            "%" => "point".to_owned(),
            typed if typed.starts_with('/') => format!("1{}", given.label()),
            _ => given.label(),
        };
        format!("{} per {per}", self.signed(self.unit().convert(slope * given.factor), &self.unit().label()))
    }

    pub(crate) fn in_units(&self) -> String {
        match self.effect.slope {
            Slope::Smooth(slope) | Slope::OnlyAbove(slope) | Slope::OnlyBelow(slope) => self.rate(slope),
            Slope::Step { by, change } => {
                let change = self.signed(self.unit().convert(change), &self.unit().label());
                format!("{change} for one {}", if by > 0.0 { "more" } else { "fewer" })
            }
            Slope::Corner { .. } => "no one slope".to_owned(),
            _ => "no slope".to_owned(),
        }
    }

    pub(crate) fn remark(&self) -> String {
        let shape = match self.effect.slope {
            Slope::Smooth(_) => String::new(),
            Slope::OnlyAbove(_) => "it can only rise".to_owned(),
            Slope::OnlyBelow(_) => "it can only fall".to_owned(),
            Slope::Corner { below, above } => {
                format!("a corner: {} below, {} above", self.rate(below), self.rate(above))
            }
            Slope::Step { change, .. } => match self.answer.share(&self.analysis.system, change) {
                Some(_) => format!("a count; the step is {}", self.change(change)),
                None => "a count".to_owned(),
            },
            Slope::Jump => "the answer jumps".to_owned(),
            Slope::Steep => "it is unbounded, or does not settle".to_owned(),
            Slope::Isolated => "there is no solution on either side".to_owned(),
            Slope::Premise => "the algebra that gives the answer holds only at this value".to_owned(),
        };
        let is_assumed = origin(self.analysis, self.effect.given) == Origin::Assumed;
        let remarks = [if is_assumed { "assumed" } else { "" }, &shape];
        remarks.into_iter().filter(|remark| !remark.is_empty()).collect::<Vec<_>>().join("; ")
    }
}

fn origin(analysis: &Analysis, given: Var) -> Origin {
    analysis.solution.as_ref().map_or(Origin::Given, |solution| solution.origin(&analysis.system, given))
}

/// Sentences that say how to read the figures.
pub(crate) fn caveats(analysis: &Analysis, sensitivity: &Sensitivity) -> Vec<String> {
    let system = &analysis.system;
    let is_estimate = |effect: &Effect| !effect.is_exact && effect.slope != Slope::Premise;
    let has_estimates = sensitivity.answers.iter().flat_map(|answer| &answer.effects).any(is_estimate);
    let caveats = [
        Some("Each is the slope at the nominal values, with the other givens held.".to_owned()),
        has_estimates.then(|| {
            "A figure marked ≈ is by differences, and a corner or a jump beside one may be up to 0.4% away.".to_owned()
        }),
        analysis
            .optimum
            .as_ref()
            .map(|_| "What is varied or chosen stays at the optimum, which is not sought again.".to_owned()),
        (!sensitivity.following.is_empty()).then(|| {
            let names = quoted(sensitivity.following.iter().map(|&var| &system[var].name));
            format!("What is given but follows from the others is taken to move with them: {names}.")
        }),
    ];
    caveats.into_iter().flatten().collect()
}

/// For each load case, or for the file if it has none.
pub(crate) fn parts(cases: &[(&Analysis, Sensitivity)]) -> Vec<Printed> {
    let (mut parts, mut said) = (Vec::new(), Vec::new());
    for (case, sensitivity) in cases.iter().filter(|(_, sensitivity)| !sensitivity.answers.is_empty()) {
        parts.extend(tables(case, sensitivity));
        said.extend(caveats(case, sensitivity).into_iter().filter(|caveat| !said.contains(caveat)).collect::<Vec<_>>());
    }
    parts.push(Printed::Gap);
    parts.extend(said.into_iter().map(|caveat| Printed::Line(vec![(caveat, Tone::Faint)])));
    parts
}

fn tables(analysis: &Analysis, sensitivity: &Sensitivity) -> Vec<Printed> {
    let case = analysis.case.as_ref().map_or(String::new(), |(name, _)| format!(", in case {name}"));
    let (system, mut parts) = (&analysis.system, Vec::new());
    for answer in &sensitivity.answers {
        let value = system.show(answer.var, answer.value, analysis.notation);
        parts.push(Printed::Heading(format!("{} = {value}{case}", system[answer.var].name), Tone::Strong));
        let row = |effect: &Effect| {
            let worded = Worded { analysis, answer, effect };
            vec![
                Cell::new(&system[effect.given].name),
                Cell::new(system.show(effect.given, effect.value, analysis.notation)),
                Cell::new(worded.for_one_per_cent()).right(),
                Cell::new(worded.in_units()),
                Cell::new(worded.remark()).tone(Tone::Faint),
            ]
        };
        let heads = [Cell::new("given"), Cell::new("value"), Cell::new("for +1%").right(), Cell::new("in units")];
        let heads = match answer.effects.is_empty() {
            true => vec![Cell::new("it rests on no given that is a single number")],
            false => heads.map(|head| head.tone(Tone::Faint)).to_vec(),
        };
        let rows = std::iter::once(heads).chain(answer.effects.iter().map(row)).collect();
        parts.push(Printed::Rows { title: String::new(), rows, indent: 0 });
    }
    parts
}

fn record(analysis: &Analysis, answer: &Answer, effect: &Effect) -> Value {
    let (system, given) = (&analysis.system, &analysis.system[effect.given]);
    let (shape, slope, more) = match effect.slope {
        Slope::Smooth(slope) => ("smooth", Some(slope), vec![]),
        Slope::OnlyAbove(slope) => ("only_above", Some(slope), vec![]),
        Slope::OnlyBelow(slope) => ("only_below", Some(slope), vec![]),
        Slope::Corner { below, above } => ("corner", None, vec![("below", below), ("above", above)]),
        Slope::Step { by, change } => ("step", None, vec![("step", by), ("change", change)]),
        Slope::Jump => ("jump", None, vec![]),
        Slope::Steep => ("steep", None, vec![]),
        Slope::Isolated => ("isolated", None, vec![]),
        Slope::Premise => ("premise", None, vec![]),
    };
    let has_shares = effect.for_one_per_cent(system).iter().any(Option::is_some);
    let relative = slope.filter(|_| has_shares).and_then(|slope| answer.share(system, slope * effect.value));
    let mut record = json!({
        "given": given.name,
        "value": effect.value,
        "unit": given.measure.coherent_unit(),
        "origin": origin(analysis, effect.given).name(),
        "shape": shape,
        "exact": effect.is_exact,
        "slope": slope,
        "relative": relative,
    });
    more.into_iter().for_each(|(name, number)| record[name] = json!(number));
    record
}

fn answer_records((analysis, sensitivity): &(&Analysis, Sensitivity)) -> Map<String, Value> {
    let answers = sensitivity.answers.iter().map(|answer| {
        let effects: Vec<Value> = answer.effects.iter().map(|effect| record(analysis, answer, effect)).collect();
        let quantity = &analysis.system[answer.var];
        let unit = quantity.measure.coherent_unit();
        (quantity.name.clone(), json!({ "value": answer.value, "unit": unit, "effects": effects }))
    });
    answers.collect()
}

/// The whole document, with any `errors` in what was asked for after the file's own diagnostics.
pub(crate) fn document(analysis: &Analysis, cases: &[(&Analysis, Sensitivity)], errors: &[Diagnostic]) -> Value {
    let diagnostics = analysis.diagnostics.iter().chain(errors).map(|found| super::json::diagnostic(found, analysis));
    let first = cases.first().map(answer_records).unwrap_or_default();
    let mut document = json!({ "format": 1, "sensitivity": first, "diagnostics": diagnostics.collect::<Value>() });
    if analysis.case.is_some() {
        let each =
            cases.iter().map(|case| (case.0.case_name().to_owned(), json!({ "sensitivity": answer_records(case) })));
        document["cases"] = Value::Object(each.collect());
    }
    document
}
