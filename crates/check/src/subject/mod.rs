//! The task set under check.

pub(crate) mod change;
pub(crate) mod overhead;
pub(crate) mod save;

use std::path::Path;

use dagrta_analysis::{MapSearch, System};
use dagrta_formats::{LoadedSet, Options};
use dagrta_model::{Arrangement, NodeId, Processors, Scheduler, TaskSet, Ticks};
use dagrta_plumbing::{Argument, Message, Setting, message, quoted};

use crate::subject::change::Changed;
use crate::subject::overhead::Overhead;
use crate::{Answer, Change, DecimalTime, Error, Factor};

/// How to read a task set.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// How to treat what the files leave open. A deadline above its period is always kept.
    pub options: Options,
    /// Makes each warning an error, and each thing that is open.
    pub is_strict: bool,
    /// Applied in turn to what was read.
    pub changes: Vec<Change>,
    /// A factor on the moves of a search for threads.
    pub effort: Option<Factor>,
    /// The seed of that search.
    pub seed: Option<u64>,
    /// How warnings and causes write an argument, if not as the command's flag.
    #[doc(hidden)]
    pub spelling: Option<fn(&Setting) -> String>,
}

impl Reading {
    fn options(&self) -> Options {
        let mut options = self.options.clone();
        options.keeps_long_deadlines = true;

        options
    }
}

/// A task set to check.
#[derive(Clone, Debug)]
pub struct Subject {
    loaded: LoadedSet,
    changed: Option<TaskSet>,
    pub(crate) overhead: Overhead,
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
        let refuse = |cause: Message| Error::of(Argument::Overhead, cause);
        if let Some(other) = reading
            .options
            .scheduler
            .filter(|own| reading.options.is_for_mapping && !own.runs_threads())
        {
            return Err(Error::of(
                Argument::Scheduler,
                format!("a mapping is for partitioned or partitioned-edf, and not for {other}"),
            ));
        }
        let mut overhead = Overhead::stated_in(&loaded);
        let bare =
            loaded.has_overheads().then(|| overhead.taken_from(loaded.set().clone(), &loaded));
        let mut changed = bare.transpose().map_err(Error::usage)?;
        for change in &reading.changes {
            changed = Some(change.apply(changed.as_ref().unwrap_or(loaded.set()), &loaded)?);
        }
        if let Some((time, unit)) = reading.options.overhead {
            overhead = Overhead::Uniform(
                loaded.ticks_covering(time, unit).map_err(|cause| refuse(cause.message()))?,
            );
        }
        let bare = changed.as_ref().unwrap_or(loaded.set());
        let charged =
            (overhead.largest() > Ticks::ZERO).then(|| overhead.added_to(bare.clone(), &loaded));
        let charged = charged.transpose().map_err(|cause| refuse(cause.to_string().into()))?;
        Ok(Self { loaded, changed, overhead, charged, reading: reading.clone() })
    }

    /// That of the options, or else the one that the files name. A set that is to be mapped has a partitioned one.
    pub fn scheduler(&self) -> Option<Scheduler> {
        let stated = self.options().scheduler.or(self.loaded.scheduler());
        match self.options().is_for_mapping {
            true => stated.filter(|own| own.runs_threads()).or(Some(Scheduler::Partitioned)),
            false => stated,
        }
    }

    /// The set with the threads of the answer's proof, if that has any.
    pub fn mapped(&self, answer: &Answer) -> Result<Option<Self>, Error> {
        let proof =
            answer.proofs.first().filter(|proof| !proof.verdict.arrangement.threads.is_empty());
        let Some(proof) = proof else { return Ok(None) };
        let mut mapped = self.arranged(&proof.verdict.arrangement, proof.processors)?;
        mapped.reading.options.scheduler = Some(proof.method.about().scheduler);
        Ok(Some(mapped))
    }

    pub(crate) fn arranged(&self, arrangement: &Arrangement, m: Processors) -> Result<Self, Error> {
        let changed = Some(arrangement.apply(self.bare_set(), m)?);
        let charged = self.charged.as_ref().map(|set| arrangement.apply(set, m)).transpose()?;
        Ok(Self { changed, charged, ..self.clone() })
    }

    /// A variant of the [bare set](Self::bare_set), with the overhead.
    pub(crate) fn charge(&self, bare: TaskSet) -> Changed {
        self.overhead.added_to(bare, &self.loaded)
    }

    /// The same system, on which a search for threads has the user's effort and seed, and aims at the chains.
    pub(crate) fn searching<'a>(&'a self, system: &System<'a>) -> System<'a> {
        let mut search = MapSearch::default();
        search.effort = self.reading.effort.map_or(search.effort, Factor::thousandths);
        search.seed = self.reading.seed.unwrap_or(search.seed);
        search.chains = self.chains();
        // Within a batch, the other cores have sets of their own.
        search.is_parallel = rayon::current_thread_index().is_none();
        system.searching(search)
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
        let is_pinned_so = self.is_pinned() && asked == self.options().pinned_processors;
        match asked {
            Some(_) if is_pinned_so => Ok(own),
            Some(_) if pools > 1 => Err(Error::Usage(message![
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
            Error::Usage(message![
                "the number of processors is needed; give ",
                Argument::Processors,
                ", or `pools` in the file"
            ])
        };
        self.processors(asked)?.ok_or_else(missing)
    }

    pub(crate) fn worded(&self, message: &Message) -> String {
        self.reading.spelling.map_or_else(|| message.to_string(), |spell| message.worded(spell))
    }

    pub(crate) fn options(&self) -> &Options {
        &self.reading.options
    }

    pub(crate) fn is_pinned(&self) -> bool {
        self.loaded.is_pinned()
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
