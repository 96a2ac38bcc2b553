//! Every built-in function. The checker, the compiler, the printers, hover and the reference all read this table.

#![expect(clippy::redundant_closure, reason = "only a closure can be marked to be inlined into the vector loops")]

use std::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, LN_10};

use super::arithmetic::add;
use super::elementary as fast;
use super::interval::Interval;
use super::signature::Shape::{Any, Kind, Lift, ListOf, ListOfAny, Motion, Product};
use super::signature::{Detail, Join, Shape, Units};

pub(crate) type Rule = super::rule::Rule<Function>;

const X: Rule = Rule::Argument(0);
const Y: Rule = Rule::Argument(1);
const LEVEL: Rule = Rule::Number(0.0);

/// All about a function of one or two numbers but its value.
pub(crate) struct Properties {
    pub name: &'static str,
    /// A last one of `...` means that more may follow.
    pub parameters: &'static [&'static str],
    pub summary: &'static str,
    pub units: Units,
    /// The derivative by each argument.
    pub slopes: fn() -> Vec<Rule>,
    pub enclosure: fn(Interval, Interval) -> Interval,
    pub detail: Detail,
    /// What happens where it is not smooth, and the switch whose value says where that is.
    pub join: Option<(Join, fn() -> Rule)>,
}

/// `value` is run in vectors, so it has no branch and no call where that can be had. Where it gives NaN, `otherwise`
/// has the last word.
macro_rules! numbers {
    ($($function:ident $name:literal($($parameter:literal),+) $summary:literal {
        units: $units:expr, value: $value:expr, $(otherwise: $otherwise:expr,)? slopes: [$($slope:expr),+],
        enclosure: $enclosure:expr, detail: $detail:ident $(, join: $join:ident at $switch:expr)?
    })*) => {
        /// A function of one or two numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Function { $($function),* }

        impl Function {
            pub(crate) const ALL: &[Function] = &[$(Function::$function),*];

            pub(crate) fn properties(self) -> &'static Properties {
                use Function::*;
                static ALL: &[Properties] = &[$(Properties {
                    name: $name,
                    parameters: &[$($parameter),+],
                    summary: $summary,
                    units: $units,
                    slopes: || vec![$($slope),+],
                    enclosure: $enclosure,
                    detail: Detail::$detail,
                    join: [$(Some((Join::$join, (|| $switch) as fn() -> Rule)),)? None][0],
                }),*];
                &ALL[self as usize]
            }

            /// A function of one argument ignores `y`. NaN in gives NaN out.
            pub(crate) fn apply(self, x: f64, y: f64) -> f64 {
                match self {$(
                    Function::$function => match call($value, x, y) {
                        $(value if value.is_nan() => call($otherwise, x, y),)?
                        value => value,
                    }
                )*}
            }

            /// [`Self::apply`] to many arguments, but for the lanes that it leaves as NaN.
            #[inline(always)]
            pub(crate) fn apply_to_most(self, results: &mut [f64], xs: &[f64], ys: &[f64]) {
                match self {$(
                    Function::$function => {
                        for ((result, &x), &y) in results.iter_mut().zip(xs).zip(ys) {
                            *result = call(#[inline(always)] $value, x, y);
                        }
                    }
                )*}
            }
        }
    };
}

#[inline(always)]
fn call(function: impl Fn(f64, f64) -> f64, x: f64, y: f64) -> f64 {
    function(x, y)
}

