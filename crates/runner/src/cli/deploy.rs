//! `dagrta deploy`.

use std::path::PathBuf;

use clap::Args;
use dagrta_check::{Catalog, output};

use super::analyze::{Asked, report_file};
use super::console;
use super::input::within;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Deploy {
    #[command(flatten)]
    asked: Asked,
    /// Write a workload for rt-app; the times need units
    #[arg(long, value_name = "FILE.json")]
    rt_app: Option<PathBuf>,
    /// How long that workload releases jobs
    #[arg(long, value_name = "N", default_value = "2", value_parser = within(1..=1_000_000), requires = "rt_app")]
    seconds: u64,
}

impl Deploy {
    /// Whether a safe test proves the set schedulable.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let (subject, answer) = self.asked.answer(catalog, self.rt_app.as_slice(), &["json"])?;
        let is_proved = answer.schedulable;
        let deployment = subject.deploy(answer)?;
        if let Some(path) = &self.rt_app {
            if is_proved {
                let workload = subject.rt_app(&deployment, self.seconds as u32)?;
                output::replace(&[(path.clone(), workload.into())])?;
            }
            report_file(path, is_proved);
        }
        console::answer(self.asked.json.then(|| deployment.to_json()), || {
            if is_proved {
                text::deployment(&deployment)
            } else {
                self.asked.text(&deployment.answer)
            }
        })?;
        Ok(is_proved)
    }
}
