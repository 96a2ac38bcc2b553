//! Columns set apart by spaces, as programs print them.

use super::asides::is_comment;
use super::header::MOST_ROWS_ABOVE_DATA;
use super::number::is_number;

/// The same lines with a tab between the cells, if the first row of readings has spaces there and nothing else.
pub(super) fn with_tabs(text: &str) -> Option<String> {
    let is_readings = |line: &&str| {
        let numbers = line.split_whitespace().filter(|word| is_number(word) && !word.ends_with(',')).count();
        let is_delimited = line.contains([';', '|']) || line.contains(", ") || line.trim().contains('\t');
        numbers >= 2 && 2 * numbers >= line.split_whitespace().count() && !is_delimited
    };
    let starts_with_a_number =
        |line: &&str| line.split([' ', '\t', ',', ';', '|']).find(|word| !word.is_empty()).is_some_and(is_number);
    let mut lines = text.lines().take(MOST_ROWS_ABOVE_DATA);
    let first = lines
        .clone()
        .filter(starts_with_a_number)
        .take(2)
        .find(is_readings)
        .or_else(|| (!lines.clone().any(|line| starts_with_a_number(&line))).then(|| lines.find(is_readings))?)?;
    // A lone column of `1 200` is one of thousands.
    if text.lines().take(MOST_ROWS_ABOVE_DATA).filter(starts_with_a_number).all(|line| is_number(line.trim()))
        && is_number(first.trim())
    {
        return None;
    }
    let width = first.split_whitespace().count();
    let mut tabbed = String::with_capacity(text.len());
    let mut has_begun = false;
    for line in text.split_inclusive('\n') {
        // Above the readings, a comment may hold the headings.
        let is_per_cent = line.split_whitespace().count() <= width;
        let bare = line.trim().trim_start_matches(|c| c == '#' || (c == '%' && !is_per_cent)).trim_start();
        has_begun |= starts_with_a_number(&line);
        let is_struck_out = is_comment(line.trim()) && (has_begun || starts_with_a_number(&bare));
        push_cells(&mut tabbed, if is_struck_out { line.trim() } else { bare }, width);
        tabbed.extend(line.ends_with('\n').then_some('\n'));
    }
    Some(tabbed)
}

/// A unit in brackets belongs to the word before it. Headings of several words are told apart by wider gaps.
fn push_cells(out: &mut String, line: &str, width: usize) {
    let start = out.len();
    let (mut is_open, mut cells) = (false, 0);
    let has_names = !line.starts_with(['[', '(']);
    for word in line.split_whitespace() {
        if is_open || (has_names && word.starts_with(['[', '('])) {
            out.push(' ');
        } else {
            out.extend((cells > 0).then_some('\t'));
            cells += 1;
        }
        out.push_str(word);
        is_open = (is_open || word.contains(['[', '(']) || word.starts_with('"')) && !word.ends_with([']', ')', '"']);
    }
    if cells > width && !line.split_whitespace().next().is_some_and(is_number) {
        out.truncate(start);
        out.push_str(&line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join("\t"));
    }
}
