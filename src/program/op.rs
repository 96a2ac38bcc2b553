//! A flat program. Each operation writes the register of its own number, and reads only earlier ones.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::curve::Curve;
use super::routine::{Accuracy, Routine};
use super::undefined::Undefined;
use crate::functions::Function;
use crate::syntax::Operator;

pub(super) type Register = usize;

/// Equal only to its own copies.
#[derive(Debug)]
pub(super) struct Shared<T: ?Sized>(pub Arc<T>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    Input,
    /// A number's bits.
    Constant(u64),
    /// No value, for this reason.
    Refuse(Shared<Undefined>),
    Arithmetic(Operator, [Register; 2]),
    /// A function of one argument has it twice.
    Call(Function, [Register; 2]),
    /// 1 above zero and 0 below; at zero, 1 if the flag is set.
    Test(bool, Register),
    /// The second where the first is 1, and the third where it is 0. The other need have no value.
    Select([Register; 3]),
    Curve(Shared<Curve>, Register),
    /// A routine's first output.
    Run(Shared<dyn Routine>, Box<[Register]>),
    /// A further output of the routine in that register.
    Output(usize, Register),
}

#[derive(Debug)]
pub(crate) struct Program {
    /// The inputs come first.
    pub(super) ops: Vec<Op>,
    pub(super) inputs: usize,
    pub(super) outputs: Vec<Register>,
    /// By register: a bit for each input that it rests on, and [`ALWAYS`].
    pub(super) sources: Vec<u64>,
}

/// Every register has this bit, so that raising it runs the whole program.
pub(super) const ALWAYS: u64 = 1 << 63;

/// Inputs past the sixty-third share a bit.
pub(super) fn input_bit(input: usize) -> u64 {
    1 << input.min(62)
}

impl Program {
    pub(super) fn new(ops: Vec<Op>, inputs: usize, outputs: Vec<Register>) -> Self {
        let mut sources: Vec<u64> = (0..inputs).map(|input| input_bit(input) | ALWAYS).collect();
        for op in &ops[inputs..] {
            sources.push(op.operands().iter().fold(ALWAYS, |bits, &operand| bits | sources[operand]));
        }
        Self { ops, inputs, outputs, sources }
    }

    pub(crate) fn len(&self) -> usize {
        self.ops.len()
    }

    /// Roughly how many plain operations one run is worth.
    pub(crate) fn cost(&self) -> usize {
        self.ops
            .iter()
            .map(|op| if let Op::Run(routine, _) = op { routine.cost() } else { 1 })
            .fold(0, usize::saturating_add)
    }

    pub(super) fn ops_resting_on_first_input_alone(&self) -> usize {
        self.sources.iter().filter(|&&sources| sources & !(ALWAYS | input_bit(0)) == 0).count()
    }

    pub(crate) fn has_routines(&self) -> bool {
        self.ops.iter().any(|op| matches!(op, Op::Run(..)))
    }

    /// That of its least accurate routine.
    pub(crate) fn accuracy(&self) -> Accuracy {
        let routines = self.ops.iter().filter_map(|op| if let Op::Run(routine, _) = op { Some(routine) } else { None });
        routines.map(|routine| routine.accuracy()).fold(Accuracy::Enclosed, Accuracy::worse)
    }

    pub(crate) fn is_estimated(&self) -> bool {
        self.accuracy() != Accuracy::Enclosed
    }

    pub(super) fn rests_on(&self, register: Register, input: usize) -> bool {
        self.sources[register] & input_bit(input) != 0
    }

    pub(super) fn constant(&self, register: Register) -> Option<f64> {
        if let Op::Constant(bits) = self.ops[register] { Some(f64::from_bits(bits)) } else { None }
    }
}

impl Op {
    pub(super) fn operands(&self) -> &[Register] {
        match self {
            Op::Input | Op::Constant(_) | Op::Refuse(_) => &[],
            Op::Arithmetic(_, operands) | Op::Call(_, operands) => operands,
            Op::Test(_, operand) | Op::Curve(_, operand) | Op::Output(_, operand) => std::slice::from_ref(operand),
            Op::Select(operands) => operands,
            Op::Run(_, operands) => operands,
        }
    }

    pub(super) fn operands_mut(&mut self) -> &mut [Register] {
        match self {
            Op::Input | Op::Constant(_) | Op::Refuse(_) => &mut [],
            Op::Arithmetic(_, operands) | Op::Call(_, operands) => operands,
            Op::Test(_, operand) | Op::Curve(_, operand) | Op::Output(_, operand) => std::slice::from_mut(operand),
            Op::Select(operands) => operands,
            Op::Run(_, operands) => operands,
        }
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl<T: ?Sized> Eq for Shared<T> {}

impl<T: ?Sized> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).cast::<()>().hash(state);
    }
}
