//! Adds the tallies of shards up.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use dagrta_catalog::Catalog;
use dagrta_plumbing::first_few;

use super::record::Record;
use super::shard::{EXTENSION, Shard};
use super::tally::Tally;
use crate::{Error, Experiment, Results};

type Found = (PathBuf, Record);

/// The results of each experiment that has shards in these folders.
pub fn merge(places: &[PathBuf], catalog: &Catalog) -> Result<Vec<Results>, Error> {
    let mut by_name: BTreeMap<String, Vec<Found>> = BTreeMap::new();
    for place in places {
        for path in shard_files(place)? {
            let record = Record::read(&path)?;
            by_name.entry(record.name.clone()).or_default().push((path, record));
        }
    }
    let problems: Vec<String> = by_name.values().filter_map(|shards| check(shards).err()).collect();
    if !problems.is_empty() {
        return Err(Error::usage(problems.join("\n")));
    }
    by_name.values().map(|shards| add_up(shards, catalog)).collect()
}

fn shard_files(place: &Path) -> Result<Vec<PathBuf>, Error> {
    if place.is_file() {
        return Ok(vec![place.to_owned()]);
    }
    let listing =
        fs::read_dir(place).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> =
        listing.map_err(|cause| Error::input(place, None, format!("cannot be read: {cause}")))?;
    // macOS leaves a `._` companion beside each file that it copies.
    let is_companion = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"))
    };
    paths
        .retain(|path| path.extension().is_some_and(|end| end == EXTENSION) && !is_companion(path));
    paths.sort();
    if paths.is_empty() {
        let problem =
            "holds no .shard file, so its shard is missing; `--shard I/N` writes one when it ends";
        return Err(Error::input(place, None, problem));
    }
    Ok(paths)
}

/// The run that most of the shards belong to is the right one.
fn check(shards: &[Found]) -> Result<(), String> {
    fn run(record: &Record) -> (&str, u64) {
        (&record.config, record.shard.count)
    }
    let mut votes = BTreeMap::new();
    shards.iter().for_each(|(_, record)| *votes.entry(run(record)).or_insert(0) += 1);
    let most_common = shards.iter().rev().max_by_key(|(_, record)| votes[&run(record)]);
    let Some((model_path, model)) = most_common else { return Ok(()) };
    let mut seen = BTreeMap::new();
    for (path, record) in shards {
        let shown = path.display();
        let shard = record.shard;
        if run(record) != run(model) {
            let lines = record.config.lines().zip(model.config.lines());
            let counts = [record, model].map(|record| format!("{} shards", record.shard.count));
            let mut pairs = lines.chain([(&*counts[0], &*counts[1])]);
            let (own, other) = pairs.find(|(own, other)| own != other).unwrap_or_default();
            return Err(format!(
                "{shown}: shard {shard} is from another run: it has `{own}`, and {} has `{other}`",
                model_path.display()
            ));
        }
        if let Some(first) = seen.insert(shard.number, path) {
            return Err(format!(
                "{shown}: shard {shard} is repeated; it is also in {}",
                first.display()
            ));
        }
    }
    let count = model.shard.count;
    let missing = (1..=count).filter(|number| !seen.contains_key(number));
    match first_few(missing.map(|number| Shard { number, count }.to_string()), 12, ", ") {
        none if none.is_empty() => Ok(()),
        missing => Err(format!("{}: its run is missing shard {missing}", model_path.display())),
    }
}

fn add_up(shards: &[Found], catalog: &Catalog) -> Result<Results, Error> {
    let (_, first) = &shards[0];
    let experiment =
        Experiment::parse(&format!("{}.run.toml", first.name), &first.config, catalog)?;
    let mut total = Tally::empty(&experiment);
    for (path, Record { shard, tally, .. }) in shards {
        let is_whole = tally.done == shard.size_of(experiment.sets_in_all())
            && tally.is_shaped_like(&total, &experiment);
        if is_whole {
            total.add(tally);
        }
        if !is_whole || total.accepted.iter().any(|&sum| sum > experiment.task_sets) {
            return Err(Error::input(
                path,
                None,
                format!("is unfinished or damaged; run shard {shard} again"),
            ));
        }
    }
    // The version that is recorded is the one that did the work.
    Ok(Results { config: Some(first.config.clone()), ..experiment.results(&total) })
}
