//! Runs a program over a batch of points. An operation is run again only if an input that it rests on has changed,
//! and only once if none of those differs between the lanes.

use std::sync::Arc;

use super::lanes::{Kernel, Lane};
use super::meter;
use super::op::{ALWAYS, Op, Program, Register, input_bit};
use super::routine::Runner;
use super::slopes::NO_SLOPE;
use super::undefined::Undefined;
use crate::syntax::Operator;

/// Few enough that a program's registers stay in the nearest caches.
pub(crate) const LANES: usize = 256;

pub(crate) struct Machine<T = f64> {
    program: Arc<Program>,
    /// Register after register, from `start` on, each `stride` long. That grows on demand as far as `width`.
    cells: Vec<T>,
    start: usize,
    stride: usize,
    width: usize,
    /// The lanes in use, and the inputs that have changed since the last run or that differ between lanes.
    used: usize,
    changed: u64,
    varying: u64,
    routines: Vec<Running<T>>,
}

struct Running<T> {
    register: Register,
    runner: Box<dyn Runner>,
    count: usize,
    /// By lane, `count` to each.
    outputs: Vec<T>,
}

/// A closure would not be inlined into the code for each instruction set.
struct InVectors<'m, T>(&'m mut Machine<T>);

impl<T: Lane> pulp::WithSimd for InVectors<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        self.0.run_lanes();
    }
}

impl<T: Lane> Machine<T> {
    /// It starts with one lane in use.
    pub(crate) fn new(program: Arc<Program>, width: usize) -> Self {
        let width = if width > 1 { width.next_multiple_of(8) } else { 1 };
        let cells = vec![T::number(0.0); program.ops.len()];
        let running = program.ops.iter().enumerate().filter_map(|(register, op)| {
            let Op::Run(routine, _) = op else { return None };
            Some(Running { register, runner: routine.0.clone().start(), count: routine.outputs(), outputs: Vec::new() })
        });
        Self {
            routines: running.collect(),
            program,
            cells,
            start: 0,
            stride: 1,
            width,
            used: 1,
            changed: ALWAYS,
            varying: 0,
        }
    }

    pub(crate) fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Fresh memory is slow to come by, and most machines use few of their lanes.
    fn widen(&mut self, count: usize) {
        let stride = count.max(2 * self.stride).min(self.width).next_multiple_of(8);
        let mut cells = vec![T::number(0.0); self.program.ops.len() * stride + 8];
        // Registers start on cache lines, since a vector that straddles two takes twice as long to move.
        let start = Some(cells.as_ptr().align_offset(64)).filter(|&offset| offset < 8).unwrap_or(0);
        for (register, lanes) in cells[start..].chunks_exact_mut(stride).take(self.program.ops.len()).enumerate() {
            lanes[..self.used].copy_from_slice(self.lanes(register));
        }
        (self.cells, self.start, self.stride) = (cells, start, stride);
    }

    /// Puts so many lanes in use. Inputs that differ between lanes must then be loaded.
    pub(crate) fn use_lanes(&mut self, count: usize) {
        if count > self.stride {
            self.widen(count);
        }
        if count > self.used {
            for (register, lanes) in self.cells[self.start..].chunks_exact_mut(self.stride).enumerate() {
                if self.program.sources.get(register).is_some_and(|sources| sources & self.varying == 0) {
                    let value = lanes[0];
                    lanes[self.used..count].fill(value);
                }
            }
            self.changed |= self.varying;
        }
        self.used = count;
    }

    fn lanes_mut(&mut self, register: Register) -> &mut [T] {
        &mut self.cells[self.start + register * self.stride..][..self.used]
    }

    pub(super) fn lanes(&self, register: Register) -> &[T] {
        &self.cells[self.start + register * self.stride..][..self.used]
    }

    /// Gives an input one value in every lane.
    pub(crate) fn set(&mut self, input: usize, value: T) {
        let bit = input_bit(input);
        if self.varying & bit != 0 || !self.lanes(input)[0].is_same(value) {
            self.lanes_mut(input).fill(value);
            self.changed |= bit;
            // A bit that is shared may stand for another input that does differ.
            self.varying &= if input < 62 { !bit } else { u64::MAX };
        }
    }

    /// Sets the inputs from `first` on.
    pub(crate) fn set_from(&mut self, first: usize, values: &[T]) {
        for (input, &value) in (first..self.program.inputs).zip(values) {
            self.set(input, value);
        }
    }

