//! Puts a program together, working out at once whatever is known and never making one operation twice.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::curve::Curve;
use super::op::{Op, Program, Register, Shared};
use super::routine::Routine;
use super::undefined::Undefined;
use crate::functions::{EQUAL, Function, Rule, arithmetic};
use crate::syntax::{Comparator, Operator};

/// So few registers are quicker to pass over one by one than to hash.
const SCANNED: usize = 1024;

/// A value in a program that is being built.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Wire {
    Known(f64),
    Register(Register),
}

impl Wire {
    pub(crate) const ZERO: Self = Self::Known(0.0);
    pub(crate) const ONE: Self = Self::Known(1.0);

    pub(crate) fn known(self) -> Option<f64> {
        if let Self::Known(value) = self { Some(value) } else { None }
    }
}

impl From<f64> for Wire {
    fn from(value: f64) -> Self {
        Self::Known(value)
    }
}

#[derive(Default)]
pub(crate) struct Builder {
    pub(super) ops: Vec<Op>,
    made: FxHashMap<Op, Register>,
    curves: Vec<Arc<Curve>>,
    /// By a routine's register and an argument: its outputs' derivatives, so that one run serves them all.
    pub(super) partials: FxHashMap<(Register, usize), Vec<Wire>>,
}

macro_rules! operators {
    ($($method:ident $operator:ident)*) => {$(
        pub(crate) fn $method(&mut self, a: impl Into<Wire>, b: impl Into<Wire>) -> Wire {
            self.arithmetic(Operator::$operator, a.into(), b.into())
        }
    )*};
}

impl Builder {
    pub(crate) fn input(&mut self) -> Wire {
        self.ops.push(Op::Input);
        Wire::Register(self.ops.len() - 1)
    }

    /// How many operations there are so far.
    pub(crate) fn len(&self) -> usize {
        self.ops.len()
    }

    /// Of the operations behind a wire from `start` on: those that can lack a value for want of data, and the two
    /// sides of each quotient.
    pub(crate) fn fallible(&self, wire: Wire, start: usize) -> (Vec<Wire>, Vec<[Wire; 2]>) {
        let (mut tables, mut quotients) = (Vec::new(), Vec::new());
        for register in
            self.behind(&[wire], |register| register < start).into_iter().filter(|&register| register >= start)
        {
            match self.ops[register] {
                Op::Curve(..) | Op::Run(..) => tables.push(Wire::Register(register)),
                Op::Select([_, _, fails]) if matches!(self.ops[fails], Op::Refuse(_)) => {
                    tables.push(Wire::Register(register))
                }
                Op::Arithmetic(Operator::Divide, sides)
                    if self.wire(sides[1]).known().is_none_or(|divisor| divisor == 0.0) =>
                {
                    quotients.push(sides.map(|side| self.wire(side)))
                }
                _ => {}
            }
        }
        (tables, quotients)
    }

    fn emit(&mut self, op: Op) -> Register {
        *self.made.entry(op).or_insert_with_key(|op| {
            self.ops.push(op.clone());
            self.ops.len() - 1
        })
    }

    fn register(&mut self, wire: Wire) -> Register {
        match wire {
            Wire::Known(value) => self.emit(Op::Constant(value.to_bits())),
            Wire::Register(register) => register,
        }
    }

    pub(super) fn wire(&self, register: Register) -> Wire {
        if let Op::Constant(bits) = self.ops[register] {
            Wire::Known(f64::from_bits(bits))
        } else {
            Wire::Register(register)
        }
    }

    /// An operation at which a value is first lost is kept, so that the cause can be told.
    fn folded(
        &mut self,
        operands: [Wire; 2],
        value: impl Fn(f64, f64) -> f64,
        op: impl FnOnce([Register; 2]) -> Op,
    ) -> Wire {
        if let [Wire::Known(a), Wire::Known(b)] = operands {
            let value = value(a, b);
            if value.is_finite() || !a.is_finite() || !b.is_finite() {
                return Wire::Known(value);
            }
        }
        let op = op(operands.map(|operand| self.register(operand)));
        Wire::Register(self.emit(op))
    }

    pub(crate) fn arithmetic(&mut self, operator: Operator, a: Wire, b: Wire) -> Wire {
        use Operator::{Add, Divide, Multiply, Power, Subtract};
        match (operator, a, b) {
            (Add | Subtract, only, Wire::Known(0.0)) | (Add, Wire::Known(0.0), only) => only,
            (Multiply | Divide | Power, only, Wire::Known(1.0)) | (Multiply, Wire::Known(1.0), only) => only,
            (Multiply, Wire::Register(_), _) if a == b => self.power(a, 2.0),
            (Multiply, Wire::Register(product), Wire::Known(by))
                if let Some((factor, both)) = self.with_factor(product, by) =>
            {
                self.multiply(factor, both)
            }
            // Multiplying is quicker than dividing, but gives the same bits only for a power of two.
            (Divide, Wire::Register(_), Wire::Known(by)) if (1.0 / by).is_normal() && by.to_bits() << 12 == 0 => {
                self.multiply(a, 1.0 / by)
            }
            _ => self.folded([a, b], |a, b| arithmetic(operator, a, b), |operands| Op::Arithmetic(operator, operands)),
        }
    }

