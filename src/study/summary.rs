//! A sweep's minimum, maximum and mean, without its rows.

use std::collections::BTreeMap;
use std::convert::Infallible;

use super::Progress;
use super::rows::Rows;
use super::sweep::SweepTable;
use crate::system::{Series, Swept};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Statistics {
    pub min: f64,
    pub max: f64,
    sum: f64,
    /// The rows that have a value.
    pub count: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub columns: Vec<Statistics>,
    /// How many rows have each status.
    pub statuses: BTreeMap<u64, u64>,
    pub unproved: u64,
}

impl Statistics {
    const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY, sum: 0.0, count: 0 };
    /// Sums are kept scaled down, so that a billion large values cannot overflow them.
    const SCALE: f64 = (1u64 << 32) as f64;

    pub(crate) fn mean(&self) -> f64 {
        (self.sum / self.count as f64 * Self::SCALE).max(self.min).min(self.max)
    }

    #[inline(always)]
    fn of<S: pulp::Simd>(simd: S, values: &[f64]) -> Self {
        // A fixed number of running totals, so that the sum has the same order for every width of vector.
        const WIDTH: usize = 32;
        let (groups, rest) = values.as_chunks::<WIDTH>();
        let (mut min, mut max, mut sum) = ([f64::INFINITY; WIDTH], [f64::NEG_INFINITY; WIDTH], [0.0; WIDTH]);
        let [mins, maxes, sums] = [&mut min, &mut max, &mut sum].map(|totals| S::as_mut_simd_f64s(totals).0);
        let shrink = simd.splat_f64s(1.0 / Self::SCALE);
        for group in groups {
            for (at, &vector) in S::as_simd_f64s(group).0.iter().enumerate() {
                mins[at] = simd.min_f64s(mins[at], vector);
                maxes[at] = simd.max_f64s(maxes[at], vector);
                sums[at] = simd.add_f64s(sums[at], simd.mul_f64s(vector, shrink));
            }
        }
        let lanes =
            (0..WIDTH).map(|lane| Self { min: min[lane], max: max[lane], sum: sum[lane], count: groups.len() as u64 });
        let whole = lanes.fold(Self::EMPTY, Self::merged);
        let (start, rest) = if whole.sum.is_finite() { (whole, rest) } else { (Self::EMPTY, values) };
        let finite = rest.iter().filter(|value| value.is_finite());
        finite
            .map(|&value| Self { min: value, max: value, sum: value / Self::SCALE, count: 1 })
            .fold(start, Self::merged)
    }

    /// Each of a sweep's values is in as many rows as any other.
    fn of_swept(swept: &Swept, count: u64) -> Self {
        let values = match swept {
            Swept::Quantity { values: Series::Listed(values), .. } => values.to_vec(),
            Swept::Quantity { values, .. } => vec![values.get(0), values.get(values.len() - 1)],
            Swept::Option(_) => return Self::EMPTY,
        };
        let once = Self::of(pulp::Scalar, &values);
        Self { sum: once.sum / once.count as f64 * count as f64, count, ..once }
    }

    fn merged(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            sum: self.sum + other.sum,
            count: self.count + other.count,
        }
    }
}

/// The rows, and how many of their first columns to leave out.
struct Summarising<'a>(&'a Rows, usize);

impl pulp::WithSimd for Summarising<'_> {
    type Output = Summary;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> Summary {
        let (rows, mut summary) = (self.0, Summary { unproved: self.0.unproved.len() as u64, ..Summary::default() });
        for column in &rows.columns[self.1..] {
            summary.columns.push(Statistics::of(simd, column));
        }
        if rows.status.iter().fold(0, |all, status| all | status) == 0 {
            summary.statuses.insert(0, rows.status.len() as u64);
        } else {
            rows.status
                .chunk_by(|a, b| a == b)
                .for_each(|run| *summary.statuses.entry(run[0]).or_default() += run.len() as u64);
        }
        summary
    }
}

impl Summary {
    pub(crate) fn of_table(table: &SweepTable, progress: Progress) -> Self {
        let mut summary = Self::default();
        let merge = |part| {
            summary.merge(part);
            Ok::<(), Infallible>(())
        };
        let of_results = |rows: &Rows| pulp::Arch::new().dispatch(Summarising(rows, table.sweeps));
        let Ok(()) = table.stream(of_results, merge, progress);
        let rows = summary.rows();
        summary.columns.splice(0..0, table.swept().iter().map(|sweep| Statistics::of_swept(&sweep.swept, rows)));
        summary
    }

    fn merge(&mut self, other: Self) {
        self.unproved += other.unproved;
        self.columns.resize(other.columns.len(), Statistics::EMPTY);
        self.columns.iter_mut().zip(other.columns).for_each(|(own, other)| *own = own.merged(other));
        other.statuses.into_iter().for_each(|(status, count)| *self.statuses.entry(status).or_default() += count);
    }

    pub(crate) fn rows(&self) -> u64 {
        self.statuses.values().sum()
    }
}