    /// The lanes of an input, to be written.
    pub(crate) fn load(&mut self, input: usize) -> &mut [T] {
        self.changed |= input_bit(input);
        self.varying |= input_bit(input);
        self.lanes_mut(input)
    }

    /// Copies an input's lanes in, which costs no further work if they are as they were.
    pub(crate) fn copy_in(&mut self, input: usize, values: &[T]) {
        if values.iter().all(|value| value.is_same(values[0])) {
            self.set(input, values[0]);
        } else if self.varying & input_bit(input) == 0
            || !self.lanes(input).iter().zip(values).all(|(a, b)| a.is_same(*b))
        {
            self.load(input).copy_from_slice(values);
        }
    }

    pub(crate) fn output(&self, output: usize) -> &[T] {
        self.lanes(self.program.outputs[output])
    }

    /// Whether an output is sure to be the same in every lane.
    pub(crate) fn is_uniform(&self, output: usize) -> bool {
        self.program.sources[self.program.outputs[output]] & self.varying == 0
    }

    /// Runs one lane with these first inputs, and gives its first output.
    pub(crate) fn at(&mut self, inputs: &[T]) -> T {
        self.use_lanes(1);
        self.set_from(0, inputs);
        self.run();
        self.output(0)[0]
    }

    pub(crate) fn run(&mut self) {
        if self.used == 1 {
            meter::count(self.program.ops.len() * T::COST);
            for register in self.program.inputs..self.program.ops.len() {
                if self.program.sources[register] & self.changed != 0 {
                    self.cells[self.start + register * self.stride] = self.first_lane(register);
                }
            }
        } else if self.changed != 0 {
            pulp::Arch::new().dispatch(InVectors(self));
        }
        self.changed = 0;
    }

    #[inline(always)]
    fn run_lanes(&mut self) {
        let mut count = 0;
        for register in self.program.inputs..self.program.ops.len() {
            let (op, sources) = (&self.program.ops[register], &self.program.sources);
            if sources[register] & self.changed == 0 {
                continue;
            } else if sources[register] & self.varying == 0 {
                let value = self.uniform(register);
                self.lanes_mut(register).fill(value);
                continue;
            }
            count += self.used;
            let operands = op.operands();
            let operand = |place: usize| operands[place.min(operands.len() - 1)];
            let (earlier, later) = self.cells[self.start..].split_at_mut(register * self.stride);
            let lanes = |place: usize| &earlier[operand(place) * self.stride..][..self.used];
            let lanes = [lanes(0), lanes(1), lanes(2)];
            let is_uniform = |place: usize| sources[operand(place)] & self.varying == 0;
            if !T::in_vectors(&Kernel(op, [is_uniform(0), is_uniform(1)]), &mut later[..self.used], lanes) {
                self.lane_by_lane(register);
            }
        }
        meter::count(count * T::COST);
    }

    #[inline(never)]
    fn uniform(&mut self, register: Register) -> T {
        self.first_lane(register)
    }

    #[inline(always)]
    fn first_lane(&mut self, register: Register) -> T {
        if matches!(self.program.ops[register], Op::Run(..)) {
            self.run_routine(register, 1);
        }
        self.compute(register, 0)
    }

    #[inline(never)]
    fn lane_by_lane(&mut self, register: Register) {
        let (output, first) = match self.program.ops[register] {
            Op::Run(..) => {
                self.run_routine(register, self.used);
                (0, register)
            }
            Op::Output(output, first) => (output, first),
            _ => {
                return (0..self.used).for_each(|lane| {
                    self.cells[self.start + register * self.stride + lane] = self.compute(register, lane)
                });
            }
        };
        let running = &self.routines[self.routine_at(first)];
        let lanes = &mut self.cells[self.start + register * self.stride..][..self.used];
        for (cell, outputs) in lanes.iter_mut().zip(running.outputs.chunks_exact(running.count)) {
            *cell = outputs[output];
        }
    }

    fn routine_at(&self, register: Register) -> usize {
        self.routines.partition_point(|running| running.register < register)
    }

    #[inline(never)]
    fn run_routine(&mut self, register: Register, lanes: usize) {
        let place = self.routine_at(register);
        let Running { runner, count, outputs, .. } = &mut self.routines[place];
        let operands = self.program.ops[register].operands().iter();
        let arguments: Vec<&[T]> =
            operands.map(|operand| &self.cells[self.start + operand * self.stride..][..lanes]).collect();
        outputs.clear();
        outputs.resize(lanes * *count, T::number(f64::NAN));
        T::routine(runner.as_mut(), &arguments, outputs, *count);
    }

