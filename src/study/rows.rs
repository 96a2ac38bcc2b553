/// Consecutive rows of a sweep, by column. A cell without a value is NaN.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub columns: Vec<Vec<f64>>,
    /// Zero for a row that holds with no warning. The sweep's `status` puts the rest into words.
    pub status: Vec<u64>,
    /// The places of those for which some search is not complete, or some check is only searched over the tolerances.
    pub unproved: Vec<usize>,
}
