//! A folder of graph files, among the figures and logs that tools leave beside them.

use std::path::{Path, PathBuf};

use super::Reader;
use crate::error::{listed, quoted};
use crate::natural::natural_key;
use crate::syntax::{Syntax, extension};
use crate::{Error, Warning};

const OTHER_EXTENSIONS: &[&str] =
    &["png", "svg", "pdf", "eps", "jpg", "jpeg", "gpickle", "log", "txt", "md", "csv"];
const LOG_STEMS: &[&str] = &["combination_log", "generation_stats"];

impl Reader<'_> {
    pub(super) fn read_folder(&mut self, folder: &Path) -> Result<(), Error> {
        let (graphs, others): (Vec<_>, Vec<_>) = entries(folder)?
            .into_iter()
            .partition(|path| Syntax::of_extension(path).is_some() && !path.is_dir());
        // RD-Gen keeps the graphs in `DAGs/`, beside its log.
        if let ([], [only]) = (&graphs[..], &others[..])
            && only.is_dir()
            && !only.is_symlink()
        {
            return self.read_folder(only);
        }
        let before = self.drafts.len();
        for same_stem in graphs.chunk_by(|a, b| a.file_stem() == b.file_stem()) {
            self.read_copies(same_stem)?;
        }
        let mut problem = String::from("holds no YAML, JSON, DOT, GraphML or GML file");
        if !others.is_empty() {
            let names = others.iter().filter_map(|path| path.file_name());
            let names = listed(names.map(|name| quoted(&name.to_string_lossy())), ", ");
            let what = format!("skipped {names}; give a subfolder or other file as its own PATH");
            problem = format!("{problem}; {what}");
            self.warnings.push(Warning::about_file(folder, what));
        }
        self.require_more_than(before, folder, &problem)
    }

    /// Files that differ only in their extension count once if they hold the same graphs.
    fn read_copies(&mut self, files: &[PathBuf]) -> Result<(), Error> {
        // Some versions of networkx leave an empty `.xml` beside the other formats.
        let is_empty = |path: &Path| path.metadata().is_ok_and(|metadata| metadata.len() == 0);
        let has_content = files.iter().any(|path| !is_empty(path));
        let mut kept: Vec<std::ops::Range<usize>> = Vec::new();
        for path in files.iter().filter(|path| !(has_content && is_empty(path))) {
            let start = self.drafts.len();
            self.read_path(path, false)?;
            let graphs = |range| self.drafts.get::<std::ops::Range<_>>(range).into_iter().flatten();
            let new = start..self.drafts.len();
            let timings = |range| graphs(range).map(|draft| &draft.timed);
            if kept.iter().any(|earlier| timings(earlier.clone()).eq(timings(new.clone()))) {
                self.drafts.truncate(start);
                continue;
            }
            if !kept.is_empty() {
                let what = "differs from the file of the same name in another format; both count";
                self.warnings.push(Warning::about_file(path, what));
            }
            kept.push(new);
        }
        Ok(())
    }
}

/// In natural order, without hidden files, figures and logs.
fn entries(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let listing = folder.read_dir().and_then(|entries| entries.map(|e| Ok(e?.path())).collect());
    let mut paths: Vec<PathBuf> = listing.map_err(|cause| Error::io(folder, cause))?;
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    paths.retain(|path| {
        !stem(path).starts_with('.')
            && !LOG_STEMS.contains(&stem(path).as_str())
            && !OTHER_EXTENSIONS.contains(&extension(path).as_str())
    });
    // Of several copies the first is kept, and YAML is the one that can say the most.
    paths.sort_by_cached_key(|path| {
        let is_yaml = Syntax::of_extension(path) == Some(Syntax::Yaml);
        (natural_key(&stem(path)), !is_yaml, path.clone())
    });
    Ok(paths)
}
