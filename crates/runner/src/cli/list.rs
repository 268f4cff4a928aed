//! `dagrta list`.

use dagrta_analysis::{DeadlineModel, Standing};
use dagrta_catalog::{Catalog, Method};
use dagrta_experiment::presets;
use dagrta_formats::FORMATS;
use dagrta_generator::KEYS;
use dagrta_model::Scheduler;

use super::console;
use crate::Error;
use crate::text::listing;

pub(super) fn execute(catalog: &Catalog) -> Result<(), Error> {
    let mut methods = catalog.methods();
    methods.sort_by_key(|method| method.about().scheduler);
    let tests = methods.iter().map(|method| (method.about().name, described(method)));
    let schedulers =
        Scheduler::ALL.iter().map(|scheduler| (scheduler.name(), scheduler.summary().into()));
    let formats = FORMATS.iter().map(|format| {
        (format.name(), format!(".{}: {}", format.extensions().join(" ."), format.summary()))
    });
    let sections = [
        section("Tests (--analysis, `analyses`): scheduler, deadlines", tests),
        section("Schedulers (--scheduler)", schedulers),
        section("Presets (--config)", presets().map(|(name, purpose)| (name, purpose.into()))),
        section("Formats", formats),
        section("Generator keys", KEYS.iter().map(|key| (key.name(), key.help().into()))),
    ];
    console::show(sections.join("\n"))
}

fn described(method: &Method) -> String {
    let about = method.about();
    let deadlines = match about.deadlines {
        DeadlineModel::Any => "any D",
        DeadlineModel::CutToPeriod => "D cut to T",
        DeadlineModel::Implicit => "D = T",
        _ => "D ≤ T",
    };
    let remark = match about.standing {
        Standing::Unsafe => " (unsafe)",
        Standing::Observation => " (no proof)",
        _ if about.is_default => " (default)",
        _ => "",
    };
    format!("{:<16}  {deadlines:<10}  {}{remark}", about.scheduler, about.label)
}

fn section<'a>(title: &str, entries: impl Iterator<Item = (&'a str, String)>) -> String {
    format!("{title}\n{}", listing(&entries.collect::<Vec<_>>()))
}
