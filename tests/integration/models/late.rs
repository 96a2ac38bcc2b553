//! Late brakes and clutches, against their motion stepped through time.

use proptest::prelude::*;

use super::solved;
use crate::support::{assert_close, seeded};

const STEP: f64 = 1e-5;
const GRAVITY: f64 = 9.80665;

/// Share of the full torque, a time after the command.
fn share(time: f64, delay: f64, rise_time: f64) -> f64 {
    ((time - delay) / rise_time).clamp(0.0, 1.0)
}

#[derive(Default)]
struct Stop {
    time: f64,
    travel: f64,
    work: f64,
    fastest: f64,
    power: f64,
    deceleration: f64,
}

/// A body that a steady `load` drives on against a `brake`, from one speed to another.
fn stepped(inertia: f64, load: f64, brake: f64, [mut speed, end]: [f64; 2], [delay, rise_time]: [f64; 2]) -> Stop {
    let mut stop = Stop { fastest: speed, ..Stop::default() };
    while speed > end + 1e-12 {
        let force = brake * share(stop.time + STEP / 2.0, delay, rise_time);
        stop.deceleration = (force - load) / inertia;
        let step = if stop.deceleration > 0.0 { STEP.min((speed - end) / stop.deceleration) } else { STEP };
        let mean = speed - stop.deceleration * step / 2.0;
        speed -= stop.deceleration * step;
        stop.time += step;
        stop.travel += mean * step;
        stop.work += force * mean * step;
        stop.fastest = stop.fastest.max(speed);
        stop.power = stop.power.max(force * mean);
    }
    stop
}