    /// A product with a number, times another: the other factor and the two numbers' product, if that rounds alike.
    fn with_factor(&self, product: Register, by: f64) -> Option<(Wire, f64)> {
        let Op::Arithmetic(Operator::Multiply, [a, b]) = self.ops[product] else { return None };
        let ((factor, Wire::Known(own)) | (Wire::Known(own), factor)) = (self.wire(a), self.wire(b)) else {
            return None;
        };
        let is_exact = |number: f64| number.to_bits() << 12 == 0 && (1.0 / 64.0..=64.0).contains(&number.abs());
        ((is_exact(own) || is_exact(by)) && (own * by).is_normal()).then_some((factor, own * by))
    }

    operators! { add Add  subtract Subtract  multiply Multiply  divide Divide  power Power }

    pub(crate) fn call(&mut self, function: Function, a: impl Into<Wire>, b: impl Into<Wire>) -> Wire {
        self.folded([a.into(), b.into()], |a, b| function.apply(a, b), |operands| Op::Call(function, operands))
    }

    pub(crate) fn of(&mut self, function: Function, argument: Wire) -> Wire {
        self.call(function, argument, argument)
    }

    pub(super) fn test(&mut self, or_equal: bool, gap: Wire) -> Wire {
        self.folded([gap; 2], |gap, _| super::lanes::test(or_equal, gap), |[gap, _]| Op::Test(or_equal, gap))
    }

    /// 1 if `low < high`, with no allowance but for rounding.
    pub(crate) fn below(&mut self, low: impl Into<Wire>, high: impl Into<Wire>) -> Wire {
        let gap = self.subtract(high, low);
        self.test(false, gap)
    }

    pub(crate) fn at_most(&mut self, low: impl Into<Wire>, high: impl Into<Wire>) -> Wire {
        let gap = self.subtract(high, low);
        self.test(true, gap)
    }

    /// 1 if the comparison holds, with values within a billionth of each other equal unless it `is_exact`.
    pub(crate) fn compare(&mut self, comparator: Comparator, left: Wire, right: Wire, is_exact: bool) -> Wire {
        if let (Wire::Known(left), Wire::Known(right), false) = (left, right, is_exact) {
            let holds = crate::functions::holds(comparator, left, right);
            return Wire::Known(if left.is_nan() || right.is_nan() { f64::NAN } else { holds.into() });
        }
        let room = self.room(comparator, left, right, is_exact);
        self.test(matches!(comparator, Comparator::AtMost | Comparator::AtLeast), room)
    }

    /// How far a comparison is from failing.
    pub(crate) fn room(&mut self, comparator: Comparator, left: Wire, right: Wire, is_exact: bool) -> Wire {
        let (low, high) =
            if matches!(comparator, Comparator::Less | Comparator::AtMost) { (left, right) } else { (right, left) };
        let or_equal = matches!(comparator, Comparator::AtMost | Comparator::AtLeast);
        let share = if or_equal { EQUAL } else { -EQUAL };
        // Where it matters the two are all but equal, so either will do for the size.
        match (low, high) {
            _ if is_exact => self.subtract(high, low),
            (Wire::Known(low), _) => self.subtract(high, low - share * low.abs().min(f64::MAX)),
            (_, Wire::Known(high)) => self.subtract(high + share * high.abs().min(f64::MAX), low),
            _ => {
                let sizes = [low, high].map(|side| self.of(Function::Abs, side));
                let size = self.call(Function::Min, sizes[0], sizes[1]);
                let (gap, slack) = (self.subtract(high, low), self.multiply(size, share));
                self.add(gap, slack)
            }
        }
    }

    pub(crate) fn select(&mut self, condition: Wire, holds: impl Into<Wire>, fails: impl Into<Wire>) -> Wire {
        let branches = [holds.into(), fails.into()];
        match condition {
            Wire::Known(1.0) => branches[0],
            Wire::Known(0.0) => branches[1],
            Wire::Known(_) => condition,
            Wire::Register(_) if branches == [Wire::ONE, Wire::ZERO] => condition,
            Wire::Register(condition) => {
                let [holds, fails] = branches.map(|branch| self.register(branch));
                Wire::Register(self.emit(Op::Select([condition, holds, fails])))
            }
        }
    }

