//! Shows the progress of long work, on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dagrta_catalog::Progress;
use dagrta_plumbing::shortened;
use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const INTERVAL: Duration = Duration::from_millis(200);

/// `steps` names what the work counts. Work that ends within one interval shows nothing.
pub(super) fn watched<T>(title: &str, steps: &str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return work(progress);
    }
    thread::scope(|scope| {
        let (_dropped_at_the_end, ended) = mpsc::channel();
        scope.spawn(move || show(title, steps, progress, &ended));
        work(progress)
    })
}

fn show(title: &str, steps: &str, progress: &Progress, ended: &Receiver<()>) {
    let style = |template: &str| {
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar())
    };
    let bar = ProgressBar::no_length()
        .with_style(style("{prefix} {spinner} {elapsed}"))
        .with_prefix(shortened(title, 30));
    while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let (done, total) = progress.count();
        if total > 0 && bar.length().is_none() {
            bar.set_style(style(&format!(
                "{{prefix}} {{spinner}} {{wide_bar}} {{human_pos}}/{{human_len}} {steps}, {{msg}}"
            )));
            bar.set_length(total);
            // A resumed run begins with sets that took no time.
            bar.set_position(done);
            bar.reset_eta();
        }
        bar.set_position(done);
        bar.set_message(match progress.searched() / 10 {
            percent if percent > 0 && steps == "tests" => {
                format!("search at {percent}% of its budget")
            }
            _ => format!("{:#} left", HumanDuration(bar.eta())),
        });
        bar.tick();
    }
    bar.finish_and_clear();
}