numbers! {
    Sin "sin"("angle") "The sine." {
        units: Units::OfAngle,
        value: |x, _| vanishing(fast::sin(x), x), otherwise: |x, _| vanishing(libm::sin(x), x),
        slopes: [X.through(Cos)], enclosure: |x, _| x.wave(fast_or(fast::sin, libm::sin), FRAC_PI_2), detail: Everywhere
    }
    Cos "cos"("angle") "The cosine." {
        units: Units::OfAngle,
        value: |x, _| vanishing(fast::cos(x), x), otherwise: |x, _| vanishing(libm::cos(x), x),
        slopes: [-1.0 * X.through(Sin)], enclosure: |x, _| x.wave(fast_or(fast::cos, libm::cos), 0.0),
        detail: Everywhere
    }
    Tan "tan"("angle") "The tangent." {
        units: Units::OfAngle,
        value: |x, _| short_of_a_pole(fast::sin(x) / fast::cos(x), x),
        otherwise: |x, _| short_of_a_pole(libm::tan(x), x),
        slopes: [1.0 + X.through(Tan).pow(2.0)], enclosure: |x, _| x.tan(), detail: Everywhere
    }
    Asin "asin"("x") "The angle with this sine, from -90 to 90 degrees." {
        units: Units::ToAngle, value: |x, _| fast::atan2(x, other_leg(x)),
        slopes: [1.0 / (1.0 - X.pow(2.0)).through(Sqrt)],
        enclosure: |x, _| x.limited(-NEARLY_ONE, NEARLY_ONE).through(|x| libm::asin(x.clamp(-1.0, 1.0))), detail: None
    }
    Acos "acos"("x") "The angle with this cosine, from 0 to 180 degrees." {
        units: Units::ToAngle, value: |x, _| fast::atan2(other_leg(x), x),
        slopes: [-1.0 / (1.0 - X.pow(2.0)).through(Sqrt)],
        enclosure: |x, _| x.limited(-NEARLY_ONE, NEARLY_ONE).through(|x| libm::acos(x.clamp(-1.0, 1.0))), detail: None
    }
    Atan "atan"("x") "The angle with this tangent, between -90 and 90 degrees." {
        units: Units::ToAngle, value: |x, _| fast::atan2(x, 1.0), otherwise: |x, _| libm::atan(x),
        slopes: [1.0 / (1.0 + X.pow(2.0))], enclosure: |x, _| x.through(libm::atan), detail: NearZero
    }
    Atan2 "atan2"("y", "x") "The angle from the x axis to a point, from -180 to 180 degrees." {
        units: Units::AlikeToAngle, value: |y, x| fast::atan2(y, x), otherwise: |y, x| libm::atan2(y, x),
        slopes: [Y / (X.pow(2.0) + Y.pow(2.0)), -1.0 * X / (X.pow(2.0) + Y.pow(2.0))],
        enclosure: Interval::atan2, detail: None, join: Jump at X
    }
    Sinh "sinh"("x") "The hyperbolic sine." {
        units: Units::Plain, value: |x, _| libm::sinh(x),
        slopes: [X.through(Cosh)], enclosure: |x, _| x.through(libm::sinh), detail: Everywhere
    }
    Cosh "cosh"("x") "The hyperbolic cosine." {
        units: Units::Plain, value: |x, _| libm::cosh(x),
        slopes: [X.through(Sinh)], enclosure: |x, _| x.abs().through(libm::cosh), detail: Everywhere
    }
    Tanh "tanh"("x") "The hyperbolic tangent." {
        units: Units::Plain, value: |x, _| libm::tanh(x),
        slopes: [1.0 - X.through(Tanh).pow(2.0)],
        enclosure: |x, _| x.through(libm::tanh).meet(Interval::new(-1.0, 1.0)), detail: Everywhere
    }
    Exp "exp"("x") "e to the power of `x`." {
        units: Units::Plain, value: |x, _| fast::exp(x),
        slopes: [X.through(Exp)], enclosure: |x, _| x.exp(), detail: Everywhere
    }
    Ln "ln"("x") "The natural logarithm." {
        units: Units::Plain, value: |x, _| fast::ln(x), otherwise: |x, _| finite(libm::log(x)),
        slopes: [1.0 / X], enclosure: |x, _| x.ln(), detail: AtZero
    }
    Log10 "log10"("x") "The logarithm to base 10." {
        units: Units::Plain, value: |x, _| finite(libm::log10(x)),
        slopes: [1.0 / (LN_10 * X)], enclosure: |x, _| x.ln() / Interval::point(LN_10), detail: AtZero
    }
    Erf "erf"("x") "The error function." {
        units: Units::Plain, value: |x, _| libm::erf(x),
        slopes: [FRAC_2_SQRT_PI * (-1.0 * X.pow(2.0)).through(Exp)],
        enclosure: |x, _| x.through(libm::erf).meet(Interval::new(-1.0, 1.0)), detail: Everywhere
    }
    Sqrt "sqrt"("x") "The square root." {
        units: Units::Root(0.5), value: |x, _| x.sqrt(),
        slopes: [0.5 / X.through(Sqrt)], enclosure: |x, _| x.sqrt(), detail: AtZero
    }
    Cbrt "cbrt"("x") "The cube root." {
        units: Units::Root(1.0 / 3.0), value: |x, _| fast::cbrt(x), otherwise: |x, _| libm::cbrt(x),
        slopes: [1.0 / (3.0 * X.through(Cbrt).pow(2.0))], enclosure: |x, _| x.through(libm::cbrt), detail: AtZero
    }
    Abs "abs"("x") "The size, without its sign." {
        units: Units::Size, value: |x, _| x.abs(),
        slopes: [X.through(Sign)], enclosure: |x, _| x.abs(), detail: None, join: Corner at X
    }
    Positive "positive"("x") "`x` if it is above zero, and otherwise no value: a guard for a function's parameter." {
        units: Units::Size, value: |x, _| if x > 0.0 { x } else { f64::NAN }, slopes: [Rule::Number(1.0)],
        enclosure: |x, _| x.limited(f64::MIN_POSITIVE, f64::INFINITY), detail: None
    }
    NotNegative "not_negative"("x") "`x` if it is not below zero, and otherwise no value." {
        units: Units::Size, value: |x, _| if x >= 0.0 { x } else { f64::NAN }, slopes: [Rule::Number(1.0)],
        enclosure: |x, _| x.limited(0.0, f64::INFINITY), detail: None
    }
    Sign "sign"("x") "-1, 0 or 1." {
        units: Units::Sign, value: |x, _| sign(x),
        slopes: [LEVEL], enclosure: |x, _| x.up_steps(sign), detail: None, join: Jump at X
    }
    Ceil "ceil"("x") "The least whole number that is not below `x`." {
        units: Units::Whole, value: |x, _| ceil(x),
        slopes: [LEVEL], enclosure: |x, _| x.up_steps(ceil), detail: None, join: Steps at X
    }
    Floor "floor"("x") "The greatest whole number that is not above `x`." {
        units: Units::Whole, value: |x, _| -ceil(-x),
        slopes: [LEVEL], enclosure: |x, _| -(-x).up_steps(ceil), detail: None, join: Steps at X
    }
    Round "round"("x") "The nearest whole number; halves go away from zero." {
        units: Units::Whole, value: |x, _| round(x),
        slopes: [LEVEL], enclosure: |x, _| x.up_steps(round), detail: None, join: Steps at X + 0.5
    }
    Min "min"("a", "b", "...") "The least." {
        units: Units::Choice, value: |a, b| if (a < b) | a.is_nan() { a } else { b },
        slopes: [0.5 - 0.5 * (X - Y).through(Sign), 0.5 + 0.5 * (X - Y).through(Sign)],
        enclosure: Interval::min, detail: None, join: Corner at X - Y
    }
    Max "max"("a", "b", "...") "The greatest." {
        units: Units::Choice, value: |a, b| if (a > b) | a.is_nan() { a } else { b },
        slopes: [0.5 + 0.5 * (X - Y).through(Sign), 0.5 - 0.5 * (X - Y).through(Sign)],
        enclosure: Interval::max, detail: None, join: Corner at X - Y
    }
    Hypot "hypot"("a", "b", "...") "The root of the sum of the squares." {
        units: Units::Alike,
        value: |a, b| if (1e-280..1e280).contains(&(a * a + b * b)) { (a * a + b * b).sqrt() } else { f64::NAN },
        otherwise: |a, b| if a.is_nan() || b.is_nan() { f64::NAN } else { libm::hypot(a, b) },
        slopes: [X / (X.pow(2.0) + Y.pow(2.0)).through(Sqrt), Y / (X.pow(2.0) + Y.pow(2.0)).through(Sqrt)],
        enclosure: |a, b| (a.squared() + b.squared()).sqrt(), detail: None
    }
    RoundUp "round_up"("x", "step") "The least multiple of `step` that is not below `x`, as for a stock size." {
        units: Units::Alike, value: |x, step| if step > 0.0 { ceil(x / step) * step } else { f64::NAN },
        slopes: [LEVEL, (X / Y).through(Ceil)],
        enclosure: |x, step| (x / step.limited(0.0, f64::INFINITY)).up_steps(ceil) * step,
        detail: None, join: Steps at X / Y
    }
    Mod "mod"("x", "m") "What is left of `x` after whole multiples of `m`; it has the sign of `m`." {
        units: Units::Alike, value: |x, m| add(x, -multiples(x / m) * m),
        slopes: [Rule::Number(1.0), -1.0 * (X / Y).through(Floor)],
        enclosure: |x, m| (x - (x / m).up_steps(multiples) * m).meet(m.hull(Interval::point(0.0))),
        detail: None, join: Steps at X / Y
    }
}

