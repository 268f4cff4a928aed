//! The task set under check.

use std::path::Path;

use dagrta_analysis::Occasion;
use dagrta_formats::{Decimal, LoadedSet, Options, Unit};
use dagrta_model::{Chain, NodeId, Processors, Task, TaskSet, Ticks};
use dagrta_words::{Argument, Message, Setting, message, quoted};

use crate::change::with_overhead;
use crate::{Change, DecimalTime, Error, Method};

/// How to read a task set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// How to treat what the files leave open. A deadline above its period is always kept.
    pub options: Options,
    /// Makes each warning an error.
    pub is_strict: bool,
    /// Applied in turn to what was read.
    pub changes: Vec<Change>,
    /// Added after that to every node that has work, with its unit if it is not that of the results.
    pub overhead: Option<(Decimal, Option<Unit>)>,
    /// How warnings and causes write an argument, if not as the command's flag.
    #[doc(hidden)]
    pub spelling: Option<fn(&Setting) -> String>,
}

impl Reading {
    fn options(&self) -> Options {
        let mut options = self.options.clone();
        options.keeps_long_deadlines = true;
        options.other_time = options.other_time.or(self.overhead);
        options
    }
}

/// A task set to check.
#[derive(Clone, Debug)]
pub struct Subject {
    loaded: LoadedSet,
    changed: Option<TaskSet>,
    pub(crate) overhead: Ticks,
    charged: Option<TaskSet>,
    pub(crate) reading: Reading,
}

impl Subject {
    /// Reads files, folders and lists. All of them together make one set.
    pub fn read(paths: &[impl AsRef<Path>], reading: &Reading) -> Result<Self, Error> {
        Self::new(dagrta_formats::read(paths, &reading.options())?, reading)
    }

    /// Reads the content of one file. `name` stands in messages.
    pub fn from_bytes(name: &str, bytes: &[u8], reading: &Reading) -> Result<Self, Error> {
        Self::new(dagrta_formats::read_bytes(name, bytes, &reading.options())?, reading)
    }

    /// Takes a set that has been read or generated already.
    pub fn new(loaded: LoadedSet, reading: &Reading) -> Result<Self, Error> {
        let mut subject = Self {
            loaded,

            changed: None,
            overhead: Ticks::ZERO,
            charged: None,
            reading: reading.clone(),
        };
        for change in &reading.changes {
            subject.changed = Some(change.apply(subject.set(), &subject.loaded)?);
        }
        if let Some((time, unit)) = reading.overhead {
            let refuse = |cause: Message| Error::of(Argument::Overhead, cause);
            subject.overhead = subject
                .loaded
                .ticks_covering(time, unit)
                .map_err(|cause| refuse(cause.message()))?;
            subject.charged = Some(
                with_overhead(subject.set(), subject.overhead)
                    .map_err(|cause| refuse(cause.to_string().into()))?,
            );
        }
        Ok(subject)
    }

    /// What was read, before any change.
    pub fn loaded(&self) -> &LoadedSet {
        &self.loaded
    }

    /// The tasks, after all changes.
    pub fn set(&self) -> &TaskSet {
        self.charged.as_ref().unwrap_or(self.bare_set())
    }

    /// Without the overhead, which no cut in a WCET makes smaller.
    pub(crate) fn bare_set(&self) -> &TaskSet {
        self.changed.as_ref().unwrap_or(self.loaded.set())
    }

    /// The number that is asked for, or else that of the set's pools. With several pools, none may be asked for.
    pub fn processors(&self, asked: Option<Processors>) -> Result<Option<Processors>, Error> {
        let own = self.set().processors();
        let pools = self.set().pools().len();
        let is_pinned_so = self.options().is_pinned && asked == self.options().pinned_processors;
        match asked {
            Some(_) if is_pinned_so => Ok(own),
            Some(_) if pools > 1 => Err(Error::Argument(message![
                format!("the set has {pools} pools, so "),
                Argument::Processors,
                " cannot apply; leave it out, and resize a pool with ",
                Argument::Pool.with("NAME=COUNT")
            ])),
            _ => Ok(asked.or(own)),
        }
    }

    /// As [`processors`](Self::processors), where the number cannot be left open.
    pub fn needed_processors(&self, asked: Option<Processors>) -> Result<Processors, Error> {
        let missing = || {
            Error::Argument(message![
                "the number of processors is needed; give ",
                Argument::Processors,
                ", or `pools` in the file"
            ])
        };
        self.processors(asked)?.ok_or_else(missing)
    }

    /// Whether one of [`Question::unasked_methods`](crate::Question::unasked_methods) runs on this set.
    pub fn runs_unasked(&self, method: &Method, processors: Option<Processors>) -> bool {
        if method.about().occasion == Some(Occasion::RealMachine) {
            return self.needs_relay();
        }
        processors.is_none_or(|count| {
            self.set().pools_on(count).iter().all(|pool| pool.processors().get() == 1)
        })
    }

    /// Whether the set has something that only `relay` covers, or of which only it makes use.
    pub(crate) fn needs_relay(&self) -> bool {
        let set = self.set();
        let has_node_deadlines =
            |task: &Task| task.dag().nodes().any(|node| task.node_deadline(node).is_some());
        !set.is_plain()
            || set.first_tie().is_some()
            || set.tasks().iter().any(has_node_deadlines)
            || self.chains().iter().flat_map(Chain::stages).any(|stage| stage.writer.is_some())
    }

    pub(crate) fn worded(&self, message: &Message) -> String {
        self.reading.spelling.map_or_else(|| message.to_string(), |spell| message.worded(spell))
    }

    pub(crate) fn options(&self) -> &Options {
        &self.reading.options
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.options().is_pinned
    }

    /// The value of `-m` that gives this total.
    pub(crate) fn processors_flag(&self, total: Processors) -> Option<Processors> {
        if self.is_pinned() {
            self.options().pinned_processors
        } else {
            (self.set().pools().len() <= 1).then_some(total)
        }
    }

    pub(crate) fn time(&self, ticks: Ticks) -> DecimalTime {
        DecimalTime(self.loaded.tick().format(ticks))
    }

    /// It is negative for a miss.
    pub(crate) fn slack(&self, deadline: Ticks, time: Ticks) -> DecimalTime {
        let distance = self.time(Ticks::new(deadline.get().abs_diff(time.get())));
        if time > deadline { DecimalTime(format!("-{distance}")) } else { distance }
    }

    pub(crate) fn name(&self, task: usize) -> &str {
        self.set().tasks()[task].name()
    }

    pub(crate) fn node_id(&self, task: usize, node: NodeId) -> &str {
        &self.loaded.node_ids()[task][node.index()]
    }

    /// A task, or a node of it, as it stands in a sentence.
    pub(crate) fn job_or_node(&self, task: usize, node: Option<NodeId>) -> String {
        node.map_or(String::new(), |node| format!("node {} of ", quoted(self.node_id(task, node))))
            + &self.quoted(task)
    }

    /// A task's name, as it stands in a sentence.
    pub(crate) fn quoted(&self, task: usize) -> String {
        quoted(self.name(task))
    }
}