/// The design with each of these givens left out in turn, and a result in its place, gives that given back.
fn assert_inverts(model: &str, fixed: &str, givens: &[(&str, f64, &str)], (result, unit): (&str, &str)) {
    let entry = |(name, value, unit): &(&str, f64, &str)| format!("{name} {value}{unit}; ");
    let reached = solved(&format!("{model} d < {}{fixed} >", givens.iter().map(entry).collect::<String>()))(result);
    for (hidden, value, _) in givens {
        let others: String = givens.iter().filter(|given| given.0 != *hidden).map(entry).collect();
        let of = solved(&format!("{model} d < {others}{fixed}; {result} {reached}{unit}; find {hidden} >"));
        assert_close(of(hidden), *value, 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    // The longer rises outlast the stop.
    #[test]
    fn rotors(load in -40.0..150.0_f64, end in 0.0..10.0_f64, delay in 0.0..0.3_f64, rise_time in 0.01..1.5_f64) {
        let of = solved(&format!(
            "stop d < inertia 2kg*m^2; speed 40rad/s; final_speed {end}rad/s; load_torque {load}N*m; torque 400N*m
             delay {delay}s; rise_time {rise_time}s; diameter 0.5m >"
        ));
        let stop = stepped(2.0, load, 400.0, [40.0, end], [delay, rise_time]);
        let names = ["time", "angle", "energy", "peak_speed", "power", "deceleration", "rim_force", "rim_distance"];
        let values = [stop.time, stop.travel, stop.work, stop.fastest, stop.power, stop.deceleration, 1600.0, stop.travel / 4.0];
        names.iter().zip(values).for_each(|(name, value)| assert_close(of(name), value, 1e-4));
    }

    #[test]
    fn hoists(torque in 150.0..900.0_f64, delay in 0.01..0.3_f64, rise_time in 0.01..1.0_f64) {
        let fixed = "mass 4t; falls 2; drum 0.4m; gear_ratio 40; inertia 900kg*m^2; resistance 1kN";
        let givens = [("velocity", 0.2, "m/s"), ("brake_torque", torque, "N*m"), ("delay", delay, "s")];
        let of = solved(&format!("hoist d < {fixed}; velocity 0.2m/s; brake_torque {torque}N*m; delay {delay}s; rise_time {rise_time}s >"));
        // At the brake's shaft, which turns 400 radians for each metre of the load.
        let inertia = 900.0 / 1600.0 + 4000.0 / 160_000.0;
        let stop = stepped(inertia, (4000.0 * GRAVITY - 1000.0) / 400.0, torque, [80.0, 0.0], [delay, rise_time]);
        let names = ["time", "distance", "energy", "peak_velocity", "power"];
        let values = [stop.time, stop.travel / 400.0, stop.work, stop.fastest / 400.0, stop.power];
        names.iter().zip(values).for_each(|(name, value)| assert_close(of(name), value, 1e-4));
        assert_inverts("hoist", &format!("{fixed}; rise_time {rise_time}s"), &givens, ("distance", "m"));
    }

    #[test]
    fn vehicles(slope in -0.05..0.15_f64, velocity in 2.0..12.0_f64, delay in 0.0..1.0_f64, rise_time in 0.01..2.0_f64) {
        let of = solved(&format!(
            "vehicle d < mass 1t; rotating_mass 50kg; resistance 200N; slope {slope}rad; force 7kN; velocity {velocity}m/s
             delay {delay}s; rise_time {rise_time}s >"
        ));
        let stop = stepped(1050.0, 1000.0 * GRAVITY * slope.sin() - 200.0, 7000.0, [velocity, 0.0], [delay, rise_time]);
        let names = ["time", "distance", "energy", "peak_velocity", "deceleration"];
        let values = [stop.time, stop.travel, stop.work, stop.fastest, stop.deceleration];
        names.iter().zip(values).for_each(|(name, value)| assert_close(of(name), value, 1e-4));
    }

    // The load may bring the driven side to rest before the clutch takes hold.
    #[test]
    fn engagements(load in -5.0..30.0_f64, start in 0.0..40.0_f64, delay in 0.0..0.3_f64, rise_time in 0.01..2.0_f64) {
        let fixed = format!(
            "driver_inertia 0.4kg*m^2; drive_torque 30N*m; driven_inertia 0.1kg*m^2; driven_speed {start}rad/s
             load_torque {load}N*m; driver_speed 150rad/s; delay {delay}s; rise_time {rise_time}s"
        );
        let of = solved(&format!("engagement d < {fixed}; torque 80N*m >"));
        let (mut driver, mut driven, mut stop) = (150.0, start, Stop::default());
        while driver > driven {
            let torque = 80.0 * share(stop.time + STEP / 2.0, delay, rise_time);
            let slip = driver - driven;
            driver += (30.0 - torque) / 0.4 * STEP;
            driven = (driven + (torque - load) / 0.1 * STEP).max(0.0);
            stop.time += STEP;
            stop.travel += (slip + driver - driven) / 2.0 * STEP;
            stop.work += torque * (slip + driver - driven) / 2.0 * STEP;
            stop.fastest = stop.fastest.max(driver);
            stop.power = stop.power.max(torque * driver);
        }
        let names = ["time", "angle", "energy", "peak_speed", "power", "final_speed"];
        let values = [stop.time, stop.travel, stop.work, stop.fastest, stop.power, driver];
        names.iter().zip(values).for_each(|(name, value)| assert_close(of(name), value, 1e-4));
        assert_inverts("engagement", &fixed, &[("torque", 80.0, "N*m")], ("time", "s"));
    }
}

#[test]
fn a_delay_alone_adds_its_own_travel_and_needs_no_mass() {
    let of = solved("vehicle d < velocity 20m/s; deceleration 8m/s^2; delay 1.5s >");
    assert_close(of("distance"), 30.0 + 25.0, 1e-12);
    assert_close(of("time"), 1.5 + 2.5, 1e-12);
}

#[test]
fn a_delay_counts_wherever_it_is_set() {
    let givens = "inertia 2kg*m^2; speed 40rad/s; torque 80N*m";
    for text in [
        format!("stop d < {givens} >\nd.delay 0.5s"),
        format!("stop d < {givens}; 2 * delay = 1s; find delay >"),
        format!("model slow <\n include stop\n delay 0.5s\n>\nslow d < {givens} >"),
        format!("model slow <\n time: Time\n stop s < {givens}; delay 0.5s >\n time = s.time\n>\nslow d < >"),
    ] {
        assert_close(solved(&text)("time"), 1.5, 1e-12);
    }
    // A user's own `delay` is not the model's.
    let own = "let delay = 0.5s\nstop d < inertia 2kg*m^2; speed 40rad/s; time = 2s - delay >";
    assert_close(solved(own)("torque"), 80.0 / 1.5, 1e-12);
}
