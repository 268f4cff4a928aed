use dagrta_analysis::{Analysis, Error, Interferer, Profile, iterate};
use dagrta_model::Ticks;
use runner::{Catalog, Experiment};

/// Charges the whole work of every job that can touch the window.
struct WholeJobs;

impl Analysis for WholeJobs {
    fn name(&self) -> &str { "whole-jobs" }

    fn is_safe(&self) -> bool { true }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        iterate(task, higher, |other, window| {
            let task = other.profile().task();
            let jobs = (window.get() + other.response_time().get()).div_ceil(task.period().get());
            Ok(Ticks::new(jobs * task.dag().work().get()))
        })
    }
}

fn main() -> Result<(), runner::Error> {
    let config = r#"
        analyses = ["whole-jobs", "whole-jobs/search", "dga", "chain"]
        sweep = { processors = 16, utilization = { from = 1, to = 12 } }
    "#;
    let catalog = Catalog::default().with(&WholeJobs)?;
    Experiment::parse("mine", config, &catalog)?.sweep()?.save("results")
}