    pub(super) fn refuse(&mut self, cause: impl Into<Undefined>) -> Wire {
        Wire::Register(self.emit(Op::Refuse(Shared(cause.into().into()))))
    }

    /// `value` where the condition holds, and elsewhere none.
    pub(crate) fn require(&mut self, condition: Wire, value: Wire, cause: impl Into<Undefined>) -> Wire {
        if condition == Wire::ONE {
            return value;
        }
        let refusal = self.refuse(cause);
        self.select(condition, value, refusal)
    }

    pub(super) fn curve(&mut self, curve: Curve, x: Wire) -> Wire {
        if let Some(value) = x.known().map(|x| curve.value(x)).filter(|value| value.is_finite()) {
            return Wire::Known(value);
        }
        let known = self.curves.iter().rev().take(64).find(|known| ***known == curve).cloned();
        let curve = known.unwrap_or_else(|| {
            self.curves.push(curve.into());
            self.curves[self.curves.len() - 1].clone()
        });
        self.folded([x; 2], |_, _| f64::NAN, |[x, _]| Op::Curve(Shared(curve), x))
    }

    /// Each of the routine's outputs.
    pub(crate) fn run(&mut self, routine: Arc<dyn Routine>, arguments: &[Wire]) -> Vec<Wire> {
        let count = routine.outputs();
        if let Some(known) = arguments.iter().map(|argument| argument.known()).collect::<Option<Vec<f64>>>() {
            let mut outputs = vec![f64::NAN; count];
            return match routine.start().run(&known, &mut outputs) {
                Ok(()) => outputs.into_iter().map(Wire::Known).collect(),
                Err(cause) => vec![self.refuse(cause); count],
            };
        }
        let arguments = arguments.iter().map(|&argument| self.register(argument)).collect();
        let first = self.emit(Op::Run(Shared(routine), arguments));
        (0..count)
            .map(|output| Wire::Register(if output == 0 { first } else { self.emit(Op::Output(output, first)) }))
            .collect()
    }

    pub(super) fn rule(&mut self, rule: &Rule, arguments: &[Wire]) -> Wire {
        match rule {
            Rule::Argument(index) => arguments[*index],
            Rule::Number(value) => Wire::Known(*value),
            Rule::Binary(operator, operands) => {
                let [a, b] = operands.each_ref().map(|operand| self.rule(operand, arguments));
                self.arithmetic(*operator, a, b)
            }
            Rule::Call(function, argument) => {
                let argument = self.rule(argument, arguments);
                self.of(*function, argument)
            }
        }
    }

    /// The registers that these wires need, in order, looking no further back than `stops`.
    pub(super) fn behind(&self, wires: &[Wire], stops: impl Fn(Register) -> bool) -> Vec<Register> {
        let registers =
            wires.iter().filter_map(|wire| if let Wire::Register(register) = wire { Some(*register) } else { None });
        let mut waiting: Vec<Register> = registers.collect();
        let count = waiting.iter().max().map_or(0, |last| last + 1);
        if count <= SCANNED {
            let mut is_needed = vec![false; count];
            waiting.into_iter().for_each(|register| is_needed[register] = true);
            for register in (0..count).rev() {
                if is_needed[register] && !stops(register) {
                    self.ops[register].operands().iter().for_each(|&operand| is_needed[operand] = true);
                }
            }
            return (0..count).filter(|&register| is_needed[register]).collect();
        }
        let mut seen = FxHashSet::default();
        while let Some(register) = waiting.pop() {
            if seen.insert(register) && !stops(register) {
                waiting.extend(self.ops[register].operands());
            }
        }
        let mut needed: Vec<Register> = seen.into_iter().collect();
        needed.sort_unstable();
        needed
    }

    /// The program from some wires to others. An input that it needs and is not given has no value.
    pub(crate) fn program(&mut self, inputs: &[Wire], outputs: &[Wire]) -> Arc<Program> {
        let outputs: Vec<Register> = outputs.iter().map(|&output| self.register(output)).collect();
        let mut renumbered = FxHashMap::default();
        for (number, input) in inputs.iter().enumerate() {
            if let Wire::Register(register) = input {
                renumbered.insert(*register, number);
            }
        }
        let wanted: Vec<Wire> = outputs.iter().copied().map(Wire::Register).collect();
        let mut ops = vec![Op::Input; inputs.len()];
        let needed = self.behind(&wanted, |register| renumbered.contains_key(&register));
        renumbered.reserve(needed.len());
        for register in needed {
            if !renumbered.contains_key(&register) {
                let mut op = Some(self.ops[register].clone())
                    .filter(|op| *op != Op::Input)
                    .unwrap_or(Op::Constant(f64::NAN.to_bits()));
                op.operands_mut().iter_mut().for_each(|operand| *operand = renumbered[operand]);
                renumbered.insert(register, ops.len());
                ops.push(op);
            }
        }
        Arc::new(Program::new(ops, inputs.len(), outputs.iter().map(|output| renumbered[output]).collect()))
    }

