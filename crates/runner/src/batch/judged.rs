//! One stored set, to its rows of `sets.csv`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use dagrta_analysis::{System, Verdict};
use dagrta_catalog::{Catalog, Method, Plan, Progress};
use dagrta_check::{Caveats, Question, Reading, Subject};
use dagrta_formats::NoteKind;
use dagrta_model::{Processors, TaskSet};
use dagrta_plumbing::shortened;

use crate::Error;

pub(super) struct Judge<'a> {
    pub question: &'a Question,
    pub plan: &'a Plan,
    pub catalog: &'a Catalog,
    pub reading: &'a Reading,
    pub is_timed: bool,
    pub progress: &'a Progress,
}

#[derive(Default)]
pub(super) struct Judged {
    pub rows: Vec<u8>,
    /// `None` if the set could not be read.
    pub load: Option<(Processors, f64)>,
    /// With the name of each method that ran.
    pub accepted: Vec<(String, bool)>,
    pub error: Option<String>,
    /// Each with its topic first.
    pub warnings: Vec<(String, String)>,
    /// What was read beside the path itself, as from a folder or a list.
    pub listed_files: Vec<PathBuf>,
}

impl Judge<'_> {
    pub(super) fn header(&self) -> String {
        let time = if self.is_timed { ",microseconds" } else { "" };
        format!("set,processors,tasks,utilization,analysis,schedulable,largest_ratio,error{time}\n")
    }

    pub(super) fn set(&self, path: &Path) -> Result<Judged, Error> {
        self.progress.check()?;
        let mut judged = Judged::default();
        let mut writer = csv::Writer::from_writer(Vec::new());
        let read = Subject::read(&[path], self.reading).and_then(|subject| {
            let processors = subject.needed_processors(self.question.processors)?;
            let plan = subject.plan(self.plan, self.question, self.catalog)?;
            Ok((processors, subject.caveats(&plan.all(), Some(processors))?, plan, subject))
        });
        let processors =
            read.as_ref().ok().map(|&(processors, ..)| processors).or(self.question.processors);
        let first = [
            as_text(&path.to_string_lossy()),
            processors.map(|count| count.to_string()).unwrap_or_default(),
        ];
        let mut write = |cells: [String; 7]| {
            writer
                .write_record(first.iter().chain(&cells[..6 + usize::from(self.is_timed)]))
                .map_err(Error::usage)
        };
        match read {
            Ok((processors, caveats, plan, subject)) => {
                let of_reading: Vec<_> = subject.loaded().notes_of(NoteKind::Warning).collect();
                let with_topic = |(position, text): (usize, String)| match of_reading.get(position)
                {
                    Some(warning) => (warning.topic(), text),
                    None => (text.clone(), format!("{}: {text}", path.display())),
                };
                judged.warnings =
                    caveats.warnings.iter().cloned().enumerate().map(with_topic).collect();
                judged.listed_files =
                    subject.loaded().files().iter().filter(|file| *file != path).cloned().collect();
                self.test(&subject, &plan, &caveats, processors, &mut judged)
                    .into_iter()
                    .try_for_each(&mut write)?;
            }
            Err(cause) => {
                let mut cells: [String; 7] = Default::default();
                cells[5] = as_text(judged.error.insert(cause.to_string()));
                write(cells)?;
            }
        }
        judged.rows = writer.into_inner().map_err(Error::usage)?;
        self.progress.advance();
        Ok(judged)
    }

    /// The cells from `tasks` on, for each method.
    fn test(
        &self,
        subject: &Subject,
        plan: &Plan,
        caveats: &Caveats,
        processors: Processors,
        judged: &mut Judged,
    ) -> Vec<[String; 7]> {
        let set = subject.set();
        let utilization = subject.set().utilization();
        judged.load = Some((processors, utilization));
        let fresh = || self.progress.watch(System::new(set, processors));
        let shared = fresh();
        let row = |method: &Method| {
            let began = Instant::now();
            // A timed test builds its own curves, or the first would pay for all.
            let own = self.is_timed.then(fresh);
            let verdict = subject.test(own.as_ref().unwrap_or(&shared), method);
            let microseconds = began.elapsed().as_secs_f64() * 1e6;
            let (verdict, error) =
                (verdict.as_ref().ok(), verdict.as_ref().err().map(ToString::to_string));
            let is_admitted = plan.admits(method) || !method.is_safe();
            let is_accepted = verdict.is_some_and(|verdict| verdict.is_schedulable) && is_admitted;
            let of_proof = is_accepted.then(|| subject.caveats_of_proof(caveats.clone(), method));
            let open = match of_proof.unwrap_or_else(|| Ok(caveats.clone())) {
                Ok(caveats) => caveats.open,
                Err(strict) => vec![strict.to_string()],
            };
            let error = error.or((!open.is_empty()).then(|| format!("open: {}", open.join("; "))));
            let is_proved = is_accepted && open.is_empty();
            judged.accepted.push((method.to_string(), is_proved));
            judged.error = judged.error.take().or(error.clone());
            [
                set.tasks().len().to_string(),
                format!("{utilization:.4}"),
                method.to_string(),
                verdict.map(|_| is_proved.to_string()).unwrap_or_default(),
                verdict
                    .filter(|_| is_proved)
                    .and_then(|verdict| largest_ratio(set, verdict))
                    .map(|ratio| format!("{ratio:.4}"))
                    .unwrap_or_default(),
                as_text(&error.unwrap_or_default()),
                format!("{microseconds:.1}"),
            ]
        };
        plan.all().iter().map(row).collect()
    }
}

fn largest_ratio(set: &TaskSet, verdict: &Verdict) -> Option<f64> {
    let bounds = verdict.bounds.iter().zip(set.tasks()).filter(|_| verdict.is_schedulable);
    bounds
        .filter_map(|(&bound, task)| Some(bound?.get() as f64 / task.deadline().get() as f64))
        .reduce(f64::max)
}

/// A spreadsheet would run a cell that begins like a formula.
fn as_text(cell: &str) -> String {
    let cell = shortened(cell, 4_096);
    if cell.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{cell}") } else { cell }
}
