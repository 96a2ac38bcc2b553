//! The simple units. Sizes are the exact definitions of NIST SP 811.

use std::f64::consts::{PI, TAU};

use super::Kind::{self, *};
use super::{GRAVITY, Unit, UnitSystem};

const INCH: f64 = 0.0254;
const FOOT: f64 = 0.3048;
const POUND: f64 = 0.453_592_37;
const POUND_FORCE: f64 = POUND * GRAVITY;
const PSI: f64 = POUND_FORCE / (INCH * INCH);
const SI: Option<UnitSystem> = Some(UnitSystem::Si);
const US: Option<UnitSystem> = Some(UnitSystem::Us);

/// Spellings (the usual one first), kind, size in SI, and the system that writing it suggests.
pub(crate) static CATALOGUE: &[(&[&str], Kind, f64, Option<UnitSystem>)] = &[
    (&["mm", "millimetre", "millimetres", "millimeter", "millimeters"], Length, 1e-3, SI),
    (&["m", "metre", "metres", "meter", "meters"], Length, 1.0, SI),
    (&["cm"], Length, 1e-2, SI),
    (&["km"], Length, 1e3, SI),
    (&["um", "μm", "µm", "micron", "microns"], Length, 1e-6, SI),
    (&["in", "inch", "inches"], Length, INCH, US),
    (&["ft", "foot", "feet"], Length, FOOT, US),
    (&["yd"], Length, 0.9144, US),
    (&["mi", "mile", "miles"], Length, 1609.344, US),
    (&["thou"], Length, INCH / 1e3, US),
    (&["N", "newton", "newtons"], Force, 1.0, SI),
    (&["kN"], Force, 1e3, SI),
    (&["MN"], Force, 1e6, SI),
    (&["daN"], Force, 10.0, SI),
    (&["kgf"], Force, GRAVITY, SI),
    (&["lbf"], Force, POUND_FORCE, US),
    (&["ozf"], Force, POUND_FORCE / 16.0, US),
    (&["kip", "kips"], Force, POUND_FORCE * 1e3, US),
    (&["deg", "°", "º", "˚", "degree", "degrees"], Angle, PI / 180.0, None),
    (&["rad", "radian", "radians"], Angle, 1.0, None),
    (&["rev", "revs", "turn", "turns", "revolution", "revolutions"], Angle, TAU, None),
    (&["rpm", "r.p.m", "r/min"], AngularSpeed, TAU / 60.0, None),
    (&["rps", "r.p.s", "r/s"], AngularSpeed, TAU, None),
    (&["Hz"], Frequency, 1.0, None),
    (&["kHz"], Frequency, 1e3, None),
    (&["MPa"], Pressure, 1e6, SI),
    (&["Pa"], Pressure, 1.0, SI),
    (&["kPa"], Pressure, 1e3, SI),
    (&["GPa"], Pressure, 1e9, SI),
    (&["bar"], Pressure, 1e5, SI),
    (&["atm"], Pressure, 101_325.0, None),
    (&["psi", "p.s.i"], Pressure, PSI, US),
    (&["ksi", "kpsi"], Pressure, PSI * 1e3, US),
    (&["Mpsi"], Pressure, PSI * 1e6, US),
    (&["s", "sec", "secs", "second", "seconds"], Time, 1.0, None),
    (&["ms"], Time, 1e-3, None),
    (&["min", "mins", "minute", "minutes"], Time, 60.0, None),
    (&["h", "hr", "hrs", "hour", "hours"], Time, 3600.0, None),
    (&["kg", "kgs"], Mass, 1.0, SI),
    (&["g", "gram", "grams"], Mass, 1e-3, SI),
    (&["t", "tonne", "tonnes"], Mass, 1e3, SI),
    (&["lb", "lbs", "pound", "pounds"], Mass, POUND, US),
    (&["oz"], Mass, POUND / 16.0, US),
    (&["lbm"], Mass, POUND, US),
    (&["slug", "slugs"], Mass, POUND_FORCE / FOOT, US),
    (&["Nm"], Torque, 1.0, SI),
    (&["Nmm"], Torque, 1e-3, SI),
    (&["kNm"], Torque, 1e3, SI),
    (&["J", "joule", "joules"], Energy, 1.0, SI),
    (&["kJ"], Energy, 1e3, SI),
    (&["MJ"], Energy, 1e6, SI),
    (&["Wh"], Energy, 3600.0, SI),
    (&["kWh"], Energy, 3.6e6, SI),
    (&["kcal"], Energy, 4186.8, SI),
    (&["Btu"], Energy, 1_055.055_852_62, US),
    (&["W", "watt", "watts"], Power, 1.0, SI),
    (&["kW"], Power, 1e3, SI),
    (&["MW"], Power, 1e6, SI),
    (&["hp", "h.p", "bhp"], Power, 550.0 * FOOT * POUND_FORCE, US),
    (&["PS"], Power, 75.0 * GRAVITY, SI),
    (&["kmph", "kph"], Velocity, 1.0 / 3.6, SI),
    (&["mph", "m.p.h"], Velocity, 0.44704, US),
    (&["fpm"], Velocity, FOOT / 60.0, US),
    (&["L", "litre", "litres", "liter", "liters"], Volume, 1e-3, SI),
    (&["K", "kelvin"], TemperatureDifference, 1.0, None),
    (&["degC", "°C", "ºC", "˚C", "℃"], Temperature, 1.0, SI),
    (&["degF", "°F", "ºF", "˚F", "℉"], Temperature, 5.0 / 9.0, US),
    (&["deltaC"], TemperatureDifference, 1.0, SI),
    (&["deltaF"], TemperatureDifference, 5.0 / 9.0, US),
    (&["%", "percent"], Number, 0.01, None),
    (&[FIRST_YIELDING, "amp", "amps"], Current, 1.0, None),
    (&["mA"], Current, 1e-3, None),
    (&["V", "volt", "volts"], Voltage, 1.0, None),
    (&["mV"], Voltage, 1e-3, None),
    (&["ohm", "ohms", "Ohm", "Ω", "\u{2126}"], Resistance, 1.0, None),
    (&["T", "tesla"], FluxDensity, 1.0, None),
    (&["mT"], FluxDensity, 1e-3, None),
    (&["H", "henry"], Inductance, 1.0, None),
    (&["mH"], Inductance, 1e-3, None),
    (&["Wb"], MagneticFlux, 1.0, None),
    (&["mWb"], MagneticFlux, 1e-3, None),
    (&["cSt"], KinematicViscosity, 1e-6, None),
    (&["cP"], Viscosity, 1e-3, None),
    (&["mL", "ml", "cc"], Volume, 1e-6, SI),
    (&["mil", "mils"], Length, INCH / 1e3, US),
    (&["tf"], Force, GRAVITY * 1e3, SI),
    (&["mbar"], Pressure, 100.0, SI),
    (&["psf"], Pressure, PSI / 144.0, US),
    (&["degR", "°R"], TemperatureDifference, 5.0 / 9.0, US),
    (&["mN"], Force, 1e-3, SI),
    (&["kilonewton", "kilonewtons"], Force, 1e3, SI),
    (&["mNm"], Torque, 1e-3, SI),
    (&["Ncm", "cNm"], Torque, 1e-2, SI),
    (&["daNm"], Torque, 10.0, SI),
    (&["kgfm"], Torque, GRAVITY, SI),
    (&["kgfcm"], Torque, GRAVITY / 100.0, SI),
    (&["ftlb", "ftlbs", "ftlbf", "lbft", "lbfft"], Torque, FOOT * POUND_FORCE, US),
    (&["inlb", "inlbs", "inlbf", "lbin", "lbfin"], Torque, INCH * POUND_FORCE, US),
    (&["kilojoule", "kilojoules"], Energy, 1e3, SI),
    (&["GJ"], Energy, 1e9, SI),
    (&["kilowatt", "kilowatts"], Power, 1e3, SI),
    (&["horsepower", "b.h.p"], Power, 550.0 * FOOT * POUND_FORCE, US),
    (&["pascal", "pascals"], Pressure, 1.0, SI),
    (&["megapascal", "megapascals"], Pressure, 1e6, SI),
    (&["barg", "bars"], Pressure, 1e5, SI),
    (&["psig", "psia"], Pressure, PSI, US),
    (&["centimetre", "centimetres", "centimeter", "centimeters", "cms"], Length, 1e-2, SI),
    (&["kilometre", "kilometres", "kilometer", "kilometers", "kms"], Length, 1e3, SI),
    (&["kilogram", "kilograms"], Mass, 1.0, SI),
    (&["gm", "gms"], Mass, 1e-3, SI),
    (&["Mg"], Mass, 1e3, SI),
    (&["fps", "f.p.s"], Velocity, FOOT, US),
    (&["ips"], Velocity, INCH, US),
    (&["kmh", "k.m.p.h", "k.p.h"], Velocity, 1.0 / 3.6, SI),
    (&["msec", "millisecond", "milliseconds"], Time, 1e-3, None),
    (&["us", "µs", "μs"], Time, 1e-6, None),
    (&["U/min"], AngularSpeed, TAU / 60.0, None),
    (&["rads"], Angle, 1.0, None),
    (&["degs"], Angle, PI / 180.0, None),
    (&["hertz", "cps", "c.p.s"], Frequency, 1.0, None),
    (&["cpm", "spm"], Frequency, 1.0 / 60.0, None),
];