/// A sine may pass 1 by this much through rounding.
const NEARLY_ONE: f64 = 1.0 + 1e-12;

fn fast_or(fast: fn(f64) -> f64, general: fn(f64) -> f64) -> impl Fn(f64) -> f64 {
    move |x| Some(fast(x)).filter(|value| !value.is_nan()).unwrap_or_else(|| general(x))
}

#[inline(always)]
fn finite(value: f64) -> f64 {
    if value.is_finite() { value } else { f64::NAN }
}

/// Zero for the sine of a half turn, which would otherwise be the rounding error of pi.
#[inline(always)]
fn vanishing(value: f64, angle: f64) -> f64 {
    if value.abs() < 4e-16 * angle.abs() { 0.0 } else { value }
}

#[inline(always)]
fn short_of_a_pole(tangent: f64, angle: f64) -> f64 {
    if tangent.abs() > 1e15 { f64::NAN } else { vanishing(tangent, angle) }
}

/// Of a right triangle whose hypotenuse is 1.
#[inline(always)]
fn other_leg(leg: f64) -> f64 {
    let leg = if leg.abs() < NEARLY_ONE { leg.clamp(-1.0, 1.0) } else { leg };
    ((1.0 - leg) * (1.0 + leg)).sqrt()
}

#[inline(always)]
fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// The whole number that `x` differs from only by rounding, or else `x`.
#[inline(always)]
fn settled(x: f64) -> f64 {
    if (x - x.round()).abs() <= 1e-9 * x.abs().min(1e6) { x.round() } else { x }
}