    /// Those of the registers behind these wires that rest on `source`, in order; `source` is not among them.
    pub(super) fn resting_on(&self, source: Wire, wires: &[Wire]) -> Vec<Register> {
        let Wire::Register(source) = source else { return Vec::new() };
        let mut moving = Vec::new();
        for register in self.behind(wires, |register| register <= source) {
            let moves = |operand: &Register| *operand == source || moving.binary_search(operand).is_ok();
            if self.ops[register].operands().iter().any(moves) {
                moving.push(register);
            }
        }
        moving
    }

    /// For each of `sources`, whether any of the wires rests on it.
    pub(crate) fn are_read(&self, sources: &[Wire], wires: &[Wire]) -> Vec<bool> {
        let needed = self.behind(wires, |_| false);
        sources
            .iter()
            .map(|source| matches!(source, Wire::Register(own) if needed.binary_search(own).is_ok()))
            .collect()
    }

    pub(crate) fn moves_with(&self, source: Wire, wire: Wire) -> bool {
        wire == source || !self.resting_on(source, &[wire]).is_empty()
    }

    /// The part of the outputs that rests on some inputs, as a program of those and of all else that it reads, and
    /// those other wires. So whatever a loop does not change is worked out before it.
    pub(crate) fn extract(&mut self, inputs: &[Wire], outputs: &[Wire]) -> (Arc<Program>, Vec<Wire>) {
        let moving: FxHashSet<Register> = inputs.iter().flat_map(|&input| self.resting_on(input, outputs)).collect();
        let mut captured = self.behind(outputs, |register| !moving.contains(&register));
        captured.retain(|register| {
            !moving.contains(register)
                && !inputs.contains(&Wire::Register(*register))
                && !matches!(self.ops[*register], Op::Constant(_) | Op::Refuse(_))
        });
        let captured: Vec<Wire> = captured.into_iter().map(Wire::Register).collect();
        (self.program(&[inputs, &captured].concat(), outputs), captured)
    }

    /// Copies a program in, and gives the wire of each of its registers.
    pub(super) fn replay(&mut self, program: &Program, inputs: &[Wire]) -> Vec<Wire> {
        self.replay_with(program, inputs, &mut |_, _| None)
    }

    /// The same, but `instead` may give the next register's wire, from those of the registers before it.
    pub(super) fn replay_with(
        &mut self,
        program: &Program,
        inputs: &[Wire],
        instead: &mut dyn FnMut(&mut Self, &[Wire]) -> Option<Wire>,
    ) -> Vec<Wire> {
        let (mut wires, mut ran) = (inputs[..program.inputs].to_vec(), FxHashMap::default());
        self.made.reserve(program.ops.len());
        for op in &program.ops[program.inputs..] {
            let wire = match *op {
                _ if let Some(other) = instead(self, &wires) => other,
                Op::Input => Wire::Known(f64::NAN),
                Op::Constant(bits) => Wire::Known(f64::from_bits(bits)),
                Op::Refuse(_) => Wire::Register(self.emit(op.clone())),
                Op::Arithmetic(operator, [a, b]) => self.arithmetic(operator, wires[a], wires[b]),
                Op::Call(function, [a, b]) => self.call(function, wires[a], wires[b]),
                Op::Test(or_equal, gap) => self.test(or_equal, wires[gap]),
                Op::Select([condition, a, b]) => self.select(wires[condition], wires[a], wires[b]),
                Op::Curve(ref curve, x) => self.curve((**curve).clone(), wires[x]),
                Op::Run(ref routine, ref arguments) => {
                    let arguments: Vec<Wire> = arguments.iter().map(|&argument| wires[argument]).collect();
                    ran.entry(wires.len()).or_insert(self.run(routine.0.clone(), &arguments))[0]
                }
                Op::Output(output, first) => ran[&first][output],
            };
            wires.push(wire);
        }
        wires
    }

    /// Copies a program in, and gives its outputs.
    pub(crate) fn inline(&mut self, program: &Program, inputs: &[Wire]) -> Vec<Wire> {
        let wires = self.replay(program, inputs);
        program.outputs.iter().map(|&output| wires[output]).collect()
    }

    /// A new builder that holds a program, with its inputs and its outputs.
    pub(crate) fn from_program(program: &Program) -> (Self, Vec<Wire>, Vec<Wire>) {
        let mut builder = Self::default();
        let inputs: Vec<Wire> = (0..program.inputs).map(|_| builder.input()).collect();
        let outputs = builder.inline(program, &inputs);
        (builder, inputs, outputs)
    }
}
