//! A block as one residual of one unknown: its only tear, or the one from which straight lines give the others.

use super::block::{Block, Sides};
use super::proof::{Equations, SearchedForm};
use crate::program::Machine;
use crate::system::Var;

pub(super) struct Line<'a, 'b> {
    pub block: &'a mut Block<'b>,
    pub tear: Var,
    residual: usize,
    /// From the one tear: the residual, and then every unknown. With the places of all the tears among those.
    others: Option<(Machine, Vec<usize>)>,
    tears: Vec<f64>,
}

impl<'a, 'b> Line<'a, 'b> {
    /// For the block's present combination of branches. `None` if several tears must be searched for together.
    pub(super) fn new(block: &'a mut Block<'b>) -> Option<Self> {
        let (torn, step) = (block.torn, block.step);
        let tears = vec![f64::NAN; torn.tears.len()];
        if let [tear] = torn.tears[..] {
            return Some(Self { block, tear, residual: 0, others: None, tears });
        }
        let all = Equations::new(block.system, step, SearchedForm::Torn(torn, block.combination), block.values, &[]);
        let narrowed = all.narrowed_to(1);
        let (&[place], &[residual]) = (&narrowed.places[..], &narrowed.residuals[..]) else { return None };
        let others = Some((Machine::new(narrowed.values, 1), all.places));
        Some(Self { block, tear: step.unknowns[place], residual, others, tears })
    }

    fn move_to(&mut self, x: f64) {
        let Some((machine, places)) = &mut self.others else { return self.tears[0] = x };
        machine.at(&[x]);
        self.tears.iter_mut().zip(&*places).for_each(|(tear, place)| *tear = machine.output(1 + place)[0]);
    }

    /// Works out every unknown. Gives a bit for each that is then out of bounds.
    pub(super) fn set(&mut self, x: f64) -> u64 {
        self.move_to(x);
        let mut faults = self.block.set(&self.tears);
        for (index, &var) in self.block.torn.tears.iter().enumerate().filter(|(_, var)| **var != self.tear) {
            faults |= self.block.out_of_bounds(var, self.tears[index], self.block.torn.inner.len() + index);
        }
        faults
    }

    pub(super) fn sides(&self) -> Sides {
        self.block.sides(self.residual)
    }

    /// Bits that change at every pole, as the sign of a tear that was divided out does.
    pub(super) fn signs(&self) -> u32 {
        let others = self.block.torn.tears.iter().zip(&self.tears).filter(|(var, _)| **var != self.tear);
        others.fold(self.block.signs(), |signs, (_, &value)| signs << 1 | u32::from(value < 0.0))
    }

    /// The unknowns, if they are within bounds and satisfy every original equation.
    pub(super) fn solution(&mut self, x: f64) -> Option<Vec<f64>> {
        self.move_to(x);
        self.block.solution(&self.tears).filter(|_| self.others.is_none() || self.block.holds_closely())
    }
}
