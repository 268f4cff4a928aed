//! Reads fixtures of every format through the public interface.

mod cases;
mod clocks;
mod conditionals;
mod every_number;
mod folders;
mod keys;
mod limits;
mod machines;
mod ordinary;
mod outside_the_model;
mod properties;
mod refusals;
mod round_trips;
mod spellings;
mod tables;
mod units;
mod unread;

use dagrta_formats::{Error, LoadedSet, Options, read_bytes};

fn load(text: &str) -> LoadedSet {
    load_with(text, &Options::default())
}

fn load_with(text: &str, options: &Options) -> LoadedSet {
    read_bytes("set", text.as_bytes(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn refusal(text: &str) -> Error {
    read_bytes("set", text.as_bytes(), &Options::default()).expect_err(text)
}

/// Each task as "nodes edges work span period deadline", in the file's unit.
fn numbers(loaded: &LoadedSet) -> Vec<String> {
    let line = |task: &dagrta_model::Task| {
        let dag = task.dag();
        let times = [dag.work(), dag.span(), task.period(), task.deadline()];
        let times = times.map(|time| loaded.tick().format(time)).join(" ");
        format!("{} {} {times}", dag.node_count(), dag.edge_count())
    };
    loaded.set().tasks().iter().map(line).collect()
}

fn warnings(loaded: &LoadedSet) -> Vec<String> {
    loaded.warnings().iter().map(ToString::to_string).collect()
}
