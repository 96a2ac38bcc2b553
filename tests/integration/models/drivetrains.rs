//! Geared and springy trains, and the additions to wheels and shoes that serve them.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::{Vector, integral, root, solved};
use crate::support::{assert_close, seeded};

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn gears(first in 2.0..6.0_f64, second in 2.0..6.0_f64, efficiency in 0.7..1.0_f64) {
        let of = solved(&format!(
            "gear_train d < inertias [0.3, 2, 80] kg*m^2; ratios [1, -1 / {first}, 1 / ({first} * {second})]
             torques [4, 0, 300] N*m; mass 2t; force 5kN; travel 0.2m / ({first} * {second} * 1rad)
             acceleration 50rad/s^2; speed 100rad/s; efficiency {efficiency} >"
        ));
        // From the rope back to the motor, each shaft passes on what it needs.
        let (lay, drum) = (50.0 / first, 50.0 / first / second);
        let at_drum = (2000.0 * drum * 0.2 + 5000.0) * 0.2 + 80.0 * drum + 300.0;
        let at_lay = at_drum / second + 2.0 * lay;
        assert_close(of("drive_torque"), at_lay / first / efficiency + 0.3 * 50.0 + 4.0, 1e-12);
        let energies = [(0.3, 100.0), (2.0, 2.0 * lay), (80.0, 2.0 * drum), (2000.0, 0.4 * drum)];
        assert_close(of("energy"), energies.iter().map(|(mass, speed)| mass * speed * speed / 2.0).sum(), 1e-12);
    }

    #[test]
    fn springy_pairs(second in 0.5..8.0_f64, difference in 0.0..10.0_f64, torque in 0.0..900.0_f64) {
        let of = solved(&format!(
            "torsion_pair d < first_inertia 4kg*m^2; second_inertia {second}kg*m^2; diameter 30mm; length 0.5m
             speed_difference {difference}rad/s; torque {torque}N*m >"
        ));
        let stiffness = 80e9 * integral(0.0, 0.015, |radius| TAU * radius.powi(3)) / 0.5;
        let (mut speeds, mut twist, mut time, mut peaks, step) = ([difference, 0.0], 0.0, 0.0, Vec::new(), 1e-6);
        while peaks.len() < 2 {
            let was_winding = speeds[0] > speeds[1];
            speeds[0] += (torque - stiffness * twist) / 4.0 * step;
            speeds[1] += stiffness * twist / second * step;
            peaks.extend((was_winding && speeds[0] <= speeds[1]).then_some((time, twist)));
            twist += (speeds[0] - speeds[1]) * step;
            time += step;
        }
        assert_close(of("twist"), peaks[0].1, 1e-4);
        assert_close(of("peak_torque"), stiffness * peaks[0].1, 1e-4);
        assert_close(of("natural_frequency"), 1.0 / (peaks[1].0 - peaks[0].0), 1e-4);
    }

    #[test]
    fn hinged_pads(start in 0.0..0.1_f64, mu in 0.1..0.6_f64, is_forward: bool) {
        let of = solved(&format!(
            "hinged_pad d < motion {}; start {start}m; end 0.15m; width 20mm; offset 50mm; mu {mu}; pressure 1MPa; lever 0.1m >",
            if is_forward { "forward" } else { "reverse" },
        ));
        // The hinge is the origin, and the surface lies below it.
        let force = |x: f64| Vector(if is_forward { -mu } else { mu }, 1.0) * (1e6 * x / 0.15 * 0.02);
        let effort = integral(start, 0.15, |x| Vector(x, -0.05).cross(force(x))) / 0.1;
        let whole = Vector(integral(start, 0.15, |x| force(x).0), integral(start, 0.15, |x| force(x).1));
        assert_close(of("effort"), effort, 1e-9);
        assert_close(of("friction"), whole.0.abs(), 1e-9);
        assert_close(of("reaction"), (whole - Vector(0.0, effort)).length(), 1e-9);
    }

    #[test]
    fn linked_shoes(ratio in 2.0..6.0_f64, mu in 0.1..0.5_f64, is_forward: bool) {
        let of = solved(&format!(
            "linked_shoe_brake d < rotation {}; drum 0.4m; width 80mm; hinge 0.28m; start 0.2rad; end 2rad; mu {mu}
             effort 500N; first_ratio 4; second_ratio {ratio}; first.lever 0.5m; second.lever 0.45m >",
            if is_forward { "forward" } else { "reverse" },
        ));
        // The drum pushes a shoe outwards, and drags a leading one from its hinge toward its toe.
        let torque = |moment: f64, way: f64| {
            let force = |angle: f64| (Vector::toward(angle) + Vector::toward(angle).left() * (way * mu)) * angle.sin();
            let lifting = -integral(0.2, 2.0, |angle| (Vector::toward(angle) * 0.2 - Vector(0.28, 0.0)).cross(force(angle)));
            moment / lifting * integral(0.2, 2.0, |angle| mu * 0.2 * angle.sin())
        };
        let way = if is_forward { 1.0 } else { -1.0 };
        assert_close(of("torque"), torque(1000.0, way) + torque(225.0 * ratio, -way), 1e-8);
    }

    #[test]
    fn loaded_tyres(front in 0.5..0.8_f64, downforce in 0.0..1.2_f64, fall in 0.0..0.12_f64) {
        let design = |front: f64| solved(&format!(
            "axle_split d < tyres loaded; wheelbase 1.6m; cg_to_rear 0.75m; cg_height 0.3m; grip 1.4; front_braking {front}
             downforce_ratio {downforce}; aero_balance 40%; sensitivity {fall} >"
        ));
        // In shares of the weight, the grip that each axle has left.
        let spare = |front: f64, rate: f64| {
            let on_front = (0.75 + 0.3 * rate) / 1.6 + 0.4 * downforce;
            let most = |load: f64| load * 1.4 * (1.0 - fall * (load / 0.5 - 1.0));
            [most(on_front) - front * rate, most(1.0 + downforce - on_front) - (1.0 - front) * rate]
        };
        let of = design(front);
        assert_close(of("lock_rate"), root(0.0, 5.0, |rate| spare(front, rate).into_iter().fold(1.0, f64::min)), 1e-9);
        prop_assert!(spare(of("ideal_braking"), of("ideal_rate")).iter().all(|left| left.abs() < 1e-9));
    }

    #[test]
    fn damped_followers(damping in 0.0..400.0_f64) {
        let of = solved(&format!(
            "cam d < peaks located; follower knife; motion [rise(20mm, 180deg, harmonic), fall(20mm, 180deg, harmonic)]
             base_radius 40mm; mass 1kg; spring_rate 5N/mm; preload 100N; damping {damping}N*s/m; speed 10rad/s >"
        ));
        // The force is 150 N plus one sine wave, whose parts are a quarter turn apart.
        let wave = |speed: f64| Vector(0.01 * (speed * speed - 5000.0), 0.01 * damping * speed);
        assert_close(of("peak_force"), 150.0 + wave(10.0).length(), 1e-9);
        assert_close(of("peak_force_at"), wave(10.0).1.atan2(wave(10.0).0), 1e-6);
        assert_close(of("least_force_at"), wave(10.0).1.atan2(wave(10.0).0) + PI, 1e-6);
        assert_close(of("jump_speed"), root(0.0, 200.0, |speed| 150.0 - wave(speed).length()), 1e-8);
        assert_close(of("peak_velocity_at"), PI / 2.0, 1e-6);
        // The tangent is sin / (5 - cos), which is greatest where the cosine is a fifth.
        assert_close(of("pressure_angle_at"), 0.2_f64.acos(), 1e-6);
    }
}

