//! A grammar's text with its name: decoded, and the same however an editor saved it.

use std::borrow::Cow;

use super::origin::Origin;
use super::{Code, Diagnostic, Span};

const BOM: char = '\u{FEFF}';

/// The text that every span refers to. It has no byte-order mark, and its lines end in `\n`.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    line_starts: Vec<usize>,
    /// What it was translated from, if it was.
    pub(super) origin: Option<Box<Origin>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = normalize(text);
        let after_breaks = text.match_indices('\n').map(|(offset, _)| offset + 1);
        let line_starts = std::iter::once(0).chain(after_breaks).collect();
        Self { name: name.into(), text, line_starts, origin: None }
    }

    /// Reads UTF-8, or UTF-16 with a byte-order mark. After an error the text is only fit to show.
    pub fn decode(name: impl Into<String>, bytes: &[u8], diags: &mut Vec<Diagnostic>) -> Self {
        let (text, fault) = match bytes {
            [0, 1..=127, ..] | [1..=127, 0, ..] => {
                unreadable("the file looks like UTF-16 without a byte-order mark")
            }
            _ => decode(bytes),
        };
        let source = Self::new(name, &text);
        if let Some((offset, message)) = fault {
            let start = normalize(&text[..offset]).len().min(source.text.len());
            let width = source.text[start..].chars().next().map_or(0, char::len_utf8);
            let error = Diagnostic::new(Code::Encoding, Span::new(start, start + width), message);
            diags.push(error.help("save the file as UTF-8"));
        }
        source
    }

    /// The line and the column, in characters, of an offset. Both count from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let offset = self.boundary(offset);
        let line = self.line_index(offset);
        (line + 1, self.text[self.line_starts[line]..offset].chars().count() + 1)
    }

    /// The nearest offset, at or before this one, where the text can be cut.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        let offset = offset.min(self.text.len());
        (0..=offset).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    pub(super) fn line_index(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// A line without its `\n`.
    pub(super) fn line(&self, index: usize) -> Span {
        let end = self.line_starts.get(index + 1).map_or(self.text.len(), |next| next - 1);
        Span::new(self.line_starts[index], end)
    }
}

fn normalize(text: &str) -> String {
    // The second is the end-of-file mark that DOS tools append.
    let text = text.trim_start_matches(BOM).trim_end_matches('\x1A');
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// A text, and the offset and the cause of its first fault.
pub type Decoded<'a> = (Cow<'a, str>, Option<(usize, String)>);

/// UTF-8, or UTF-16 with a byte-order mark, which is left out.
pub fn decode(bytes: &[u8]) -> Decoded<'_> {
    match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => unreadable("the file is UTF-32"),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ => utf8(bytes),
    }
}

fn unreadable(cause: &str) -> Decoded<'static> {
    (Cow::Borrowed(""), Some((0, cause.to_owned())))
}

fn utf8(bytes: &[u8]) -> Decoded<'_> {
    let fault = str::from_utf8(bytes).err().map(|error| {
        let (offset, byte) = (error.valid_up_to(), bytes[error.valid_up_to()]);
        let cause = "it may be in a legacy encoding such as Windows-1252";
        (offset, format!("the file is not valid UTF-8 (byte 0x{byte:02X}): {cause}"))
    });
    (String::from_utf8_lossy(bytes), fault)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded<'static> {
    let (pairs, rest) = bytes.as_chunks();
    let (mut text, mut fault) = (String::new(), None);
    let cut_short = rest.first().map(|_| None);
    for decoded in
        char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).chain(cut_short)
    {
        if decoded.is_none() && fault.is_none() {
            fault = Some((text.len(), "the file is not valid UTF-16: half a character".to_owned()));
        }
        text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (Cow::Owned(text), fault)
}
