//! Questions about one task set.

use std::path::PathBuf;
use std::sync::Arc;

use dagrta_catalog::{Catalog, Progress};
use dagrta_check::{Answer, Question, Subject};

use pyo3::prelude::*;

use crate::arguments::Arguments;
use crate::tasks::Source;
use crate::worker::{in_background, refusal, worded};

/// An answer without its advice, which few loops read.
#[pyclass(frozen)]
pub(crate) struct Analyzed {
    subject: Arc<Subject>,
    question: Question,
    answer: Answer,
}

#[pyfunction]
pub(crate) fn analyze(py: Python, source: Source, arguments: Arguments) -> PyResult<Analyzed> {
    let question = arguments.question()?;
    let reading = arguments.reading()?;
    let plan = question.plan_of_proofs(&Catalog::default()).map_err(worded)?;
    let is_quick = source.is_small()
        && question.processors.is_some()
        && reading.options.scheduler.is_none()
        && !reading.options.is_for_mapping
        && !plan.named().iter().any(|method| method.about().is_costly);
    let work = move |progress: &Progress| {
        let subject = source.read(&reading)?;
        let mut at_once = question.clone();
        at_once.skips_advice = true;
        let answer = subject.analyze(&at_once, &Catalog::default(), progress)?;
        Ok::<_, dagrta_catalog::Error>(Analyzed { subject: Arc::new(subject), question, answer })
    };
    // A thread that heeds Ctrl-C would cost more than the work.
    if is_quick {
        py.detach(|| work(&Progress::default())).map_err(worded)
    } else {
        in_background(py, work)
    }
}

#[pymethods]
impl Analyzed {
    fn schedulable(&self) -> bool {
        self.answer.schedulable
    }

    fn warnings(&self) -> Vec<String> {
        self.answer.caveats.warnings.clone()
    }

    fn open(&self) -> Vec<String> {
        self.answer.caveats.open.clone()
    }

    fn json(&self, py: Python, with_advice: bool) -> PyResult<String> {
        if !with_advice || self.answer.schedulable || self.question.skips_advice {
            return serde_json::to_string(&self.answer).map_err(refusal);
        }
        let subject = Arc::clone(&self.subject);
        let question = self.question.clone();
        let answer = in_background(py, move |progress| {
            subject.analyze(&question, &Catalog::default(), progress)
        })?;
        serde_json::to_string(&answer).map_err(refusal)
    }

    /// As `--save` and `--certificate`.
    #[pyo3(signature = (save, certificate))]
    fn write(
        &self,
        py: Python,
        save: Option<PathBuf>,
        certificate: Option<PathBuf>,
    ) -> PyResult<()> {
        let subject = Arc::clone(&self.subject);
        let answer = self.answer.clone();
        in_background(py, move |progress| {
            if let Some(path) = save {
                subject.save(&answer, &path)?;
            }
            if let Some(folder) = certificate {
                subject.write_certificate(&answer, &folder, progress)?;
            }
            Ok::<_, dagrta_catalog::Error>(())
        })
    }
}

#[pyfunction]
pub(crate) fn headroom(py: Python, source: Source, arguments: Arguments) -> PyResult<String> {
    let question = arguments.question()?;
    let reading = arguments.reading()?;
    let pool = arguments.thread_pool()?;
    in_background(py, move |progress| {
        pool.install(|| {
            source.read(&reading)?.headroom(&question, &Catalog::default(), progress)?.to_json()
        })
    })
}

#[pyfunction]
pub(crate) fn simulate(py: Python, source: Source, arguments: Arguments) -> PyResult<String> {
    let processors = arguments.processors()?;
    let reading = arguments.reading()?;
    let subject = in_background(py, move |_| source.read(&reading))?;
    let trial = subject.trial(processors, arguments.question()?.priority, &Catalog::default());
    let trial = arguments.filled(trial.map_err(worded)?)?;
    in_background(py, move |progress| subject.simulate(&trial, progress)?.answer.to_json())
}