    #[inline(always)]
    fn compute(&self, register: Register, lane: usize) -> T {
        let cell = |register: Register| self.cells[self.start + register * self.stride + lane];
        let output = |register: Register, output: usize| {
            let running = &self.routines[self.routine_at(register)];
            running.outputs[lane * running.count + output]
        };
        match self.program.ops[register] {
            Op::Input => cell(register),
            Op::Constant(bits) => T::number(f64::from_bits(bits)),
            Op::Refuse(ref cause) => T::refusal(matches!(**cause, Undefined::Native(NO_SLOPE, _))),
            Op::Arithmetic(Operator::Subtract, operands) => T::difference(&self.program, operands, cell),
            Op::Arithmetic(operator, [a, b]) => T::arithmetic(operator, cell(a), cell(b)),
            Op::Call(function, [a, b]) => T::call(function, cell(a), cell(b)),
            Op::Test(or_equal, gap) => T::test(or_equal, cell(gap)),
            Op::Select([condition, a, b]) => T::select(cell(condition), cell(a), cell(b)),
            Op::Curve(ref curve, x) => T::curve(curve, cell(x)),
            Op::Run(..) => output(register, 0),
            Op::Output(place, first) => output(first, place),
        }
    }
}

impl Machine<f64> {
    /// Runs so many lanes, with the first input counting up from `first`.
    pub(super) fn run_counting(&mut self, first: f64, count: usize) {
        self.use_lanes(count);
        self.load(0).iter_mut().zip(0u32..).for_each(|(place, offset)| *place = first + f64::from(offset));
        self.run();
    }

    /// The innermost cause of an output that is not finite in the first lane.
    pub(crate) fn why_undefined(&mut self, output: usize) -> Option<Undefined> {
        let program = self.program.clone();
        let value = |register: Register| self.lanes(register)[0];
        let mut waiting = vec![Some(program.outputs[output]).filter(|&register| !value(register).is_finite())?];
        let mut seen = vec![false; program.ops.len()];
        let mut routine = None;
        while let Some(register) = waiting.pop() {
            let op = &program.ops[register];
            let operands = match *op {
                _ if std::mem::replace(&mut seen[register], true) => continue,
                Op::Select([condition, ref holds, _]) if value(condition) == 1.0 => std::slice::from_ref(holds),
                Op::Select([condition, _, ref fails]) if value(condition) == 0.0 => std::slice::from_ref(fails),
                _ => op.operands(),
            };
            let known = waiting.len();
            waiting.extend(operands.iter().rev().filter(|&&operand| !value(operand).is_finite()));
            let cause = match *op {
                _ if waiting.len() > known => continue,
                Op::Input | Op::Constant(_) | Op::Test(..) | Op::Select(_) => continue,
                Op::Refuse(ref cause) => (**cause).clone(),
                Op::Arithmetic(operator, [a, b]) => match (operator, value(a), value(b)) {
                    (Operator::Divide, 0.0, 0.0) => Undefined::ZeroOverZero,
                    (Operator::Divide, _, 0.0) | (Operator::Power, 0.0, _) => Undefined::DivisionByZero,
                    (Operator::Power, base, exponent) if value(register).is_nan() => Undefined::Power(base, exponent),
                    _ => Undefined::Overflow,
                },
                Op::Call(function, [_, last]) if value(register).is_nan() => Undefined::Domain(function, value(last)),
                Op::Call(..) => Undefined::Overflow,
                Op::Curve(ref curve, x) => curve.why_undefined(value(x)),
                Op::Run(..) => {
                    routine = Some(register);
                    break;
                }
                Op::Output(_, first) => {
                    routine = Some(first);
                    break;
                }
            };
            return Some(cause);
        }
        let Some(register) = routine else { return Some(Undefined::Unbounded) };
        let arguments: Vec<f64> = program.ops[register].operands().iter().map(|&operand| value(operand)).collect();
        let place = self.routine_at(register);
        let running = &mut self.routines[place];
        Some(running.runner.run(&arguments, &mut vec![0.0; running.count]).err().unwrap_or(Undefined::Unbounded))
    }
}

impl Program {
    /// The first output for each whole number below `count` as the only input.
    pub(super) fn tabulate(self: Arc<Self>, count: usize) -> Vec<f64> {
        let (mut machine, mut values) = (Machine::new(self, LANES.min(count)), Vec::with_capacity(count));
        for first in (0..count).step_by(LANES) {
            machine.run_counting(first as f64, LANES.min(count - first));
            values.extend_from_slice(machine.output(0));
        }
        values
    }
}
