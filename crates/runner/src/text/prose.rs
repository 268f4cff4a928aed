//! Sentences and command lines.

use dagrta_analysis::Priority;
use dagrta_check::Scheduling;
use dagrta_model::Scheduler;
use dagrta_plumbing::shortened;

use super::{FULL_WIDTH, width};

/// Names any scheduler but the default one.
pub(crate) fn under(scheduler: Scheduler) -> String {
    if scheduler == Scheduler::default() {
        String::new()
    } else {
        format!(" under the {scheduler} scheduler")
    }
}

/// A test as `--analysis` names it. The default order goes without saying.
pub(super) fn spelled(test: &str, scheduling: Scheduling) -> String {
    match scheduling.priority {
        Some(order) if order != Priority::default() => format!("{test}/{order}"),
        _ => test.into(),
    }
}

pub(super) fn name(text: &str) -> String {
    shortened(text, 60)
}

/// Lines that fit. One break after a clause reads better than one between any two words.
pub(super) fn wrapped(text: &str) -> String {
    let fits = |line: &str| line.chars().count() + 4 <= width();
    if text.chars().count() <= width() {
        return format!("{text}\n");
    }
    let clauses = text.match_indices([':', ',', '.']).map(|(at, _)| text.split_at(at + 1));
    let mut clauses = clauses.take_while(|(first, _)| fits(first));
    if let Some((first, rest)) = clauses.find(|(_, rest)| rest.starts_with(' ') && fits(rest)) {
        return format!("{first}\n   {rest}\n");
    }
    let mut lines = String::new();
    let mut used = 0;
    for word in text.split_inclusive(' ') {
        let length = word.chars().count();
        if used > 4 && used + length > width() {
            lines.truncate(lines.trim_end().len());
            lines += "\n    ";
            used = 4;
        }
        lines += word;
        used += length;
    }
    lines + "\n"
}

/// Wraps the lines that were written for a full width. Flags stay whole, to be copied.
pub(crate) fn fitted(text: String) -> String {
    let is_flags =
        |line: &str| ["      -", "    simulate "].iter().any(|start| line.starts_with(start));
    let fit = |line: &str| if is_flags(line) { format!("{line}\n") } else { wrapped(line) };
    if width() < FULL_WIDTH { text.lines().map(fit).collect() } else { text }
}
