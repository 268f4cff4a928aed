//! The task sets of one point of an experiment.

use dagrta_generator::{Generator, KEYS, Point};
use dagrta_model::TaskSet;
use dagrta_words::{choose, same_word, shortened};

use super::experiment::Experiment;
use crate::{Error, KeyValue, Place};

/// The task sets of one point of an experiment.
#[derive(Clone, Debug)]
pub struct Sets {
    generator: Generator,
    place: Place,
}

impl Sets {
    /// The point.
    pub fn place(&self) -> &Place {
        &self.place
    }

    /// The set that a sweep tests under this index.
    pub fn get(&self, index: u64) -> Result<TaskSet, Error> {
        Ok(self.generator.task_set(self.place.point, index)?)
    }
}

impl Experiment {
    /// The sets at `point`, with these `(key, value)` pairs of the generator. Where the config has
    /// only one value for a key or for the number of tasks, that may be left out.
    pub fn sets(&self, point: Point, keys: &[(String, String)]) -> Result<Sets, Error> {
        let choose_one = |what: &str, how: &str| {
            Error::input(&self.path, None, format!("sweeps {what}; choose one with {how}"))
        };
        let tasks = match (point.tasks, &self.axes.tasks[..]) {
            (None, [_, _, ..]) => return Err(choose_one("the number of tasks", "--tasks")),
            (given, swept) => given.or(swept.first().copied()),
        };
        let numeric = || KEYS.iter().filter(|key| key.places().is_some());
        let names: Vec<_> = numeric().map(|key| key.name()).collect();
        keys.iter()
            .try_for_each(|(name, _)| choose("generator key", name, &names).map(drop))
            .map_err(Error::usage)?;
        let mut place = Place::from(point.with_tasks(tasks));
        for key in numeric() {
            let name = key.name();
            let given = keys.iter().rfind(|(given, _)| same_word(given, name));
            let swept = self.axes.keys.iter().find(|values| values[0].key() == name);
            match (given, swept.map(Vec::as_slice)) {
                (Some((_, text)), _) => {
                    let refuse = |problem| {
                        Error::usage(format!("`{name}` {problem}, not `{}`", shortened(text, 60)))
                    };
                    place.keys.push(KeyValue::parse(key, text).map_err(refuse)?);
                }
                (None, Some(&[only])) => place.keys.push(only),
                (None, Some(_)) => {
                    return Err(choose_one(&format!("`{name}`"), &format!("--set {name}=VALUE")));
                }
                (None, None) => {}
            }
        }
        Ok(Sets { generator: self.generator(&place)?, place })
    }
}
