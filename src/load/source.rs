//! The text of a file, and positions in it.

use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::model::{Diagnostic, Place, Severity};

pub struct Source {
    pub name: Arc<str>,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, text: String) -> Source {
        let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Source { name: name.into(), text, line_starts }
    }

    /// Reads the encoding that the file marks, or else UTF-8; a code page is never guessed.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, Diagnostic> {
        let (encoding, mark) = match (Encoding::for_bom(bytes), bytes) {
            (Some(marked), _) => marked,
            (_, [1..=127, 0, ..]) => (UTF_16LE, 0),
            (_, [0, 1..=127, ..]) => (UTF_16BE, 0),
            _ => (declared_encoding(bytes).unwrap_or(UTF_8), 0),
        };
        let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let source = Source::new(name, text.into_owned());
        match source.text.find('\u{fffd}').filter(|_| malformed) {
            None => Ok(source),
            Some(offset) => {
                let message = format!("this is not valid {}; save the file as UTF-8", encoding.name());
                Err(source.error(offset, message))
            }
        }
    }

    pub fn place(&self, offset: usize) -> Place {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|start| *start <= offset);
        let column = self.text[self.line_starts[line - 1]..offset].chars().count() + 1;
        Place { file: self.name.clone(), line, column }
    }

    pub fn error(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        let place = self.place(offset);
        let line = self.text[self.line_starts[place.line - 1]..].lines().next().unwrap_or_default();
        let excerpt = Some((line.to_owned(), place.column - 1));
        Diagnostic { place, severity: Severity::Error, message: message.into(), excerpt }
    }
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = head.strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
