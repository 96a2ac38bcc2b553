//! What native functions and lookups work on: lists, motions and tables.

use std::borrow::Cow;
use std::sync::Arc;

use super::Expr;
use crate::functions::Native;
use crate::functions::cam::{Law, Motion, MotionFault, Segment, Stroke};
use crate::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct NativeCall {
    pub function: &'static Native,
    /// Each with the text that states it.
    pub operands: Vec<(Operand, Span)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Operand {
    /// A number; or, for a list that nobody gave, the list's own quantity, which never has a value.
    Scalar(Expr),
    List(List),
    Motion(Arc<MotionExpr>),
}

impl Operand {
    pub(super) fn each_expr<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        match self {
            Operand::Scalar(expr) => visit(expr),
            Operand::List(List::Exprs(items)) => items.iter().for_each(visit),
            Operand::Motion(motion) if motion.fixed.is_none() => {
                motion.segments.iter().flat_map(|segment| [&segment.lift, &segment.angle]).for_each(visit);
            }
            Operand::List(List::Fixed(_)) | Operand::Motion(_) => {}
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum List {
    Fixed(Series),
    /// Some item depends on a quantity.
    Exprs(Arc<[Expr]>),
}

impl List {
    pub(crate) fn numbers(&self, values: &[f64]) -> Cow<'_, [f64]> {
        match self {
            List::Fixed(Series::Listed(numbers)) => Cow::Borrowed(numbers),
            List::Fixed(series) => series.iter().collect(),
            List::Exprs(items) => items.iter().map(|item| item.value(values)).collect(),
        }
    }
}

/// Numbers known before solving.
#[derive(Clone, Debug)]
pub(crate) enum Series {
    Listed(Arc<Vec<f64>>),
    /// Kept as a rule, so that a long sweep takes no memory.
    Even {
        first: f64,
        last: f64,
        step: f64,
        count: usize,
    },
}

impl Series {
    pub(crate) fn len(&self) -> usize {
        match self {
            Series::Listed(numbers) => numbers.len(),
            Series::Even { count, .. } => *count,
        }
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> f64 {
        match *self {
            Series::Listed(ref numbers) => numbers[index],
            Series::Even { last, count, .. } if index + 1 == count => last,
            Series::Even { first, step, .. } => crate::functions::add(first, step * index as f64),
        }
    }

    /// The same numbers, written out.
    pub(crate) fn listed(&self) -> Series {
        Series::Listed(Arc::new(self.iter().collect()))
    }

    /// Copies as many values from `index` on as there is room for, and gives their number.
    #[inline(always)]
    pub(crate) fn copy_from(&self, index: usize, room: &mut [f64]) -> usize {
        let count = room.len().min(self.len() - index);
        match *self {
            Series::Listed(ref numbers) => room[..count].copy_from_slice(&numbers[index..index + count]),
            Series::Even { first, step, .. } => {
                for (offset, value) in room[..count].iter_mut().enumerate() {
                    *value = crate::functions::add(first, step * (index + offset) as f64);
                }
                // The series ends on the value as typed.
                if let Some(last) = count.checked_sub(1) {
                    room[last] = self.get(index + last);
                }
            }
        }
        count
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = f64> {
        (0..self.len()).map(|index| self.get(index))
    }
}

#[derive(Debug)]
pub(crate) struct MotionExpr {
    pub segments: Vec<SegmentExpr>,
    /// The motion itself, when it is valid and depends on no quantity.
    pub fixed: Option<Motion>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct SegmentExpr {
    pub stroke: Stroke,
    pub lift: Expr,
    pub angle: Expr,
    pub law: Law,
    pub span: Span,
}

impl MotionExpr {
    pub(crate) fn motion(&self, values: &[f64]) -> Result<Cow<'_, Motion>, MotionFault> {
        if let Some(fixed) = &self.fixed {
            return Ok(Cow::Borrowed(fixed));
        }
        let segments = self.segments.iter().map(|segment| Segment {
            stroke: segment.stroke,
            lift: segment.lift.value(values),
            angle: segment.angle.value(values),
            law: segment.law,
        });
        Motion::new(&segments.collect::<Vec<_>>()).map(Cow::Owned)
    }

    /// The segment at fault, or the whole motion.
    pub(crate) fn place_of(&self, fault: &MotionFault) -> Span {
        self.segments.get(fault.segment).map_or(self.span, |segment| segment.span)
    }
}

/// A table's column as a function of another: the first row whose key is large enough.
#[derive(Debug)]
pub(crate) struct Lookup {
    pub name: String,
    pub least_key: f64,
    /// Keys and values, by ascending key.
    pub rows: Vec<(f64, f64)>,
    pub key: super::Measure,
}

impl Lookup {
    /// NaN beyond the table.
    pub(crate) fn value(&self, key: f64) -> f64 {
        let slack = 1e-9 * key.abs();
        let row = self.rows.get(self.rows.partition_point(|row| row.0 < key - slack));
        row.filter(|_| key + slack >= self.least_key).map_or(f64::NAN, |row| row.1)
    }
}
