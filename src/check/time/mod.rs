//! Simulations. A quantity inside one is a history, and so is any formula that holds one. A history reaches the rest
//! of the system only through a probe, which reads one number from a run.

mod blocks;
mod calls;
mod checks;
mod histories;
mod passes;
mod probes;
