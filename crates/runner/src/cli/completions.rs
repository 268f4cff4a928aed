//! `dagrta completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command};
use clap_complete::Shell;
use dagrta_analysis::Priority;
use dagrta_check::Catalog;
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
        let with_values =
            |command: Command| command.mut_args(|argument| offering_values(argument, catalog));
        let mut command = with_values(command).mut_subcommands(with_values);
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "dagrta", &mut script);
        console::print(&String::from_utf8_lossy(&script))
    }
}

/// The real parsers take more than these, such as any case and `NAME/PRIORITY`.
fn offering_values(argument: Arg, catalog: &Catalog) -> Arg {
    let values: Vec<String> = match argument.get_id().as_str() {
        "analysis" => {
            catalog.methods().iter().map(ToString::to_string).chain(["all".into()]).collect()
        }
        "priority" => Priority::ALL.iter().map(ToString::to_string).collect(),
        "scheduler" => Scheduler::ALL
            .iter()
            .filter(|&&known| known != Scheduler::Federated)
            .map(ToString::to_string)
            .collect(),
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(values))
}
