//! A set as a file in the native format: as it was read, or with all that its proof needs.

use std::path::Path;

use dagrta_analysis::{Priority, System};
use dagrta_formats::LoadedSet;
use dagrta_model::{Processors, Scheduler, Task, TaskSet};
use dagrta_plumbing::{Argument, shortened};

use crate::judging::proof::Proof;
use crate::{Answer, Error, Reading, Subject};
use dagrta_plumbing::output::{self, CONVERTED, SAVED};

impl Subject {
    /// The set as YAML. Its first comment lists what was changed and not read.
    pub fn converted(&self, processors: Option<Processors>) -> Result<String, Error> {
        let processors = self.processors(processors)?;
        let pools = processors.map(|count| self.set().pools_on(count)).unwrap_or_default();
        let keeps_threads = self.scheduler().is_some_and(Scheduler::runs_threads);
        let task = |task: &Task| match keeps_threads || task.threads().is_empty() {
            true => Ok(task.clone()),
            false => unmapped(task),
        };
        let tasks = self.set().tasks().iter().map(task).collect::<Result<_, _>>()?;
        let set = TaskSet::on_pools(tasks, pools).map_err(Error::usage)?;
        let caveats = self.caveats(&[], processors)?;
        let mut text = format!("{CONVERTED}\n");
        for (heading, lines) in [("Changed", &caveats.changes), ("Not read", &caveats.harmless)] {
            text.extend(lines.iter().map(|line| {
                format!(
                    "# {heading}: {}\n",
                    shortened(line, 2_000).replace(['\u{2028}', '\u{2029}'], " ")
                )
            }));
        }
        Ok(text
            + &self.yaml(
                self.loaded().with_set(set).map(|set| set.with_scheduler(self.scheduler())),
                &caveats.changes,
            )?)
    }

    /// It keeps the caveats of the original under each later verdict.
    fn yaml(&self, loaded: Option<LoadedSet>, changes: &[String]) -> Result<String, Error> {
        let loaded = loaded.ok_or_else(|| Error::usage("the answer is about another set"))?;
        Ok(loaded.to_yaml_assuming(changes))
    }

    /// The set as YAML, with the priorities, ranks, clusters or threads of the deciding result, or `None` if
    /// no test accepts it. What is open stays open. The text has been read back, and proved again in the order that it gives.
    pub fn saved(&self, answer: &Answer) -> Result<Option<String>, Error> {
        let Some(proof) = answer.proofs.first() else { return Ok(None) };
        let name = proof.method.about().name;
        let proved = self.loaded().with_set(self.proved_set(proof)?);
        let proved = proved.map(|set| {
            // Priorities that look upside down stay in doubt.
            let is_in_doubt = proof.method.uses_given_order() && self.is_direction_in_doubt();
            let set = if is_in_doubt { set } else { set.with_smaller_higher() };
            set.with_scheduler(Some(proof.method.about().scheduler))
                .with_proved_by(format!("{name}/{}", Priority::Given))
        });
        let yaml = self.yaml(proved, &answer.caveats.changes)?;
        let text =
            format!("{SAVED} dagrta analyze FILE --analysis {name} --priority given\n{yaml}");
        let again = Self::from_bytes("the saved set", text.as_bytes(), &Reading::default())?;
        if again.accepts(
            &System::new(again.set(), proof.processors),
            &proof.method,
            Priority::Given,
        )? {
            return Ok(Some(text));
        }
        Err(Error::of(
            Argument::Save,
            format!("{name} does not prove the set as a file would hold it, so none was written"),
        ))
    }

    /// Writes the [`saved`](Self::saved) set, and returns whether there is one.
    pub fn save(&self, answer: &Answer, path: &Path) -> Result<bool, Error> {
        self.check_output(path, &["yaml", "yml"])?;
        let Some(text) = self.saved(answer)? else { return Ok(false) };
        output::replace(&[(path.to_owned(), text.into())])?;
        Ok(true)
    }

    /// Refuses a file that the set was read from, or that has none of these endings.
    pub fn check_output(&self, path: &Path, endings: &[&str]) -> Result<(), Error> {
        output::spare_inputs(&[path.to_owned()], self.loaded().files())?;
        Ok(output::require_ending(path, endings)?)
    }

    /// With its priorities, ranks and pools.
    pub(crate) fn proved_set(
        &self,
        Proof { processors, verdict, .. }: &Proof,
    ) -> Result<TaskSet, Error> {
        if [
            verdict.arrangement.order.len(),
            verdict.arrangement.processors.len(),
            verdict.arrangement.threads.len(),
        ]
        .iter()
        .any(|&count| count > self.set().tasks().len())
        {
            return Err(Error::usage("the answer is about another set"));
        }
        let set = verdict.arrangement.apply(self.set(), *processors)?;
        let tasks = match verdict.arrangement.threads.is_empty() {
            true => set.tasks().iter().map(unmapped).collect::<Result<_, _>>()?,
            false => set.tasks().to_vec(),
        };
        TaskSet::on_pools(tasks, set.pools_on(*processors)).map_err(Error::usage)
    }
}

/// With no threads, and each node pinned to the pool that it has.
fn unmapped(task: &Task) -> Result<Task, dagrta_model::Error> {
    let dag = task.dag().clone().with_pools(|node| task.dag().pool(node))?;
    task.with_dag(dag).with_threads(Vec::new())
}
