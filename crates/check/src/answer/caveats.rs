//! What stands beside every verdict: what is open, warnings, assumptions, and changes to the set.

use std::collections::HashSet;

use dagrta_analysis::{Priority, Standing};
use dagrta_formats::{Note, NoteKind};
use dagrta_model::Processors;
use dagrta_plumbing::{Argument, Message, Setting, first_few, message, quoted, shortened};
use dagrta_simulator::MAX_SEARCHED_TASKS;
use serde::Serialize;

use crate::{Change, Error, Method, Subject};

/// What stands beside a verdict, in sentences.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Caveats {
    /// What was not understood. If there is any, the set is not proved.
    pub open: Vec<String>,
    /// What was done the safe way.
    pub warnings: Vec<String>,
    /// The defaults for what the files leave out, and then what was done the safe way.
    pub assumptions: Vec<String>,
    /// Each key, column or file that was not read, nor dismissed.
    pub unread: Vec<String>,
    /// Where flags made the set another than the files give, and what was dismissed.
    pub changes: Vec<String>,
    /// The keys by which what is open can be dismissed.
    #[serde(skip)]
    pub open_keys: Vec<String>,
    /// How many of the `assumptions` are defaults. The others repeat warnings.
    #[serde(skip)]
    pub defaults: usize,
    /// Those of `unread` that are not open.
    #[serde(skip)]
    pub harmless: Vec<String>,
}

impl Caveats {
    pub(crate) fn assume(&mut self, text: impl Into<String>) {
        self.assumptions.insert(self.defaults, text.into());
        self.defaults += 1;
    }
}

impl Subject {
    /// For running `methods` on so many processors. A strict reading makes warnings and what is open an error.
    pub fn caveats(
        &self,
        methods: &[Method],
        processors: Option<Processors>,
    ) -> Result<Caveats, Error> {
        let loaded = self.loaded();
        let worded = |kind, text: fn(&Note) -> Message| -> Vec<String> {
            loaded.notes_of(kind).map(|note| self.worded(&text(note))).collect()
        };
        let mut assumptions = self.defaults_of(methods);
        assumptions.extend(worded(NoteKind::Assumed, Note::sentence));
        let counts_ticks =
            loaded.unit().is_none() && !loaded.states_clock() && loaded.finer_tick().is_none();
        // Threads hold on any clock.
        let needs_ticks =
            |method: &Method| method.is_safe() && !method.about().scheduler.runs_threads();
        if counts_ticks && methods.iter().any(needs_ticks) {
            assumptions.push("the times have no unit, so every event falls on a whole tick".into());
        }
        let unread = |kinds: &[NoteKind]| {
            let notes = loaded.notes().iter().filter(|note| kinds.contains(&note.kind()));
            notes.filter_map(Note::unread_key).collect()
        };
        self.unless_strict(Caveats {
            open: worded(NoteKind::Open, Note::message),
            open_keys: loaded
                .notes_of(NoteKind::Open)
                .filter_map(Note::key)
                .map(String::from)
                .collect(),
            warnings: [worded(NoteKind::Warning, Note::message), self.warnings_of(methods)]
                .concat(),
            defaults: assumptions.len(),
            assumptions: [assumptions, worded(NoteKind::Warning, Note::sentence)].concat(),
            unread: unread(&[NoteKind::Open, NoteKind::Harmless]),
            harmless: unread(&[NoteKind::Harmless]),
            changes: self.changes_made(methods, processors),
        })
    }

    /// The caveats once `method` has accepted the set. A proof in an order that looks upside down is open.
    pub fn caveats_of_proof(
        &self,
        mut caveats: Caveats,
        method: &Method,
    ) -> Result<Caveats, Error> {
        if method.about().scheduler.runs_threads() && self.has_mutexes() {
            caveats.changes.push("the threads need `protocol: spin` on each lock, so that neither a holder nor a waiter is preempted".into());
        }
        if method.uses_given_order() && self.is_direction_in_doubt() {
            caveats.open.push(self.worded(&message![
                "the priorities look upside down, as a smaller one was taken to be higher; say which is with ",
                Argument::LargerIsHigher,
                " or ",
                Argument::SmallerIsHigher,
                ", or as `priorities: larger-is-higher` in the file"
            ]));
        }
        self.unless_strict(caveats)
    }

    fn unless_strict(&self, caveats: Caveats) -> Result<Caveats, Error> {
        let faults = [&caveats.open[..], &caveats.warnings].concat();
        if self.reading.is_strict && !faults.is_empty() {
            Err(Error::Strict(faults))
        } else {
            Ok(caveats)
        }
    }

    fn warnings_of(&self, methods: &[Method]) -> Vec<String> {
        let unsafe_ones =
            methods.iter().map(Method::about).filter(|about| about.standing == Standing::Unsafe);
        let mut warnings: Vec<_> = unsafe_ones
            .map(|about| {
                format!("{} is unsafe: its bounds can be too small, and prove nothing", about.name)
            })
            .collect();
        if !self.set().is_plain() || self.set().tasks().len() > MAX_SEARCHED_TASKS {
            warnings.extend(methods.iter().filter_map(Method::warning_without_search));
        }
        warnings
    }

