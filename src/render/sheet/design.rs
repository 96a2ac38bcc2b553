//! Each design's part of the sheet: givens, assumptions, working, results and checks.

use rustc_hash::FxHashMap;

use super::prose::{self, Prose};
use crate::analysis::Analysis;
use crate::diagnostic::joined;
use crate::render::layout::Tone;
use crate::render::page::{Inline, Passage, Rich, headed, marked, text, toned};
use crate::render::pictures;
use crate::render::results::overview::Overview;
use crate::render::results::runs::Run;
use crate::render::working::{WorkedStep, Working};
use crate::solve::Solution;
use crate::system::{Var, Variant};

/// A given that repeats another is traced back through so many.
const REPEATS: usize = 64;

pub(super) struct Designs<'a> {
    pub analysis: &'a Analysis,
    pub solution: &'a Solution,
    pub working: &'a Working<'a>,
    pub prose: &'a Prose<'a>,
    pub overviews: &'a [Overview],
    /// By section, each with its number.
    steps: Vec<Vec<(String, WorkedStep)>>,
    step_of: FxHashMap<Var, String>,
    section_of: FxHashMap<Option<usize>, usize>,
}

impl<'a> Designs<'a> {
    pub(super) fn new(
        analysis: &'a Analysis,
        solution: &'a Solution,
        working: &'a Working<'a>,
        prose: &'a Prose<'a>,
        overviews: &'a [Overview],
    ) -> Self {
        let section_of: FxHashMap<_, _> =
            overviews.iter().enumerate().map(|(at, overview)| (overview.design, at)).collect();
        let mut steps: Vec<Vec<_>> = overviews.iter().map(|_| Vec::new()).collect();
        let mut step_of = FxHashMap::default();
        for step in working.steps(None) {
            let Some(&section) = section_of.get(&step.design) else { continue };
            let number = format!("{}.{}", section + 1, steps[section].len() + 1);
            step_of.extend(step.results.iter().map(|&var| (var, number.clone())));
            steps[section].push((number, step));
        }
        Self { analysis, solution, working, prose, overviews, steps, step_of, section_of }
    }

    pub(super) fn sections(mut self) -> Vec<Passage> {
        let mut described = FxHashMap::default();
        let sections = self.overviews.iter().zip(std::mem::take(&mut self.steps)).enumerate();
        sections.flat_map(|(at, (overview, steps))| self.section(at + 1, overview, steps, &mut described)).collect()
    }

    fn section(
        &self,
        number: usize,
        overview: &Overview,
        steps: Vec<(String, WorkedStep)>,
        described: &mut FxHashMap<&'a str, usize>,
    ) -> Vec<Passage> {
        let (mut passages, mut caveats) = (Vec::new(), Vec::new());
        if let Some(index) = overview.design {
            let design = &self.analysis.system.designs[index];
            let model = design.variant.model.as_str();
            let mut title = text(format!("{number}. {}", design.name));
            title.extend(
                (design.name != model).then(|| Inline::Text(Tone::Faint, format!(" ({})", model.replace('_', " ")))),
            );
            passages.push(Passage::Section(title));
            let own = self.prose.designs.get(design.name.as_str()).into_iter().flatten();
            passages.extend(own.flat_map(|doc| prose::paragraphs(doc)));
            if passages.len() == 1 {
                passages
                    .extend(self.prose.model_doc(&design.variant).split("\n\n").take(1).flat_map(prose::paragraphs));
            }
            caveats = self.caveats(&design.variant, "", number, described);
            passages.extend(
                Some(pictures::of_design(self.analysis, index)).filter(|all| !all.is_empty()).map(Passage::Pictures),
            );
        } else {
            passages.push(Passage::Section(text(format!("{number}. Shared values"))));
        }
        passages.extend(headed("Given", self.statements(&overview.givens, overview.design, "Stated as")));
        let assumed = self.statements(&overview.assumptions, overview.design, "Taken as");
        passages.extend(headed(
            "Assumed",
            assumed.into_iter().chain((!caveats.is_empty()).then_some(Passage::List(caveats))),
        ));
        passages.extend(headed("Working", steps.into_iter().map(|(number, step)| self.step(number, step))));
        passages.extend(headed("Results", self.results(overview)));
        passages.extend(Run::all_in(self.analysis, overview.design).flat_map(super::runs::passages));
        let checks =
            if self.analysis.worst_case.is_some() { "Checks, at their worst over the tolerances" } else { "Checks" };
        passages.extend(headed(checks, self.checks(overview)));
        passages
    }

    /// What a model and its parts assume and leave out. `described` holds the section that first said so of each model.
    fn caveats(
        &self,
        variant: &'a Variant,
        part: &str,
        section: usize,
        described: &mut FxHashMap<&'a str, usize>,
    ) -> Vec<Rich> {
        let paragraphs = self.prose.model_doc(variant).split("\n\n");
        let own = paragraphs.filter(|text| text.starts_with("Assumes:") || text.starts_with("Leaves out:"));
        let mut own: Vec<String> = own.map(str::to_owned).collect();
        match described.get(variant.model.as_str()) {
            Some(first) if !own.is_empty() => {
                own = vec![format!("Assumes the same as the `{}` of section {first}.", variant.model)]
            }
            _ => _ = described.insert(&variant.model, section),
        }
        let lead = if part.is_empty() { String::new() } else { format!("For `{part}`. ") };
        let mut caveats: Vec<Rich> = own.iter().map(|text| marked(Tone::Plain, &format!("{lead}{text}"))).collect();
        for (name, inner) in &variant.parts {
            caveats.extend(self.caveats(inner, [part, name].join(".").trim_start_matches('.'), section, described));
        }
        caveats
    }

    pub(super) fn step_giving(&self, var: Var) -> Option<&String> {
        std::iter::successors(Some(var), |&var| self.working.original(var))
            .take(REPEATS)
            .find_map(|var| self.step_of.get(&var))
    }

    fn step(&self, number: String, step: WorkedStep) -> Passage {
        let system = &self.analysis.system;
        let source = |&var: &Var| match self.step_giving(var) {
            Some(step) => Some(format!("`{}` is from step {step}", system[var].name)),
            None => Some(format!(
                "`{}` is from section {}",
                system[var].name,
                self.section_of.get(&system[var].design)? + 1
            )),
        };
        let borrowed =
            step.inputs.iter().filter(|&&var| system[var].design.is_some_and(|own| Some(own) != step.design));
        let sources = Some(joined(borrowed.filter_map(source))).filter(|sources| !sources.is_empty());
        let notes = [
            sources.map(|sources| marked(Tone::Faint, &format!("{sources}."))),
            step.shortfall.map(|shortfall| toned(shortfall.tone(), shortfall.sentence())),
            step.uniqueness.map(|uniqueness| toned(Tone::Faint, uniqueness)),
        ];
        let notes = notes.into_iter().flatten();
        Passage::Step { number, title: marked(Tone::Plain, &step.title), lines: step.lines, notes: notes.collect() }
    }
}
