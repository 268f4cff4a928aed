//! What stands beside every verdict: warnings, assumptions, and changes to the set.

use std::collections::HashSet;

use dagrta_analysis::{Priority, Standing};
use dagrta_model::{Processors, Task};
use dagrta_simulator::MAX_SEARCHED_TASKS;
use dagrta_words::{Argument, Message, Setting, first_few, message, quoted, shortened};

use crate::{Change, Error, Method, Subject};

impl Subject {
    /// The warnings from reading the set, and then those about running `methods` on it. A strict
    /// reading makes them an error.
    pub fn warnings(&self, methods: &[Method]) -> Result<Vec<String>, Error> {
        let warnings: Vec<_> =
            self.warning_messages(methods).iter().map(|warning| self.worded(warning)).collect();
        if self.reading.is_strict && !warnings.is_empty() {
            Err(Error::Strict(warnings))
        } else {
            Ok(warnings)
        }
    }

    fn warning_messages(&self, methods: &[Method]) -> Vec<Message> {
        let mut warnings: Vec<_> =
            self.loaded().warnings().iter().map(|warning| warning.message()).collect();
        warnings.extend(self.doubt_about_priorities(methods));
        let unsafe_ones =
            methods.iter().map(Method::about).filter(|about| about.standing == Standing::Unsafe);
        warnings.extend(unsafe_ones.map(|about| {
            format!("{} is unsafe: its bounds can be too small, and prove nothing", about.name)
                .into()
        }));
        if !self.set().is_plain() || self.set().tasks().len() > MAX_SEARCHED_TASKS {
            warnings.extend(
                methods.iter().filter_map(Method::warning_without_search).map(Message::from),
            );
        }
        warnings
    }

    /// What a verdict of `methods` rests on that the files do not state.
    pub(crate) fn assumptions(&self, methods: &[Method]) -> Vec<String> {
        let doubt = self.doubt_about_priorities(methods).map(|doubt| self.worded(&doubt));
        let direction = (doubt.is_none() && self.uses_given_priorities(methods))
            .then(|| format!("a {} `priority` is higher", self.direction()));
        doubt
            .into_iter()
            .chain(direction)
            .chain(self.broken_ties(methods))
            .chain(self.loaded().assumptions().iter().cloned())
            .collect()
    }

    /// Where flags have made the set another than the files give.
    pub(crate) fn changes_made(&self, processors: Option<Processors>) -> Vec<String> {
        let options = self.options();
        let mut by_options: Vec<String> = Vec::new();
        if self.reading.overhead.is_some() {
            by_options.push(format!(
                "{} was added to every node that has work (--overhead)",
                self.time(self.overhead)
            ));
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
        if options.makes_pipelines {
            by_options.push("each task with D > T was made a pipeline (--pipeline)".into());
        }
        if options.ignore_communication {
            by_options.push("communication times were left out (--ignore-communication)".into());
        }
        by_options.extend(
            options
                .ignored_keys
                .iter()
                .map(|key| format!("{} was not read (--ignore-key)", quoted(key))),
        );
        let mut seen = HashSet::new();
        by_options.retain(|text| seen.insert(text.clone()));
        self.reading.changes.iter().map(Change::sentence).chain(by_options).collect()
    }

    /// The flags that make this set of its files.
    pub(crate) fn flags(&self) -> Vec<String> {
        let mut settings = self.options().settings();
        let overhead = self
            .reading
            .overhead
            .map(|(time, unit)| format!("{time}{}", unit.map_or("", |unit| unit.symbol())));
        settings.extend(overhead.map(|time| Argument::Overhead.with(time)));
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

    fn direction(&self) -> &'static str {
        if self.loaded().larger_is_higher() == Some(true) { "larger" } else { "smaller" }
    }

    fn uses_given_priorities(&self, methods: &[Method]) -> bool {
        let is_given = |method: &Method| {
            method.about().scheduler.uses_priorities() && method.priority() == Priority::Given
        };
        methods.iter().any(is_given)
            && self.set().tasks().iter().any(|task| task.priority().is_some())
    }

    /// The files' priorities may go unused, or be used the wrong way round.
    fn doubt_about_priorities(&self, methods: &[Method]) -> Option<Message> {
        let takes_default_order = |method: &Method| {
            method.about().scheduler.uses_priorities()
                && method.named_priority().is_none()
                && method.priority() == Priority::Dm
        };
        let upside_down = (self.loaded().larger_is_higher().is_none() && self.looks_upside_down())
            .then(|| {
                message![
                    "they look upside down: if a larger one is higher, add ",
                    Argument::LargerIsHigher,
                    ", and else write `priorities: smaller-is-higher`"
                ]
            });
        if methods.iter().any(takes_default_order) && self.gives_another_order() {
            let unused = message![
                "the tasks' `priority` gives another order than dm, which was used; add ",
                Argument::Priority.with(Priority::Given),
                format!(" to use theirs, of which a {} one is higher", self.direction())
            ];
            return Some(
                upside_down.into_iter().fold(unused, |unused, doubt| message![unused, "; ", doubt]),
            );
        }
        if let Some([first, second]) =
            self.set().first_tie().filter(|_| methods.iter().any(takes_default_order))
        {
            return Some(message![
                format!(
                    "{} and {} have the same `priority`, but dm, which was used, puts one above the other; add ",
                    self.quoted(first),
                    self.quoted(second)
                ),
                Argument::Priority.with(Priority::Given),
                " to let them delay each other"
            ]);
        }
        let doubt = upside_down.filter(|_| self.uses_given_priorities(methods))?;
        Some(message![
            "of the tasks' priorities, a smaller one was taken to be higher, but ",
            doubt
        ])
    }

    fn gives_another_order(&self) -> bool {
        let given = |&task: &usize| {
            let priority = self.set().tasks()[task].priority();
            (priority.is_none(), priority)
        };
        !Priority::Dm.order(self.set()).unwrap_or_default().iter().map(given).is_sorted()
    }

    /// Whether, going down the priorities, deadlines fall more than once, and three times as often as they rise.
    fn looks_upside_down(&self) -> bool {
        let mut tasks: Vec<&Task> =
            self.set().tasks().iter().filter(|task| task.priority().is_some()).collect();
        tasks.sort_by_key(|task| (task.priority(), std::cmp::Reverse(task.deadline())));
        let steps = || tasks.windows(2).filter(|pair| pair[0].priority() != pair[1].priority());
        let falling = steps().filter(|pair| pair[1].deadline() < pair[0].deadline()).count();
        let rising = steps().filter(|pair| pair[1].deadline() > pair[0].deadline()).count();
        falling > 1 && falling >= 3 * rising
    }
}
