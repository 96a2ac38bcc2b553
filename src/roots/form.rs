//! A block compiled to programs of as few unknowns as its algebra allows.
//!
//! A product is zero where one of its factors is, so each factor makes a form of its own, as each branch of a formula
//! does. Within a form, the plan's tearing and the elimination of affine unknowns divide by things that may be zero.
//! That is an equivalence except where a quotient is zero over zero, which intervals always flag. The search takes
//! those places to the relations as written, and puts every root back into them.

use std::sync::{Arc, OnceLock};

use super::block::Block;
use crate::program::{Builder, Compiler, Program, Wire};

/// Products are taken apart until there are so many forms.
const MOST_FORMS: usize = 64;
/// Each unknown that is eliminated can double the program.
const MOST_ELIMINATED: usize = 8;

/// One of a block's inputs.
#[derive(Clone, Copy, Debug)]
pub(super) enum Input {
    Fixed(f64),
    /// It is this one of the programs' arguments.
    Moving(usize),
}

impl Input {
    pub(super) fn value(self, arguments: &[f64]) -> f64 {
        match self {
            Self::Fixed(value) => value,
            Self::Moving(argument) => arguments[argument],
        }
    }
}

#[derive(Debug)]
pub(super) struct Form {
    /// The searched unknowns' places among the block's.
    pub places: Vec<usize>,
    /// From the searched unknowns and the arguments: the residuals, and then every unknown.
    pub values: Arc<Program>,
    /// A residual is one factor of a relation.
    pub is_factor: bool,
    /// It may have roots that the relations have not.
    pub is_wider: bool,
    sides: OnceLock<Arc<Program>>,
    slopes: OnceLock<Arc<Program>>,
}

#[derive(Debug)]
pub(super) struct Forms {
    /// With every unknown searched.
    pub written: Form,
    pub reduced: Vec<Form>,
}

/// A form that is still in a builder.
#[derive(Clone)]
struct Draft {
    places: Vec<usize>,
    outputs: Vec<Wire>,
}

/// A compiler with a wire for each unknown, and then for each argument.
fn start(block: &Block, inputs: &[Input]) -> (Compiler<'static>, Vec<Wire>) {
    let mut compiler = Compiler::new(&[]);
    let mut wires: Vec<Wire> = block.unknowns.iter().map(|unknown| compiler.input(unknown.var)).collect();
    for (&var, &input) in block.inputs.iter().zip(inputs) {
        let wire = match input {
            Input::Fixed(value) => Wire::Known(value),
            Input::Moving(argument) => {
                let place = block.unknowns.len() + argument;
                wires.resize_with(wires.len().max(place + 1), || compiler.builder.input());
                wires[place]
            }
        };
        compiler.wires.insert(var, wire);
    }
    (compiler, wires)
}

impl Block {
    /// Roughly how many operations one try of the unknowns takes, if it runs a routine. `values` is by quantity.
    pub(crate) fn cost_of_routines(&self, values: &[f64]) -> usize {
        let inputs: Vec<Input> = self.inputs.iter().map(|var| Input::Fixed(values[var.index()])).collect();
        let programs = Forms::new(self, &inputs, 1).reduced.into_iter().map(|form| form.values);
        programs.filter(|own| own.has_routines()).map(|own| own.cost()).fold(0, usize::saturating_add)
    }
}

impl Forms {
    /// Each form keeps at least the `fewest` unknowns to search.
    pub(super) fn new(block: &Block, inputs: &[Input], fewest: usize) -> Self {
        let (size, torn, (mut compiler, wires)) = (block.unknowns.len(), &block.torn, start(block, inputs));
        let residuals: Vec<Wire> = block.equations.iter().map(|(_, equation)| compiler.residual(equation)).collect();
        let (builder, mut count) = (&mut compiler.builder, torn.combinations());
        let mut factors = |&residual: &Wire| {
            let factors = builder.factors(&wires[..size], residual).filter(|own| count * own.len() <= MOST_FORMS)?;
            count *= factors.len();
            Some(builder.program(&wires, &factors))
        };
        let factors: Vec<Option<Arc<Program>>> = residuals.iter().map(&mut factors).collect();
        let whole = Draft { places: (0..size).collect(), outputs: [&residuals, &wires[..size]].concat() };
        let (written, mut reduced) = (whole.form(builder, &wires, size), Vec::new());
        let is_factor = factors.iter().any(Option::is_some);
        let is_wider = is_factor || torn.inner.iter().any(|formula| formula.may_be_spurious);
        for combination in 0..torn.combinations() {
            let (mut compiler, wires) = start(block, inputs);
            for draft in drafts(block, combination, &factors, &mut compiler, &wires) {
                let draft = draft.eliminated(&mut compiler.builder, &wires, fewest);
                reduced.push(Form { is_factor, is_wider, ..draft.form(&mut compiler.builder, &wires, size) });
            }
        }
        Self { written, reduced }
    }
}

