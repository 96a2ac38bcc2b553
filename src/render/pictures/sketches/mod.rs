//! Clutches and brakes, drawn from their own dimensions.

mod band;
mod band_lever;
mod block;
mod clutch;
mod disc;
mod hinged;
mod pad;
mod pedal;
mod rocking;
mod roller;
mod shoe;
mod sketch;
mod sliding;

use super::element::Element;
use super::picture::Picture;
use sketch::Sketch;

pub(super) fn picture(element: &Element) -> Option<Picture> {
    let draw = match element.model {
        "plate_clutch" | "plate_brake" => clutch::plate,
        "cone_clutch" | "cone_brake" => clutch::cone,
        "centrifugal_clutch" => clutch::centrifugal,
        "block_brake" => block::single,
        "double_block_brake" => block::double,
        "pivoted_shoe" => block::pivoted,
        "long_shoe" => shoe::single,
        "drum_brake" => shoe::pair,
        "band_brake" | "band_block_brake" => band::band,
        "disc_brake" => disc::sector_pads,
        "button_brake" => disc::buttons,
        "rocking_block_brake" => rocking::block,
        "hinged_pad" => pad::hinged,
        "hinged_centrifugal_clutch" => hinged::shoe,
        "sliding_shoe" => sliding::single,
        "servo_brake" => sliding::servo,
        "roller_clutch" => roller::clutch,
        "pedal_box" => pedal::pedal_box,
        _ => return None,
    };
    let mut sketch = Sketch::new(element);
    draw(&mut sketch);
    Some(sketch.finish())
}
