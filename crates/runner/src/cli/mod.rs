//! The command line: one file a command. Only this module prints.

mod analyze;
mod batch;
mod changes;
mod completions;
mod console;
mod convert;
mod deploy;
mod draw;
mod gantt;
mod generate;
mod headroom;
mod input;
mod list;
mod map;
mod merge;
mod plot;
mod progress;
mod run;
mod simulate;

use std::ffi::OsString;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::{Catalog, Error};

const BAD_INPUT: u8 = 2;

/// Decides whether parallel real-time tasks (sporadic DAGs on identical
/// processors) meet their deadlines. With --config it runs experiments: it generates task sets,
/// analyses them, and writes a CSV file and a plot.
#[derive(Parser)]
#[command(
    name = "dagrta",
    version,
    max_term_width = 100,
    arg_required_else_help = true,
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    after_help = "Examples:\n  dagrta --config fig_a.toml\n  dagrta analyze tasks.yaml -m 4\n\n\
                  Exit status: 0 done, 1 not proved schedulable or a deadline missed, 2 bad input."
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    experiments: run::Experiments,
}

#[derive(Subcommand)]
enum Command {
    /// Bound a task set's response times, or find the processors that it needs
    Analyze(analyze::Analyze),
    /// Find a core and a window of time for each node, and prove them
    Map(map::Map),
    /// Find by how much WCETs may grow, or must shrink
    Headroom(headroom::Headroom),
    /// Prove a task set, and list the Linux threads that carry out the proof
    Deploy(deploy::Deploy),
    /// Schedule a task set, and report the worst response times seen
    Simulate(simulate::Simulate),
    /// Write a task set in the native format, to show exactly what was read
    Convert(convert::Convert),
    /// Draw each DAG of a task set, and its carry-in and carry-out curves
    Draw(draw::Draw),
    /// Run the tests over many stored task sets
    Batch(batch::Batch),
    /// Write the task sets that an experiment analyses at one point
    Generate(generate::Generate),
    /// Draw an experiment's pictures again from its CSV file, also for LaTeX
    Plot(plot::Plot),
    /// Add up the shards of an experiment into its results
    Merge(merge::Merge),
    /// List the tests, schedulers, presets, formats and generator keys
    List,
    /// Print a shell's completion script
    Completions(completions::Completions),
}

/// Runs the `dagrta` command on this process's arguments, with the tests of `catalog`.
pub fn main(catalog: &Catalog) -> ExitCode {
    command(std::env::args_os().collect(), catalog).into()
}

/// The exit status of a command line, which begins with the program's name.
pub fn command(words: Vec<OsString>, catalog: &Catalog) -> u8 {
    let arguments = match Arguments::try_parse_from(&words) {
        Ok(arguments) => arguments,
        Err(help) if !help.use_stderr() => {
            return exit(console::print(&help.to_string()).map(|()| true));
        }
        Err(refusal) => {
            console::note(refusal.to_string().trim_end());
            return BAD_INPUT;
        }
    };

    let done = |result: Result<(), Error>| result.map(|()| true);
    let has_passed = match arguments.command {
        None => done(arguments.experiments.execute(catalog)),
        Some(Command::Analyze(command)) => command.execute(catalog),
        Some(Command::Map(command)) => command.execute(catalog),
        Some(Command::Headroom(command)) => command.execute(catalog),
        Some(Command::Deploy(command)) => command.execute(catalog),
        Some(Command::Simulate(command)) => command.execute(catalog),
        Some(Command::Convert(command)) => done(command.execute()),
        Some(Command::Draw(command)) => done(command.execute()),
        Some(Command::Batch(command)) => done(command.execute(catalog)),
        Some(Command::List) => done(list::execute(catalog)),
        Some(Command::Completions(command)) => done(command.execute(Arguments::command(), catalog)),
        Some(Command::Generate(command)) => done(command.execute(catalog)),
        Some(Command::Plot(command)) => done(command.execute(catalog)),
        Some(Command::Merge(command)) => done(command.execute(catalog)),
    };
    exit(has_passed)
}

fn exit(has_passed: Result<bool, Error>) -> u8 {
    match has_passed {
        Ok(has_passed) => u8::from(!has_passed),
        Err(error) => {
            console::note(format!("error: {error}"));
            BAD_INPUT
        }
    }
}
