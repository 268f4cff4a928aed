//! The formats that are written. Each reads back to the same tasks.

mod dot;
mod yaml;

use dagrta_model::{Task, Ticks};

use crate::LoadedSet;

/// The key under which a task's period reads back as it is.
fn period_key(task: &Task) -> &'static str {
    if task.cadence().is_sporadic { "min_inter_arrival" } else { "t" }
}

impl LoadedSet {
    /// The optional keys of a task that it needs, each with a value that no format must escape.
    fn keys_of(&self, task: &Task) -> Vec<(&'static str, String)> {
        let cadence = task.cadence();
        let positive = |time| Some(time).filter(|&time| time > Ticks::ZERO);
        let times = [
            ("jitter", positive(task.jitter())),
            ("blocking", positive(task.blocking())),
            ("offset", cadence.offset),
            ("max_period", cadence.max_period),
            ("writes_at", cadence.writes_at.filter(|&time| time != task.job_deadline())),
        ];
        let switches = [("pipeline", task.is_pipeline()), ("let", cadence.writes_at.is_some())];
        let times = times.into_iter().filter_map(|(key, time)| Some((key, self.written(time?))));
        times
            .chain(
                switches
                    .into_iter()
                    .filter(|&(_, is_on)| is_on)
                    .map(|(key, _)| (key, "true".into())),
            )
            .collect()
    }
}
