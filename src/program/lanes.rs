//! What each operation does to numbers and to intervals, one at a time and many at once.

use super::curve::Curve;
use super::op::{Op, Program, Register};
use super::routine::Runner;
use crate::functions::{Function, Interval, add, arithmetic, divide, power, usual_power};
use crate::syntax::Operator;

pub(crate) trait Lane: Copy + Send + 'static {
    /// Roughly how many operations on one number each of its own is worth.
    const COST: usize = 8;

    fn number(value: f64) -> Self;
    /// For what has no value, or has one that `is_unknown`.
    fn refusal(is_unknown: bool) -> Self;
    fn is_same(self, other: Self) -> bool;
    fn arithmetic(operator: Operator, a: Self, b: Self) -> Self;
    fn call(function: Function, a: Self, b: Self) -> Self;
    fn test(or_equal: bool, gap: Self) -> Self;
    fn select(condition: Self, holds: Self, fails: Self) -> Self;
    fn curve(curve: &Curve, x: Self) -> Self;
    /// The outputs are by lane, `count` to each.
    fn routine(runner: &mut dyn Runner, arguments: &[&[Self]], outputs: &mut [Self], count: usize);

    #[inline(always)]
    fn difference(_: &Program, [a, b]: [Register; 2], cell: impl Fn(Register) -> Self) -> Self {
        Self::arithmetic(Operator::Subtract, cell(a), cell(b))
    }

    /// Does a whole operation in vectors, if it can.
    #[inline(always)]
    fn in_vectors(_op: &Kernel, _results: &mut [Self], _operands: [&[Self]; 3]) -> bool {
        false
    }
}

/// An operation, and whether each of its first two operands is the same in every lane.
pub(crate) struct Kernel<'a>(pub(super) &'a Op, pub(super) [bool; 2]);

#[inline(always)]
pub(super) fn test(or_equal: bool, gap: f64) -> f64 {
    if (gap > 0.0) | (or_equal & (gap == 0.0)) {
        1.0
    } else if gap <= 0.0 {
        0.0
    } else {
        f64::NAN
    }
}

#[inline(always)]
fn select(condition: f64, holds: f64, fails: f64) -> f64 {
    let other = if condition == 0.0 { fails } else { f64::NAN };
    if condition == 1.0 { holds } else { other }
}

#[inline(always)]
fn map(results: &mut [f64], a: &[f64], b: &[f64], function: impl Fn(f64, f64) -> f64) {
    for ((result, &a), &b) in results.iter_mut().zip(a).zip(b) {
        *result = function(a, b);
    }
}

/// An operand that is the same in every lane is read once, which leaves the cache to the others.
#[inline(always)]
fn map_or_spread(results: &mut [f64], a: &[f64], b: &[f64], is_uniform: [bool; 2], function: impl Fn(f64, f64) -> f64) {
    let (first, second) = (a[0], b[0]);
    match is_uniform {
        [true, _] => map(results, b, b, |b, _| function(first, b)),
        [_, true] => map(results, a, a, |a, _| function(a, second)),
        _ => map(results, a, b, function),
    }
}

/// Gives the lanes that a quick loop left as NaN to the function that knows every case.
#[inline(always)]
fn finish(results: &mut [f64], a: &[f64], b: &[f64], function: &dyn Fn(f64, f64) -> f64) {
    if results.iter().fold(false, |any, result| any | result.is_nan()) {
        for ((result, &a), &b) in results.iter_mut().zip(a).zip(b) {
            if result.is_nan() && !a.is_nan() {
                *result = function(a, b);
            }
        }
    }
}

impl Lane for f64 {
    const COST: usize = 1;

    fn number(value: f64) -> Self {
        value
    }

    fn refusal(_: bool) -> Self {
        f64::NAN
    }

    #[inline(always)]
    fn is_same(self, other: Self) -> bool {
        self.to_bits() == other.to_bits()
    }

    #[inline(always)]
    fn arithmetic(operator: Operator, a: Self, b: Self) -> Self {
        arithmetic(operator, a, b)
    }

    fn call(function: Function, a: Self, b: Self) -> Self {
        function.apply(a, b)
    }

    fn test(or_equal: bool, gap: Self) -> Self {
        test(or_equal, gap)
    }

    fn select(condition: Self, holds: Self, fails: Self) -> Self {
        select(condition, holds, fails)
    }

    fn curve(curve: &Curve, x: Self) -> Self {
        curve.value(x)
    }

    fn routine(runner: &mut dyn Runner, arguments: &[&[Self]], outputs: &mut [Self], count: usize) {
        runner.run_lanes(arguments, outputs, count);
    }