#[test]
fn a_run_up_a_worn_shoe_and_a_drums_mass() {
    // 1500 N*m on 2500 kg*m^2 is 0.6 rad/s^2, which in 10 s gives 6 rad/s, 30 rad and 45 kJ.
    let of = solved(
        "flywheel d < inertia 2500kg*m^2; excess_torque 1500N*m; time 10s; speed 20rad/s; fluctuation 10%; diameter 2m >",
    );
    let wheel = [("final_speed", 6.0), ("angle", 30.0), ("gain", 45e3), ("momentum", 5e4), ("max_rim_speed", 21.0)];
    wheel.into_iter().chain([("min_rim_speed", 19.0)]).for_each(|(name, value)| assert_close(of(name), value, 1e-12));
    // The shoe travels 7 mm, so its spring pulls 850 N against 8 kg * (50 rad/s)^2 * 167 mm = 3340 N.
    let of = solved(
        "centrifugal_clutch d < shoes 4; shoe_mass 8kg; rest_radius 160mm; clearance 5mm; wear 2mm; preload 500N
         spring_rate 50N/mm; drum 400mm; mu 0.3; speed 50rad/s >",
    );
    assert_close(of("torque"), 4.0 * 0.3 * 2490.0 * 0.2, 1e-12);
    let of = solved("heating d < inner_diameter 300mm; wall 10mm; width 50mm >");
    assert_close(of("mass"), 7200.0 * 0.05 * PI * (0.16 * 0.16 - 0.15 * 0.15), 1e-12);
}
