//! The operations of a body through which it can do something that samples would not show.
//!
//! All other operations are sums, products and low powers. So where no hazard is active the body is analytic, and
//! changes slowly enough for the polynomial through its samples to stand for it.

use std::sync::Arc;

use super::joins::Knots;
use super::method::Aggregate;
use crate::functions::{Detail, Function};
use crate::program::builder::{Builder, Wire};
use crate::program::detail::Detailed;
use crate::program::op::{Op, Program};
use crate::program::routine::Routine;

/// An inner argument this near to zero, as a share of its spread, reaches it but for rounding.
const REACHED: f64 = 1e-9;

pub(super) enum Nature {
    /// A smooth function that changes quickly over some ranges of its argument.
    Quick(Detail),
    /// The body has a join where the argument passes a knot.
    Switch { knots: Knots, is_corner: bool },
    /// A long sum. Its terms are not watched, so only an enclosure far beyond the samples tells of something hidden.
    Terms,
}

pub(super) struct Hazard<Place = Wire> {
    pub nature: Nature,
    pub argument: Place,
    pub result: Place,
}

/// What an outer range must know of the routine that works out an inner one.
pub(super) trait Nesting {
    fn opened(routine: &dyn Routine) -> Option<(Aggregate, &Arc<Program>)>;

    fn greatest(body: Arc<Program>) -> Arc<dyn Routine>;
}

pub(super) fn is_a_wave(op: &Op) -> bool {
    matches!(op, Op::Call(Function::Sin | Function::Cos | Function::Tan, _))
}

/// A body copied into a builder, to which the arguments of its hazards are added.
pub(super) struct Copied<'p> {
    body: &'p Program,
    pub builder: Builder,
    pub inputs: Vec<Wire>,
    wires: Vec<Wire>,
}

impl<'p> Copied<'p> {
    pub(super) fn new(body: &'p Program) -> Self {
        let mut builder = Builder::default();
        let inputs: Vec<Wire> = (0..body.inputs).map(|_| builder.input()).collect();
        Self { wires: builder.replay(body, &inputs), body, builder, inputs }
    }

    pub(super) fn value(&self) -> Wire {
        self.wires[self.body.outputs[0]]
    }

    fn moving(&self) -> impl Iterator<Item = (usize, &'p Op)> + use<'p> {
        let body = self.body;
        body.ops.iter().enumerate().filter(move |&(register, _)| body.rests_on(register, 0))
    }

    /// Those among its own operations, in order.
    pub(super) fn hazards<R: Nesting>(&mut self) -> Vec<Hazard> {
        let mut hazards = Vec::new();
        for (register, op) in self.moving() {
            let result = self.wires[register];
            let mut add = |nature, argument| hazards.push(Hazard { nature, argument, result });
            if let Some((argument, knots, is_corner)) = Knots::of(op, &mut self.builder, &self.wires) {
                add(Nature::Switch { knots, is_corner }, argument);
            }
            match *op {
                Op::Run(ref routine, _) if R::opened(&**routine).is_some_and(|(method, _)| !method.is_continuous()) => {
                    add(Nature::Terms, result);
                }
                Op::Call(function, operands) if let Some(divisor) = self.inner_divisor(function, operands) => {
                    add(Nature::Quick(Detail::AtZero), divisor);
                    if function != Function::Tan {
                        continue;
                    }
                }
                _ => {}
            }
            if let Some(detailed) = Detailed::of(self.body, register) {
                add(Nature::Quick(detailed.detail), self.wires[detailed.argument]);
            }
        }
        hazards
    }

    /// What is zero at a function's singular points, where that is not its argument.
    fn inner_divisor(&mut self, function: Function, operands: [usize; 2]) -> Option<Wire> {
        let ([a, b], builder) = (operands.map(|operand| self.wires[operand]), &mut self.builder);
        match function {
            Function::Tan => Some(builder.of(Function::Cos, a)),
            Function::Hypot | Function::Atan2 => {
                let squares = [a, b].map(|side| builder.power(side, 2.0));
                Some(builder.add(squares[0], squares[1]))
            }
            Function::Asin | Function::Acos => {
                let square = builder.power(a, 2.0);
                Some(builder.subtract(1.0, square))
            }
            _ => None,
        }
    }

    /// Those of the ranges within it. An inner range deals with whatever lies along its own variable, and its result
    /// changes abruptly only where a hazard enters or leaves it. So the extremes of the hazard's argument over the inner
    /// range are watched, as a projection is in Collins's cylindrical decomposition.
    pub(super) fn projected_hazards<R: Nesting>(&mut self) -> Vec<Hazard> {
        let mut projected = Vec::new();
        for (_, op) in self.moving() {
            let Op::Run(routine, arguments) = op else { continue };
            let Some((Aggregate::Integral | Aggregate::Swing | Aggregate::Peak { .. }, body)) = R::opened(&**routine)
            else {
                continue;
            };
            let moves: Vec<bool> = arguments.iter().map(|&argument| self.body.rests_on(argument, 0)).collect();
            let arguments: Vec<Wire> = arguments.iter().map(|&argument| self.wires[argument]).collect();
            let mut inner = Copied::new(body);
            let mut hazards = inner.hazards::<R>();
            hazards.extend(inner.projected_hazards::<R>());
            for hazard in hazards {
                let mut others = inner.inputs[1..].iter().zip(&moves[2..]);
                let is_moved = others.any(|(&input, &moves)| moves && inner.builder.moves_with(input, hazard.argument));
                if (is_moved || moves[0] || moves[1]) && inner.is_local(&hazard) {
                    let reach = [-1.0, 1.0].map(|way| {
                        let signed = inner.builder.multiply(hazard.argument, way);
                        let greatest = R::greatest(inner.builder.program(&inner.inputs, &[signed]));
                        self.builder.run(greatest, &arguments)[0]
                    });
                    self.project(&hazard.nature, reach, &mut projected);
                }
            }
        }
        projected
    }

    /// Whether it is active only near zero. A wave or a staircase is so everywhere, and any sample shows it.
    fn is_local(&self, hazard: &Hazard) -> bool {
        match &hazard.nature {
            Nature::Quick(Detail::Everywhere) => {
                !matches!(hazard.result, Wire::Register(result) if is_a_wave(&self.builder.ops[result]))
            }
            Nature::Quick(_) => true,
            Nature::Switch { knots, .. } => *knots == Knots::zero(),
            Nature::Terms => false,
        }
    }

    /// `reach` is how far the argument goes below zero and above it.
    fn project(&mut self, nature: &Nature, reach: [Wire; 2], projected: &mut Vec<Hazard>) {
        let builder = &mut self.builder;
        let spread = builder.add(reach[0], reach[1]);
        let margin = builder.multiply(spread, REACHED);
        let Nature::Quick(detail) = *nature else {
            return projected.extend(reach.map(|reach| {
                let argument = builder.subtract(reach, margin);
                Hazard { nature: Nature::Switch { knots: Knots::zero(), is_corner: false }, argument, result: argument }
            }));
        };
        let lesser = builder.call(Function::Min, reach[0], reach[1]);
        let shortfall = builder.call(Function::Min, lesser, 0.0);
        let argument = if detail == Detail::AtZero { builder.subtract(margin, shortfall) } else { shortfall };
        // None of the functions with detail everywhere levels out more slowly than the exponential.
        let result = builder.of(if detail == Detail::Everywhere { Function::Exp } else { Function::Abs }, argument);
        projected.push(Hazard { nature: Nature::Quick(detail), argument, result });
    }
}