    /// Naming each operation in its own arm lets the compiler specialise the loop for it.
    #[inline(always)]
    fn in_vectors(&Kernel(op, is_uniform): &Kernel, results: &mut [Self], [a, b, c]: [&[Self]; 3]) -> bool {
        match *op {
            Op::Arithmetic(Operator::Add, _) => map_or_spread(results, a, b, is_uniform, add),
            Op::Arithmetic(Operator::Subtract, _) => map_or_spread(results, a, b, is_uniform, |a, b| add(a, -b)),
            Op::Arithmetic(Operator::Multiply, _) => map_or_spread(results, a, b, is_uniform, |a, b| a * b),
            Op::Arithmetic(Operator::Divide, _) => map_or_spread(results, a, b, is_uniform, divide),
            Op::Arithmetic(Operator::Power, _) => match b[0] {
                _ if !is_uniform[1] && b.iter().any(|exponent| [0.5, 2.0, 3.0, 4.0].contains(exponent)) => {
                    return false;
                }
                2.0 => map(results, a, b, |a, _| power(a, 2.0)),
                3.0 => map(results, a, b, |a, _| power(a, 3.0)),
                4.0 => map(results, a, b, |a, _| power(a, 4.0)),
                0.5 => map(results, a, b, |a, _| power(a, 0.5)),
                _ => {
                    for ((result, &a), &b) in results.iter_mut().zip(a).zip(b) {
                        *result = usual_power(a, b);
                    }
                    finish(results, a, b, &power);
                }
            },
            Op::Call(function, _) => {
                function.apply_to_most(results, a, b);
                finish(results, a, b, &|a, b| function.apply(a, b));
            }
            Op::Test(or_equal, _) => map(results, a, a, |gap, _| test(or_equal, gap)),
            Op::Select(_) => {
                for (((result, &a), &b), &c) in results.iter_mut().zip(a).zip(b).zip(c) {
                    *result = select(a, b, c);
                }
            }
            Op::Curve(ref curve, _) => map(results, a, a, |x, _| curve.value(x)),
            Op::Input | Op::Constant(_) | Op::Refuse(_) | Op::Run(..) | Op::Output(..) => return false,
        }
        true
    }
}

impl Lane for Interval {
    fn number(value: f64) -> Self {
        Self::point(value)
    }

    fn refusal(is_unknown: bool) -> Self {
        if is_unknown { Self::UNKNOWN } else { Self::NONE }
    }

    fn is_same(self, other: Self) -> bool {
        self == other
    }

    #[inline(always)]
    fn arithmetic(operator: Operator, a: Self, b: Self) -> Self {
        Self::arithmetic(operator, a, b)
    }

    /// Near zero, one less a cosine or an exponential is lost in rounding unless it is worked out another way.
    fn difference(program: &Program, [a, b]: [Register; 2], cell: impl Fn(Register) -> Self) -> Self {
        let less_one = |register: Register| match program.ops[register] {
            Op::Call(Function::Exp, [x, _]) => cell(x).through(libm::expm1),
            Op::Call(Function::Cos, [x, _]) => {
                Self::call(Function::Sin, cell(x) * Self::point(0.5), cell(x)).squared() * Self::point(-2.0)
            }
            _ => Self::ALL,
        };
        let plain = cell(a) - cell(b);
        match (program.constant(a), program.constant(b)) {
            _ if a == b => Self::point(0.0).resting_on(plain),
            (Some(1.0), _) if plain.least() < 1e-6 => plain.meet(-less_one(b)),
            (_, Some(1.0)) if plain.least() < 1e-6 => plain.meet(less_one(a)),
            _ => plain,
        }
    }

    fn call(function: Function, a: Self, b: Self) -> Self {
        (function.properties().enclosure)(a, b).resting_on(a).resting_on(b)
    }

    fn test(or_equal: bool, gap: Self) -> Self {
        gap.up_steps(|gap| test(or_equal, gap))
    }

    fn select(condition: Self, holds: Self, fails: Self) -> Self {
        let taken = match (condition.holds(1.0), condition.holds(0.0)) {
            (true, false) => holds,
            (false, true) => fails,
            _ => holds.hull(fails),
        };
        taken.resting_on(condition)
    }

    fn curve(curve: &Curve, x: Self) -> Self {
        curve.enclose(x)
    }

    fn routine(runner: &mut dyn Runner, arguments: &[&[Self]], outputs: &mut [Self], count: usize) {
        for (lane, outputs) in outputs.chunks_exact_mut(count).enumerate() {
            runner.enclose(&arguments.iter().map(|lanes| lanes[lane]).collect::<Vec<_>>(), outputs);
        }
    }
}
