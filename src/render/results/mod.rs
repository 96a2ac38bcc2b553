//! A run's results, as text, JSON and CSV.

pub(crate) mod cases;
pub(crate) mod choices;
pub(crate) mod conclusion;
pub(crate) mod csv;
pub(crate) mod fits;
pub(crate) mod histories;
pub(crate) mod json;
pub(crate) mod listing;
pub(crate) mod lists;
mod omissions;
pub(crate) mod overview;
pub(crate) mod runs;
pub(crate) mod samples;
pub(crate) mod sensitivity;
pub(crate) mod studies;
pub(crate) mod text;
