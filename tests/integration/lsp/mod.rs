//! The language server.

mod client;
mod names;
mod protocol;
mod values;

/// [`WINCH`](crate::support::WINCH), an entry to a line. Its torque is 4173 N*m and its tight tension 26.69 kN.
const WINCH: &str = "\
let lining = 0.25
band_brake b <
  drum 2 * 250mm
  wrap 225°; μ lining
  effort 2000N at 500mm
  pin 100mm
  find torque, tight in N
  require torque <= 5kN*m
>
";