    /// Whether some lock is no spin lock.
    pub(crate) fn has_mutexes(&self) -> bool {
        self.set().tasks().iter().any(|task| task.dag().has_mutexes())
    }

    fn has_priorities(&self) -> bool {
        self.set().tasks().iter().any(|task| task.priority().is_some())
    }

    fn defaults_of(&self, methods: &[Method]) -> Vec<String> {
        let is_given = self.has_priorities() && methods.iter().any(Method::uses_given_order);
        let direction = is_given.then(|| match self.loaded().larger_is_higher() {
            Some(true) => "a larger `priority` is higher".into(),
            _ if self.is_direction_in_doubt() => self.worded(&message![
                "a smaller `priority` is higher; if they are upside down, add ",
                Argument::LargerIsHigher
            ]),
            _ => "a smaller `priority` is higher".into(),
        });
        direction.into_iter().chain(self.broken_ties(methods)).collect()
    }

    /// Where flags have made the set another than the files give.
    pub(crate) fn changes_made(
        &self,
        methods: &[Method],
        processors: Option<Processors>,
    ) -> Vec<String> {
        let options = self.options();
        let mut by_options: Vec<String> = Vec::new();
        if options.overhead.is_some() {
            let overhead = self.time(self.overhead.largest());
            by_options
                .push(format!("{overhead} was added to every node that has work (--overhead)"));
        }
        if options.is_pinned {
            by_options.push("each processor was made a pool of one (--pinned)".into());
        }
        for pool in &options.pools {
            by_options.push(format!(
                "a pool was declared or resized (--pool {})",
                shortened(&pool.to_string(), 80)
            ));
        }
        if let Some((own, asked)) =
            self.set().processors().zip(processors).filter(|(own, asked)| own != asked)
        {
            by_options.push(format!("the number of processors is {asked}, in place of {own} (-m)"));
        }
        if let Some((own, asked)) =
            self.loaded().scheduler().zip(self.scheduler()).filter(|(own, asked)| own != asked)
        {
            by_options.push(format!("the scheduler is {asked}, in place of {own} (--scheduler)"));
        }
        if self.has_priorities()
            && self.loaded().scheduler().is_none_or(|own| own.uses_priorities())
        {
            let replacing = methods.iter().filter(|method| !method.uses_given_order());
            let names = first_few(replacing.map(Method::to_string), 6, ", ");
            by_options.extend(
                (!names.is_empty())
                    .then(|| format!("the files' priorities do not count for {names}")),
            );
        }
        if options.makes_pipelines {
            by_options.push("each task with D > T was made a pipeline (--pipeline)".into());
        }
        if options.ignore_communication {
            by_options.push("communication times were left out (--ignore-communication)".into());
        }
        let dismissed = self.loaded().notes_of(NoteKind::Dismissed).filter_map(Note::key);
        by_options
            .extend(dismissed.map(|key| format!("{} was dismissed, and not read", quoted(key))));
        let mut seen = HashSet::new();
        by_options.retain(|text| seen.insert(text.clone()));
        self.reading.changes.iter().map(Change::sentence).chain(by_options).collect()
    }

    /// The flags that make this set of its files.
    pub(crate) fn flags(&self) -> Vec<String> {
        let settings = self.options().settings();
        settings
            .iter()
            .flat_map(Setting::words)
            .chain(self.reading.changes.iter().flat_map(Change::flags))
            .collect()
    }

    /// How each order has told tasks apart that it has no reason to tell apart.
    fn broken_ties(&self, methods: &[Method]) -> Vec<String> {
        let tasks = self.set().tasks();
        let is_used = |priority: &&Priority| {
            methods.iter().any(|method| method.priority_on(self.set()) == Some(**priority))
        };
        let sentence = |&priority: &Priority| {
            let order = priority.order(self.set())?;
            let ties = order
                .chunk_by(|&a, &b| priority.breaks_tie(&tasks[a], &tasks[b]))
                .filter(|tie| tie.len() > 1);
            let ties: Vec<_> = ties
                .map(|tie| first_few(tie.iter().map(|&task| self.quoted(task)), 6, " > "))
                .collect();
            (!ties.is_empty()).then(|| {
                format!("{priority} breaks ties in input order: {}", first_few(ties, 6, "; "))
            })
        };
        Priority::ALL.iter().filter(is_used).filter_map(sentence).collect()
    }

    /// Whether nothing says which way the priorities count, and in most pairs the higher task has the later deadline.
    pub(crate) fn is_direction_in_doubt(&self) -> bool {
        if self.loaded().larger_is_higher().is_some() {
            return false;
        }
        let tasks = self.loaded().set().tasks().iter();
        let mut tasks: Vec<_> =
            tasks.filter_map(|task| Some((task.priority()?, task.deadline()))).collect();
        tasks.sort_unstable();
        // The deadlines of all higher tasks, sorted.
        let mut above = Vec::new();
        let (mut earlier, mut later) = (0, 0);
        for level in tasks.chunk_by(|a, b| a.0 == b.0) {
            for (_, deadline) in level {
                earlier += above.partition_point(|other| other < deadline);
                later += above.len() - above.partition_point(|other| other <= deadline);
            }
            for &(_, deadline) in level {
                above.insert(above.partition_point(|&other| other <= deadline), deadline);
            }
        }
        later > earlier
    }
}
