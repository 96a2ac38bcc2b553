//! Small pieces of English for messages.

/// Longer lists end in "and N more".
const LISTED: usize = 12;

fn list(mut items: Vec<String>, conjunction: &str) -> String {
    if items.len() > LISTED + 1 {
        let more = items.len() - LISTED;
        items.truncate(LISTED);
        items.push(format!("{more} more"));
    }
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} {conjunction} {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn in_backticks(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    names.into_iter().map(|name| format!("`{}`", clipped(name.as_ref()))).collect()
}

/// a, b and c
pub(crate) fn joined(items: impl IntoIterator<Item = String>) -> String {
    list(items.into_iter().collect(), "and")
}

/// `a`, `b` and `c`
pub(crate) fn quoted(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    list(in_backticks(names), "and")
}

/// `a`, `b` or `c`
pub(crate) fn either(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    list(in_backticks(names), "or")
}

/// The noun with its article.
pub(crate) fn a(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o', 'u']) { "an" } else { "a" })
}

/// User text short enough to quote.
pub(crate) fn clipped(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// 1,000,000
pub(crate) fn grouped(count: impl ToString) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    digits
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_thousands() {
        assert_eq!([64, 999, 2000, 100_000, 8_388_608].map(grouped), ["64", "999", "2,000", "100,000", "8,388,608"]);
    }
}
