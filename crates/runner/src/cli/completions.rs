//! `dagrta completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;
use dagrta_analysis::{Priority, Solver, Standing};
use dagrta_catalog::{Catalog, Method};
use dagrta_experiment::presets;
use dagrta_model::Scheduler;

use super::console;
use crate::Error;

#[derive(Args)]
pub(super) struct Completions {
    /// For example, `source <(dagrta completions bash)`
    shell: Shell,
}

impl Completions {
    pub(super) fn execute(&self, command: Command, catalog: &Catalog) -> Result<(), Error> {
        let with_values = |command: Command| {
            let name = command.get_name().to_owned();
            command.mut_args(|argument| offering_values(argument, &name, catalog))
        };
        let mut command = with_values(command).mut_subcommands(with_values);
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "dagrta", &mut script);
        console::print(&String::from_utf8_lossy(&script))
    }
}

/// The real parsers take more than these, such as any case and `NAME/PRIORITY`.
fn offering_values(argument: Arg, command: &str, catalog: &Catalog) -> Arg {
    let words = |words: &[&str]| words.iter().map(ToString::to_string).collect();
    let values: Vec<String> = match argument.get_id().as_str() {
        "analysis" => tests_of(command, catalog),
        "priority" => {
            let is_taken = |order: &&Priority| command != "simulate" || **order != Priority::Search;
            Priority::ALL.iter().filter(is_taken).map(ToString::to_string).collect()
        }
        "scheduler" if command == "simulate" => {
            let simulations = catalog.methods().into_iter().filter(is_simulation);
            simulations.map(|method| method.about().scheduler.to_string()).collect()
        }
        "scheduler" => Scheduler::ALL.iter().map(ToString::to_string).collect(),
        "config" => presets().map(|(name, _)| name.to_owned()).collect(),
        "solver" if Solver::Cbc.check().is_ok() => words(&["flow", "cbc"]),
        "solver" => words(&["flow"]),
        "unit" => words(&["s", "ms", "us", "ns"]),
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(values))
}

fn is_simulation(method: &Method) -> bool {
    method.about().standing == Standing::Observation
}

fn tests_of(command: &str, catalog: &Catalog) -> Vec<String> {
    let takes_several = matches!(command, "analyze" | "deploy" | "batch");
    let is_taken = |method: &Method| match command {
        "batch" => true,
        "analyze" | "deploy" => !is_simulation(method),
        _ => method.is_safe(),
    };
    let names = catalog.methods().into_iter().filter(is_taken).map(|method| method.to_string());
    names.chain(takes_several.then(|| "all".into())).collect()
}
