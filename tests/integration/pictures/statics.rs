//! Each sketch is read back as a free-body diagram. With the arms and directions as drawn, and the forces as solved,
//! it must balance; a swapped end, side or sense of rotation would not.

use super::drawing::{Drawing, Point, Shape, plot};
use crate::support::{assert_close, run};

/// Points are written to a tenth of a pixel, and arrows are short.
const SLACK: f64 = 0.015;

/// A design's sketch, with its solved values and the metres to a pixel.
struct Case {
    text: String,
    drawing: Drawing,
    values: serde_json::Value,
    scale: f64,
}

impl Case {
    fn value(&self, name: &str) -> f64 {
        self.values[name]["value"].as_f64().unwrap_or_else(|| panic!("no {name} in {}", self.text))
    }

    /// The anticlockwise moment of a force that acts along a line, from its start toward its end.
    fn moment(&self, line: &Shape, force: f64, about: Point) -> f64 {
        (line.start() - about).cross(line.span().unit()) * force * self.scale
    }

    #[track_caller]
    fn balances(&self, terms: &[f64]) {
        let largest = terms.iter().fold(0.0, |largest, term| term.abs().max(largest));
        assert!(terms.iter().sum::<f64>().abs() < SLACK * largest, "{terms:?} in {}", self.text);
    }

    #[track_caller]
    fn measures(&self, name: &str) {
        self.balances(&[self.drawing.one(name).span().length() * self.scale, -self.value(name)]);
    }
}

/// Solves and draws designs of one model, in one run of each command.
fn cases(model: &str, bodies: &[String]) -> Vec<Case> {
    let file: String =
        bodies.iter().enumerate().map(|(index, body)| format!("{model} d{index} < {body} >\n")).collect();
    let (all, drawings) = (run(&file, &["--format", "json"]).exits(0).json(), plot(&file, 0));
    assert_eq!(drawings.len(), bodies.len());
    let case = |(index, drawing): (usize, Drawing)| {
        let values = all["values"].as_object().unwrap().iter();
        let own = values.filter_map(|(path, value)| Some((path.strip_prefix(&format!("d{index}."))?, value.clone())));
        let mut case = Case { text: bodies[index].clone(), drawing, values: own.collect(), scale: 0.0 };
        case.scale = case.value("drum") / 2.0 / case.drawing.one("drum").radius;
        case
    };
    drawings.into_iter().enumerate().map(case).collect()
}

/// Every way of taking one entry from each list.
fn combinations(lists: &[&[&str]]) -> Vec<String> {
    lists.iter().fold(vec![String::new()], |bodies, list| {
        bodies.iter().flat_map(|body| list.iter().map(move |entry| format!("{body}{entry}; "))).collect()
    })
}

const ROTATIONS: &[&str] = &["rotation forward", "rotation reverse"];
const LAYOUTS: &[&str] = &["layout simple", "layout differential; other_pin 40mm", "layout additive; other_pin 70mm"];

fn band_balances(case: &Case) {
    let (drawing, centre) = (&case.drawing, Point(0.0, 0.0));
    let (tight, slack, fulcrum) = (drawing.one("tight"), drawing.one("slack"), drawing.one("fulcrum").start());
    // An end is drawn from the drum to the lever, and pulls the lever the other way.
    case.balances(&[
        case.moment(drawing.one("effort"), case.value("effort"), fulcrum),
        -case.moment(tight, case.value("tight"), fulcrum),
        -case.moment(slack, case.value("slack"), fulcrum),
    ]);
    let band = &drawing.one("band").points;
    for end in [tight, slack] {
        assert!(end.start().unit().dot(end.span().unit()).abs() < SLACK, "not a tangent in {}", case.text);
        assert!(end.start() == band[0] || end.start() == band[band.len() - 1]);
    }
    // The tight end's pull on the drum opposes its turning, and the slack end's goes with it.
    assert_eq!([tight, slack].map(|end| case.moment(end, 1.0, centre).signum()), [-drawing.sense(), drawing.sense()]);
    assert!(fulcrum.length() > drawing.one("drum").radius);
    ["pin", "lever"].into_iter().for_each(|name| case.measures(name));
    if !case.text.contains("simple") {
        case.measures("other_pin");
    }
}

