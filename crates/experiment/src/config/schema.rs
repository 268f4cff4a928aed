//! Which keys a config has, and where.

use dagrta_generator::KEYS;

/// A key that two of them have belongs in the first, unless the user means to sweep it.
pub(super) const SECTIONS: [&str; 4] = ["generator", "sweep", "simulation", "plot"];

/// The keys of a section, or those at the top.
pub(super) fn keys_of(section: &str) -> Vec<&'static str> {
    let of_generator = KEYS.iter().map(|key| key.name());
    match section {
        "generator" => of_generator.collect(),
        "sweep" => ["processors", "utilization", "utilization_per_processor", "tasks"]
            .into_iter()
            .chain(of_generator)
            .collect(),
        "simulation" => vec!["periods"],
        "plot" => vec!["x", "bands", "labels", "x_label", "y_label", "columns", "weighted"],
        _ => ["title", "seed", "task_sets", "analyses", "measure", "version"]
            .into_iter()
            .chain(SECTIONS)
            .collect(),
    }
}
