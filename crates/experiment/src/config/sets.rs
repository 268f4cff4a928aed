//! The task sets of one point of an experiment.

use dagrta_generator::{Generator, KEYS, Point, Settings};
use dagrta_model::TaskSet;
use dagrta_plumbing::{Argument, Setting, choose, message, same_word, shortened};

use super::experiment::Experiment;
use super::generator;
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
        let choose_one = |what: &str, how: Setting| {
            Error::Usage(message![
                format!("{}: sweeps {what}; choose one with ", self.path.display()),
                how
            ])
        };
        let tasks = match (point.tasks, &self.axes.tasks[..]) {
            (None, [_, _, ..]) => {
                return Err(choose_one("the number of tasks", Argument::Tasks.into()));
            }
            (given, swept) => given.or(swept.first().copied()),
        };
        let numeric = || KEYS.iter().filter(|key| key.places().is_some());
        let names: Vec<_> = KEYS.iter().map(|key| key.name()).collect();
        keys.iter()
            .try_for_each(|(name, _)| choose("generator key", name, &names).map(drop))
            .map_err(Error::usage)?;
        let mut place = Place::from(point.with_tasks(tasks));
        for key in numeric() {
            let name = key.name();
            let given = value_of(keys, name);
            let swept = self.axes.keys.iter().find(|values| values[0].key() == name);
            match (given, swept.map(Vec::as_slice)) {
                (Some(text), _) => {
                    let refuse = |problem| {
                        Error::usage(format!("`{name}` {problem}, not `{}`", shortened(text, 60)))
                    };
                    place.keys.push(KeyValue::parse(key, text).map_err(refuse)?);
                }
                (None, Some(&[only])) => place.keys.push(only),
                (None, Some(_)) => {
                    return Err(choose_one(
                        &format!("`{name}`"),
                        Argument::Set.with(format!("{name}=VALUE")),
                    ));
                }
                (None, None) => {}
            }
        }
        Ok(Sets {
            generator: self.generator_from(self.settings_with(keys, &place)?, &place)?,
            place,
        })
    }

    /// The sets of each point, in the order of the results.
    pub fn all_sets(&self) -> Result<Vec<Sets>, Error> {
        let sets =
            |place: &Place| Ok(Sets { generator: self.generator(place)?, place: place.clone() });
        self.places.iter().map(sets).collect()
    }

    /// As if the config gave those of `keys` that cannot be swept, in place of any that they rule out.
    fn settings_with(&self, keys: &[(String, String)], place: &Place) -> Result<Settings, Error> {
        let has_deadlines = value_of(keys, "deadlines").is_some();
        if has_deadlines && place.keys.iter().any(|value| value.key() == "deadline_ratio") {
            return Err(Error::usage("`deadlines` and `deadline_ratio` exclude each other"));
        }
        let mut settings = Settings::default();
        for key in KEYS {
            if let Some(text) = value_of(keys, key.name()).filter(|_| key.places().is_none()) {
                let items =
                    text.trim_matches(['[', ']']).split(',').map(|item| item.trim().to_owned());
                generator::set(&mut settings, key, &items.collect::<Vec<_>>())?;
            } else if let Some(items) = self.stated.get(key.name())
                && key.applies_to(settings.shape)
                && !(has_deadlines && key.name() == "deadline_ratio")
            {
                generator::set(&mut settings, key, items)?;
            }
        }
        Ok(settings)
    }
}

fn value_of<'a>(keys: &'a [(String, String)], name: &str) -> Option<&'a str> {
    keys.iter().rfind(|(given, _)| same_word(given, name)).map(|(_, text)| text.as_str())
}
