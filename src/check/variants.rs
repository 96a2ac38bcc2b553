//! Checks a model where it is declared, in every variant, whether or not a design uses it.
//!
//! An entry's units depend only on the `when` blocks around it and on the options that decide what is declared.
//! So every combination of those options is tried with each block in turn, rather than every combination of all.

use std::collections::BTreeSet;

use super::definitions::declared_twice;
use super::layout::OptionWords;
use super::{Checked, Checker, Stop, all};
use crate::diagnostic::{Diagnostic, code, grouped, nearest};
use crate::limits;
use crate::syntax::{Body, EntryKind, Model, OptionDeclaration, When};

#[derive(Default)]
struct Alternatives<'a> {
    options: Vec<&'a OptionDeclaration>,
    /// Each `when`, after those around it.
    guards: Vec<Vec<&'a When>>,
    /// The options that decide what is declared.
    shaping: BTreeSet<&'a str>,
    included: BTreeSet<*const Model>,
}

impl<'a> Checker<'a> {
    pub(super) fn check_model(&mut self, model: &'a Model) -> Checked<()> {
        let mut survey = Alternatives::default();
        self.survey(&model.body, &mut Vec::new(), 0, &mut survey);
        // A fragment may use what its includer declares, so it is checked where it is included.
        if model.is_fragment {
            return Ok(());
        }
        all(survey.options.iter().map(|option| self.check_option(option)))?;
        all(survey.guards.iter().filter_map(|guard| guard.last()).map(|when| self.check_when(when, &survey.options)))?;
        for settings in self.variants(model, &survey)? {
            self.try_variant(model, settings)?;
        }
        Ok(())
    }

    fn survey(&self, block: &'a Body, around: &mut Vec<&'a When>, depth: usize, survey: &mut Alternatives<'a>) {
        for entry in &block.entries {
            match &entry.kind {
                EntryKind::When(when) => {
                    around.push(when);
                    survey.guards.push(around.clone());
                    self.survey(&when.body, around, depth, survey);
                    around.pop();
                    continue;
                }
                EntryKind::Include(name) => {
                    let included = self.definitions.model(name).filter(|_| depth <= limits::MODEL_DEPTH);
                    if let Some(model) = included.filter(|model| survey.included.insert(*model)) {
                        self.survey(&model.body, around, depth + 1, survey);
                    }
                }
                EntryKind::Design(part) if part.may_be_timed() => self.survey(&part.body, around, depth, survey),
                EntryKind::Repeat(_, body) => self.survey(body, around, depth, survey),
                EntryKind::Option(option) => survey.options.push(option),
                EntryKind::Declaration(_) | EntryKind::Design(_) | EntryKind::Let(..) | EntryKind::Function(_) => {}
                _ => continue,
            }
            survey.shaping.extend(around.iter().map(|when| when.option.text.as_str()));
        }
    }

    fn check_option(&mut self, option: &'a OptionDeclaration) -> Checked<()> {
        let mut seen = rustc_hash::FxHashMap::default();
        if let Some((value, first)) =
            option.values.iter().find_map(|value| Some((value, seen.insert(&value.text, value.span)?)))
        {
            return Err(self.report(declared_twice(value, first)));
        }
        match option.tables.iter().find(|name| self.definitions.table(name).is_none()) {
            Some(name) => Err(self.report(self.definitions.unknown_table(name))),
            None => Ok(()),
        }
    }

