//! Each curve's label and look.
//!
//! The colour and the marker show the test, and the marker's fill the priority order. Dashes show
//! the scheduler if the plot has several, and otherwise the order.

use std::collections::HashSet;

use dagrta_analysis::{Priority, Standing, TESTS};
use dagrta_check::{Catalog, priority_named};
use dagrta_model::Scheduler;
use dagrta_picture::{Curve, Dashes, Fill, Look};

/// The first built-in tests look the same in every plot.
const FIXED_LOOKS: usize = 8;

/// What a row's `analysis` names, which may be a test of another program.
struct Entry<'a> {
    name: &'a str,
    label: String,
    standing: Option<Standing>,
    scheduler: Scheduler,
    priority: Option<Priority>,
}

impl<'a> Entry<'a> {
    fn new(spelling: &'a str, catalog: &Catalog) -> Self {
        let split = spelling
            .split_once('/')
            .and_then(|(name, order)| Some((name, priority_named(order).ok()?)));
        let (name, priority) =
            (split.map_or(spelling, |(name, _)| name), split.map(|(_, order)| order));
        let method = catalog.method(name).ok();
        let about = method.as_ref().map(|method| method.about());
        let scheduler = about.map(|about| about.scheduler).unwrap_or_default();
        let label = about.map_or(name, |about| about.label).to_owned();
        Self { name, label, standing: about.map(|about| about.standing), scheduler, priority }
    }

    fn is_ceiling(&self) -> bool {
        self.standing == Some(Standing::Observation)
    }

    fn text(&self, names_every_scheduler: bool) -> String {
        let mut text = self.label.clone();
        match self.priority {
            order if self.is_ceiling() && self.scheduler.uses_priorities() => {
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
        if names_every_scheduler || self.scheduler != Scheduler::FixedPriority {
            text += &format!(" [{}]", self.scheduler);
        }
        text
    }

    fn dashes(&self, shows_scheduler: bool) -> Dashes {
        if shows_scheduler {
            return match self.scheduler {
                Scheduler::FixedPriority => Dashes::None,
                Scheduler::Ranked => Dashes::Long,
                Scheduler::Edf => Dashes::Dots,
                Scheduler::Federated => Dashes::Short,
                Scheduler::Clustered | Scheduler::ClusteredRanked => Dashes::Close,
                _ => Dashes::Sparse,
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

pub(super) fn curves(spellings: &[&str], catalog: &Catalog) -> Vec<Curve> {
    let entries: Vec<_> = spellings.iter().map(|spelling| Entry::new(spelling, catalog)).collect();
    let has_several_schedulers =
        entries.iter().any(|entry| entry.scheduler != entries[0].scheduler);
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

/// A test without a fixed look takes the first that is free. A ceiling has none.
fn look_numbers<'a>(entries: &[Entry<'a>]) -> Vec<(&'a str, usize)> {
    let fixed = |name| TESTS[..FIXED_LOOKS].iter().position(|test| test.about().name == name);
    let taken: HashSet<_> = entries.iter().filter_map(|entry| fixed(entry.name)).collect();
    let mut free = (0..).filter(|number| !taken.contains(number));
    let mut seen = HashSet::new();
    let names = entries
        .iter()
        .filter(|entry| !entry.is_ceiling() && seen.insert(entry.name))
        .map(|entry| entry.name);
    names.filter_map(|name| Some((name, fixed(name).or_else(|| free.next())?))).collect()
}