/// The digits of `combination` say which branch each inner formula takes. `factors` is by equation.
fn drafts(
    block: &Block,
    mut combination: usize,
    factors: &[Option<Arc<Program>>],
    compiler: &mut Compiler,
    wires: &[Wire],
) -> Vec<Draft> {
    let place_of = |equation: usize| block.equations.partition_point(|own| own.0 < equation);
    let (mut searched, mut residuals) = (block.torn.tears.clone(), block.torn.residuals.clone());
    for formula in &block.torn.inner {
        let (branch, start) = (combination % formula.branches.len(), compiler.builder.len());
        combination /= formula.branches.len();
        let value = compiler.expr(&formula.branches[branch]);
        let divides_by_zero = compiler.builder.fallible(value, start).1.iter().any(|sides| sides[1] == Wire::ZERO);
        if !divides_by_zero && factors[place_of(formula.equation)].is_none() {
            compiler.wires.insert(formula.var, value);
        } else if branch > 0 {
            return Vec::new();
        } else {
            searched.push(formula.var);
            residuals.push(formula.equation);
        }
    }
    let unknowns: Vec<Wire> = block.unknowns.iter().map(|unknown| compiler.var(unknown.var)).collect();
    let mut lists = vec![Vec::new()];
    for place in residuals.into_iter().map(place_of) {
        let own = match &factors[place] {
            Some(factors) => compiler.builder.inline(factors, &[&unknowns, &wires[unknowns.len()..]].concat()),
            None => vec![compiler.residual(&block.equations[place].1)],
        };
        lists = lists.iter().flat_map(|list| own.iter().map(move |&last| [&list[..], &[last]].concat())).collect();
    }
    let places: Vec<usize> =
        searched.iter().filter_map(|&var| block.unknowns.iter().position(|unknown| unknown.var == var)).collect();
    lists.iter().map(|list| Draft { places: places.clone(), outputs: [&list[..], &unknowns].concat() }).collect()
}

impl Draft {
    fn form(&self, builder: &mut Builder, wires: &[Wire], size: usize) -> Form {
        let inputs: Vec<Wire> = self.places.iter().map(|&place| wires[place]).chain(wires[size..].to_vec()).collect();
        let (values, (sides, slopes)) = (builder.program(&inputs, &self.outputs), Default::default());
        Form { places: self.places.clone(), values, is_factor: false, is_wider: false, sides, slopes }
    }

    /// Dividing by what moves with the search makes enclosures looser, which is worth it only to be left with one.
    fn eliminated(mut self, builder: &mut Builder, wires: &[Wire], fewest: usize) -> Self {
        let mut kept = self.clone();
        let mut is_tight = true;
        while self.places.len() > fewest && self.places.len() <= MOST_ELIMINATED {
            let Some(is_fixed) = self.eliminate(builder, wires) else { break };
            is_tight &= is_fixed;
            if is_tight || self.places.len() <= 1 {
                kept = self.clone();
            }
        }
        kept
    }

    /// Solves some residual for an unknown in which it is affine, and says whether the slope is fixed.
    fn eliminate(&mut self, builder: &mut Builder, wires: &[Wire]) -> Option<bool> {
        let size = self.places.len();
        let mut pivots = Vec::new();
        for (unknown, residual) in (0..size).flat_map(|unknown| (0..size).map(move |residual| (unknown, residual))) {
            let (x, wire) = (wires[self.places[unknown]], self.outputs[residual]);
            if builder.is_plainly_affine(x, wire) {
                let slope = builder.slopes(x, &[wire])[0];
                let is_fixed = self.places.iter().all(|&place| !builder.moves_with(wires[place], slope));
                pivots.push(((is_fixed, slope.known().map_or(f64::MIN_POSITIVE, f64::abs)), unknown, residual, slope));
            }
        }
        let usable = pivots.into_iter().filter(|pivot| pivot.0.1 > 0.0);
        let ((is_fixed, _), unknown, residual, slope) = usable.reduce(|a, b| if b.0 > a.0 { b } else { a })?;
        let x = wires[self.places.remove(unknown)];
        let at_zero = builder.derivative(x, self.outputs.remove(residual), 0, Wire::ZERO);
        let fall = builder.multiply(slope, -1.0);
        let value = builder.divide(at_zero, fall);
        self.outputs = builder.substituted(&[x], &[value], &self.outputs);
        Some(is_fixed)
    }
}

impl Form {
    /// How many unknowns are searched, which is also how many residuals there are.
    pub(super) fn size(&self) -> usize {
        self.places.len()
    }

    /// A program of the same inputs. `outputs` is given those, and the outputs of [`Self::values`].
    pub(super) fn derived(&self, outputs: impl FnOnce(&mut Builder, &[Wire], &[Wire]) -> Vec<Wire>) -> Arc<Program> {
        let (mut builder, inputs, own) = Builder::from_program(&self.values);
        let outputs = outputs(&mut builder, &inputs, &own);
        builder.program(&inputs, &outputs)
    }

    /// The outputs of [`Self::values`], and then for each residual the size of its terms and its two sides.
    pub(super) fn sides(&self) -> &Arc<Program> {
        self.sides.get_or_init(|| {
            self.derived(|builder, _, outputs| {
                let scales = outputs.iter().zip(builder.scales(&outputs[..self.size()]));
                let sides = scales.flat_map(|(&own, scale)| [scale].into_iter().chain(builder.sides(own)));
                outputs.iter().copied().chain(sides).collect()
            })
        })
    }

    /// Each residual's slope by the first searched unknown, then by the second, and so on.
    pub(super) fn slopes(&self) -> &Arc<Program> {
        self.slopes.get_or_init(|| {
            self.derived(|builder, inputs, outputs| {
                inputs[..self.size()].iter().flat_map(|&x| builder.slopes(x, &outputs[..self.size()])).collect()
            })
        })
    }
}