#[test]
fn band_brakes_balance() {
    let wraps = ["wrap 90deg", "wrap 180deg", "wrap 225deg", "wrap 270deg", "wrap 320deg", "wrap 1rev", "wrap 1.7rev"];
    let common = ["drum 400mm; mu 0.2; torque 500N*m; lever 600mm"];
    for case in cases("band_brake", &combinations(&[&common, LAYOUTS, ROTATIONS, &wraps, &["pin 90mm", "pin 400mm"]])) {
        band_balances(&case);
        let is_true = (case.drawing.one("band").sweep() - case.value("wrap")).abs() < 0.01;
        assert_eq!(is_true, !case.drawing.words().contains("Not drawn to scale: wrap."), "{}", case.text);
        assert!(is_true || !case.text.contains("225deg; pin 90mm"));
    }
}

#[test]
fn band_and_block_brakes_balance() {
    let common = ["drum 400mm; mu 0.3; blocks 14; block_angle 16deg; block_thickness 30mm; torque 1kN*m; lever 700mm"];
    for case in cases("band_block_brake", &combinations(&[&common, LAYOUTS, ROTATIONS, &["pin 120mm"]])) {
        band_balances(&case);
        assert_eq!(case.drawing.all("block").len(), 14);
        assert_close(case.drawing.one("band").start().length() * case.scale, 0.23, SLACK);
    }
}

/// The lever at `index` balances under this normal force, and the drum drags its block the way that it turns.
fn lever_balances(case: &Case, index: usize, normal: f64) {
    let part = |name| case.drawing.all(name)[index];
    let (fulcrum, friction) = (part("fulcrum").start(), part("friction"));
    assert_eq!(friction.start().cross(friction.span()).signum(), case.drawing.sense(), "{}", case.text);
    assert_close(friction.start().length(), case.drawing.one("drum").radius, SLACK);
    assert_close(part("normal").span().unit().dot(friction.start().unit()), 1.0, 1e-6);
    case.balances(&[
        case.moment(part("effort"), case.value("effort"), fulcrum),
        case.moment(part("normal"), normal, fulcrum),
        case.moment(friction, case.value("effective_mu") * normal, fulcrum),
    ]);
}

const BLOCKS: &[&[&str]] = &[
    &["drum 400mm; mu 0.4; torque 200N*m; lever 600mm; shoe long; contact 70deg"],
    &["arm 150mm", "arm 300mm"],
    &["offset 0mm", "offset 60mm", "offset 240mm"],
];

#[test]
fn block_brakes_balance() {
    for case in cases("block_brake", &combinations(&[BLOCKS, &[ROTATIONS]].concat())) {
        lever_balances(&case, 0, case.value("normal"));
        ["arm", "lever"].into_iter().for_each(|name| case.measures(name));
        assert!((case.drawing.one("offset").span().length() * case.scale - case.value("offset")).abs() < 1e-3);
        assert_close(case.drawing.one("contact").sweep(), case.value("contact"), SLACK);
    }
}

#[test]
fn the_block_that_is_labelled_leading_leads() {
    for case in cases("double_block_brake", &combinations(BLOCKS)) {
        for name in ["leading_normal", "trailing_normal"] {
            let side = case.drawing.pointed_at_by(name);
            let index = case.drawing.all("normal").iter().position(|arrow| arrow.start().dot(side) > 0.0).unwrap();
            lever_balances(&case, index, case.value(name));
            let role = case.drawing.texts.iter().find(|text| name == format!("{}_normal", text.0)).unwrap();
            assert!(role.2.unwrap().0 * side.0 > 0.0);
        }
    }
}