#[inline(always)]
fn ceil(x: f64) -> f64 {
    settled(x).ceil()
}

#[inline(always)]
fn round(x: f64) -> f64 {
    (settled(2.0 * x) / 2.0).round()
}

/// The whole part of a quotient, allowing for its rounding, so that `mod(0.3, 0.1)` is zero.
#[inline(always)]
fn multiples(quotient: f64) -> f64 {
    (quotient * (1.0 + 4e-16 * sign(quotient))).floor()
}

impl Function {
    pub(crate) fn name(self) -> &'static str {
        self.properties().name
    }
}

/// A function of lists or of a motion, which gives one number.
#[derive(Debug)]
pub(crate) struct Native {
    pub operation: Operation,
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Shape)],
    pub result: Shape,
    pub summary: &'static str,
}

macro_rules! natives {
    ($($operation:ident $name:literal($($parameter:literal: $shape:expr),+) -> $result:expr, $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Operation { $($operation),* }

        static NATIVES: &[Native] = &[$(Native {
            operation: Operation::$operation,
            name: $name,
            parameters: &[$(($parameter, $shape)),+],
            result: $result,
            summary: $summary,
        }),*];
    };
}

natives! {
    First "first"("list": ListOfAny(0)) -> Any(0), "The first value of a list.";
    Last "last"("list": ListOfAny(0)) -> Any(0), "The last value of a list.";
    Item "item"("list": ListOfAny(0), "n": Kind("Count")) -> Any(0), "The value at place `n`, counting from 1.";
    Count "count"("list": ListOfAny(0)) -> Kind("Count"), "How many values a list has.";
    Sum "sum"("list": ListOfAny(0)) -> Any(0), "The total of a list.";
    Mean "mean"("list": ListOfAny(0)) -> Any(0), "The arithmetic mean of a list.";
    Rms "rms"("list": ListOfAny(0)) -> Any(0), "The root of the mean square of a list.";
    Least "min"("list": ListOfAny(0)) -> Any(0), "The least value of a list.";
    Greatest "max"("list": ListOfAny(0)) -> Any(0), "The greatest value of a list.";
    PlaceOfLeast "argmin"("list": ListOfAny(0)) -> Kind("Count"), "The first place of a list's least value, from 1.";
    PlaceOfGreatest "argmax"("list": ListOfAny(0)) -> Kind("Count"), "The first place of a list's greatest value, from 1.";
    Interpolate "interpolate"("x": Any(0), "xs": ListOfAny(0), "ys": ListOfAny(1)) -> Any(1),
        "The value at `x` on straight lines between the points; it never extrapolates.";
    InterpolateMap "interpolate"("x": Any(0), "y": Any(1), "xs": ListOfAny(0), "ys": ListOfAny(1), "zs": ListOfAny(2)) -> Any(2),
        "The value at `x` and `y` in a map with a row for each point of a grid; it never extrapolates.";
    Integral "integral"("xs": ListOfAny(0), "ys": ListOfAny(1)) -> Product,
        "The area under straight lines between the points.";
    Swing "swing"("areas": ListOfAny(0)) -> Any(0),
        "The range of the running sum of a turning-moment diagram's loop areas, from zero.";
    CycleWork "cycle_work"("angles": ListOf("Angle"), "torques": ListOf("Torque")) -> Kind("Energy"),
        "The work done by a torque that is linear between the points.";
    CycleSwing "cycle_swing"("angles": ListOf("Angle"), "torques": ListOf("Torque")) -> Kind("Energy"),
        "The largest fluctuation of energy of a torque cycle about its own mean.";
    CamAt "cam_at"("motion": Motion, "angle": Kind("Angle"), "order": Kind("Number")) -> Lift,
        "The lift (order 0) or a derivative per radian (1 to 3) at a cam angle; on a join, just after it.";
    CamStroke "cam_stroke"("motion": Motion, "angle": Kind("Angle")) -> Kind("Number"),
        "1 during a rise, -1 during a fall and 0 during a dwell.";
    CamStep "cam_step"("motion": Motion, "order": Kind("Number"), "stroke": Kind("Number")) -> Lift,
        "The largest step of a derivative at a join, in the whole turn (0), the rises (1) or the falls (-1).";
}

impl Native {
    pub(crate) fn all() -> impl Iterator<Item = &'static Native> {
        NATIVES.iter()
    }
}

