use super::Dimension;

struct Traits {
    name: &'static str,
    noun: &'static str,
    dimension: Dimension,
    coherent: &'static str,
    /// Units for display, each with the least SI magnitude it is used for.
    si: &'static [(f64, &'static str)],
    us: &'static [(f64, &'static str)],
    typical: f64,
}

macro_rules! kinds {
    ($($kind:ident $noun:literal ($($exponent:literal),* $(; $current:literal)?) $coherent:literal $typical:literal
        [$($si_from:literal $si:literal),*] [$($us_from:literal $us:literal),*])*) => {
        /// What a quantity measures. Kinds that share a dimension differ in how they are shown.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Kind { $($kind),* }

        impl Kind {
            pub(crate) const ALL: &[Kind] = &[$(Kind::$kind),*];
        }

        static TRAITS: &[Traits] = &[$(Traits {
            name: stringify!($kind),
            noun: $noun,
            dimension: Dimension::of($($exponent),*)$(.with_current($current))?,
            coherent: $coherent,
            si: &[$(($si_from, $si)),*],
            us: &[$(($us_from, $us)),*],
            typical: $typical,
        }),*];
    };
}

// The first kind of each dimension is the one assumed when nothing else tells.
kinds! {
    Number "plain number" (0, 0, 0, 0) "" 1.0 [0.0 ""] [0.0 ""]
    Count "count" (0, 0, 0, 0) "" 10.0 [0.0 ""] [0.0 ""]
    Angle "angle" (0, 0, 0, 0) "rad" 1.0 [0.0 "deg", 25.2 "rev"] [0.0 "deg", 25.2 "rev"]
    Length "length" (0, 1, 0, 0) "m" 0.1 [0.0 "mm", 10.0 "m", 1e4 "km"] [0.0 "in", 6.0 "ft"]
    Area "area" (0, 2, 0, 0) "m^2" 0.01 [0.0 "mm^2", 0.1 "m^2"] [0.0 "in^2"]
    Volume "volume" (0, 3, 0, 0) "m^3" 1e-3 [0.0 "mm^3", 1e-5 "cm^3", 0.01 "m^3"] [0.0 "in^3"]
    SecondMoment "second moment of area" (0, 4, 0, 0) "m^4" 1e-7 [0.0 "mm^4", 1e-7 "cm^4"] [0.0 "in^4"]
    Time "time" (0, 0, 1, 0) "s" 10.0 [0.0 "ms", 0.01 "s", 1e4 "h"] [0.0 "ms", 0.01 "s", 1e4 "h"]
    Mass "mass" (1, 0, 0, 0) "kg" 10.0 [0.0 "g", 0.1 "kg"] [0.0 "lb"]
    Force "force" (1, 1, -2, 0) "N" 1e3 [0.0 "N", 1e3 "kN", 1e7 "MN"] [0.0 "lbf"]
    Torque "torque" (1, 2, -2, 0) "N*m" 100.0 [0.0 "N*mm", 0.01 "N*m", 1e4 "kN*m"] [0.0 "lbf*in", 1e4 "lbf*ft"]
    Energy "energy" (1, 2, -2, 0) "J" 1e4 [0.0 "J", 1e4 "kJ", 1e7 "MJ"] [0.0 "ft*lbf", 1e5 "Btu"]
    TorsionalStiffness "torsional stiffness" (1, 2, -2, 0) "N*m/rad" 1e4 [0.0 "N*m/rad"] [0.0 "lbf*in/rad"]
    Power "power" (1, 2, -3, 0) "W" 1e4 [0.0 "W", 1e3 "kW", 1e7 "MW"] [0.0 "hp"]
    Pressure "pressure" (1, -1, -2, 0) "Pa" 1e7 [0.0 "Pa", 1e3 "kPa", 1e4 "MPa", 1e10 "GPa"] [0.0 "psi", 6.9e8 "ksi"]
    Velocity "velocity" (0, 1, -1, 0) "m/s" 1.0 [0.0 "m/s"] [0.0 "ft/s"]
    Acceleration "acceleration" (0, 1, -2, 0) "m/s^2" 10.0 [0.0 "m/s^2"] [0.0 "ft/s^2"]
    Jerk "jerk" (0, 1, -3, 0) "m/s^3" 1e3 [0.0 "m/s^3"] [0.0 "ft/s^3"]
    Frequency "frequency" (0, 0, -1, 0) "1/s" 1.0 [0.0 "/min", 10.0 "Hz"] [0.0 "/min", 10.0 "Hz"]
    AngularSpeed "rotational speed" (0, 0, -1, 0) "rad/s" 100.0 [0.0 "rpm"] [0.0 "rpm"]
    AngularFrequency "angular frequency" (0, 0, -1, 0) "1/s" 1.0 [0.0 "rad/s"] [0.0 "rad/s"]
    Rate "rate" (0, 0, -1, 0) "1/s" 1.0 [0.0 "/s"] [0.0 "/s"]
    AngularAcceleration "angular acceleration" (0, 0, -2, 0) "rad/s^2" 10.0 [0.0 "rad/s^2"] [0.0 "rad/s^2"]
    Inertia "moment of inertia" (1, 2, 0, 0) "kg*m^2" 1.0 [0.0 "kg*m^2"] [0.0 "lbf*in*s^2"]
    Density "density" (1, -3, 0, 0) "kg/m^3" 1e3 [0.0 "kg/m^3"] [0.0 "lb/in^3"]
    LinearDensity "mass per length" (1, -1, 0, 0) "kg/m" 1.0 [0.0 "kg/m"] [0.0 "lb/ft"]
    Stiffness "stiffness" (1, 0, -2, 0) "N/m" 1e4 [0.0 "N/mm"] [0.0 "lbf/in"]
    PressureVelocity "pressure times velocity" (1, 0, -3, 0) "Pa*m/s" 1e6 [0.0 "MPa*m/s"] [0.0 "psi*ft/min"]
    HeatFlux "heat flux" (1, 0, -3, 0) "W/m^2" 1e4 [0.0 "kW/m^2"] [0.0 "Btu/(in^2*s)"]
    Momentum "momentum" (1, 1, -1, 0) "kg*m/s" 100.0 [0.0 "kg*m/s"] [0.0 "lbf*s"]
    AngularMomentum "angular momentum" (1, 2, -1, 0) "kg*m^2/s" 100.0 [0.0 "kg*m^2/s"] [0.0 "lbf*in*s"]
    MassFlow "mass flow" (1, 0, -1, 0) "kg/s" 1.0 [0.0 "kg/s"] [0.0 "lb/s"]
    Damping "damping" (1, 0, -1, 0) "N*s/m" 100.0 [0.0 "N*s/m"] [0.0 "lbf*s/in"]
    VolumeFlow "volume flow" (0, 3, -1, 0) "m^3/s" 1e-3 [0.0 "L/min"] [0.0 "in^3/s"]
    Viscosity "viscosity" (1, -1, -1, 0) "Pa*s" 0.1 [0.0 "Pa*s"] [0.0 "psi*s"]
    TemperatureDifference "temperature difference" (0, 0, 0, 1) "K" 10.0 [0.0 "K"] [0.0 "deltaF"]
    Temperature "temperature" (0, 0, 0, 1) "K" 300.0 [0.0 "degC"] [0.0 "degF"]
    Expansion "thermal expansion" (0, 0, 0, -1) "1/K" 1e-5 [0.0 "/K"] [0.0 "/degF"]
    SpecificHeat "specific heat" (0, 2, -2, -1) "J/(kg*K)" 500.0 [0.0 "J/(kg*K)"] [0.0 "Btu/(lb*degF)"]
    HeatCapacity "heat capacity" (1, 2, -2, -1) "J/K" 1e3 [0.0 "J/K"] [0.0 "Btu/degF"]
    HeatTransfer "heat transfer coefficient" (1, 0, -3, -1) "W/(m^2*K)" 30.0 [0.0 "W/(m^2*K)"] [0.0 "Btu/(h*ft^2*degF)"]
    Conductivity "thermal conductivity" (1, 1, -3, -1) "W/(m*K)" 30.0 [0.0 "W/(m*K)"] [0.0 "Btu/(h*ft*degF)"]
    KinematicViscosity "kinematic viscosity" (0, 2, -1, 0) "m^2/s" 1e-5 [0.0 "mm^2/s", 0.1 "m^2/s"] [0.0 "in^2/s"]
    Current "current" (0, 0, 0, 0; 1) "A" 1.0 [0.0 "mA", 0.1 "A"] [0.0 "mA", 0.1 "A"]
    Voltage "voltage" (1, 2, -3, 0; -1) "V" 10.0 [0.0 "V"] [0.0 "V"]
    Resistance "resistance" (1, 2, -3, 0; -2) "ohm" 10.0 [0.0 "ohm"] [0.0 "ohm"]
    Inductance "inductance" (1, 2, -2, 0; -2) "H" 0.1 [0.0 "mH", 1.0 "H"] [0.0 "mH", 1.0 "H"]
    MagneticFlux "magnetic flux" (1, 2, -2, 0; -1) "Wb" 1e-3 [0.0 "mWb", 1.0 "Wb"] [0.0 "mWb", 1.0 "Wb"]
    FluxDensity "flux density" (1, 0, -2, 0; -1) "T" 1.0 [0.0 "mT", 0.1 "T"] [0.0 "mT", 0.1 "T"]
}