/// Sums the drum's push and drag over the lining at `index`, as drawn: the force, and its moment about the hinge.
fn lining_loads(case: &Case, index: usize, peak: f64) -> (Point, f64) {
    const STEPS: u32 = 500;
    let (drawing, radius) = (&case.drawing, case.drawing.one("drum").radius);
    let (outline, hinge) = (&drawing.all("lining")[index].points, drawing.all("fulcrum")[index].start());
    let face: Vec<Point> = outline.iter().copied().filter(|point| (point.length() - radius).abs() < 0.2).collect();
    let outward = if outline.iter().any(|point| point.length() > radius + 1.0) { 1.0 } else { -1.0 };
    let (first, span) = (Point(1.0, 0.0).angle_to(face[0]), face[0].angle_to(face[face.len() - 1]));
    let angles = (0..STEPS).map(|step| first + span * (f64::from(step) + 0.5) / f64::from(STEPS));
    let radials: Vec<Point> = angles.map(|angle| Point(angle.cos(), angle.sin())).collect();
    let sine = |radial: &Point| hinge.unit().cross(*radial).abs();
    let area = case.value("width") * radius * case.scale * span.abs() / f64::from(STEPS);
    let load = peak * area / radials.iter().map(sine).fold(0.0, f64::max);
    radials.iter().fold((Point(0.0, 0.0), 0.0), |(total, moment), radial| {
        let drag = Point(-radial.1, radial.0) * (drawing.sense() * case.value("mu"));
        let force = (*radial * outward + drag) * (load * sine(radial));
        (total + force, moment + (*radial * radius - hinge).cross(force) * case.scale)
    })
}

fn shoe_balances(case: &Case, index: usize, part: &str) -> Point {
    let (effort, hinge) = (case.drawing.all("effort")[index], case.drawing.all("fulcrum")[index].start());
    let (force, moment) = lining_loads(case, index, case.value(&format!("{part}pressure")));
    case.balances(&[moment, case.moment(effort, case.value("effort"), hinge)]);
    let reaction = (force + effort.span().unit() * case.value("effort")) * -1.0;
    case.balances(&[reaction.length(), -case.value(&format!("{part}reaction"))]);
    reaction
}

const SHOES: &[&[&str]] = &[
    &["drum 300mm; width 40mm; mu 0.3; start 15deg; end 125deg; effort 1kN"],
    &["side internal; hinge 120mm; lever 210mm", "side external; hinge 200mm; lever 400mm"],
    &["effort_angle 0deg", "effort_angle 25deg", "effort_angle -10deg"],
];

#[test]
fn long_shoes_balance_in_the_axes_that_are_drawn() {
    for case in cases("long_shoe", &combinations(&[SHOES, &[ROTATIONS]].concat())) {
        let [x, y] = ["x", "y"].map(|axis| case.drawing.one(axis).span().unit());
        let solved = x * case.value("reaction_x") + y * case.value("reaction_y");
        assert!((shoe_balances(&case, 0, "") - solved).length() < SLACK * solved.length(), "{}", case.text);
        ["hinge", "lever"].into_iter().for_each(|name| case.measures(name));
        ["start", "end"]
            .into_iter()
            .for_each(|name| assert_close(case.drawing.one(name).sweep(), case.value(name), SLACK));
    }
}

#[test]
fn both_shoes_of_a_drum_brake_balance() {
    let arrangements =
        ["shoes leading_trailing", "shoes twin_leading", "shoes twin_trailing", "first.rotation reverse"];
    for case in cases("drum_brake", &combinations(&[SHOES, &[&arrangements]].concat())) {
        for name in ["first", "second"] {
            let distance = |lining: &&Shape| {
                let pointed = case.drawing.pointed_at_by(name);
                lining.points.iter().map(|&point| (point - pointed).length()).fold(f64::MAX, f64::min)
            };
            let index = case.drawing.all("lining").iter().position(|lining| distance(lining) < 9.0).unwrap();
            shoe_balances(&case, index, &format!("{name}."));
            let is_helped = case.value(&format!("{name}.self_energising")) > 0.0;
            case.drawing.says(&format!("{name}: {}", if is_helped { "leading" } else { "trailing" }));
        }
    }
}

#[test]
fn the_pin_of_a_pivoted_shoe_resists_the_drum() {
    let [case] = &cases("pivoted_shoe", &["drum 400mm; contact 110deg; mu 0.3; normal 1kN".to_owned()])[..] else {
        panic!()
    };
    let (drawing, centre) = (&case.drawing, Point(0.0, 0.0));
    let holding = case.moment(drawing.one("friction"), case.value("friction"), centre);
    case.balances(&[holding, drawing.sense() * case.value("torque")]);
    assert!(drawing.one("normal").span().dot(drawing.one("pin").start()) < 0.0);
    case.measures("pivot");
}