/// What is made of an expression over the values of a `for`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    Integral,
    Sum,
    Mean,
    Rms,
    Min,
    Max,
    ArgMin,
    ArgMax,
    Swing,
    Derivative,
}

/// A call that the checker turns into something other than a function of its arguments' values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    If,
    Clamp,
    Given,
    Named,
    Csv,
    Column,
    Sort,
    Reverse,
    Where,
    MovingMean,
    Cumulative,
    Gradient,
    Rise,
    Fall,
    Dwell,
    Measured,
    Over(Reduction),
    Timed(Timed),
}

/// A call that belongs in a simulation, or that reads from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timed {
    Rate,
    /// With its value at rest, or without.
    Friction(bool),
    OneWay,
    Reduction(Reduction),
    ValueAt,
    TimeWhen,
    TimeWhile,
}

impl Form {
    pub(crate) fn reads_a_file(self) -> bool {
        matches!(self, Self::Csv | Self::Column)
    }
}

const RANGE: &[&str] = &["E for x from A to B"];
const SEGMENT: &[&str] = &["lift", "angle", "law"];

#[rustfmt::skip]
static FORMS: &[(Form, &str, &[&str], Topic, &str)] = &[
    (Form::If, "if", &["condition", "a", "b"], Topic::Numbers,
        "`a` if the condition holds, and otherwise `b`. Only the one that is taken need have a value."),
    (Form::Clamp, "clamp", &["x", "low", "high"], Topic::Numbers, "`x`, held between two limits."),
    (Form::Given, "given", &["quantity"], Topic::Numbers,
        "In a model's check, 1 if the design gives the quantity and 0 if not."),
    (Form::Named, "named", &["quantity"], Topic::Numbers,
        "In a model's check, 1 if the design gives the quantity or refers to it, and 0 if not."),
    (Form::Csv, "csv", &["\"file.csv\"", "\"column\"", "\"unit\""], Topic::Lists,
        "A file's column, by its name or its number, as a list. Without a unit it takes its header's: `torque [N*m]`."),
    (Form::Column, "column", &["\"file.xlsx\"", "\"column\"", "\"unit\""], Topic::Lists,
        "The same as `csv`, under a name that suits a workbook too. `\"Sheet!torque\"` names the sheet."),
    (Form::Sort, "sort", &["list"], Topic::Lists, "The list in rising order, without its gaps."),
    (Form::Reverse, "reverse", &["list"], Topic::Lists, "The list from its last item to its first."),
    (Form::Where, "where", &["list", "condition"], Topic::Lists,
        "The list of the items in whose rows the condition holds, which must be known before solving."),
    (Form::MovingMean, "moving_mean", &["list", "count"], Topic::Lists,
        "The list of the means of `count` items centred on each, and of fewer at the ends."),
    (Form::Cumulative, "cumulative", &["xs", "ys"], Topic::Lists,
        "The list of the areas under straight lines between the points, from the first to each."),
    (Form::Gradient, "gradient", &["xs", "ys"], Topic::Lists,
        "The list of the slopes at the points, each from its neighbours on both sides."),
    (Form::Over(Reduction::Integral), "integral", RANGE, Topic::Ranges, "The integral; either limit may be unknown."),
    (Form::Over(Reduction::Sum), "sum", &["E for k from A to B"], Topic::Ranges,
        "The total over the whole numbers from `A` to `B`, or with `for x in LIST` over the items."),
    (Form::Over(Reduction::Mean), "mean", RANGE, Topic::Ranges, "The mean over the range, or over a list's items."),
    (Form::Over(Reduction::Rms), "rms", RANGE, Topic::Ranges,
        "The root of the mean square over the range, or over a list's items."),
    (Form::Over(Reduction::Min), "min", RANGE, Topic::Ranges, "The least value over the range, or over a list's items."),
    (Form::Over(Reduction::Max), "max", RANGE, Topic::Ranges, "The greatest value over the range, or over a list's items."),
    (Form::Over(Reduction::ArgMin), "argmin", RANGE, Topic::Ranges, "The first `x` at which `E` is least."),
    (Form::Over(Reduction::ArgMax), "argmax", RANGE, Topic::Ranges, "The first `x` at which `E` is greatest."),
    (Form::Over(Reduction::Swing), "swing", RANGE, Topic::Ranges, "The greatest less the least of the running integral."),
    (Form::Over(Reduction::Derivative), "derivative", &["E for x at X"], Topic::Ranges, "The exact derivative at `X`."),
    (Form::Timed(Timed::Rate), "rate", &["x"], Topic::Time, "In a simulation, the rate of change of a declared quantity."),
    (Form::Timed(Timed::Friction(false)), "friction", &["slip", "sliding"], Topic::Time,
        "In a simulation, `sliding` with the sign of the slip. At no slip, whatever keeps it so, up to `sliding` either way."),
    (Form::Timed(Timed::Friction(true)), "friction", &["slip", "sliding", "holding"], Topic::Time,
        "The same, but it holds up to `holding`."),
    (Form::Timed(Timed::OneWay), "one_way", &["slip", "capacity"], Topic::Time,
        "In a simulation, nothing while the slip is below zero. Otherwise as `friction`, but never negative."),
    (Form::Timed(Timed::Reduction(Reduction::Integral)), "integral", &["history"], Topic::Time, "The integral over the run."),
    (Form::Timed(Timed::Reduction(Reduction::ArgMin)), "argmin", &["history"], Topic::Time, "The first time at which it is least."),
    (Form::Timed(Timed::Reduction(Reduction::ArgMax)), "argmax", &["history"], Topic::Time, "The first time at which it is greatest."),
    (Form::Timed(Timed::ValueAt), "value_at", &["history", "time"], Topic::Time,
        "The value at a time, or at each of a list of times; at a jump, the value after it."),
    (Form::Timed(Timed::TimeWhen), "time_when", &["condition"], Topic::Time, "The first instant at which it holds."),
    (Form::Timed(Timed::TimeWhile), "time_while", &["condition"], Topic::Time, "How long it holds in all."),
    (Form::Rise, "rise", SEGMENT, Topic::Cams, "The follower rises by `lift` while the cam turns through `angle`."),
    (Form::Fall, "fall", SEGMENT, Topic::Cams, "The follower falls by `lift` while the cam turns through `angle`."),
    (Form::Dwell, "dwell", &["angle"], Topic::Cams, "The follower rests."),
    (Form::Measured, "measured", &["angles", "lifts"], Topic::Cams,
        "The follower moves as a table of readings says, smoothed so that their rounding does not swamp the acceleration."),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    Numbers,
    Lists,
    Ranges,
    Time,
    Cams,
}