const SECOND_NAMES: [(&str, Kind); 8] = [
    ("Stress", Kind::Pressure),
    ("Moment", Kind::Torque),
    ("Work", Kind::Energy),
    ("Ratio", Kind::Number),
    ("Strain", Kind::Number),
    ("AngularVelocity", Kind::AngularSpeed),
    ("MomentOfInertia", Kind::Inertia),
    ("Impulse", Kind::Momentum),
];

impl Kind {
    fn traits(self) -> &'static Traits {
        &TRAITS[self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Kind> {
        let first = Self::ALL.iter().copied().find(|kind| kind.name() == name);
        first.or_else(|| SECOND_NAMES.iter().find(|(second, _)| *second == name).map(|&(_, kind)| kind))
    }

    /// The usual kind of a value with this dimension and this power of angle.
    pub(crate) fn usual(dimension: Dimension, angle: i32) -> Option<Kind> {
        let fitting = || Self::ALL.iter().copied().filter(move |kind| kind.dimension() == dimension);
        fitting().find(|kind| kind.angle() == angle).or_else(|| fitting().next())
    }

    pub(crate) fn name(self) -> &'static str {
        self.traits().name
    }

    pub(crate) fn noun(self) -> &'static str {
        self.traits().noun
    }

    pub(crate) fn dimension(self) -> Dimension {
        self.traits().dimension
    }

    /// The power of angle in it, which keeps turns and cycles apart.
    pub(crate) fn angle(self) -> i32 {
        i32::from(matches!(self, Kind::Angle | Kind::AngularSpeed | Kind::AngularAcceleration))
    }

    /// The SI unit that values are computed in.
    pub(crate) fn coherent_unit(self) -> &'static str {
        self.traits().coherent
    }

    /// An everyday magnitude, in SI. Searches are finest around it but not confined to it.
    pub(crate) fn typical(self) -> f64 {
        self.traits().typical
    }

    /// Every unit that its values may be shown in.
    pub(crate) fn shown_units(self) -> impl Iterator<Item = &'static str> {
        self.traits().si.iter().chain(self.traits().us).map(|&(_, unit)| unit)
    }

    /// The unit that suits a value of this size, as it is typed.
    pub(crate) fn unit_for(self, value: f64, system: super::UnitSystem) -> &'static str {
        let choices = match system {
            super::UnitSystem::Si => self.traits().si,
            super::UnitSystem::Us => self.traits().us,
        };
        let size = if value == 0.0 { self.typical() } else { value.abs() * (1.0 + 1e-9) };
        choices.iter().rfind(|(least, _)| size >= *least).unwrap_or(&choices[0]).1
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::Unit;

    #[test]
    fn every_unit_of_a_kind_has_its_dimension() {
        for traits in TRAITS.iter().filter(|traits| !traits.coherent.is_empty()) {
            assert_eq!(Unit::parse(traits.coherent).map(|unit| unit.factor), Some(1.0), "{}", traits.name);
            for text in traits.si.iter().chain(traits.us).map(|(_, text)| *text).chain([traits.coherent]) {
                assert_eq!(Unit::parse(text).map(|unit| unit.dimension), Some(traits.dimension), "{text}");
            }
        }
    }
}
