//! The `[generator]` section. The generator's own table declares its keys.

use dagrta_generator::{KEYS, Settings};

use super::toml_tree::{Entry, Section};
use crate::Error;

pub(super) fn read(section: &Section, sweep: &Section) -> Result<Settings, Error> {
    let mut settings = Settings::default();
    for key in KEYS {
        let Some(entry) = section.get(key.name()) else { continue };
        if sweep.get(key.name()).is_some() {
            return Err(entry.refuse("is also under [sweep]; keep one of them"));
        }
        let items = items(entry)?;
        let items: Vec<&str> = items.iter().map(String::as_str).collect();
        key.set(&mut settings, &items).map_err(|cause| section.refuse(key.name(), cause))?;
        if key.name() == "shape" {
            settings = Settings::for_shape(settings.shape);
        }
    }
    let has_ratio = [section, sweep].iter().any(|section| section.get("deadline_ratio").is_some());
    match section.get("deadlines").filter(|_| has_ratio) {
        Some(deadlines) => Err(deadlines.refuse("and `deadline_ratio` exclude each other")),
        None => Ok(settings),
    }
}

/// One value, `[low, high]` or `{ from, to }`.
fn items(entry: &Entry) -> Result<Vec<String>, Error> {
    let Some(ends) = entry.table(&["from", "to"])? else {
        return entry.items()?.iter().map(Entry::text).collect();
    };
    let end = |key| {
        ends.get(key).ok_or_else(|| entry.refuse("must be one number or [low, high]"))?.text()
    };
    ["from", "to"].into_iter().map(end).collect()
}
