//! A design, or a part of one, seen as a library model that it is or includes.
//!
//! Pictures ask for quantities and options by name. A debug build checks each name against the model's text, and the
//! tests draw every model with every option, so a misspelt name fails a test instead of being drawn as "not given".

use std::borrow::Cow;

use super::canvas::{BLUE, GREY};
use super::declared;
use super::text::{Text, measured};
use crate::analysis::Analysis;
use crate::diagnostic::clipped;
use crate::program::Motion;
use crate::solve::{Origin, Solution};
use crate::source::Span;
use crate::system::{Basis, Expr, Operand, Swept, Var, Variant};
use crate::units::ShownUnit;

#[derive(Clone)]
pub(crate) struct Element<'a> {
    pub analysis: &'a Analysis,
    pub solution: &'a Solution,
    pub design: usize,
    /// Such as `unit.clutch`.
    pub path: String,
    pub variant: &'a Variant,
    /// The library's model that it is seen as.
    pub model: &'a str,
}

impl<'a> Element<'a> {
    /// Those of a design, each before its parts. A user's own model is not one, whatever its name, but what it
    /// includes from the library is, and so may its parts be.
    pub(crate) fn all_in(analysis: &'a Analysis, design: usize) -> Vec<Self> {
        let Some(solution) = &analysis.solution else { return Vec::new() };
        let own = &analysis.system.designs[design];
        Self { analysis, solution, design, path: own.name.clone(), variant: &own.variant, model: "" }.with_parts()
    }

    /// Whether it stands in a simulation, where no one picture of it would be true.
    pub(super) fn varies_in_time(&self) -> bool {
        let mut runs = self.analysis.system.simulations.iter();
        runs.any(|run| self.path.strip_prefix(&run.name).is_some_and(|rest| rest.starts_with('.')))
    }

    fn with_parts(&self) -> Vec<Self> {
        let own = library_models(self.variant).map(|model| Self { model, ..self.clone() });
        own.chain(self.parts().flat_map(|part| part.with_parts())).collect()
    }

    fn parts(&self) -> impl Iterator<Item = Self> {
        self.variant.parts.iter().map(|(name, variant)| Self {
            path: format!("{}.{name}", self.path),
            variant,
            model: &variant.model,
            ..*self
        })
    }

    pub(super) fn part(&self, name: &str) -> Option<Self> {
        debug_assert!(declared::part_models(self.model, name).next().is_some(), "{} has no part {name}", self.model);
        self.parts().find(|part| self.own_name(&part.path) == Some(name))
    }

