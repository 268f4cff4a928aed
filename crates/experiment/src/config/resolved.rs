//! Writes an experiment back as a config, with every default spelt out.

use std::fmt::Display;

use dagrta_analysis::Standing;
use dagrta_generator::{KEYS, Settings};
use toml_writer::{ToTomlValue, TomlStringBuilder};

use super::experiment::Experiment;
use crate::{KeyValue, VERSION};

impl Experiment {
    pub(crate) fn to_toml(&self) -> String {
        let axes = &self.axes;
        let settings = &self.settings;
        // TOML's own integers are signed.
        let seed = i64::try_from(self.seed).map_or(quoted(self.seed), |seed| seed.to_string());
        let mut top = vec![
            ("version", quoted(VERSION)),
            ("title", quoted(&self.title)),
            ("seed", seed),
            ("task_sets", self.task_sets.to_string()),
            ("analyses", list(self.methods.iter().map(quoted))),
        ];
        top.extend(self.measure.map(|measure| ("measure", quoted(measure.name()))));
        let load = if axes.is_per_processor { "utilization_per_processor" } else { "utilization" };
        let mut sweep =
            vec![("processors", list(&axes.processors)), (load, list(&axes.utilizations))];
        if axes.has_tasks() {
            sweep.push(("tasks", list(&axes.tasks)));
        }
        sweep.extend(
            axes.keys.iter().map(|values| {
                (values[0].key(), list(values.iter().copied().map(KeyValue::to_toml)))
            }),
        );
        let is_said = |key: &str| match key {
            _ if sweep.iter().any(|&(swept, _)| swept == key) => false,
            "deadlines" => settings.deadline_ratio.is_none() && !self.sweeps("deadline_ratio"),
            // Files that do not use it stay readable for programs that do not know it.
            "utilizations" => settings.utilizations != Settings::default().utilizations,
            _ => true,
        };
        let said = KEYS.iter().filter(|key| is_said(key.name()));
        let generator: Vec<_> =
            said.filter_map(|key| Some((key.name(), key.value(settings)?))).collect();
        let mut text = format!(
            "{}\n[sweep]\n{}\n[generator]\n{}",
            lines(&top),
            lines(&sweep),
            lines(&generator)
        );
        if self.methods.iter().any(|method| method.about().standing == Standing::Observation) {
            text += &format!("\n[simulation]\nperiods = {}\n", self.simulated_periods);
        }
        let texts =
            [("x", &self.plot.x), ("x_label", &self.plot.x_label), ("y_label", &self.plot.y_label)];
        let mut plot: Vec<_> =
            texts.iter().filter_map(|&(key, text)| Some((key, quoted(text.as_ref()?)))).collect();
        if let Some(columns) = self.plot.columns {
            plot.push(("columns", columns.to_string()));
        }
        if !self.plot.labels.is_empty() {
            let labels = self
                .plot
                .labels
                .iter()
                .map(|(name, label)| format!("{} = {}", quoted(name), quoted(label)));
            plot.push(("labels", format!("{{ {} }}", labels.collect::<Vec<_>>().join(", "))));
        }
        if self.plot.is_weighted {
            plot.push(("weighted", "true".into()));
        }
        if !self.plot.has_bands {
            plot.push(("bands", "false".into()));
        }
        if !plot.is_empty() {
            text += &format!("\n[plot]\n{}", lines(&plot));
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
