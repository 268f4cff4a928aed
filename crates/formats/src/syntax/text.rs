//! Bytes to text, however the file was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, ErrorKind, Warning};

/// A file's text, with `\n` line ends, plain spaces and no byte-order mark.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The text.
    pub content: String,
    /// Present if the encoding had to be guessed.
    pub warning: Option<Warning>,
}

/// Reads UTF-8, UTF-16 or a legacy code page, and refuses a file of more than `most_mib` MiB.
pub fn read_text(path: &Path, most_mib: u32) -> Result<Text, Error> {
    let file = File::open(path).map_err(|cause| Error::io(path, cause))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > u64::from(most_mib) << 20) {
        return Err(too_large(path, most_mib));
    }
    read_stream(file, path, most_mib)
}

fn too_large(path: &Path, most_mib: u32) -> Error {
    Error::new(ErrorKind::Limit, format!("is larger than the limit of {most_mib} MiB"))
        .in_file(path)
}

/// A pipe has no length to ask for.
pub(crate) fn read_stream(file: impl Read, path: &Path, most_mib: u32) -> Result<Text, Error> {
    let limit = u64::from(most_mib) << 20;
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| Error::io(path, cause))?;
    if bytes.len() as u64 > limit { Err(too_large(path, most_mib)) } else { decode(path, &bytes) }
}

pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Text, Error> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let problem = "is a spreadsheet (xlsx, xls or ods) or another archive, which is not read; \
                       save the sheet as CSV";
        return Err(Error::new(ErrorKind::Syntax, problem).in_file(path));
    }
    let mut warning = None;
    let decoded = match (marked_encoding(bytes), str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode(bytes).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => {
            let guess = "is not UTF-8, so names were read as Windows-1252; numbers are unaffected";
            warning = Some(Warning::about_file(path, guess).without_assumption());
            let chunks = bytes.utf8_chunks().flat_map(|chunk| {
                [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
            });
            chunks.collect::<String>().into()
        }
    };
    if let Some(offset) = decoded.find('\0') {
        let error = Error::new(ErrorKind::Syntax, "has a NUL byte, so it is not a text file");
        return Err(error.on_line(Lines::new(&decoded).at(offset)).in_file(path));
    }
    let content = if decoded.chars().all(|character| plain(character) == Some(character)) {
        decoded.into_owned()
    } else {
        decoded.replace("\r\n", "\n").chars().filter_map(plain).collect()
    };
    Ok(Text { content, warning })
}

/// An encoding other than UTF-8 that the bytes themselves reveal.
fn marked_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let encoding = match bytes {
        [0xFF, 0xFE, ..] | [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if bytes.starts_with(b"<?xml") && str::from_utf8(bytes).is_err() => {
            let declaration = str::from_utf8(bytes.split(|&byte| byte == b'>').next()?).ok()?;
            let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
            Encoding::for_label(label.as_bytes())?.output_encoding()
        }
        _ => return None,
    };
    (encoding != UTF_8).then_some(encoding)
}

fn plain(character: char) -> Option<char> {
    match character {
        '\u{feff}' | '\u{200b}' => None,
        '\r' => Some('\n'),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => Some(' '),
        '\u{80}'..='\u{9f}' => Some(char::REPLACEMENT_CHARACTER),
        _ => Some(character),
    }
}

/// Finds the line of an offset into a text.
pub(crate) struct Lines {
    ends: Vec<usize>,
    length: usize,
}

impl Lines {
    pub(crate) fn new(text: &str) -> Self {
        Self { ends: text.match_indices('\n').map(|(at, _)| at).collect(), length: text.len() }
    }

    pub(crate) fn at(&self, offset: usize) -> usize {
        1 + self.ends.partition_point(|&end| end < offset)
    }

    /// The line on which the last `rest` bytes begin.
    pub(crate) fn before_last(&self, rest: usize) -> usize {
        self.at(self.length - rest)
    }
}
