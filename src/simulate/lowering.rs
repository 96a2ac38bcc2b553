//! One phase's plan as a program: from its states, the frictions' forces and the constants, to all that they determine.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::functions::Function;
use crate::plan::{Method, Plan, Step};
use crate::program::{Compiler, Program, Undefined, Wire};
use crate::system::{System, Var};

/// A rearranged relation may be this far out, as a share of its terms, before its value is taken for a false one.
const SPURIOUS: f64 = 1e-7;

/// A program whose inputs and outputs are quantities.
#[derive(Clone, Debug)]
pub(super) struct Mapping {
    pub program: Arc<Program>,
    pub inputs: Vec<Var>,
    pub outputs: Vec<Var>,
}

impl Mapping {
    /// Only the inputs that are read are kept.
    pub(super) fn new(compiler: &mut Compiler, inputs: &[(Var, Wire)], outputs: &[(Var, Wire)]) -> Self {
        let (outputs, wires): (Vec<Var>, Vec<Wire>) = outputs.iter().copied().unzip();
        let are_read = compiler.builder.are_read(&inputs.iter().map(|input| input.1).collect::<Vec<_>>(), &wires);
        let (inputs, sources): (Vec<Var>, Vec<Wire>) =
            inputs.iter().zip(are_read).filter(|(_, is_read)| *is_read).map(|(input, _)| *input).unzip();
        Self { program: compiler.builder.program(&sources, &wires), inputs, outputs }
    }

    /// The outputs, from the wires that the compiler has for the inputs.
    pub(super) fn inline(&self, compiler: &mut Compiler) -> Vec<Wire> {
        let inputs: Vec<Wire> = self.inputs.iter().map(|&var| compiler.var(var)).collect();
        compiler.builder.inline(&self.program, &inputs)
    }

    /// Gives the compiler a wire for each output.
    pub(super) fn apply(&self, compiler: &mut Compiler) {
        let wires = self.inline(compiler);
        compiler.wires.extend(self.outputs.iter().copied().zip(wires));
    }
}

pub(super) struct Lowered {
    pub compiler: Compiler<'static>,
    /// The givens, and then the unknowns that are followed.
    pub inputs: Vec<(Var, Wire)>,
    /// The steps whose unknowns are followed: each gets one step of Newton's method from its last value.
    pub followed: Vec<usize>,
}

/// The first equations of `system` stand for the `givens`. One in `ties` stands for the program that gives its rate.
pub(super) fn lower(system: &System, plan: &Plan, givens: &[Var], ties: &FxHashMap<usize, Mapping>) -> Lowered {
    let mut compiler = Compiler::new(&[]);
    compiler.is_exact = true;
    let inputs = givens.iter().map(|&var| (var, compiler.input(var))).collect();
    let mut lowered = Lowered { compiler, inputs, followed: Vec::new() };
    for (index, step) in plan.steps.iter().enumerate().filter(|(_, step)| step.equations[0] >= givens.len()) {
        let values = lowered.solved(system, (index, step), ties);
        lowered.compiler.wires.extend(step.unknowns.iter().copied().zip(values));
    }
    lowered
}

impl Lowered {
    fn solved(
        &mut self,
        system: &System,
        (index, step): (usize, &Step),
        ties: &FxHashMap<usize, Mapping>,
    ) -> Vec<Wire> {
        let (compiler, first) = (&mut self.compiler, &system.equations[step.equations[0]]);
        if let [var] = step.unknowns[..]
            && first.left.as_var() == Some(var)
            && !first.right.has(var)
        {
            return match ties.get(&step.equations[0]) {
                Some(tie) => tie.inline(compiler),
                None => vec![compiler.expr(&first.right)],
            };
        }
        let unknowns: Vec<Wire> = step.unknowns.iter().map(|&var| compiler.input(var)).collect();
        let residuals = step.equations.iter().map(|index| match ties.get(index) {
            Some(tie) => {
                let rate = tie.inline(compiler)[0];
                compiler.builder.subtract(compiler.var(tie.outputs[0]), rate)
            }
            None => compiler.residual(&system.equations[*index]),
        });
        let residuals: Vec<Wire> = residuals.collect();
        let jacobian = compiler.builder.jacobian(&unknowns, &residuals);
        if compiler.builder.is_affine(&unknowns, &residuals, &jacobian) {
            return compiler.builder.solve_affine(&unknowns, &residuals, jacobian);
        }
        match &step.method {
            Method::Direct(formula) if formula.branches.len() == 1 && !ties.contains_key(&step.equations[0]) => {
                let value = compiler.expr(&formula.branches[0]);
                compiler.wires.insert(formula.var, value);
                let [(left, a), (right, b)] = compiler.sides(first);
                let builder = &mut compiler.builder;
                // Squares, so that the test has no corner for a run to stop at.
                let (gap, size) = (builder.subtract(left, right), builder.call(Function::Hypot, a, b));
                let allowed = builder.multiply(size, SPURIOUS);
                let [gap, allowed] = [gap, allowed].map(|side| builder.power(side, 2.0));
                let holds = if formula.may_be_spurious { builder.at_most(gap, allowed) } else { Wire::ONE };
                vec![builder.require(holds, value, Undefined::from(NO_VALUE_FITS))]
            }
            _ => {
                self.inputs.extend(step.unknowns.iter().copied().zip(unknowns.iter().copied()));
                self.followed.push(index);
                compiler.builder.newton_step(&unknowns, &residuals, jacobian)
            }
        }
    }
}

const NO_VALUE_FITS: crate::functions::Fault = crate::functions::Fault {
    message: "no value of it fits its relation",
    help: "look for a root or a size that would have to be negative",
};
