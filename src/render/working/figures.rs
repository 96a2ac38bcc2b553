//! Values as figures that the language reads back as the same values.

use std::cell::RefCell;
use std::f64::consts::PI;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::analysis::Analysis;
use crate::diagnostic::{Diagnostics, clipped};
use crate::render::maths::Term;
use crate::solve::Solution;
use crate::source::{Sources, Span};
use crate::syntax::{self, EntryKind, Node, NodeKind, Operator};
use crate::system::{Expr, Quantity, Var};
use crate::units::{Dimension, GRAVITY, Kind, Notation, ShownUnit, Unit, UnitSystem, significant};

/// A given that is exact in so many digits is never rounded.
pub(super) const TYPED_DIGITS: usize = 9;

/// A term, and the value that a reader who works it out gets.
pub(super) type Valued = (Term, f64);

pub(super) fn is_same(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-12 * b.abs()
}

pub(super) fn unit_named(typed: &str) -> ShownUnit {
    ShownUnit::new(typed, Unit::parse(typed).unwrap_or(Unit::ONE), true)
}

/// The unit that a quantity is shown in, unless that needs its setting to be read rightly, as `lb` for a force does.
pub(super) fn unit_of(quantity: &Quantity, value: f64, notation: Notation) -> ShownUnit {
    let stands_alone = |unit: &&ShownUnit| unit_named(&unit.typed) == **unit;
    let unit = quantity.shown_in.as_deref().filter(stands_alone).cloned();
    after_a_number(unit.unwrap_or_else(|| quantity.measure.unit(value, notation)))
}

/// A number cannot stand before the 1 of `1/m`.
pub(super) fn after_a_number(mut unit: ShownUnit) -> ShownUnit {
    if let Some(below) = unit.typed.strip_prefix("1/") {
        let inverse =
            |factor: &str| if factor.contains('^') { factor.replace('^', "^-") } else { format!("{factor}^-1") };
        unit.typed = below.trim_matches(['(', ')']).split('*').map(inverse).collect::<Vec<_>>().join("*");
    }
    unit
}

/// The unit of a given that is a plain value, so that the reader meets it as it was typed. Degrees serve for
/// every angle, and a percentage goes in as a fraction.
pub(super) fn typed_unit(
    analysis: &Analysis,
    solution: &Solution,
    constants: &Constants,
    var: Var,
) -> Option<ShownUnit> {
    let (system, value) = (&analysis.system, solution.value(var)?);
    let typed = &system.equations[solution.stating(system, var)?].right;
    let reading = matches!(typed, Expr::Literal(typed, _) if *typed == value).then(|| constants.read(typed))?;
    let Constant::Measured(shown) = &reading.constant else { return None };
    let suits = reading.unit.is_some_and(|unit| {
        unit.dimension != Dimension::NONE && unit.system.is_none_or(|own| own == analysis.notation.system)
    });
    Some(if suits { shown.clone() } else { unit_of(&system[var], value, analysis.notation) })
}

/// So many digits, but no trailing zeros if the value is exact. An exact value may take up to `most`.
pub(super) fn rounded(value: f64, unit: &ShownUnit, digits: usize, most: usize) -> Valued {
    let number = unit.convert(value);
    if !number.is_finite() {
        return (Term::Verbatim(unit.show(value, digits)), value);
    }
    let read = |text: &str| text.parse().unwrap_or(number);
    let noise = 10f64.powi(-(digits as i32).max(14)) * (number.abs() + unit.zero);
    let mut shortest = (1..=most.max(digits)).map(|digits| significant(number, digits));
    let exact = shortest.find(|text| (read(text) - number).abs() <= noise);
    let text = exact.unwrap_or_else(|| significant(number, digits));
    let value = read(&text) * unit.factor + unit.zero;
    (Term::figure(text, unit.label()), value)
}

/// Whether a value as typed and as printed differ only in spelling, so that one of them is enough.
pub(crate) fn reads_as(typed: &str, printed: &str) -> bool {
    let squeezed =
        |text: &str| text.replace([' ', '*', '·'], "").replace("^2", "²").replace("^3", "³").replace('°', "deg");
    squeezed(typed) == squeezed(printed)
}

/// A number that is stated in a relation, with what it takes to show it.
#[derive(Clone)]
pub(super) enum Constant {
    Measured(ShownUnit),
    Term(Term),
    Gravity,
}

