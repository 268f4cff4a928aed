//! A folder of graph files, among the figures and logs that tools leave beside them.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use dagrta_plumbing::{Argument, listed, message, quoted};

use super::reader::{MAX_FILE_MIB, Reader};

use crate::syntax::extension;
use crate::vocabulary::is_one_of;
use crate::vocabulary::natural_key;
use crate::{Error, ErrorKind, Format, Note, NoteKind};
use dagrta_plumbing::read_text;

const HARMLESS_EXTENSIONS: &[&str] = &["png", "svg", "pdf", "eps", "jpg", "jpeg", "log", "md"];
const HARMLESS_STEMS: &[&str] =
    &["combination_log", "generation_stats", "readme", "license", "notes"];
/// The results that this program writes begin so.
const OWN_TABLES: &[&str] = &["processors,utilization,analysis,", "set,processors,tasks,"];

enum Kind {
    Graphs,
    Hidden,
    /// A figure, a log or the like, or a file that the user has dismissed.
    Harmless,
    Other,
}

impl Reader<'_> {
    /// The folder's graph files, its harmless files, and its other entries.
    pub(super) fn sorted_entries(&self, folder: &Path) -> Result<[Vec<PathBuf>; 3], Error> {
        let entries = entries(folder)?;
        let graph_files = || entries.iter().filter(|path| Format::by_extension(path).is_some());
        let stems = graph_files().map(|path| stem(path)).collect();
        let names = graph_files().map(|path| name(path)).collect();
        let [mut graphs, mut harmless, mut others] = <[Vec<_>; 3]>::default();
        for path in entries {
            match self.kind_of(&path, &stems, &names) {
                Kind::Graphs => graphs.push(path),
                Kind::Other => others.push(path),
                Kind::Harmless => harmless.push(path),
                Kind::Hidden => {}
            }
        }
        Ok([graphs, harmless, others])
    }

    pub(super) fn read_folder(&mut self, folder: &Path) -> Result<(), Error> {
        let [graphs, harmless, mut others] = self.sorted_entries(folder)?;
        let before = self.input.drafts.len();
        let mut whole_sets = 0;
        for same_stem in graphs.chunk_by(|a, b| a.file_stem() == b.file_stem()) {
            let start = self.input.drafts.len();
            self.read_copies(same_stem, &mut others)?;
            whole_sets += usize::from(self.input.drafts.len() - start > same_stem.len());
        }
        if whole_sets > 1 {
            let what = format!(
                "has {whole_sets} files of several tasks each, and all together were taken as one set; `dagrta batch` takes each as its own"
            );
            self.input.notes.push(Note::new(NoteKind::Warning, what).in_file(folder));
        }
        // RD-Gen keeps the graphs in `DAGs/`, beside its log.
        let mut folders = others.iter().enumerate().filter(|(_, path)| path.is_dir());
        if let (true, Some((only, _)), None) =
            (self.input.drafts.len() == before, folders.next(), folders.next())
            && !others[only].is_symlink()
        {
            self.read_folder(&others.remove(only))?;
        }
        for path in &harmless {
            let kind = if self.aliases.dismisses(&name(path)) {
                NoteKind::Dismissed
            } else {
                NoteKind::Harmless
            };
            self.input.notes.push(Note::unread(kind, &name(path), None, ""));
        }
        let skipped = |path: &PathBuf| {
            Note::unread(
                NoteKind::Open,
                &name(path),
                None,
                " was skipped; give a subfolder or a task-set file as its own PATH",
            )
        };
        self.input.notes.extend(others.iter().map(skipped));
        let mut problem = String::from("holds no task-set file");
        if !others.is_empty() {
            let names = listed(others.iter().map(|path| quoted(&name(path))));
            problem +=
                &format!("; skipped {names}; give a subfolder or other file as its own PATH");
        }
        self.require_more_than(before, folder, &problem)
    }

    /// `stems` and `names` are those of the folder's graph files.
    fn kind_of(&self, path: &Path, stems: &HashSet<String>, names: &HashSet<String>) -> Kind {
        let stem = stem(path);
        let extension = extension(path);
        let is_known = Format::by_extension(path).is_some();
        let is_harmless =
            is_one_of(&stem, if is_known { &HARMLESS_STEMS[..2] } else { HARMLESS_STEMS })
                || HARMLESS_EXTENSIONS.contains(&&*extension)
                || extension == "gpickle" && stems.contains(&stem);
        let text = || read_text(path, MAX_FILE_MIB).unwrap_or_default();
        // A list of the folder's own files adds nothing.
        let is_own_file = |line: &str| {
            let line = line.trim().trim_matches('"');
            line.is_empty()
                || line.starts_with('#')
                || names.contains(line.rsplit(['/', '\\']).next().unwrap_or_default())
        };
        match &*extension {
            _ if stem.starts_with('.') => Kind::Hidden,
            _ if is_harmless || self.aliases.dismisses(&name(path)) => Kind::Harmless,
            _ if !path.is_file() && (path.exists() || !is_known) => Kind::Other,
            "csv" if OWN_TABLES.iter().any(|header| text().starts_with(header)) => Kind::Harmless,
            _ if is_known => Kind::Graphs,
            "" | "txt" => match text() {
                text if !text.starts_with('[') && Format::by_content(path, &text).is_some() => {
                    Kind::Graphs
                }
                text if !text.is_empty() && text.lines().all(is_own_file) => Kind::Harmless,
                _ => Kind::Other,
            },
            _ => Kind::Other,
        }
    }

    /// Files that differ only in their extension count once if they hold the same graphs.
    fn read_copies(&mut self, files: &[PathBuf], skipped: &mut Vec<PathBuf>) -> Result<(), Error> {
        // Some versions of networkx leave an empty `.xml` beside the other formats.
        let is_empty = |path: &Path| path.metadata().is_ok_and(|metadata| metadata.len() == 0);
        let has_content = files.iter().any(|path| !is_empty(path));
        let mut kept: Vec<Range<usize>> = Vec::new();
        for path in files
            .iter()
            .filter(|path| !(is_empty(path) && (has_content || extension(path) == "csv")))
        {
            let start = self.input.drafts.len();
            match self.read_path(path, false) {
                Err(error) if error.kind() == ErrorKind::OtherKind => {
                    self.input.drafts.truncate(start);
                    skipped.push(path.clone());
                    continue;
                }
                Err(error) if Format::by_extension(path).is_none_or(Format::is_table) => {
                    let ignore = Argument::IgnoreKey.with(name(path));
                    return Err(
                        error.then(message!["\nIf the whole file does not matter, pass ", ignore])
                    );
                }
                read => read?,
            }
            let new = &self.input.drafts[start..];
            let is_copy = |earlier: &Range<usize>| {
                earlier.len() == new.len()
                    && self.input.drafts[earlier.clone()]
                        .iter()
                        .zip(new)
                        .all(|(a, b)| a.substance() == b.substance())
            };
            if kept.iter().any(is_copy) {
                self.input.drafts.truncate(start);
                continue;
            }
            if !kept.is_empty() {
                let what = "differs from the file of the same name in another format; both count";
                self.input.notes.push(Note::new(NoteKind::Warning, what).in_file(path));
            }
            kept.push(start..self.input.drafts.len());
        }
        Ok(())
    }
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// In natural order.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let listing = folder.read_dir().and_then(|entries| entries.map(|e| Ok(e?.path())).collect());
    let mut paths: Vec<PathBuf> = listing.map_err(|cause| Error::io(folder, cause))?;
    // Of several copies the first is kept, and YAML is the one that can say the most.
    paths.sort_by_cached_key(|path| {
        let is_yaml = Format::by_extension(path).is_some_and(Format::is_yaml);
        (natural_key(&stem(path)), !is_yaml, path.clone())
    });
    Ok(paths)
}
