//! The page of units and kinds.

use super::phrasing::codes;
use crate::render::page::Page;
use crate::units::{CATALOGUE, Kind, UnitSystem, significant};

pub(super) fn page() -> Page {
    let mut page = Page::new("Units and kinds");
    page.paragraph(
        "A unit follows a number or a list, with no spaces round its signs: `0.1 N/mm^2`, `500J/(kg*K)`, `35/min`, \
         `[10, 20] kW`. Units combine with `*`, `/` and whole powers. Only the prefixes listed here exist.",
    );
    page.paragraph(
        "Radians cancel, so `100N*m * 3000rpm` is a power. `lb` is a mass, and is read as pound-force where only that \
         fits. `degC` and `degF` are readings on their scales for a Temperature, and differences anywhere else.",
    );
    page.section("Units");
    let units = CATALOGUE.iter().map(|&(spellings, kind, size, _)| {
        let size = format!("{} {}", figure(size), kind.coherent_unit());
        vec![format!("`{}`", spellings[0]), kind.noun().to_owned(), size, codes(spellings[1..].iter().copied())]
    });
    page.grid(&["unit", "measures", "size", "also written"], units);
    page.section("Kinds");
    page.paragraph("A model declares each quantity with one of these. The unit that is shown may follow its size.");
    let kinds = Kind::ALL.iter().map(|&kind| {
        let shown = |system| kind.unit_for(kind.typical(), system);
        let units = [kind.coherent_unit(), shown(UnitSystem::Si), shown(UnitSystem::Us)];
        let units = units.into_iter().map(|unit| codes((!unit.is_empty()).then_some(unit)));
        std::iter::once(format!("`{}`", kind.name())).chain(units).collect()
    });
    page.grid(&["kind", "in JSON", "shown in SI", "shown in US"], kinds);
    page
}

/// Ten digits at most, without the zeros that end them.
fn figure(size: f64) -> String {
    let text = significant(size, 10);
    let (digits, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let digits = if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { digits };
    format!("{digits}{exponent}")
}
