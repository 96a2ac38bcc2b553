//! Linear systems, solved by Gaussian elimination that is written out as operations.

use super::builder::{Builder, Wire};
use super::op::Op;

impl Builder {
    /// The derivative of each residual by each unknown, a row to a residual.
    pub(crate) fn jacobian(&mut self, unknowns: &[Wire], residuals: &[Wire]) -> Vec<Vec<Wire>> {
        let columns: Vec<Vec<Wire>> = unknowns.iter().map(|&unknown| self.slopes(unknown, residuals)).collect();
        (0..residuals.len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
    }

    /// Whether residuals with this Jacobian are affine in the unknowns, by their operations alone.
    pub(crate) fn is_affine(&self, unknowns: &[Wire], residuals: &[Wire], jacobian: &[Vec<Wire>]) -> bool {
        let is_smooth = |&register: &usize| matches!(self.ops[register], Op::Arithmetic(..) | Op::Select(_));
        !self.are_read(unknowns, &jacobian.concat()).contains(&true)
            && unknowns.iter().all(|&unknown| self.resting_on(unknown, residuals).iter().all(is_smooth))
    }

    /// The wires as they are with other values in place of some inputs.
    pub(crate) fn substituted(&mut self, inputs: &[Wire], values: &[Wire], wires: &[Wire]) -> Vec<Wire> {
        let (program, captured) = self.extract(inputs, wires);
        self.inline(&program, &[values, &captured].concat())
    }

    /// The `x` of `matrix * x = right`. Pivots are chosen while compiling: numbers first, since they cannot turn out
    /// to be zero, and then the diagonal. A pivot that does leaves the solution without a value.
    pub(crate) fn solve_linear(&mut self, mut matrix: Vec<Vec<Wire>>, mut right: Vec<Wire>) -> Vec<Wire> {
        let size = right.len();
        let (mut rows, mut columns): (Vec<usize>, Vec<usize>) = ((0..size).collect(), (0..size).collect());
        let mut pivots = Vec::new();
        while !rows.is_empty() {
            let filled = |row: usize, column: usize| matrix[row][column] != Wire::ZERO;
            let in_row: Vec<usize> =
                (0..size).map(|row| columns.iter().filter(|&&column| filled(row, column)).count()).collect();
            let in_column: Vec<usize> =
                (0..size).map(|column| rows.iter().filter(|&&row| filled(row, column)).count()).collect();
            let entries = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
            let best = entries.filter(|&(row, column)| filled(row, column)).min_by_key(|&(row, column)| {
                // Markowitz's count of the entries that the pivot may fill. With none, any solution must divide by it.
                let fill = (in_row[row] - 1) * (in_column[column] - 1);
                let size = matrix[row][column].known().map(f64::abs);
                let largest =
                    columns.iter().filter_map(|&other| matrix[row][other].known()).map(f64::abs).fold(0.0, f64::max);
                (fill > 0, size.is_none_or(|size| size < 1e-6 * largest), row != column, fill)
            });
            let Some((row, column)) = best else { return vec![self.divide(1.0, 0.0); size] };
            rows.retain(|&other| other != row);
            columns.retain(|&other| other != column);
            for &other in rows.iter().filter(|&&other| matrix[other][column] != Wire::ZERO).collect::<Vec<_>>() {
                let factor = self.divide(matrix[other][column], matrix[row][column]);
                for &later in &columns {
                    matrix[other][later] = self.less_product(matrix[other][later], factor, matrix[row][later]);
                }
                right[other] = self.less_product(right[other], factor, right[row]);
            }
            pivots.push((row, column));
        }
        let mut solution = vec![Wire::ZERO; size];
        for (row, column) in pivots.into_iter().rev() {
            let rest =
                (0..size).fold(right[row], |rest, other| self.less_product(rest, matrix[row][other], solution[other]));
            solution[column] = self.divide(rest, matrix[row][column]);
        }
        solution
    }

    fn less_product(&mut self, from: Wire, a: Wire, b: Wire) -> Wire {
        if a == Wire::ZERO || b == Wire::ZERO {
            return from;
        }
        let product = self.multiply(a, b);
        self.subtract(from, product)
    }

    /// Where residuals that are affine in the unknowns vanish.
    pub(crate) fn solve_affine(
        &mut self,
        unknowns: &[Wire],
        residuals: &[Wire],
        jacobian: Vec<Vec<Wire>>,
    ) -> Vec<Wire> {
        let (program, captured) = self.extract(unknowns, residuals);
        let inputs = [&vec![Wire::ZERO; unknowns.len()], &captured[..]].concat();
        // The terms in the unknowns vanish whatever they are multiplied by.
        let wires = self.replay_with(&program, &inputs, &mut |_, wires| match program.ops[wires.len()] {
            Op::Arithmetic(crate::syntax::Operator::Multiply, sides)
                if sides.iter().any(|&side| wires[side] == Wire::ZERO) =>
            {
                Some(Wire::ZERO)
            }
            Op::Arithmetic(crate::syntax::Operator::Divide, [above, _]) if wires[above] == Wire::ZERO => {
                Some(Wire::ZERO)
            }
            _ => None,
        });
        let right = program.outputs.iter().map(|&output| self.negated(wires[output])).collect();
        self.solve_linear(jacobian, right)
    }

    /// Without the operation, where it would only undo another.
    pub(crate) fn negated(&mut self, wire: Wire) -> Wire {
        use crate::syntax::Operator::Subtract;
        match wire {
            Wire::Register(register) if let Op::Arithmetic(Subtract, [a, b]) = self.ops[register] => {
                self.subtract(self.wire(b), self.wire(a))
            }
            _ => self.subtract(0.0, wire),
        }
    }

    /// One step of Newton's method from the unknowns' own values.
    pub(crate) fn newton_step(&mut self, unknowns: &[Wire], residuals: &[Wire], jacobian: Vec<Vec<Wire>>) -> Vec<Wire> {
        let steps = self.solve_linear(jacobian, residuals.to_vec());
        unknowns.iter().zip(steps).map(|(&unknown, step)| self.subtract(unknown, step)).collect()
    }
}
