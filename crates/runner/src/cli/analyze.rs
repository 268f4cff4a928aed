//! `dagrta analyze`.

use clap::Args;
use dagrta_analysis::{Analysis, Priority, Report, Solver, System};
use dagrta_formats::LoadedSet;
use dagrta_model::Processors;
use dagrta_model::limits::MAX_PROCESSORS;

use super::console;
use super::explain::{Column, heading, name, slack, task_table, why};
use super::input::{Input, processors, solver};
use super::json::{self, Finding};
use crate::catalog::priority_named;
use crate::words::counted;
use crate::{Catalog, Error};

#[derive(Args)]
pub(super) struct Analyze {
    /// The number of processors [default: find the fewest that each analysis needs]
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    /// Analyses, each NAME or NAME/PRIORITY: mbb, fonseca, dga, chain, fonseca+dga, or the unsafe
    /// dga-printed [default: mbb,fonseca,dga,chain]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    analysis: Vec<String>,
    /// The order for analyses that name none: dm, rm, slack, given or search
    #[arg(long, value_name = "P", default_value = "dm", value_parser = priority_named)]
    priority: Priority,
    /// Where carry-out bounds come from: flow, or cbc (the paper's integer program)
    #[arg(long, value_name = "S", default_value = "flow", value_parser = solver)]
    solver: Solver,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

struct Verdict {
    analysis: &'static dyn Analysis,
    priority: Priority,
    /// The count that the report is for: the given one, the fewest that do, or else the limit.
    processors: Processors,
    report: Report,
    failure: Option<String>,
}

impl Analyze {
    /// Whether a safe analysis proves the set schedulable.
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<bool, Error> {
        let methods = self.methods(catalog)?;
        let loaded = self.input.load()?;
        let verdicts = self.verdicts(&loaded, &methods)?;
        let unsafe_ones = verdicts.iter().filter(|verdict| !verdict.analysis.is_safe());
        console::warn(unsafe_ones.map(|verdict| {
            format!(
                "{} is unsafe: its bounds can be too small, and prove nothing",
                verdict.analysis.name()
            )
        }));
        let proofs = verdicts
            .iter()
            .filter(|verdict| verdict.analysis.is_safe() && verdict.report.is_schedulable());
        let proved_on = proofs.map(|verdict| verdict.processors).min();
        if self.json {
            let findings: Vec<_> =
                verdicts.iter().map(|verdict| verdict.finding(self.processors)).collect();
            json::print(&loaded, self.processors.or(proved_on), &findings)?;
        } else {
            console::print(&self.text(&loaded, &verdicts))?;
        }
        Ok(proved_on.is_some())
    }

    fn methods(&self, catalog: &Catalog) -> Result<Vec<(&'static dyn Analysis, Priority)>, Error> {
        if self.analysis.is_empty() {
            // One with a screen only repeats two others.
            let shown = catalog
                .analyses()
                .iter()
                .filter(|analysis| analysis.is_safe() && analysis.screen().is_none());
            return Ok(shown.map(|&analysis| (analysis, self.priority)).collect());
        }
        let resolve = |spelling: &String| {
            let method = catalog.method(spelling)?;
            let analysis =
                method.analysis.ok_or("`simulation` gives no bounds; use `dagrta simulate`")?;
            Ok((analysis, method.priority.unwrap_or(self.priority)))
        };
        let methods: Result<_, String> = self.analysis.iter().map(resolve).collect();
        methods.map_err(|problem| Error::usage(format!("--analysis: {problem}")))
    }

    fn verdicts(
        &self,
        loaded: &LoadedSet,
        methods: &[(&'static dyn Analysis, Priority)],
    ) -> Result<Vec<Verdict>, Error> {
        let most = Processors::new(MAX_PROCESSORS).map_err(Error::usage)?;
        let system =
            System::with_solver(loaded.set(), self.processors.unwrap_or(most), self.solver);
        let verdict = |&(analysis, priority): &(&'static dyn Analysis, Priority)| {
            let (processors, (report, cause)) = match self.processors {
                Some(given) => (given, system.explain(analysis, priority)?),
                None => {
                    let fewest = system.fewest_processors(analysis, priority)?.unwrap_or(most);
                    (fewest, system.on(fewest).explain(analysis, priority)?)
                }
            };
            let failure = cause.map(|(position, cause)| why(loaded, position, &cause, processors));
            Ok(Verdict { analysis, priority, processors, report, failure })
        };
        methods.iter().map(verdict).collect()
    }

    fn text(&self, loaded: &LoadedSet, verdicts: &[Verdict]) -> String {
        let columns: Vec<_> = verdicts
            .iter()
            .map(|verdict| verdict.column(loaded, self.processors.is_none()))
            .collect();
        let rows = verdicts[0].report.order();
        let mut text = heading(loaded, self.processors) + &task_table(loaded, rows, &columns);
        text += "\nAn analysis's column shows the bound on the response time and, in brackets, the slack.\n";
        let order = match verdicts[0].priority {
            Priority::Search => verdicts[0].label(),
            fixed => fixed.to_string(),
        };
        text += &format!("Rows are in {order} order, the highest priority first.\n\n");
        for verdict in verdicts {
            let count = counted(verdict.processors.get(), "processor");
            let accepted = if verdict.analysis.is_safe() {
                "schedulable"
            } else {
                "accepted, which proves nothing,"
            };
            let outcome = match (&verdict.failure, self.processors) {
                (None, Some(_)) => format!("{accepted} on {count}"),
                (None, None) => format!("{accepted} on {count}, the fewest that it needs"),
                (Some(why), Some(_)) => format!("not proved schedulable\n  {why}"),
                (Some(why), None) => format!("not proved schedulable on up to {count}\n  {why}"),
            };
            text += &format!("{}: {outcome}\n", verdict.label());
            let is_found = verdict.priority == Priority::Search && verdict.report.is_schedulable();
            if is_found || verdict.priority == Priority::Slack || verdict.report.order() != rows {
                let names: Vec<_> =
                    verdict.report.order().iter().map(|&position| name(loaded, position)).collect();
                text += &format!("  priority order: {}\n", names.join(" > "));
            }
        }
        text
    }
}

impl Verdict {
    fn label(&self) -> String {
        let mut label = self.analysis.name().to_owned();
        label.extend((self.priority != Priority::Dm).then(|| format!("/{}", self.priority)));
        label.extend((!self.analysis.is_safe()).then_some(" (unsafe)"));
        label
    }

    fn column(&self, loaded: &LoadedSet, shows_processors: bool) -> Column {
        let (order, bounds) = (self.report.order(), self.report.bounds());
        let mut cells = vec!["-".to_owned(); order.len()];
        for (&position, &bound) in order.iter().zip(bounds) {
            cells[position] =
                format!("{} ({})", loaded.tick().format(bound), slack(loaded, position, bound));
        }
        if let Some(&failing) = order.get(bounds.len()) {
            cells[failing] = "no bound".into();
        }
        let count =
            if shows_processors { format!(", m = {}", self.processors) } else { String::new() };
        (self.label() + &count, cells)
    }

    fn finding(&self, given: Option<Processors>) -> Finding<'static> {
        let (report, is_schedulable) = (&self.report, self.report.is_schedulable());
        let bounds = report.bounds().iter().copied().map(Some).chain(std::iter::repeat(None));
        Finding {
            analysis: self.analysis.name(),
            priority: self.priority,
            is_safe: self.analysis.is_safe(),
            is_schedulable,
            processors: given.or(is_schedulable.then_some(self.processors)),
            responses: report.order().iter().copied().zip(bounds).collect(),
        }
    }
}