    fn check_when(&mut self, when: &When, options: &[&'a OptionDeclaration]) -> Checked<()> {
        let name = &when.option;
        if let Some(option) = options.iter().find(|option| option.name.text == name.text) {
            return all(when.values.iter().map(|value| self.option_value(option, &value.text, value.span))).map(drop);
        }
        if self.definitions.may_be_unparsed(&name.text) {
            return Err(Stop::Reported);
        }
        let error =
            Diagnostic::error(code::UNKNOWN_NAME, format!("this model has no option `{}`", name.text)).at(name.span);
        Err(self.report(match nearest(&name.text, options.iter().map(|option| option.name.text.as_str())) {
            Some(near) => error.did_you_mean(name.span, near),
            None => error.help(format!("declare it with `option {}: first | second`", name.text)),
        }))
    }

    fn variants(&mut self, model: &Model, survey: &Alternatives<'a>) -> Checked<BTreeSet<OptionWords<'a>>> {
        let values = |name: &str| -> Vec<&'a str> {
            let options = survey.options.iter().filter(|option| option.name.text == name);
            options.flat_map(|option| self.definitions.option_values(option)).collect()
        };
        let mut shapes = vec![OptionWords::new()];
        for &name in &survey.shaping {
            // Values that every `when` treats alike make the same variant.
            let whens =
                || survey.guards.iter().filter_map(|guard| guard.last()).filter(|when| when.option.text == name);
            let mut patterns = BTreeSet::new();
            let mut distinct = values(name);
            distinct.retain(|value| patterns.insert(whens().map(|when| when.admits(value)).collect::<Vec<_>>()));
            let with = |shape: &OptionWords<'a>, value| shape.clone().into_iter().chain([(name, value)]).collect();
            shapes = shapes
                .iter()
                .flat_map(|shape| distinct.iter().map(|value| with(shape, *value)))
                .take(limits::VARIANTS + 1)
                .collect();
        }
        let mut variants: BTreeSet<OptionWords> = shapes.iter().cloned().collect();
        for guard in &survey.guards {
            let admitted = |when: &&'a When| {
                let admits = |value: &&str| {
                    guard.iter().all(|other| other.option.text != when.option.text || other.admits(value))
                };
                Some((when.option.text.as_str(), values(&when.option.text).into_iter().find(admits)?))
            };
            let entering: OptionWords = guard.iter().filter_map(admitted).collect();
            variants.extend(
                shapes.iter().map(|shape| entering.clone().into_iter().chain(shape.clone()).collect::<OptionWords>()),
            );
            if variants.len() > limits::VARIANTS {
                let error = Diagnostic::error(
                    code::TOO_LARGE,
                    format!("this model has more than {} variants", grouped(limits::VARIANTS)),
                );
                return Err(self.report(
                    error.at(model.name.span).help("declare quantities outside the `when` blocks, or split the model"),
                ));
            }
        }
        Ok(variants)
    }

    /// Adds one variant to the system for its diagnostics, then takes it out again.
    fn try_variant(&mut self, model: &'a Model, settings: OptionWords<'a>) -> Checked<()> {
        let layout = self.layout(model, settings)?;
        self.tried_entries += layout.size + layout.entries.len();
        if self.tried_entries > limits::QUANTITIES {
            let message =
                format!("the variants of the models up to here have more than {} entries", grouped(limits::QUANTITIES));
            return Err(
                self.report(Diagnostic::error(code::TOO_LARGE, message).at(model.name.span).help("use smaller models"))
            );
        }
        let (quantities, equations, checks) = (self.facts.len(), self.system.equations.len(), self.system.checks.len());
        let (plots, simulations) = (self.system.plots.len(), self.system.simulations.len());
        let instance = self.allocate(layout, &model.name.text, model.name.span, None);
        self.tables.is_trial = true;
        self.resolve_bindings(instance.base);
        self.instantiate(&instance, None, "");
        self.tables.is_trial = false;
        for var in self.system.vars().skip(quantities) {
            self.bindings.remove(&var);
            self.counts.remove(&var);
            self.system.lists.remove(&var);
            self.system.list_formulas.remove(&var);
        }
        self.system.quantities.truncate(quantities);
        self.system.equations.truncate(equations);
        self.system.checks.truncate(checks);
        self.system.plots.truncate(plots);
        self.system.simulations.truncate(simulations);
        let is_kept = |var: crate::system::Var| var.index() < quantities;
        self.system.revisions.retain(|own| is_kept(own.var) && own.formula.vars().into_iter().all(is_kept));
        self.facts.truncate(quantities);
        self.constants.truncate(quantities);
        Ok(())
    }
}
