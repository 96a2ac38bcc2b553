//! `plot LIST, LIST against LIST`

use super::scope::Scope;
use super::value::Value;
use super::{Checked, Checker, all};
use crate::diagnostic::{Diagnostic, code};
use crate::syntax::{Node, NodeKind};
use crate::system::{Plot, Plotted};

impl<'a> Checker<'a> {
    pub(super) fn plot(&mut self, curves: &[Node], against: &Node, scope: &Scope<'a>, part: &str) -> Checked<()> {
        if self.plot_histories(curves, against, scope)? {
            return Ok(());
        }
        let lists = all(curves.iter().chain([against]).map(|node| self.plotted(node, scope)))?;
        let Some(mut curves) = lists.into_iter().collect::<Option<Vec<Plotted>>>() else { return Ok(()) };
        let mut lists: Vec<_> = curves.iter_mut().rev().map(|curve| (&mut curve.list, curve.span)).collect();
        self.align(&mut lists)?;
        let Some(against) = curves.pop() else { return Ok(()) };
        self.system.plots.push(Plot { curves, against, design: scope.design, part: part.to_owned() });
        Ok(())
    }

    /// `None` for a model's list that nobody gave.
    fn plotted(&mut self, node: &Node, scope: &Scope<'a>) -> Checked<Option<Plotted>> {
        let (node, is_scattered) = match &node.kind {
            NodeKind::Call(name, inside)
                if name.text == "points"
                    && inside.len() == 1
                    && self.function_named(name, scope).is_none()
                    && self.definitions.lookup(name).is_none() =>
            {
                (&inside[0], true)
            }
            _ => (node, false),
        };
        match self.whole_list(node, scope.for_value())? {
            Value::List(list, ty) => {
                let name = node.path().map(|path| crate::syntax::Name { text: path.to_owned(), span: node.span });
                let named = name.and_then(|name| self.quantity(&name, scope).ok());
                let unit = self.typed_unit(node, ty).or_else(|| self.system[named?].shown_in.as_deref().cloned());
                Ok(Some(Plotted { list, measure: ty.measure(), unit, span: node.span, is_scattered }))
            }
            Value::MissingList(var, _) if !scope.in_model => {
                let message = format!("this cannot be plotted, since `{}` is not given", self.system[var].name);
                Err(self.report(Diagnostic::error(code::UNDETERMINED, message).at(node.span).help("give that list")))
            }
            _ => Ok(None),
        }
    }
}
