//! Paths to one task set.

mod folder;
mod list;
mod reader;

use std::path::{Path, PathBuf};

use dagrta_words::{Argument, Setting, message};

use self::reader::{MAX_FILE_MIB, Reader};
use crate::syntax::text::{decode, read_stream, read_text};
use crate::{Error, LoadedSet, Options};

const FILES_THAT_DECIDE: usize = 16;
/// Guesses at a refused input are tried out, up to this many and on texts up to this size.
const MOST_GUESSES: usize = 12;
const MOST_BYTES_TRIED_AGAIN: usize = 4 << 20;

/// Reads files, folders, `.txt` lists of files, and `-` for standard input. All of them together make one task set.
pub fn read(paths: &[impl AsRef<Path>], options: &Options) -> Result<LoadedSet, Error> {
    let dash = Path::new("-");
    let stdin = Path::new("stdin");
    let has_stdin = paths.iter().any(|path| path.as_ref() == dash);
    let piped =
        has_stdin.then(|| read_stream(std::io::stdin(), stdin, MAX_FILE_MIB)).transpose()?;
    load(options, &|reader| {
        paths.iter().map(AsRef::as_ref).try_for_each(|path| match &piped {
            Some(text) if path == dash => reader.read_text(stdin, text),
            _ => reader.read_path(path, true),
        })
    })
}

/// Reads the content of one file. `name` stands in messages, and its extension is a hint.
pub fn read_bytes(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &Options,
) -> Result<LoadedSet, Error> {
    let text = decode(name.as_ref(), bytes)?;
    load(options, &|reader| reader.read_text(name.as_ref(), &text))
}

/// The files of a folder in which each holds a whole set, or else the path itself.
///
/// The first few files decide. A whole set has several tasks, or was written by `dagrta generate`.
pub fn sets_in(path: &Path, options: &Options) -> Vec<PathBuf> {
    let entries = path.is_dir().then(|| Reader::new(options).sorted_entries(path).ok());
    let [files, ..] = entries.flatten().unwrap_or_default();
    let is_whole_set = |file: &&PathBuf| {
        read_text(file, MAX_FILE_MIB).is_ok_and(|text| text.content.starts_with("# Set "))
            || read(&[file], options).is_ok_and(|loaded| loaded.set().tasks().len() > 1)
    };
    let mut sets: Vec<_> = files.iter().take(FILES_THAT_DECIDE).filter(is_whole_set).collect();
    sets.dedup_by_key(|file| file.file_stem());
    if sets.len() > 1 { files } else { vec![path.to_owned()] }
}

type Source<'a> = &'a dyn Fn(&mut Reader) -> Result<(), Error>;

fn load(options: &Options, source: Source) -> Result<LoadedSet, Error> {
    let mut reader = Reader::new(options);
    match source(&mut reader) {
        Ok(()) => reader.finish(),
        Err(error) if reader.bytes > MOST_BYTES_TRIED_AGAIN => Err(error.with_likely(None)),
        Err(error) => Err(with_tried_guesses(error, options.clone(), source)),
    }
}

/// Follows each refusal's guess to the next, so that what is suggested is known to work.
fn with_tried_guesses(error: Error, mut options: Options, source: Source) -> Error {
    let mut guesses: Vec<Setting> = Vec::new();
    let mut last = error.clone();
    for _ in 0..MOST_GUESSES {
        let new = adopt_guesses(last.likely_settings(), &mut options);
        if new.is_empty() || new.iter().any(|guess| guesses.contains(guess)) {
            break;
        }
        guesses.extend(new);
        let mut reader = Reader::new(&options);
        match source(&mut reader).and_then(|()| reader.finish()) {
            Ok(_) => return error.with_likely(guesses),
            Err(next) => last = next,
        }
    }
    let error = error.with_likely(None);
    if guesses.is_empty() {
        return error;
    }
    let tried = guesses
        .into_iter()
        .fold(message!["\nIt is not enough to pass"], |text, guess| message![text, " ", guess]);
    error.with_details(message![tried, ". The next problem is then: ", last.problem])
}

/// Puts all triggers into the options, or else the first meaning of a key, and returns those.
fn adopt_guesses(likely: &[Setting], options: &mut Options) -> Vec<Setting> {
    let Some(first) = likely.first() else { return Vec::new() };
    if first.argument == Argument::Trigger {
        let values = likely.iter().filter_map(|guess| guess.value.as_deref());
        options.triggers.extend(values.flat_map(Options::parse_trigger));
        return likely.to_vec();
    }
    let Some(meaning) = first.value.as_deref().and_then(|value| value.parse().ok()) else {
        return Vec::new();
    };
    options.key_meanings.push(meaning);
    vec![first.clone()]
}
