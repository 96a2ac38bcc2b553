//! Every root of a torn block: those that are quick to find, and then the proof that there are no more.

use super::block::{Block, CompiledBlock};
use super::echoes::without_echoes;
use super::proof::{self, Proof, Proved, has_vast};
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
    let led = Some(&led[..]).filter(|_| !leads.is_empty());
    let found = match scan::roots(&mut block) {
        Some(found) if torn.tears.len() == 1 => found,
        Some(Ok(roots)) => return along_one_tear(&mut block, roots, led, effort),
        _ => {
            block.combination = 0;
            newton::roots(&mut block)
        }
    };
    if let Some(formula) = torn.inner.get(block.defined).filter(|_| barred.len() < RETEARS) {
        // The leads were of other tears.
        return roots_without(block, formula, if leads.is_empty() { effort } else { Proof::Full }, barred);
    }
    Ok(completed(&mut block, found?, led, effort))
}

/// Newton's method from many starts is slow, so it is kept for what the scan and a full proof leave in doubt.
fn along_one_tear(
    block: &mut Block,
    scanned: Vec<Vec<f64>>,
    led: Option<&[Vec<f64>]>,
    effort: Proof,
) -> Result<Proved, Cause> {
    let proved = completed(block, scanned, led, effort);
    if proved.doubt.is_none() || effort != Proof::Full {
        return Ok(proved);
    }
    block.combination = 0;
    let mut more = newton::roots(block)?;
    more.retain(|root| !is_among(&proved.roots, root));
    Ok(if more.is_empty() { proved } else { completed(block, [proved.roots, more].concat(), None, effort) })
}

fn is_among(roots: &[Vec<f64>], root: &[f64]) -> bool {
    roots.iter().any(|known| proof::is_near(known, root, 1e-6))
}

/// Nothing is proved again if a batch has `led` to all the roots that were found.
fn completed(block: &mut Block, mut roots: Vec<Vec<f64>>, led: Option<&[Vec<f64>]>, effort: Proof) -> Proved {
    // Far out, rounding makes roots of its own.
    let is_confirmed = led.is_some_and(|led| roots.iter().all(|root| is_among(led, root) && !has_vast(block, root)));
    for root in led.unwrap_or_default().iter().filter(|root| !has_vast(block, root)) {
        roots.extend((!is_among(&roots, root)).then(|| root.clone()));
    }
    let mut proved = proof::complete(block, roots, if is_confirmed { Proof::None } else { effort });
    if block.torn.tears.len() > 1 && proved.roots.len() > 1 {
        proved.roots = without_echoes(block, proved.roots);
    }
    proved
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