/// One way to call a built-in name. A name may have several, as `max` has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Callable {
    Number(Function),
    Native(&'static Native),
    Form(Form),
}

impl Callable {
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let numbers = Function::ALL.iter().copied().map(Self::Number);
        numbers.chain(Native::all().map(Self::Native)).chain(FORMS.iter().map(|row| Self::Form(row.0)))
    }

    pub(crate) fn named(name: &str) -> impl Iterator<Item = Self> {
        Self::all().filter(move |callable| callable.name() == name)
    }

    fn described(self) -> (&'static str, Topic, &'static str) {
        match self {
            Self::Number(function) => (function.name(), Topic::Numbers, function.properties().summary),
            Self::Native(native) if native.parameters[0].1 == Motion => (native.name, Topic::Cams, native.summary),
            Self::Native(native) => (native.name, Topic::Lists, native.summary),
            Self::Form(form) => {
                FORMS.iter().find(|row| row.0 == form).map_or(("", Topic::Numbers, ""), |row| (row.1, row.3, row.4))
            }
        }
    }

    pub(crate) fn name(self) -> &'static str {
        self.described().0
    }

    pub(crate) fn topic(self) -> Topic {
        self.described().1
    }

    pub(crate) fn summary(self) -> &'static str {
        self.described().2
    }

    pub(crate) fn parameters(self) -> Vec<&'static str> {
        match self {
            Self::Number(function) => function.properties().parameters.to_vec(),
            Self::Native(native) => native.parameters.iter().map(|(name, _)| *name).collect(),
            Self::Form(form) => FORMS.iter().filter(|row| row.0 == form).flat_map(|row| row.2).copied().collect(),
        }
    }

    /// As in `atan2(y, x)`.
    pub(crate) fn signature(self) -> String {
        format!("{}({})", self.name(), self.parameters().join(", "))
    }
}

impl Reduction {
    pub(crate) fn name(self) -> &'static str {
        Callable::Form(Form::Over(self)).name()
    }
}
