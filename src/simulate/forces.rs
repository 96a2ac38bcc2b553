//! The frictions' forces as operations, for one choice of which of them are stuck.
//!
//! A stuck friction's force is what keeps its slip from changing, and one state is worked out from that slip being
//! zero, so nothing creeps (Pfeiffer and Glocker, *Multibody Dynamics with Unilateral Contacts*, chapter 6).

use super::stage::Stage;
use super::task::{Compiling, Task};
use crate::functions::{Fault, Function};
use crate::program::{Builder, Wire};
use crate::system::Var;

/// It stands in for a holding value of zero where the load is shared in proportion to those.
pub(super) const NO_GRIP: f64 = 1e-30;
/// For forces that enter their own relations other than in proportion.
const NEWTON_STEPS: usize = 8;
const CONVERGED: f64 = 1e-9;
const UNSETTLED: Fault = Fault {
    message: "the frictions' forces rest on themselves, and no value was found for them",
    help: "let a force enter the relations, and the other frictions' limits, only in proportion",
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Hold {
    Slides,
    /// It is stuck, which fixes this one of the phase's states.
    Fixes(usize),
    /// It is stuck, in a motion that others hold already.
    Shares,
}

#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub slip: Wire,
    pub sliding: Wire,
    pub holding: Wire,
    pub force: Wire,
    pub sign: Wire,
}

fn contacts(compiling: &mut Compiling, stage: &Stage, signs: &[Wire]) -> Vec<Contact> {
    stage.core.apply(&mut compiling.compiler);
    let contacts = stage.frictions.iter().zip(signs).map(|(friction, &sign)| {
        let [slip, sliding, holding] = friction.exprs().map(|expr| compiling.expr(expr));
        Contact { slip, sliding, holding, force: compiling.compiler.var(friction.force), sign }
    });
    contacts.collect()
}

/// Each input that moves by itself, with its rate: the time, and then the states.
pub(super) fn motion(compiling: &Compiling, stage: &Stage) -> Vec<(Wire, Wire)> {
    let rates = std::iter::once(Wire::ONE).chain(stage.states.iter().map(|&(_, rate)| compiling.compiler.var(rate)));
    compiling.inputs.iter().map(|input| input.1).zip(rates).collect()
}

/// Zero where a friction takes its share of a load, which is the share that makes the forces least for their limits.
fn sharing(
    builder: &mut Builder,
    (own, gradient): (Contact, &[Wire]),
    fixing: &[(Contact, usize, &Vec<Wire>)],
) -> Wire {
    let transposed = fixing.iter().map(|&(_, state, _)| fixing.iter().map(|other| other.2[state]).collect()).collect();
    let weights = builder.solve_linear(transposed, fixing.iter().map(|&(_, state, _)| gradient[state]).collect());
    // A gear between two brakes does not keep them from letting go together.
    let largest = weights.iter().fold(Wire::ZERO, |largest, &weight| {
        let size = builder.of(Function::Abs, weight);
        builder.call(Function::Max, largest, size)
    });
    let used = |builder: &mut Builder, contact: Contact| {
        let limit = builder.add(contact.holding, NO_GRIP);
        builder.divide(contact.force, limit)
    };
    let start = used(builder, own);
    fixing.iter().zip(weights).filter(|(_, weight)| *weight != Wire::ZERO).fold(start, |rest, (other, weight)| {
        let (share, weight) = (used(builder, other.0), builder.divide(weight, largest));
        let term = builder.multiply(share, weight);
        builder.subtract(rest, term)
    })
}

fn solved(builder: &mut Builder, forces: &[Wire], residuals: &[Wire]) -> Vec<Wire> {
    let jacobian = builder.jacobian(forces, residuals);
    if builder.is_affine(forces, residuals, &jacobian) {
        return builder.solve_affine(forces, residuals, jacobian);
    }
    let step = builder.newton_step(forces, residuals, jacobian);
    let before =
        (0..NEWTON_STEPS).fold(vec![Wire::ZERO; forces.len()], |values, _| builder.substituted(forces, &values, &step));
    let after = builder.substituted(forces, &before, &step);
    let checked = before.into_iter().zip(after).map(|(before, after)| {
        let (change, allowed) = (builder.subtract(after, before), builder.multiply(after, CONVERGED));
        let [change, allowed] = [change, allowed].map(|side| builder.power(side, 2.0));
        let has_converged = builder.at_most(change, allowed);
        builder.require(has_converged, after, UNSETTLED)
    });
    checked.collect()
}

/// Gives the compiler a wire for every quantity of the phase. Gives back the contacts, and by friction the derivative
/// of its slip by each state.
pub(super) fn resolve(
    task: &Task,
    stage: &Stage,
    holds: &[Hold],
    compiling: &mut Compiling,
) -> (Vec<Contact>, Vec<Vec<Wire>>) {
    let signs: Vec<Wire> = holds.iter().map(|_| compiling.compiler.builder.input()).collect();
    compiling.inputs.extend(signs.iter().enumerate().map(|(friction, &sign)| (task.sign_row(friction), sign)));
    let unsolved = compiling.compiler.wires.clone();
    let forces: Vec<Wire> = stage.frictions.iter().map(|friction| compiling.compiler.input(friction.force)).collect();
    let open = contacts(compiling, stage, &signs);
    if open.is_empty() {
        return Default::default();
    }
    let (motion, builder) = (motion(compiling, stage), &mut compiling.compiler.builder);
    let states: Vec<Wire> = motion[1..].iter().map(|pair| pair.0).collect();
    let slips: Vec<Wire> = open.iter().map(|contact| contact.slip).collect();
    let (gradients, slip_rates) = (builder.jacobian(&states, &slips), builder.tangents(&motion, &slips));
    let fixing: Vec<(Contact, usize, &Vec<Wire>)> = (0..holds.len())
        .filter_map(|index| {
            if let Hold::Fixes(state) = holds[index] { Some((open[index], state, &gradients[index])) } else { None }
        })
        .collect();
    let residuals = open.iter().enumerate().map(|(index, &contact)| match holds[index] {
        Hold::Slides => {
            let sign = if stage.frictions[index].is_one_way {
                builder.call(Function::Max, contact.sign, 0.0)
            } else {
                contact.sign
            };
            let force = builder.multiply(sign, contact.sliding);
            builder.subtract(contact.force, force)
        }
        Hold::Fixes(_) => slip_rates[index],
        Hold::Shares => sharing(builder, (contact, &gradients[index]), &fixing),
    });
    let residuals: Vec<Wire> = residuals.collect();
    let mut values = solved(builder, &forces, &residuals);
    let (fixed, stuck): (Vec<Wire>, Vec<Wire>) =
        fixing.iter().map(|&(contact, state, _)| (states[state], contact.slip)).unzip();
    let jacobian = builder.jacobian(&fixed, &stuck);
    let exact = if builder.is_affine(&fixed, &stuck, &jacobian) {
        builder.solve_affine(&fixed, &stuck, jacobian)
    } else {
        builder.newton_step(&fixed, &stuck, jacobian)
    };
    if !fixed.is_empty() {
        values = builder.substituted(&fixed, &exact, &values);
    }
    let fixed_vars = fixing.iter().map(|&(_, state, _)| stage.states[state].0);
    let forces = stage.frictions.iter().map(|friction| friction.force);
    let solved: Vec<(Var, Wire)> = fixed_vars.zip(exact).chain(forces.zip(values)).collect();
    compiling.compiler.wires = unsolved;
    compiling.compiler.wires.extend(solved);
    (contacts(compiling, stage, &signs), gradients)
}
