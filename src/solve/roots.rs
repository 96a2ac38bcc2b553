//! Every root of a torn block: those that are quick to find, and then the proof that there are no more.

use super::block::{Block, CompiledBlock};
use super::echoes::without_echoes;
use super::proof::{self, Proof, Proved};
use super::{Cause, newton, scan};
use crate::plan::{Formula, Step, Torn};
use crate::system::{System, Var};

pub(crate) const RETEARS: usize = 6;

impl Step {
    /// Its block torn again, with one more formula `barred`. `None` if that leaves too many tears.
    pub(crate) fn torn_without(
        &self,
        system: &System,
        formula: &Formula,
        barred: &mut Vec<(usize, Var)>,
    ) -> Option<Torn> {
        barred.push((formula.equation, formula.var));
        Some(Torn::new(system, &self.equations, &self.unknowns, barred)).filter(|torn| !torn.is_too_large())
    }
}

/// `leads` are the tears of every root, if a batch has already found them.
pub(super) fn roots(block: Block, effort: Proof, leads: &[&[f64]]) -> Result<Proved, Cause> {
    roots_barring(block, effort, leads, &[])
}

fn roots_barring(mut block: Block, effort: Proof, leads: &[&[f64]], barred: &[(usize, Var)]) -> Result<Proved, Cause> {
    let (torn, led) = (block.torn, led_to(&mut block, leads));
    // Newton's method from many starts is slow, and needless where intervals can search along one unknown.
    if torn.tears.len() > 1 && effort != Proof::None && proof::comes_to_one_unknown(&block) {
        let proved = proof::complete(&mut block, led.clone(), effort);
        if !proved.roots.is_empty() && (proved.doubt.is_none() || !leads.is_empty()) {
            return Ok(proved);
        }
    }
    let found = if torn.tears.len() == 1 { scan::roots(&mut block) } else { newton::roots(&mut block) };
    if let Some(formula) = torn.inner.get(block.defined).filter(|_| barred.len() < RETEARS) {
        // The leads were of other tears.
        return roots_without(block, formula, if leads.is_empty() { effort } else { Proof::Full }, barred);
    }
    let mut roots = found?;
    let is_among = |roots: &[Vec<f64>], root: &[f64]| roots.iter().any(|known| proof::is_near(known, root, 1e-6));
    let is_confirmed = !leads.is_empty() && roots.iter().all(|root| is_among(&led, root));
    for root in led {
        roots.extend((!is_among(&roots, &root)).then_some(root));
    }
    let mut proved = proof::complete(&mut block, roots, if is_confirmed { Proof::None } else { effort });
    if torn.tears.len() > 1 && proved.roots.len() > 1 {
        proved.roots = without_echoes(&mut block, proved.roots);
    }
    Ok(proved)
}

/// A formula that never has a value, because it divides by a given zero, is barred and the block torn again.
fn roots_without(block: Block, formula: &Formula, effort: Proof, barred: &[(usize, Var)]) -> Result<Proved, Cause> {
    let (Block { system, step, values, .. }, mut barred) = (block, barred.to_vec());
    let torn = step.torn_without(system, formula, &mut barred).ok_or(Cause::TooLarge)?;
    let mut compiled = CompiledBlock::new(system, &torn, values, Vec::new());
    roots_barring(Block::new(system, step, &torn, values, &mut compiled), effort, &[], &barred)
}

fn led_to(block: &mut Block, leads: &[&[f64]]) -> Vec<Vec<f64>> {
    let mut roots = Vec::new();
    for combination in (0..block.torn.combinations()).rev() {
        block.combination = combination;
        roots.extend(leads.iter().filter_map(|lead| block.solution(lead)));
    }
    roots
}