    /// An option's value, for showing; empty if this variant lacks the option.
    pub(super) fn option(&self, name: &str) -> &'a str {
        debug_assert!(declared::options(self.model).any(|it| it.name.text == name), "{} has no {name}", self.model);
        self.variant.choices.iter().find(|choice| choice.option == name).map_or("", |choice| &choice.value)
    }

    pub(super) fn is(&self, option: &str, value: &str) -> bool {
        debug_assert!(declared::has_choice(self.model, option, value), "{} has no {option} {value}", self.model);
        self.option(option) == value
    }

    /// Its options that are swept, which stand at their first value here.
    pub(super) fn swept_options(&self) -> impl Iterator<Item = &'a str> {
        let sweeps = self.analysis.system.study.sweeps.iter().filter(|sweep| matches!(sweep.swept, Swept::Option(_)));
        sweeps.filter_map(|sweep| self.own_name(&sweep.path)).filter(|name| !name.contains('.'))
    }

    pub(super) fn own_name<'p>(&self, path: &'p str) -> Option<&'p str> {
        path.strip_prefix(&self.path)?.strip_prefix('.')
    }

    pub(super) fn var(&self, name: &str) -> Option<Var> {
        debug_assert!(declared::has_quantity(self.model, name), "{} has no quantity {name}", self.model);
        let system = &self.analysis.system;
        // A model that includes this one may have taken the name for a quantity of its own.
        let is_the_librarys = |var: Var| self.analysis.sources().is_built_in(system[var].span.file);
        system.designs[self.design]
            .vars()
            .find(|&var| self.own_name(&system[var].name) == Some(name) && is_the_librarys(var))
    }

    /// A quantity's value, if it has one that it could physically take.
    pub(crate) fn value(&self, name: &str) -> Option<f64> {
        let var = self.var(name)?;
        self.solution.value(var).filter(|&value| self.analysis.system[var].bounds.holds(value))
    }

    /// Those of these quantities that have a value, with it.
    pub(super) fn values<'n>(&self, names: &[&'n str]) -> Vec<(&'n str, f64)> {
        names.iter().filter_map(|&name| Some((name, self.value(name)?))).collect()
    }

    /// The unit that a quantity is shown in when it is about this large.
    pub(super) fn unit(&self, name: &str, size: f64) -> Option<ShownUnit> {
        Some(self.analysis.system[self.var(name)?].unit(size, self.analysis.notation))
    }

    pub(super) fn shown(&self, name: &str) -> Option<String> {
        let (var, value, Analysis { system, notation, .. }) = (self.var(name)?, self.value(name)?, self.analysis);
        let remark = if self.solution.origin(system, var) == Origin::Assumed { " (assumed)" } else { "" };
        Some(measured(value, &system[var].unit(value, *notation), notation.digits) + remark)
    }

    /// A dimension's name with its value, or with the reason that it has none.
    pub(super) fn label(&self, name: &str) -> Text {
        let is_determined = || self.var(name).is_some_and(|var| self.solution.plan.step_of(var).is_some());
        let reason = match self.shown(name) {
            Some(value) => return Text::new(format!("{name} {value}"), BLUE),
            None if !is_determined() => "not given",
            None if self.analysis.system.study.sweeps.is_empty() => "no value",
            None => "varies",
        };
        Text { is_italic: true, ..Text::new(format!("{name}: {reason}"), GREY) }
    }

    /// A force's name, with its value if it has one.
    pub(super) fn named(&self, name: &str) -> Text {
        if self.value(name).is_some() { self.label(name) } else { Text::new(name, BLUE) }
    }

    /// `winch (band_brake)`, for a caption.
    pub(super) fn title(&self) -> String {
        let (path, model) = (clipped(&self.path), clipped(&self.variant.model));
        if path == model { path } else { format!("{path} ({model})") }
    }

    /// The arguments of the first call on a list or a motion in the model's relation for a quantity. However a list
    /// reaches the model (given, shared or from a let), it ends up there.
    fn operands(&self, name: &str) -> Option<&'a [(Operand, Span)]> {
        let (var, mut equations) = (self.var(name)?, self.analysis.system.equations.iter());
        let relation =
            equations.find(|equation| equation.basis == Basis::Model && equation.left.as_var() == Some(var))?;
        let mut calls: Vec<&[(Operand, Span)]> = Vec::new();
        relation.right.walk(&mut |expr| {
            if let Expr::Native(call) = expr {
                calls.push(&call.operands);
            } else if let Expr::Applied(call) = expr {
                calls.push(&call.arguments);
            }
        });
        calls.into_iter().find(|call| matches!(call, [(Operand::List(_) | Operand::Motion(_), _), ..]))
    }

    /// A torque cycle's angles and torques.
    pub(super) fn cycle(&self) -> Option<[Cow<'a, [f64]>; 2]> {
        let [(Operand::List(angles), _), (Operand::List(torques), _)] = self.operands("work")? else { return None };
        Some([angles, torques].map(|list| list.numbers(&self.solution.values)))
    }

    /// A cam's motion, if it is determined and valid.
    pub(crate) fn motion(&self) -> Option<Motion> {
        let [(Operand::Motion(motion), _), ..] = self.operands("displacement")? else { return None };
        motion.motion(&self.solution.values)
    }
}

/// The library's models and fragments that make up a variant, leaving its parts aside.
pub(super) fn library_models(variant: &Variant) -> impl Iterator<Item = &str> {
    variant.is_built_in.then_some(&variant.model).into_iter().chain(&variant.includes).map(String::as_str)
}
