//! Running error analysis (Higham, Accuracy and Stability of Numerical Algorithms, section 3.3): how much of a
//! sample is rounding noise.

use crate::functions::{CANCELLED, Join, power};
use crate::program::machine::Machine;
use crate::program::op::{Op, Register};
use crate::program::routine::Accuracy;
use crate::syntax::Operator;

/// The scatter in what a range gives for nearly equal arguments, as a share of its result.
const ROUTINE_NOISE: f64 = 1e-13;

/// The rounding of the sample's place is carried with its sign, since it cancels wherever the variable does. That of
/// the operations is carried as a size.
type Errors = [f64; 2];

/// What an argument's errors do to a function whose value is `value`, on whichever side it has one.
fn sway(value: f64, argument: f64, errors: Errors, function: impl Fn(f64) -> f64) -> Errors {
    let moved = |by: f64| Some(function(argument + by) - value).filter(|change| !change.is_nan());
    let [shift, size] =
        errors.map(|by| if by == 0.0 { 0.0 } else { moved(by).or_else(|| moved(-by)).unwrap_or(f64::NAN) });
    [shift, size.abs()]
}

fn scaled([shift, size]: Errors, by: f64) -> Errors {
    [shift * by, size * by.abs()]
}

fn sum(a: Errors, b: Errors) -> Errors {
    [a[0] + b[0], a[1] + b[1]]
}

impl Machine {
    /// A first-order bound on a register's rounding error in one lane. What does not rest on the first input is out by
    /// the same in every sample, and counts as exact.
    pub(super) fn noise(&self, wanted: Register, lane: usize) -> f64 {
        let (program, value) = (self.program(), |register: Register| self.lanes(register)[lane]);
        let mut errors: Vec<Errors> = vec![[0.0; 2]; wanted + 1];
        errors[0][0] = f64::EPSILON * value(0);
        for register in (program.inputs..=wanted).filter(|&register| program.rests_on(register, 0)) {
            let own = value(register);
            let through = |[a, b]: [Register; 2], function: &dyn Fn(f64, f64) -> f64| match a == b {
                true => sway(own, value(a), errors[a], |moved| function(moved, moved)),
                false => sum(
                    sway(own, value(a), errors[a], |moved| function(moved, value(b))),
                    sway(own, value(b), errors[b], |moved| function(value(a), moved)),
                ),
            };
            let inherited = match program.ops[register] {
                Op::Arithmetic(operator @ (Operator::Add | Operator::Subtract), [a, b]) => {
                    let both = sum(errors[a], scaled(errors[b], if operator == Operator::Add { 1.0 } else { -1.0 }));
                    sum(both, [0.0, if own == 0.0 { CANCELLED * value(a).abs() } else { 0.0 }])
                }
                Op::Arithmetic(Operator::Multiply, [a, b]) => {
                    sum(scaled(errors[a], value(b)), scaled(errors[b], value(a)))
                }
                Op::Arithmetic(Operator::Divide, [a, b]) => {
                    scaled(sum(errors[a], scaled(errors[b], -own)), 1.0 / value(b))
                }
                Op::Arithmetic(Operator::Power, operands) => through(operands, &power),
                Op::Call(function, operands @ [a, _]) => match function.properties().join {
                    // A jump is no noise, and nor is anything else that these magnify.
                    Some((Join::Jump | Join::Steps, _)) => {
                        let moved = through(operands, &|a, b| function.apply(a, b));
                        [0, 1]
                            .map(|part| if moved[part].abs() > 2.0 * errors[a][part].abs() { 0.0 } else { moved[part] })
                    }
                    _ => through(operands, &|a, b| function.apply(a, b)),
                },
                Op::Select([condition, holds, fails]) => errors[if value(condition) == 1.0 { holds } else { fails }],
                Op::Curve(ref curve, x) => {
                    let inherited = curve.slope().map_or([0.0; 2], |slope| scaled(errors[x], slope.value(value(x))));
                    sum(inherited, [0.0, curve.rounding(value(x))])
                }
                Op::Run(ref routine, _) => match routine.accuracy() {
                    Accuracy::Estimated(share) => [0.0, share * own.abs()],
                    Accuracy::Enclosed => [0.0, ROUTINE_NOISE * own.abs()],
                },
                _ => [0.0; 2],
            };
            errors[register] = sum(inherited, [0.0, f64::EPSILON * own.abs()]);
        }
        Some(errors[wanted][0].abs() + errors[wanted][1]).filter(|noise| !noise.is_nan()).unwrap_or(f64::INFINITY)
    }
}
