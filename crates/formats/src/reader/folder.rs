//! A folder of graph files, among the figures and logs that tools leave beside them.

use std::collections::HashSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::{MAX_FILE_MIB, Reader};
use crate::draft::Draft;
use crate::error::{listed, quoted};
use crate::keys::{is_one_of, is_timing_word, offer_to_ignore, same_key};
use crate::natural::natural_key;
use crate::syntax::extension;
use crate::{Error, ErrorKind, Format, Warning, read_text};

const HARMLESS_EXTENSIONS: &[&str] = &["png", "svg", "pdf", "eps", "jpg", "jpeg", "log", "md"];
const HARMLESS_STEMS: &[&str] =
    &["combination_log", "generation_stats", "readme", "license", "notes"];
/// The results that this program writes begin so.
const OWN_TABLES: &[&str] = &["processors,utilization,analysis,", "set,processors,tasks,"];

/// A larger file that is skipped is data, and is not searched.
const MAX_SKIPPED_MIB: u32 = 4;

enum Kind {
    Graphs,
    Harmless,
    Other,
}

impl Reader<'_> {
    /// The folder's graph files, and its other entries that are not known to be harmless.
    pub(super) fn sorted_entries(&self, folder: &Path) -> Result<[Vec<PathBuf>; 2], Error> {
        let entries = entries(folder)?;
        let graph_files = || entries.iter().filter(|path| Format::by_extension(path).is_some());
        let (stems, names) = (
            graph_files().map(|path| stem(path)).collect(),
            graph_files().map(|path| name(path)).collect(),
        );
        let (mut graphs, mut others) = (Vec::new(), Vec::new());
        for path in entries {
            match self.kind_of(&path, &stems, &names) {
                Kind::Graphs => graphs.push(path),
                Kind::Other => others.push(path),
                Kind::Harmless => {}
            }
        }
        Ok([graphs, others])
    }

    pub(super) fn read_folder(&mut self, folder: &Path) -> Result<(), Error> {
        let [graphs, mut others] = self.sorted_entries(folder)?;
        let (before, mut whole_sets) = (self.drafts.len(), 0);
        for same_stem in graphs.chunk_by(|a, b| a.file_stem() == b.file_stem()) {
            let start = self.drafts.len();
            self.read_copies(same_stem, &mut others)?;
            whole_sets += usize::from(self.drafts.len() - start > same_stem.len());
        }
        if whole_sets > 1 {
            let what = format!(
                "has {whole_sets} files of several tasks each, and all together were taken as one set; `dagrta batch` takes each as its own"
            );
            self.warnings.push(Warning::about_file(folder, what));
        }
        // RD-Gen keeps the graphs in `DAGs/`, beside its log.
        let mut folders = others.iter().enumerate().filter(|(_, path)| path.is_dir());
        if let (true, Some((only, _)), None) =
            (self.drafts.len() == before, folders.next(), folders.next())
            && !others[only].is_symlink()
        {
            self.read_folder(&others.remove(only))?;
        }
        for path in others.iter().filter(|path| path.is_file()) {
            refuse_if_it_fills_a_gap(path, &self.drafts[before..])?;
        }
        let mut problem = String::from("holds no task-set file");
        if !others.is_empty() {
            let names = listed(others.iter().map(|path| quoted(&name(path))), ", ");
            let what = format!("skipped {names}; give a subfolder or other file as its own PATH");
            problem = format!("{problem}; {what}");
            self.warnings.push(Warning::about_file(folder, what));
        }
        self.require_more_than(before, folder, &problem)
    }

    /// `stems` and `names` are those of the folder's graph files.
    fn kind_of(&self, path: &Path, stems: &HashSet<String>, names: &HashSet<String>) -> Kind {
        let (stem, extension) = (stem(path), extension(path));
        let is_known = Format::by_extension(path).is_some();
        let is_harmless = stem.starts_with('.')
            || self.options.ignored_keys.iter().any(|ignored| same_key(ignored, &name(path)))
            || is_one_of(&stem, if is_known { &HARMLESS_STEMS[..2] } else { HARMLESS_STEMS })
            || HARMLESS_EXTENSIONS.contains(&&*extension)
            || extension == "gpickle" && stems.contains(&stem);
        let text = || read_text(path, MAX_FILE_MIB).map(|text| text.content).unwrap_or_default();
        // A list of the folder's own files adds nothing.
        let is_own_file = |line: &str| {
            let line = line.trim().trim_matches('"');
            line.is_empty()
                || line.starts_with('#')
                || names.contains(line.rsplit(['/', '\\']).next().unwrap_or_default())
        };
        match &*extension {
            _ if is_harmless => Kind::Harmless,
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
            let start = self.drafts.len();
            match self.read_path(path, false) {
                Err(error) if error.kind() == ErrorKind::OtherKind => {
                    skipped.push(path.clone());
                    continue;
                }
                Err(error) if Format::by_extension(path).is_none_or(Format::is_table) => {
                    return Err(error
                        .and(format!("as for the whole file, {}", offer_to_ignore(&name(path)))));
                }
                read => read?,
            }
            let new = &self.drafts[start..];
            let is_copy = |earlier: &Range<usize>| {
                earlier.len() == new.len()
                    && self.drafts[earlier.clone()].iter().zip(new).all(|(a, b)| a.is_copy_of(b))
            };
            if kept.iter().any(is_copy) {
                self.drafts.truncate(start);
                continue;
            }
            if !kept.is_empty() {
                let what = "differs from the file of the same name in another format; both count";
                self.warnings.push(Warning::about_file(path, what));
            }
            kept.push(start..self.drafts.len());
        }
        Ok(())
    }
}

/// A skipped file may hold the edges or the deadlines that the folder's tasks lack.
fn refuse_if_it_fills_a_gap(path: &Path, drafts: &[Draft]) -> Result<(), Error> {
    let Ok(text) = read_text(path, MAX_SKIPPED_MIB) else { return Ok(()) };
    let lines = || {
        text.content
            .lines()
            .map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.'))
    };
    let words: HashSet<&str> = lines().flatten().collect();
    let has_number = words.iter().any(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let speaks_of_timing = words.iter().copied().chain([&*stem(path)]).any(is_timing_word);
    for draft in drafts {
        let gaps = draft.timing_gaps;
        let joins_nodes = || {
            let ids: HashSet<&str> = draft.ids.iter().map(String::as_str).collect();
            lines().any(|line| line.filter(|word| ids.contains(word)).count() > 1)
        };
        let what = if (gaps.lacks_deadline || gaps.lacks_period)
            && has_number
            && (speaks_of_timing || words.contains(&*draft.name))
        {
            "the deadline or the period"
        } else if draft.has_loose_node() && joins_nodes() {
            "edges"
        } else {
            continue;
        };
        let problem = format!(
            "is no task-set file, but may hold {what} that task {} lacks; move that into the task's file, or {}",
            quoted(&draft.name),
            offer_to_ignore(&name(path))
        );
        return Err(Error::new(ErrorKind::Invalid, problem).in_file(path));
    }
    Ok(())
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
