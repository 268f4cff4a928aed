//! `dagrta deploy`.

use std::path::PathBuf;

use clap::Args;
use dagrta_catalog::Catalog;
use dagrta_experiment::numbers::whole;
use dagrta_plumbing::output;

use super::analyze::{Asked, report_file};
use super::console;
use super::input::within;
use crate::{Error, text};

#[derive(Args)]
pub(super) struct Deploy {
    #[command(flatten)]
    asked: Asked,
    /// The CPUs to use, in order, such as 2-5,8 [default: from 0 on]
    #[arg(long, value_name = "LIST", value_parser = cpu_list)]
    cpus: Option<CpuList>,
    /// Show what rt-app measured in this folder beside the bounds; the status is 1 if a deadline was missed
    #[arg(long, value_name = "DIR", conflicts_with = "rt_app")]
    logs: Option<PathBuf>,
    /// Write a workload for rt-app; the times need units
    #[arg(long, value_name = "FILE.json")]
    rt_app: Option<PathBuf>,
    /// How long that workload releases jobs
    #[arg(long, value_name = "N", default_value = "2", value_parser = within(1..=1_000_000), requires = "rt_app")]
    seconds: u64,
}

/// Distinct CPUs.
#[derive(Clone)]
struct CpuList(Vec<u32>);

/// No kernel numbers a CPU higher.
const LAST_CPU: u64 = 8_191;

fn cpu_list(text: &str) -> Result<CpuList, String> {
    let mut cpus = Vec::new();
    for part in text.split(',') {
        let (first, last) = part.split_once('-').unwrap_or((part, part));
        let first = whole(first.trim(), 0..=LAST_CPU).map_err(|cause| format!("a CPU {cause}"))?;
        let last = whole(last.trim(), first..=LAST_CPU)
            .map_err(|cause| format!("the end of a range {cause}"))?;
        for cpu in first as u32..=last as u32 {
            if cpus.contains(&cpu) {
                return Err(format!("has CPU {cpu} twice"));
            }
            cpus.push(cpu);
        }
    }
    Ok(CpuList(cpus))
}

impl Deploy {
    /// Whether a safe test proves the set schedulable, and no log shows a miss.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let (subject, answer) =
            self.asked.answer(catalog, self.rt_app.as_slice(), &["json"], true)?;
        let is_proved = answer.schedulable;
        let mut deployment = match &self.cpus {
            Some(CpuList(cpus)) => subject.deploy_on(answer, cpus)?,
            None => subject.deploy(answer)?,
        };
        if let Some(folder) = &self.logs {
            subject.measure(&mut deployment, folder)?;
            console::warn(
                (!is_proved).then_some("the logs were not read, as the set is not proved"),
            );
        }
        if let Some(path) = &self.rt_app {
            if is_proved {
                let workload = subject.workload(&deployment, self.seconds as u32)?;
                output::replace(&[(path.clone(), workload.json.into())])?;
                console::warn(workload.warnings);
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
        Ok(deployment.holds())
    }
}
