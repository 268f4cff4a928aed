//! Bytes to text, however the file was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{ErrorKind, InputError};

/// Reads UTF-8, or what a byte-order mark says, with `\n` line ends and plain spaces. It refuses a file of more than `most_mib` MiB.
pub fn read_text(path: &Path, most_mib: u32) -> Result<String, InputError> {
    let file = File::open(path).map_err(|cause| InputError::io(path, cause))?;
    if file.metadata().is_ok_and(|metadata| metadata.len() > u64::from(most_mib) << 20) {
        return Err(too_large(path, most_mib));
    }
    read_stream(file, path, most_mib)
}

fn too_large(path: &Path, most_mib: u32) -> InputError {
    InputError::new(ErrorKind::Limit, format!("is larger than the limit of {most_mib} MiB"))
        .in_file(path)
}

/// A pipe has no length to ask for.
pub fn read_stream(file: impl Read, path: &Path, most_mib: u32) -> Result<String, InputError> {
    let limit = u64::from(most_mib) << 20;
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(|cause| InputError::io(path, cause))?;
    if bytes.len() as u64 > limit { Err(too_large(path, most_mib)) } else { decode(path, &bytes) }
}

/// The same, of bytes at hand.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String, InputError> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        let problem = "is a spreadsheet (xlsx, xls or ods) or another archive, which is not read; \
                       save the sheet as CSV";
        return Err(InputError::new(ErrorKind::Syntax, problem).in_file(path));
    }
    let (decoded, ..) = encoding_rs::UTF_8.decode(bytes);
    if let Some(offset) = decoded.find('\0') {
        let error = InputError::new(
            ErrorKind::Syntax,
            "has a NUL byte, so it is no text file; save it as UTF-8",
        );
        return Err(error.on_line(Lines::new(&decoded).at(offset)).in_file(path));
    }
    Ok(if decoded.chars().all(|character| plain(character) == Some(character)) {
        decoded.into_owned()
    } else {
        decoded.replace("\r\n", "\n").chars().filter_map(plain).collect()
    })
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
pub struct Lines {
    ends: Vec<usize>,
    length: usize,
}

impl Lines {
    /// Of this text.
    pub fn new(text: &str) -> Self {
        Self { ends: text.match_indices('\n').map(|(at, _)| at).collect(), length: text.len() }
    }

    /// From 1.
    pub fn at(&self, offset: usize) -> usize {
        1 + self.ends.partition_point(|&end| end < offset)
    }

    /// The line on which the last `rest` bytes begin.
    pub fn before_last(&self, rest: usize) -> usize {
        self.at(self.length - rest)
    }
}
