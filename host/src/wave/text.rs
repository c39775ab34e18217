//! Text and numbers as spreadsheets save them.

use super::WaveErrorKind;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

const SNIFFED_BYTES: usize = 4096;

/// The file's text, with every line ended by `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, WaveErrorKind> {
    let encoding = guess_encoding(bytes);
    // A large binary file is refused on its start, without decoding it all.
    if bytes.len() > 2 * SNIFFED_BYTES && encoding.decode(&bytes[..SNIFFED_BYTES]).0.contains('\0')
    {
        return Err(WaveErrorKind::Unrecognised);
    }
    // `decode` lets a byte-order mark overrule the guess.
    let (text, ..) = encoding.decode(bytes);
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches(['\0', '\x1A']);
    if text.contains('\0') {
        return Err(WaveErrorKind::Unrecognised);
    }
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Digits are most of a table, and in UTF-16 each has a zero byte.
    let (pairs, _) = bytes[..bytes.len().min(SNIFFED_BYTES)].as_chunks::<2>();
    let mostly = |test: fn(&&[u8; 2]) -> bool| 2 * pairs.iter().filter(test).count() > pairs.len();
    if mostly(|pair| matches!(pair, [b'\t'..=b'~', 0])) {
        UTF_16LE
    } else if mostly(|pair| matches!(pair, [0, b'\t'..=b'~'])) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        // Code pages differ only in letters, which can be in a title but not in a number.
        WINDOWS_1252
    }
}

/// A cell without the spaces, quotes and invisible marks round it.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || "\"'\u{FEFF}\u{200B}".contains(c))
}

/// A finite number. A comma is always a decimal mark, as no coefficient reaches a thousand.
pub(super) fn number(cell: &str) -> Option<f64> {
    let plain = cell
        .replace(',', ".")
        .replace(['\u{2212}', '\u{2013}'], "-");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The start of a cell, quoted and safe to print.
pub(super) fn quote(cell: &str) -> String {
    let start: String = cell.chars().take(32).collect();
    format!("'{}'", start.escape_debug())
}