/// A constant's bits, and its text if it has any.
type Key = (u64, Option<Span>);

/// Reads each constant once, however often it is shown.
pub(super) struct Constants<'a> {
    sources: &'a Sources,
    known: RefCell<FxHashMap<Key, Rc<TypedConstant>>>,
}

pub(super) struct TypedConstant {
    pub constant: Constant,
    pub unit: Option<Unit>,
}

impl<'a> Constants<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, known: RefCell::default() }
    }

    pub(super) fn read(&self, expr: &Expr) -> Rc<TypedConstant> {
        let value = expr.as_number().unwrap_or_default();
        let span = if let Expr::Literal(_, span) = expr { Some(*span) } else { None };
        let read = || {
            let constant =
                span.map_or_else(|| Constant::of_number(value), |span| Constant::of_literal(value, span, self.sources));
            let unit = if let Constant::Measured(unit) = &constant { Unit::parse(&unit.typed) } else { None };
            Rc::new(TypedConstant { constant, unit })
        };
        self.known.borrow_mut().entry((value.to_bits(), span)).or_insert_with(read).clone()
    }
}

impl Constant {
    /// The checker may have read the text as pound-force or as a difference, so the value decides.
    fn of_literal(value: f64, span: Span, sources: &Sources) -> Self {
        let text = sources.one_line(span);
        let statement = format!("let x = {text}");
        let document = syntax::parse(&statement, span.file, &mut Diagnostics::default());
        let known = match document.entries.first().map(|entry| &entry.kind) {
            Some(EntryKind::Let(_, stated)) => Self::of_node(value, &stated.value, 1.0, &statement),
            _ => None,
        };
        known.unwrap_or_else(|| Self::Term(Term::Verbatim(clipped(&text))))
    }

    fn of_node(value: f64, node: &Node, sign: f64, text: &str) -> Option<Self> {
        match &node.kind {
            NodeKind::Negate(inner) => Self::of_node(value, inner, -sign, text),
            NodeKind::Path(_) if value == PI => Some(Self::Term(pi())),
            NodeKind::Path(_) if value == -PI => Some(Self::Term(Term::Negate(pi().into()))),
            NodeKind::Path(path) if path == "gravity" && value == GRAVITY => Some(Self::Gravity),
            NodeKind::Path(path) if path == "mu0" && sign > 0.0 => Some(Self::Term(Term::constant("mu0", "μ", "0"))),
            NodeKind::Number(_, None) => Some(Self::Measured(unit_named(""))),
            NodeKind::Number(number, Some(written)) => {
                let (unit, number) = (written.unit, sign * number);
                Some(Self::Measured(if is_same(unit.to_si(number), value) {
                    ShownUnit::new(&text[written.span.range()], unit, true)
                } else if unit.is_gram() {
                    unit_named("m/s^2")
                } else if unit.zero.is_some() {
                    unit_named(if unit.system == Some(UnitSystem::Us) { "deltaF" } else { "K" })
                } else {
                    let kind = Kind::usual(unit.with_pound_force()?.dimension, unit.angle);
                    let coherent = || Some(unit.with_pound_force()?.dimension.to_string());
                    unit_named(&kind.map(|kind| kind.unit_for(value, UnitSystem::Us).to_owned()).or_else(coherent)?)
                }))
            }
            _ => None,
        }
    }

    /// A number that the checker or the rearranging put in: gravity for `lb`, a scale's zero, or half turns.
    fn of_number(value: f64) -> Self {
        let zero_of = ["degC", "degF"].map(unit_named).into_iter().find(|scale| scale.zero == value);
        let is_mirror = ["degC", "degF"].iter().any(|scale| 2.0 * unit_named(scale).zero == value);
        match [-2, -1, 2].into_iter().find(|&power| GRAVITY.powi(power) == value) {
            Some(power) => Self::Term(Term::binary(Operator::Power, gravity(), Term::figure(power.to_string(), ""))),
            None if value == GRAVITY => Self::Gravity,
            None if is_mirror => Self::Measured(unit_named("K")),
            None if value != 0.0 && is_same((value / PI).round() * PI, value) => Self::Measured(unit_named("deg")),
            None => Self::Measured(zero_of.unwrap_or_else(|| unit_named(""))),
        }
    }
}

fn pi() -> Term {
    Term::constant("pi", "π", "")
}

pub(super) fn gravity() -> Term {
    Term::constant("gravity", "g", "")
}
