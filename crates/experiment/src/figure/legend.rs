//! Each curve's label and look.
//!
//! The colour and the marker show the test, and the marker's fill the priority order. Dashes show
//! the scheduler if the plot has several, and otherwise the order.

use std::collections::BTreeSet;

use dagrta_analysis::{Priority, Standing};
use dagrta_catalog::{Catalog, priority_named};

use dagrta_model::{Placement, Scheduler, Urgency};
use dagrta_picture::{Curve, Dashes, Fill, Look};

use crate::PlotKeys;

/// What a row's `analysis` names, which may be a test of another program.
struct Entry<'a> {
    name: &'a str,
    label: String,
    standing: Option<Standing>,
    /// Not known for a test of another program.
    scheduler: Option<Scheduler>,
    /// The user has given all of its text.
    is_verbatim: bool,
    priority: Option<Priority>,
    fixed_look: Option<usize>,
}

impl<'a> Entry<'a> {
    fn new(spelling: &'a str, keys: &PlotKeys, catalog: &Catalog) -> Self {
        let split = spelling
            .split_once('/')
            .and_then(|(name, order)| Some((name, priority_named(order).ok()?)));
        let name = split.map_or(spelling, |(name, _)| name);
        let priority = split.map(|(_, order)| order);
        let method = catalog.method(name).ok();
        let about = method.as_ref().map(|method| method.about());
        let scheduler = about.map(|about| about.scheduler);
        let given = keys.label(spelling).or(keys.label(name));
        let label = given.unwrap_or(about.map_or(name, |about| about.label)).to_owned();
        let is_verbatim = keys.label(spelling).is_some();
        Self {
            name,
            label,
            standing: about.map(|about| about.standing),
            scheduler,
            is_verbatim,
            priority,
            fixed_look: about.and_then(|about| about.look),
        }
    }

    fn is_ceiling(&self) -> bool {
        self.standing == Some(Standing::Observation)
    }

    fn text(&self, names_every_scheduler: bool) -> String {
        let mut text = self.label.clone();
        if self.is_verbatim {
            return text;
        }
        match self.priority {
            order
                if self.is_ceiling() && self.scheduler.is_some_and(Scheduler::uses_priorities) =>
            {
                text += &format!(": ceiling for {} order", order.unwrap_or_default())
            }
            _ if self.is_ceiling() => text += ": ceiling",
            Some(Priority::Search) => text += ", searched order",
            Some(order) => text += &format!(", {order} order"),
            None => {}
        }
        if self.standing == Some(Standing::Unsafe) {
            text += " (unsafe)";
        }
        match self.scheduler.filter(|&scheduler| !self.label_names(scheduler)) {
            Some(Scheduler::FixedPriority) if !names_every_scheduler => text,
            Some(scheduler) => format!("{text} [{scheduler}]"),
            None => text,
        }
    }

    fn label_names(&self, scheduler: Scheduler) -> bool {
        let words = || self.label.split(|c: char| !c.is_alphanumeric());
        scheduler.name().split('-').all(|part| words().any(|word| word.eq_ignore_ascii_case(part)))
    }

    fn dashes(&self, shows_scheduler: bool) -> Dashes {
        if shows_scheduler {
            let scheduler = self.scheduler.unwrap_or_default();
            return match (scheduler.placement(), scheduler.urgency()) {
                _ if !scheduler.preempts() => Dashes::Sparse,
                (Placement::Global, Urgency::Priority) => Dashes::None,
                (Placement::Global, Urgency::PriorityAndRank) => Dashes::Long,
                (Placement::Global, _) | (Placement::Threads, Urgency::StepDue) => Dashes::Dots,
                (Placement::Threads, _) => Dashes::Long,
                (Placement::Federated | Placement::StoredSchedule, _) => Dashes::Short,
                (Placement::Clusters, _) => Dashes::Close,
            };
        }
        match self.priority.unwrap_or_default() {
            Priority::Dm if self.is_ceiling() => Dashes::Dots,
            Priority::Dm => Dashes::None,
            Priority::Search => Dashes::Long,
            Priority::Slack => Dashes::Short,
            Priority::Rm => Dashes::Close,
            _ => Dashes::Sparse,
        }
    }
}

pub(super) fn curves(spellings: &[&str], keys: &PlotKeys, catalog: &Catalog) -> Vec<Curve> {
    let entries: Vec<_> =
        spellings.iter().map(|spelling| Entry::new(spelling, keys, catalog)).collect();
    let schedulers: BTreeSet<_> = entries.iter().filter_map(|entry| entry.scheduler).collect();
    let has_several_schedulers = schedulers.len() > 1;
    let numbers = look_numbers(&entries);
    let curve = |entry: &Entry| {
        let mut look = Look::default();
        look.number =
            numbers.iter().find(|(name, _)| *name == entry.name).map(|&(_, number)| number);
        look.dashes = entry.dashes(has_several_schedulers);
        look.fill = match entry.priority.unwrap_or_default() {
            Priority::Dm => Fill::Solid,
            Priority::Search => Fill::Dotted,
            _ => Fill::Hollow,
        };
        Curve { label: entry.text(has_several_schedulers), look }
    };
    entries.iter().map(curve).collect()
}

/// A test without a fixed look takes the first that is free. A ceiling has none, unless it would look like an earlier one.
fn look_numbers<'a>(entries: &[Entry<'a>]) -> Vec<(&'a str, usize)> {
    let mut numbers: Vec<(&str, usize)> = Vec::new();
    for entry in entries {
        let look = entry.fixed_look.filter(|&look| numbers.iter().all(|&(_, taken)| taken != look));
        numbers.extend(look.map(|look| (entry.name, look)));
    }
    let has_twin = |position: usize| {
        let kind = |entry: &Entry| {
            (entry.is_ceiling(), entry.scheduler, entry.priority.unwrap_or_default())
        };
        entries[..position].iter().any(|earlier| kind(earlier) == kind(&entries[position]))
    };
    for (_, entry) in entries
        .iter()
        .enumerate()
        .filter(|&(position, entry)| !entry.is_ceiling() || has_twin(position))
    {
        if numbers.iter().all(|&(name, _)| name != entry.name) {
            let free = (0..).find(|&look| numbers.iter().all(|&(_, taken)| taken != look));
            numbers.extend(free.map(|look| (entry.name, look)));
        }
    }
    numbers
}
