//! Writes an experiment back as a config, with every default spelt out.

use std::fmt::Display;
use std::ops::RangeInclusive;

use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::Experiment;
use super::generator::{DEADLINES, SAMPLINGS, SHAPES, name_of, shape_of};
use crate::VERSION;

impl Experiment {
    pub(crate) fn to_toml(&self) -> String {
        let (axes, settings) = (&self.axes, &self.settings);
        // TOML's own integers are signed.
        let seed = i64::try_from(self.seed).map_or(quoted(self.seed), |seed| seed.to_string());
        let top = [
            ("version", quoted(VERSION)),
            ("title", quoted(&self.title)),
            ("seed", seed),
            ("task_sets", self.task_sets.to_string()),
            ("analyses", list(self.methods.iter().map(quoted))),
        ];
        let load = if axes.is_per_processor { "utilization_per_processor" } else { "utilization" };
        let mut sweep =
            vec![("processors", list(&axes.processors)), (load, list(&axes.utilizations))];
        sweep.extend(axes.has_tasks().then(|| ("tasks", list(&axes.tasks))));
        let mut generator = vec![
            ("shape", quoted(name_of(settings.shape, SHAPES))),
            ("nodes", ends(&settings.nodes)),
            ("edge_probability", settings.edge_probability.to_string()),
            ("wcet", ends(&settings.wcet)),
            ("min_utilization", settings.min_utilization.to_string()),
            ("sampling", quoted(name_of(settings.sampling, SAMPLINGS))),
            ("deadlines", quoted(name_of(settings.deadlines, DEADLINES))),
            ("depth", settings.depth.to_string()),
            ("branches", ends(&settings.branches)),
            ("fork_probability", settings.fork_probability.to_string()),
            ("layers", ends(&settings.layers)),
        ];
        generator.retain(|(key, _)| shape_of(key).is_none_or(|shape| shape == settings.shape));
        let mut text = format!(
            "{}\n[sweep]\n{}\n[generator]\n{}",
            lines(&top),
            lines(&sweep),
            lines(&generator)
        );
        if self.methods.iter().any(|method| method.analysis.is_none()) {
            text += &format!("\n[simulation]\nperiods = {}\n", self.simulated_periods);
        }
        text
    }
}

fn lines(entries: &[(&str, String)]) -> String {
    entries.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}

fn quoted(text: impl Display) -> String {
    TomlStringBuilder::new(&text.to_string()).as_basic().to_toml_value()
}

fn list(items: impl IntoIterator<Item = impl Display>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", "))
}

fn ends(range: &RangeInclusive<u64>) -> String {
    list([range.start(), range.end()])
}
