//! Clutches that interlock, wedge, wrap and slip, against their forces added up piece by piece.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::{Vector, integral, root, solved};
use crate::support::{assert_close, seeded};

/// The push along the shaft that balances a half whose teeth slide in (1) or out (-1) under a tangential force.
fn sliding_push(tangential: f64, flank: f64, mu: f64, spline_drag: f64, way: f64) -> f64 {
    // Round the shaft is x, and into engagement is y.
    let (normal, inwards) = (Vector::toward(-flank), Vector::toward(-flank).left());
    let reaction = normal - inwards * (way * mu);
    -(reaction * (tangential / reaction.0)).1 + way * spline_drag
}

/// Hertz's peak pressure on steel, from the half width of the strip of contact.
fn hertz(force: f64, length: f64, radius: f64) -> f64 {
    let modulus = 206e9 / (2.0 * (1.0 - 0.3 * 0.3));
    let half_width = (4.0 * force * radius / (PI * length * modulus)).sqrt();
    force / (length * half_width * PI / 2.0)
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn jaws(flank in 0.0..0.9_f64, mu in 0.0..0.3_f64, jaws in 2..9_u8) {
        let of = solved(&format!(
            "jaw_clutch d < torque 400N*m; outer_diameter 0.1m; inner_diameter 0.06m; height 12mm; spline 40mm
             jaws {jaws}; sharing 1; flank {flank}rad; mu {mu}; spline_mu 0.1 >"
        ));
        let (tangential, drag) = (400.0 / 0.04, 0.1 * 400.0 / 0.02);
        assert_close(of("engage_force"), sliding_push(tangential, flank, mu, drag, 1.0), 1e-9);
        assert_close(of("release_force"), -sliding_push(tangential, flank, mu, drag, -1.0), 1e-9);
        // The roots of the jaws cover half of the ring.
        let roots = integral(0.03, 0.05, |radius| PI * radius);
        assert_close(of("shear") * roots, tangential, 1e-9);
        assert_close(of("bearing") * f64::from(jaws) * 0.02 * 0.012, tangential, 1e-9);
        let half = roots / (f64::from(jaws) * 0.02) / 2.0;
        let resisting = integral(-half, half, |across| of("bending") * across / half * across * 0.02);
        assert_close(resisting * f64::from(jaws), tangential * 0.012, 1e-9);
    }

    #[test]
    fn torque_limiters(flank in 0.6..1.3_f64, mu in 0.0..0.2_f64) {
        let of = solved(&format!(
            "torque_limiter d < torque 80N*m; radius 40mm; spline 30mm; flank {flank}rad; mu {mu}; spline_mu 0.1 >"
        ));
        assert_close(of("spring_force"), sliding_push(80.0 / 0.04, flank, mu, 0.1 * 80.0 / 0.015, -1.0), 1e-9);
    }

    #[test]
    fn rollers(flat in 0.0372..0.0379_f64) {
        let of = solved(&format!(
            "roller_clutch d < torque 200N*m; elements 5; bore 100mm; roller 12mm; length 24mm; flat {flat}m >"
        ));
        // The roller rolls along the ramp until it meets the bore, and then is a strut between its two contacts.
        let centre = Vector(root(0.0, 0.05, |along| Vector(along, flat + 0.006).length() + 0.006 - 0.05), flat + 0.006);
        let (on_ramp, on_bore) = (Vector(centre.0, flat), centre * (0.05 / centre.length()));
        let strut = on_bore - on_ramp;
        let force = strut * (200.0 / 5.0 / on_bore.cross(strut).abs());
        assert_close(of("wedge"), centre.0.atan2(centre.1), 1e-8);
        assert_close(of("normal"), force.1, 1e-8);
        assert_close(of("grip").tan(), force.0 / force.1, 1e-8);
        assert_close(of("contact_stress"), hertz(force.1, 0.024, 0.006), 1e-8);
    }

    #[test]
    fn sprags(grip in 0.02..0.1_f64, outer in 0.06..0.08_f64) {
        let of = solved(&format!(
            "sprag_clutch d < torque 300N*m; elements 24; inner_race 50mm; outer_race {outer}m; cam_radius 4.5mm
             length 10mm; grip {grip}rad >"
        ));
        let (foot, strut) = (Vector(0.025, 0.0), Vector::toward(grip));
        let head = foot + strut * root(0.0, 0.1, |length| (foot + strut * length).length() - outer / 2.0);
        let force = strut * (300.0 / 24.0 / head.cross(strut));
        assert_close(of("outer_grip").tan(), head.cross(strut) / head.dot(strut), 1e-8);
        assert_close(of("normal"), force.0, 1e-8);
        assert_close(of("contact_stress"), hertz(force.0, 0.01, 0.0045 * 0.025 / (0.0045 + 0.025)), 1e-8);
    }

    #[test]
    fn wrap_springs(coils in 2.0..8.0_f64, mu in 0.05..0.15_f64) {
        let of = solved(&format!(
            "wrap_spring_clutch d < hub 20mm; interference 0.4mm; wire_width 2mm; wire_depth 1.5mm; coils {coils}; mu {mu} >"
        ));
        // The wire's own press on the hub is the rate at which its energy of bending grows with its radius.
        let (radius, free) = (0.01075, 0.01055);
        let energy = |at: f64| 206e9 * 0.002 * 0.0015_f64.powi(3) / 12.0 * (1.0 / free - 1.0 / at).powi(2) / 2.0;
        let press = (energy(radius + 1e-8) - energy(radius - 1e-8)) / 2e-8 * radius;
        for (name, way) in [("grip_torque", 1.0), ("drag_torque", -1.0)] {
            let (mut tension, step) = (0.0, way * coils * TAU / 20_000.0);
            // About the axis, a piece's gain of tension at the centre line balances its friction at the hub's surface.
            let gain = |tension: f64| mu * (press + tension) * 0.01 / radius;
            for _ in 0..20_000 {
                tension += step * gain(tension + step * gain(tension) / 2.0);
            }
            assert_close(of(name), way * tension * radius, 1e-6);
        }
    }

    #[test]
    fn hinged_shoes(mu in 0.1..0.5_f64, across in 0.015..0.03_f64, is_forward: bool) {
        // The lining's middle is on x, and the hinge below it.
        let (hinge, lining, centre) = (Vector(0.025, -across), Vector(0.05, 0.0), Vector::toward(0.1) * 0.04);
        let (spring_at, pull) = (Vector(0.02, 0.03), Vector::toward(3.3));
        let outwards = |speed: f64| centre * (0.1 * speed * speed);
        let moment = |at: Vector, force: Vector| (at - hinge).cross(force);
        let of = solved(&format!(
            "hinged_centrifugal_clutch d < rotation {}; shoes 3; shoe_mass 0.1kg; drum 0.1m; cg_radius 40mm; mu {mu}
             cg_arm {}m; spring_arm {}m; normal_arm {across}m; friction_arm 25mm; spring_force 40N; speed 300rad/s >",
            if is_forward { "forward" } else { "reverse" },
            -moment(centre, Vector::toward(0.1)),
            moment(spring_at, pull),
        ));
        // A leading shoe is dragged toward its hinge.
        let drum = Vector(-1.0, if is_forward { -mu } else { mu });
        let net = |speed, normal| moment(centre, outwards(speed)) + moment(spring_at, pull * 40.0) + moment(lining, drum * normal);
        assert_close(of("engage_speed"), root(0.0, 300.0, |speed| net(speed, 0.0)), 1e-8);
        assert_close(of("torque"), 3.0 * lining.cross(drum * root(0.0, 1e5, |normal| net(300.0, normal))).abs(), 1e-8);
    }

    #[test]
    fn shot(surface in 0.0..0.18_f64) {
        let of = solved(&format!(
            "shot_coupling d < drum 0.2m; width 50mm; surface {surface}m; density 4500kg/m^3; mu 0.25; speed 150rad/s >"
        ));
        let mass = |radius: f64| 4500.0 * 0.05 * TAU * radius;
        assert_close(of("charge"), integral(surface / 2.0, 0.1, mass), 1e-9);
        assert_close(of("torque"), 0.25 * 0.1 * integral(surface / 2.0, 0.1, |radius| mass(radius) * 150.0 * 150.0 * radius), 1e-9);
    }

    #[test]
    fn particles(inner in 0.0..0.04_f64, slip in 0.0..300.0_f64) {
        let of = solved(&format!(
            "particle_clutch d < faces 4; outer_radius 50mm; inner_radius {inner}m; gap 1mm; yield_stress 20kPa
             viscosity 0.3Pa*s; slip {slip}rad/s >"
        ));
        let stress = |radius: f64| 20e3 + 0.3 * slip * radius / 0.001;
        assert_close(of("torque"), 4.0 * integral(inner, 0.05, |radius| stress(radius) * TAU * radius * radius), 1e-9);
    }

    #[test]
    fn hysteresis(lag in 0.1..1.0_f64, pairs in 1..12_u8) {
        // A wave of field, and a wave of flux density that lags it, trace an elliptical loop.
        let (field, flux) = (|phase: f64| 2e4 * phase.sin(), |phase: f64| 0.9 * (phase - lag).sin());
        let slope = |wave: &dyn Fn(f64) -> f64, phase: f64| (wave(phase + 1e-5) - wave(phase - 1e-5)) / 2e-5;
        let area = integral(0.0, TAU, |phase| field(phase) * slope(&flux, phase));
        let of = solved(&format!("hysteresis_clutch d < pole_pairs {pairs}; volume 10cm^3; loop_energy {area}J/m^3 >"));
        // Each piece of the ring is pulled along the gradient of the field.
        let pairs = f64::from(pairs);
        let torque = integral(0.0, TAU, |at| -flux(pairs * at) * pairs * slope(&field, pairs * at) * 1e-5 / TAU);
        assert_close(of("torque"), torque, 1e-6);
    }

    #[test]
    fn a_clutch_worn_by_its_allowance_just_carries_the_load(factor in 1.1..3.0_f64) {
        let plate = "surfaces 2; mu 0.3; outer_diameter 0.25m; inner_diameter 0.17m; springs 9; spring_rate 40N/mm";
        let new = solved(&format!("plate_clutch d < {plate}; nominal_torque 200N*m; service_factor {factor} >"));
        let left = new("spring_compression") - new("wear_allowance");
        let worn = solved(&format!("plate_clutch d < {plate}; spring_compression {left}m >"));
        assert_close(worn("torque"), 200.0, 1e-9);
        assert_close(worn("force"), new("slip_force"), 1e-9);
    }
}
