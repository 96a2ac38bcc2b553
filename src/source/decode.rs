//! Turns the bytes of a file into text, however an editor or a spreadsheet saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BINARY: &str = "it holds binary data, not text";
const BROKEN_UTF8: &str = "it is marked as UTF-8 but holds bytes that are not; save it again as UTF-8";
const BROKEN_UTF16: &str = "it is UTF-16 text that is damaged or cut short; save it again as UTF-8";
const UTF32: &str = "it is UTF-32 text; save it as UTF-8";
const WORKBOOK: &str = "it is a workbook or an archive, not text; export it as text or CSV";

const END_OF_FILE_MARK: char = '\u{1a}';
const OTHER_LINE_ENDS: [char; 4] = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];

/// The text of a file with `\n` for every line end, or the reason why it is not text.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(WORKBOOK);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(UTF32);
    }
    let text = match Encoding::for_bom(bytes) {
        Some((encoding, _)) if encoding == UTF_8 => strictly(UTF_8, bytes).ok_or(BROKEN_UTF8)?,
        Some((encoding, _)) => strictly(encoding, bytes).ok_or(BROKEN_UTF16)?,
        None => unmarked(bytes)?,
    };
    if text.contains('\0') {
        return Err(BINARY);
    }
    Ok(tidy(text))
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

fn unmarked(bytes: &[u8]) -> Result<String, &'static str> {
    let guess = if bytes.contains(&0) {
        strictly(utf16_byte_order(bytes).ok_or(BINARY)?, bytes).ok_or(BROKEN_UTF16)?
    } else if let Some(text) = strictly(UTF_8, bytes) {
        return Ok(text);
    } else {
        strictly(WINDOWS_1252, bytes).ok_or(BINARY)?
    };
    // Almost any bytes decode in these two encodings, so only control characters show a bad guess.
    let is_stray = |c: char| c.is_ascii_control() && !c.is_whitespace();
    if guess.trim_end_matches(END_OF_FILE_MARK).contains(is_stray) {
        return Err(BINARY);
    }
    Ok(guess)
}

/// Designs and tables are largely ASCII, whose high byte in UTF-16 is zero.
fn utf16_byte_order(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| bytes.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros_from(0), zeros_from(1));
    let dominates = |many: usize, few: usize| many * 6 >= bytes.len() && many > few * 4;
    if dominates(odd, even) { Some(UTF_16LE) } else { dominates(even, odd).then_some(UTF_16BE) }
}

fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches(END_OF_FILE_MARK).len());
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    if OTHER_LINE_ENDS.iter().any(|&end| text.contains(end)) {
        text = text.replace("\r\n", "\n").replace(OTHER_LINE_ENDS, "\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "wrap 225°\ngap 5µm\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}"), format!("{TEXT}\u{1a}")] {
            assert_eq!(decode(text.as_bytes()).unwrap(), TEXT);
            assert_eq!(decode(&utf16(&text, u16::to_le_bytes)).unwrap(), TEXT);
            assert_eq!(decode(&utf16(&text, u16::to_be_bytes)).unwrap(), TEXT);
        }
        assert_eq!(decode(b"wrap 225\xb0\r\ngap 5\xb5m\r\n\x1a").unwrap(), TEXT);
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn every_line_end_becomes_one_newline() {
        let text = "a\r\nb\rc\u{85}d\u{2028}e\n\r\nf";
        assert_eq!(decode(text.as_bytes()).unwrap(), "a\nb\nc\nd\ne\n\nf");
        assert_eq!(decode(b"wait\x85").unwrap(), "wait…");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        assert_eq!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"), Err(BINARY));
        assert_eq!(decode(b"\xff\xd8\x01\x02"), Err(BINARY));
        assert_eq!(decode(b"\x01\0\x02\0\x03\0"), Err(BINARY));
        assert_eq!(decode(b"drum 500mm\0"), Err(BINARY));
        assert_eq!(decode(b"PK\x03\x04\x14\0"), Err(WORKBOOK));
        assert_eq!(decode(b"\xff\xfe\0\0a\0\0\0"), Err(UTF32));
        assert_eq!(decode(b"\xef\xbb\xbf225\xb0"), Err(BROKEN_UTF8));
        assert_eq!(decode(b"\xff\xfea\0b"), Err(BROKEN_UTF16));
        assert_eq!(decode(b"\xff\xfe\0\xd8a\0"), Err(BROKEN_UTF16));
        assert_eq!(decode(b"a\0b\0c"), Err(BROKEN_UTF16));
    }
}