/// This unit and those after it are read only in their exact letter case, and inside a compound they give way to a
/// user's name: with `let A = ...`, `2m*A` is a product. New units go there, so that they change no file's meaning.
const FIRST_YIELDING: &str = "A";

fn firm_spellings() -> impl Iterator<Item = &'static str> {
    let firm = CATALOGUE.iter().take_while(|(spellings, ..)| spellings[0] != FIRST_YIELDING);
    firm.flat_map(|(spellings, ..)| spellings.iter().copied())
}

/// Whether a word that reads as a unit gives way to a name.
pub(super) fn yields(word: &str) -> bool {
    let base = word.strip_suffix(['2', '3', '4']).unwrap_or(word);
    let is_a_later_unit = exactly(base).is_some() && !firm_spellings().any(|spelling| spelling == base);
    is_a_later_unit || !firm_spellings().any(|spelling| spelling.eq_ignore_ascii_case(base))
}

pub(super) fn exactly(word: &str) -> Option<Unit> {
    let &(spellings, kind, factor, system) = CATALOGUE.iter().find(|(spellings, ..)| spellings.contains(&word))?;
    Some(Unit {
        factor,
        dimension: kind.dimension(),
        angle: kind.angle(),
        pounds: i32::from(matches!(spellings[0], "lb" | "oz")),
        pound_forces: 0,
        is_moment: kind == Torque,
        zero: (kind == Temperature).then_some(if system == US { 459.67 * 5.0 / 9.0 } else { 273.15 }),
        system,
        // Kelvin and Rankine serve for temperatures and for their differences alike.
        kind: (!matches!(spellings[0], "K" | "degR")).then_some(kind),
    })
}

/// Forgives letter case, except where the word as typed could be a prefixed unit of another size.
pub(super) fn in_any_case(word: &str) -> Option<Unit> {
    let spelling = firm_spellings().find(|spelling| spelling.eq_ignore_ascii_case(word))?;
    let (first, rest) = word.split_at(word.ceil_char_boundary(1));
    let takes_prefixes = ["m", "g", "s", "N", "J", "W", "Pa", "psi"].iter().any(|base| base.eq_ignore_ascii_case(rest));
    let another_prefix = !spelling.starts_with(first) && "mMnpP".contains(first) && takes_prefixes;
    let another_unit = ["T", "G", "H"].contains(&word);
    exactly(spelling).filter(|_| !another_prefix && !another_unit)
}
