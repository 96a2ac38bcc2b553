use std::sync::Arc;

/// Numbers known before solving.
#[derive(Clone, Debug)]
pub(crate) enum Series {
    Listed(Numbers),
    /// Kept as a rule, so that a long sweep takes no memory.
    Even {
        first: f64,
        last: f64,
        step: f64,
        count: usize,
    },
}

/// Which rows of a table a list has items for.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Rows {
    /// Ascending, and counted from zero.
    pub filled: Vec<u32>,
    pub count: usize,
}

/// Numbers that are written out. Those of a column with gaps know their rows.
#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    pub values: Arc<Vec<f64>>,
    pub rows: Option<Arc<Rows>>,
}

impl From<Vec<f64>> for Numbers {
    fn from(values: Vec<f64>) -> Self {
        Self { values: values.into(), rows: None }
    }
}

impl std::ops::Deref for Numbers {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        &self.values
    }
}

impl Series {
    pub(crate) fn in_rows(values: Vec<f64>, rows: Option<Arc<Rows>>) -> Series {
        Series::Listed(Numbers { values: values.into(), rows: rows.filter(|rows| rows.filled.len() < rows.count) })
    }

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
        Series::in_rows(self.iter().collect(), None)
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
