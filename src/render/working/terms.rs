//! An expression of the system as a term, with its names or with their values.

use std::cell::RefCell;
use std::sync::Arc;

use super::figures::{Constant, Constants, TYPED_DIGITS, Valued, gravity, rounded, typed_unit, unit_named, unit_of};
use super::names::Naming;
use crate::analysis::Analysis;
use crate::functions::{Function, Units, arithmetic};
use crate::render::maths::Term;
use crate::solve::Solution;
use crate::syntax::Operator;
use crate::system::{Condition, Definition, Expr, Local, Measure, Role, Var};
use crate::units::{Kind, Notation, ShownUnit, UnitSystem};

/// What the place of a value in its expression allows: degrees, rpm and °C only where they carry straight through.
/// Elsewhere a calculator needs radians and kelvin.
pub(super) type UnitPlace = Option<Kind>;

/// The values of parameters and variables. A later one hides an earlier.
pub(super) type Bindings = Vec<(Local, f64)>;

/// What a formula leaves to be said on a line of its own.
pub(super) enum Aside {
    /// A call whose value was put into the formula.
    Value {
        call: Term,
        value: Term,
        expr: Expr,
        bindings: Bindings,
    },
    /// Where an extreme falls. It may be what the expression tends to as its variable comes up to that value.
    Extreme {
        variable: Term,
        value: Term,
        is_just_before: bool,
    },
    /// Why one branch of an `if` was taken.
    Choice {
        condition: Condition,
        holds: bool,
        bindings: Bindings,
    },
    Definition(Arc<Definition>),
    /// A list that may have a formula.
    List(Var),
}

pub(super) struct Terms<'a> {
    pub analysis: &'a Analysis,
    pub solution: &'a Solution,
    pub names: &'a Naming<'a>,
    pub constants: &'a Constants<'a>,
    pub design: Option<usize>,
    /// The digits that values are put in with; `None` leaves the names.
    pub digits: Option<usize>,
    /// These keep their names even so.
    pub unknowns: &'a [Var],
    pub bindings: RefCell<Bindings>,
    /// The variables and parameters in scope that stand for any value.
    pub running: RefCell<Vec<Local>>,
    pub asides: RefCell<Vec<Aside>>,
}

fn is_plain(measure: Measure) -> bool {
    matches!(measure.kind, Some(Kind::Number | Kind::Count))
}

