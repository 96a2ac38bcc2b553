//! A cam's outline and its follower's motion.

mod curves;
mod outline;

use super::{Element, Picture};

pub(super) fn pictures(element: &Element) -> Vec<Picture> {
    let Some(motion) = element.motion() else { return Vec::new() };
    let profile = element.profile(&motion);
    let outline = profile.ok().and_then(|profile| outline::picture(element, &profile));
    outline.into_iter().chain([curves::picture(element, &motion, profile)]).collect()
}
