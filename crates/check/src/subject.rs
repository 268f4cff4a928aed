//! The task set under check, and what there is to warn of before any test runs.

use std::path::Path;

use dagrta_analysis::{Priority, Relay, Standing, Test};
use dagrta_formats::{Decimal, LoadedSet, Options, Unit};
use dagrta_model::{NodeId, Pool, Processors, TaskSet, Ticks};
use dagrta_words::shortened;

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
    pub(crate) changes: Vec<Change>,
    changed: Option<TaskSet>,
    pub(crate) overhead: Ticks,
    charged: Option<TaskSet>,
    reading: Options,
    is_strict: bool,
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
            changes: reading.changes.clone(),
            changed: None,
            overhead: Ticks::ZERO,
            charged: None,
            reading: reading.options.clone(),
            is_strict: reading.is_strict,
        };
        for change in &reading.changes {
            subject.changed = Some(change.apply(subject.set(), &subject.loaded)?);
        }
        if let Some((time, unit)) = reading.overhead {
            let refuse = |cause: String| Error::usage(format!("with --overhead: {cause}"));
            subject.overhead = subject
                .loaded
                .ticks_covering(time, unit)
                .map_err(|cause| refuse(cause.to_string()))?;
            subject.charged = Some(
                with_overhead(subject.set(), subject.overhead)
                    .map_err(|cause| refuse(cause.to_string()))?,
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
        let (own, pools) = (self.set().processors(), self.set().pools().len());
        let is_pinned_so = self.reading.is_pinned && asked == self.reading.pinned_processors;
        match asked {
            Some(_) if is_pinned_so => Ok(own),
            Some(_) if pools > 1 => Err(Error::usage(format!(
                "the set has {pools} pools, so -m cannot apply; leave it out, and resize a pool with --pool NAME=COUNT"
            ))),
            _ => Ok(asked.or(own)),
        }
    }

    /// As [`processors`](Self::processors), where the number cannot be left open.
    pub fn needed_processors(&self, asked: Option<Processors>) -> Result<Processors, Error> {
        let missing = || {
            Error::usage(
                "the number of processors is needed; give -m N (--processors), or `pools` in the file",
            )
        };
        self.processors(asked)?.ok_or_else(missing)
    }

    /// Whether one of [`Question::occasional_methods`](crate::Question::occasional_methods) runs on this set.
    pub fn runs_unasked(&self, method: &Method, processors: Option<Processors>) -> bool {
        if method.about().name == Relay.about().name {
            return !self.set().is_plain();
        }
        processors.is_none_or(|count| {
            self.set().pools_on(count).iter().all(|pool| pool.processors().get() == 1)
        })
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.reading.is_pinned
    }

    /// The value of `-m` that gives this total.
    pub(crate) fn processors_flag(&self, total: Processors) -> Option<Processors> {
        if self.is_pinned() {
            self.reading.pinned_processors
        } else {
            (self.set().pools().len() <= 1).then_some(total)
        }
    }

    /// The warnings from reading the set, and then those about running `methods` on it. A strict
    /// reading makes them an error.
    pub fn warnings(&self, methods: &[Method]) -> Result<Vec<String>, Error> {
        let mut warnings: Vec<_> = self.loaded.warnings().iter().map(ToString::to_string).collect();
        warnings.extend(self.unused_priorities(methods));
        let unsafe_ones =
            methods.iter().map(Method::about).filter(|about| about.standing == Standing::Unsafe);
        warnings.extend(unsafe_ones.map(|about| {
            format!("{} is unsafe: its bounds can be too small, and prove nothing", about.name)
        }));
        if self.is_strict && !warnings.is_empty() {
            Err(Error::Strict(warnings))
        } else {
            Ok(warnings)
        }
    }

    /// What a verdict of `methods` rests on that the files do not state.
    pub(crate) fn assumptions(&self, methods: &[Method]) -> Vec<String> {
        self.loaded.assumptions().iter().cloned().chain(self.unused_priorities(methods)).collect()
    }

    /// Where flags have made the set another than the files give.
    pub(crate) fn changes_made(&self, processors: Option<Processors>) -> Vec<String> {
        let mut changes: Vec<_> = self.changes.iter().map(Change::sentence).collect();
        if self.charged.is_some() {
            changes.push(format!(
                "{} was added to every node that has work (--overhead)",
                self.time(self.overhead)
            ));
        }
        if self.reading.is_pinned {
            changes.push("each processor was made a pool of one (--pinned)".into());
        }
        for pool in &self.reading.pools {
            changes.push(format!(
                "a pool was declared or resized (--pool {})",
                shortened(&declaration(pool), 80)
            ));
        }
        if let Some((own, asked)) =
            self.set().processors().zip(processors).filter(|(own, asked)| own != asked)
        {
            changes.push(format!("the number of processors is {asked}, in place of {own} (-m)"));
        }
        if self.reading.makes_pipelines {
            changes.push("each task with D > T was made a pipeline (--pipeline)".into());
        }
        if self.reading.ignore_communication {
            changes.push("communication times were left out (--ignore-communication)".into());
        }
        for key in &self.reading.ignored_keys {
            changes.push(format!("`{}` was not read (--ignore-key)", shortened(key, 60)));
        }
        changes
    }

    fn unused_priorities(&self, methods: &[Method]) -> Option<String> {
        let takes_default_order = |method: &Method| {
            method.about().scheduler.uses_priorities()
                && method.named_priority().is_none()
                && method.priority() == Priority::Dm
        };
        (methods.iter().any(takes_default_order) && self.gives_another_order()).then(|| {
            "the tasks' `priority` gives another order than dm, which was used; \
             add --priority given to use theirs"
                .into()
        })
    }

    fn gives_another_order(&self) -> bool {
        let given = |&task: &usize| {
            let priority = self.set().tasks()[task].priority();
            (priority.is_none(), priority)
        };
        !Priority::Dm.order(self.set()).unwrap_or_default().iter().map(given).is_sorted()
    }

    pub(crate) fn time(&self, ticks: Ticks) -> DecimalTime {
        DecimalTime(self.loaded.tick().format(ticks))
    }

    pub(crate) fn name(&self, task: usize) -> &str {
        self.set().tasks()[task].name()
    }

    pub(crate) fn node_id(&self, task: usize, node: NodeId) -> &str {
        &self.loaded.node_ids()[task][node.index()]
    }

    /// A task's name, as it stands in a sentence.
    pub(crate) fn quoted(&self, task: usize) -> String {
        format!("`{}`", shortened(self.name(task), 60))
    }
}

/// As `--pool` takes it.
pub(crate) fn declaration(pool: &Pool) -> String {
    format!(
        "{}={}{}",
        pool.name(),
        pool.processors(),
        if pool.preempts() { "" } else { ",non-preemptive" }
    )
}
