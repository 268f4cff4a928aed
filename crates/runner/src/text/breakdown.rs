//! Where the time of a bound goes.

use dagrta_check::{Breakdown, Charge, DecimalTime};
use dagrta_plumbing::first_few;

use super::prose::{name, wrapped};

pub(super) fn breakdown(test: &str, parts: &Breakdown, has_failed: bool) -> String {
    let what = if has_failed {
        format!("has no bound. When the test gave up, it had counted {}", parts.total)
    } else {
        format!("has the least slack. Its bound of {} lies", parts.total)
    };
    let path = first_few(parts.path.iter().map(|node| name(node)), 40, " → ");
    let mut rows: Vec<(&DecimalTime, String)> = vec![
        (&parts.jitter, "jitter".into()),
        (&parts.earlier_job, "behind the job before".into()),
        (&parts.running, "running".into()),
        (&parts.delay, "delay on edges".into()),
        (&parts.blocking, "blocked by lower tasks".into()),
    ];
    let charge = |charge: &Charge| {
        let who = if charge.name == parts.task {
            "itself".into()
        } else {
            format!("`{}`", name(&charge.name))
        };
        format!("{who} ({})", charge.work)
    };
    for wait in &parts.locks {
        let holders = first_few(wait.tasks.iter().map(charge), 4, ", ");
        rows.push((
            &wait.time,
            format!("waiting for the lock `{}`, held by {holders}", name(&wait.lock)),
        ));
    }
    for wait in &parts.waits {
        rows.push((
            &wait.time,
            format!(
                "waiting at {}, for the work of {}",
                name(&wait.pool),
                first_few(wait.tasks.iter().map(charge), 4, ", ")
            ),
        ));
    }
    rows.push((&parts.other_paths, "from other paths that were bounded with it".into()));
    rows.retain(|(time, _)| time.to_string() != "0");
    let width = rows.iter().map(|(time, _)| time.to_string().len()).max().unwrap_or(0);
    let lines = rows.iter().map(|(time, what)| wrapped(&format!("  {time:>width$}  {what}")));
    wrapped(&format!("{test}: `{}` {what} along {path}:", name(&parts.task)))
        + &lines.collect::<String>()
}