impl Terms<'_> {
    pub(super) fn placed(&self, expr: &Expr, place: UnitPlace) -> Valued {
        let place = place.filter(|&kind| kind != Kind::Temperature || self.is_reading(expr));
        if place == Some(Kind::Angle) { self.angle(expr) } else { self.term(expr, place) }
    }

    fn angle(&self, expr: &Expr) -> Valued {
        let (term, value) = self.term(expr, Some(Kind::Angle));
        (term.in_radians(), value)
    }

    fn term(&self, expr: &Expr, place: UnitPlace) -> Valued {
        match expr {
            Expr::Number(value) | Expr::Literal(value, _) => (self.constant(expr, *value, place), *value),
            Expr::Var(var) => self.quantity(*var, place),
            Expr::Negate(operand) => {
                let (term, value) = self.term(operand, place);
                (Term::Negate(term.into()), -value)
            }
            Expr::Binary(_, operands) if self.is_deviation(&operands[1]) => self.term(&operands[0], place),
            Expr::Binary(operator, operands) => self.binary(*operator, &operands[0], &operands[1], place),
            Expr::Call(function, operands) => {
                let argument = |operand| match function.properties().units {
                    Units::OfAngle => self.angle(operand),
                    Units::Choice | Units::Size | Units::Alike if place == Some(Kind::Angle) => self.angle(operand),
                    Units::Choice | Units::Size | Units::Alike => self.term(operand, place),
                    _ => self.term(operand, None),
                };
                let (terms, values): (Vec<Term>, Vec<f64>) = operands.iter().map(argument).unzip();
                (Term::Call(*function, terms), function.apply(values[0], values[values.len() - 1]))
            }
            Expr::Lookup(table, key) => {
                let (term, value) = self.placed(key, table.key.kind);
                (Term::Named(table.name.clone(), vec![term]), table.value(value))
            }
            Expr::Local(local) => self.local(local, place),
            Expr::If(choice) => self.conditional(choice, place),
            Expr::Native(call) => self.standing_in(expr, self.native(call), place),
            Expr::Applied(applied) => self.standing_in(expr, self.applied(applied), place),
            Expr::Over(over) => self.standing_in(expr, self.over(over), place),
            Expr::Deferred(call) => self.deferred(expr, call, place),
        }
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr, place: UnitPlace) -> Valued {
        let is_sum = matches!(operator, Operator::Add | Operator::Subtract);
        let reading = |expr| Some(Kind::Temperature).filter(|_| self.is_reading(expr));
        let only_scales =
            |expr: &Expr| !expr.any(&|part| self.measure_of(part).is_some_and(|measure| !is_plain(measure)));
        let places = match operator {
            Operator::Subtract if self.is_reading(left) && self.is_reading(right) => [Some(Kind::Temperature); 2],
            _ if place == Some(Kind::Temperature) => [reading(left), reading(right)],
            _ if is_sum => [place; 2],
            Operator::Multiply | Operator::Divide if place.is_some() && only_scales(right) => [place, None],
            Operator::Multiply if place.is_some() && only_scales(left) => [None, place],
            _ => [None; 2],
        };
        let ((mut a, a_value), (mut b, b_value)) = (self.term(left, places[0]), self.term(right, places[1]));
        if is_sum && (b.is_bare() != a.is_bare()) && self.is_angle(if b.is_bare() { left } else { right }) {
            (a, b) = (a.in_radians(), b.in_radians());
        }
        (Term::binary(operator, a, b), arithmetic(operator, a_value, b_value))
    }

    fn is(&self, expr: &Expr, kind: Kind) -> bool {
        self.measure_of(expr).is_some_and(|measure| measure.kind == Some(kind))
    }

    /// What a tolerance on an expression adds or multiplies by, which is nothing at the nominal values.
    fn is_deviation(&self, expr: &Expr) -> bool {
        if let Expr::Binary(Operator::Add, operands) = expr {
            return matches!(operands[0], Expr::Number(1.0)) && self.is_deviation(&operands[1]);
        }
        expr.as_var().is_some_and(|var| self.analysis.system[var].role == Role::Deviation)
    }

    fn is_angle(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Var(_)
            | Expr::Local(_)
            | Expr::Native(_)
            | Expr::If(_)
            | Expr::Applied(_)
            | Expr::Over(_)
            | Expr::Deferred(_) => self.is(expr, Kind::Angle),
            Expr::Number(_) | Expr::Literal(..) => self.constants.read(expr).unit.is_some_and(|unit| unit.angle == 1),
            Expr::Call(function, _) => matches!(function.properties().units, Units::ToAngle | Units::AlikeToAngle),
            Expr::Binary(Operator::Divide | Operator::Power, operands) => self.is_angle(&operands[0]),
            Expr::Negate(_) | Expr::Binary(..) | Expr::Lookup(..) => {
                expr.operands().iter().any(|operand| self.is_angle(operand))
            }
        }
    }

    /// One temperature, perhaps moved by differences, which can be written on a scale such as °C.
    fn is_reading(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Var(_) | Expr::Local(_) | Expr::Native(_) | Expr::Applied(_) | Expr::Over(_) | Expr::Deferred(_) => {
                self.is(expr, Kind::Temperature)
            }
            Expr::If(choice) => choice.branches.iter().all(|branch| self.is_reading(branch)),
            Expr::Number(_) | Expr::Literal(..) => {
                self.constants.read(expr).unit.is_some_and(|unit| unit.zero.is_some())
            }
            Expr::Binary(Operator::Add, operands) => self.is_reading(&operands[0]) != self.is_reading(&operands[1]),
            Expr::Binary(Operator::Subtract, operands) => {
                !self.is_reading(&operands[1]) && self.is_reading(&operands[0])
            }
            Expr::Call(Function::Min | Function::Max, operands) => operands.iter().all(|inner| self.is_reading(inner)),
            Expr::Negate(_) | Expr::Binary(..) | Expr::Call(..) | Expr::Lookup(..) => false,
        }
    }

    fn constant(&self, expr: &Expr, value: f64, place: UnitPlace) -> Term {
        let unit = match self.constants.read(expr).constant.clone() {
            Constant::Term(term) => return term,
            Constant::Gravity if self.digits.is_none() => return gravity(),
            Constant::Gravity => {
                let unit = self.analysis.notation.unit(value, Kind::Acceleration);
                return rounded(value, &unit, self.digits.unwrap_or(0).max(6), 6).0;
            }
            Constant::Measured(unit) if unit.zero != 0.0 && place != Some(Kind::Temperature) => unit_named("K"),
            // The library is written in SI, and a zero there need not look foreign among inches.
            Constant::Measured(unit) if value == 0.0 && unit.typed == "mm" && self.is_us() => unit_named("in"),
            Constant::Measured(unit) => unit,
        };
        rounded(value, &unit, self.digits.unwrap_or(0).max(TYPED_DIGITS), 17).0
    }

    fn is_us(&self) -> bool {
        self.analysis.notation.system == UnitSystem::Us
    }

    pub(super) fn figure(
        &self,
        value: f64,
        kind: Option<Kind>,
        shown: ShownUnit,
        place: UnitPlace,
        most: usize,
    ) -> Valued {
        let unit = match kind {
            Some(kind @ (Kind::Angle | Kind::AngularSpeed | Kind::Temperature)) if place != Some(kind) => {
                unit_named(kind.coherent_unit())
            }
            // Beside a rotational speed, any rate counts radians.
            Some(Kind::Frequency | Kind::Rate) if place == Some(Kind::AngularSpeed) => unit_named("rad/s"),
            _ => shown,
        };
        rounded(value, &unit, self.digits.unwrap_or(Notation::DIGITS), most)
    }

    fn quantity(&self, var: Var, place: UnitPlace) -> Valued {
        let (system, value) = (&self.analysis.system, self.solution.values[var.index()]);
        if system[var].role == Role::History {
            return (self.history(var), value);
        } else if self.digits.is_none() || self.unknowns.contains(&var) || system[var].role == Role::List {
            return (self.names.term(var, self.design), value);
        }
        let var = self.names.outermost(var);
        let (unit, most) = match typed_unit(self.analysis, self.solution, self.constants, var) {
            Some(unit) => (unit, TYPED_DIGITS),
            None => (unit_of(&system[var], value, self.analysis.notation), 0),
        };
        self.figure(value, system[var].measure.kind, unit, place, most)
    }

    /// What a name or a call measures, if that is known.
    pub(super) fn measure_of(&self, expr: &Expr) -> Option<Measure> {
        match expr {
            Expr::Var(var) => Some(self.analysis.system[*var].measure),
            Expr::Local(local) => Some(local.measure()),
            Expr::Native(call) => self.measure_of_native(call),
            Expr::Applied(applied) => Some(applied.definition.measure),
            Expr::Over(over) => Some(over.measure),
            Expr::Deferred(call) => Some(call.promise.measure),
            Expr::If(choice) => choice.branches.iter().find_map(|branch| self.measure_of(branch)),
            Expr::Number(_)
            | Expr::Literal(..)
            | Expr::Negate(_)
            | Expr::Binary(..)
            | Expr::Call(..)
            | Expr::Lookup(..) => None,
        }
    }

    /// The place that an expression makes for itself, where nothing else says what it measures.
    pub(super) fn kind_of(&self, expr: &Expr) -> UnitPlace {
        let own = self.measure_of(expr).and_then(|measure| measure.kind);
        own.or_else(|| self.is_reading(expr).then_some(Kind::Temperature))
    }
}
