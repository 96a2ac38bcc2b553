//! Bounds the roots for arguments that are known only to lie in ranges.

use super::{Search, Searching};
use crate::functions::Interval;
use crate::program::{Machine, Routine};
use crate::roots::enclosed::Examined;
use crate::roots::lanes::certificate::Part;
use crate::roots::prune::Region;
use crate::roots::tolerances::{BLURRED, SLIGHT};

impl Searching {
    /// Every unknown at each root that arguments in these ranges may have, and whether they are sure to have just those.
    pub(super) fn enclosures(&mut self, search: &Search, whole: &Part, region: &[Interval]) -> (Vec<Region>, bool) {
        if self.surveyors.is_empty() {
            self.surveyors = search.surveyors();
        }
        let is_inside = region.iter().zip(&whole.region).all(|(own, whole)| own.is_within(*whole));
        let (unproved, mut roots, mut is_sure) = (search.unproved(), Vec::new(), true);
        for (surveyor, wider) in self.surveyors.iter_mut().zip(if is_inside { &whole.covers } else { &unproved }) {
            let cover = surveyor.refine(wider, region, !is_inside);
            let mut boxes: Vec<Region> =
                cover.near.iter().map(|&near| vec![near]).chain(cover.open).chain(cover.isolating).collect();
            is_sure &= boxes.is_empty();
            for mut bracket in cover.brackets {
                is_sure &= surveyor.is_sure(bracket);
                for _ in 0..30 {
                    let Examined::AtMostOne(next) = surveyor.enclosed.examine(&[bracket.range], false) else { break };
                    if std::mem::replace(&mut bracket.range, next[0]).width() * 0.9 <= next[0].width() {
                        break;
                    }
                }
                // Newton's method stalls where the slope is loose.
                let share = SLIGHT * bracket.range.width() / bracket.range.most();
                surveyor.tighten(&mut bracket, share.max(BLURRED));
                boxes.push(vec![bracket.range]);
            }
            roots.extend(boxes.iter().map(|own| surveyor.enclosed.unknowns(own)));
        }
        roots.retain(|root: &Region| root.iter().zip(&search.ranges).all(|(own, range)| !own.meet(*range).is_empty()));
        roots.sort_by(|a, b| a[search.lead()].low.total_cmp(&b[search.lead()].low));
        is_sure &= roots.iter().all(|root| root.iter().zip(&search.ranges).all(|(own, range)| own.is_within(*range)))
            && roots.array_windows().all(|[a, b]| a[search.lead()].high < b[search.lead()].low)
            && roots.len() <= search.slots;
        if is_sure && search.forms.reduced.iter().any(|form| form.is_wider) {
            // A true root can turn into a false one only where the written relations have a kink or a gap.
            let written = &search.forms.written;
            let is_smooth = |root: &Region| {
                [(&written.values, written.size()), (written.slopes(), written.size().pow(2))].iter().all(
                    |&(program, count)| {
                        let mut machine = Machine::new(program.clone(), 1);
                        machine.at(&[root, region].concat());
                        (0..count)
                            .map(|output| machine.output(output)[0])
                            .all(|own| own.is_continuous() && own.is_bounded())
                    },
                )
            };
            let (middle, mut outputs): (Vec<f64>, _) =
                (region.iter().map(|range| range.middle()).collect(), vec![0.0; search.outputs()]);
            self.solve(search, &middle.iter().map(std::slice::from_ref).collect::<Vec<_>>(), &mut outputs);
            is_sure =
                roots.iter().all(is_smooth) && outputs[..roots.len() * search.ranges.len()].iter().all(|x| !x.is_nan());
        }
        (roots, is_sure)
    }
}
