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

use dagrta_formats::{Error, LoadedSet, NoteKind, Options, read_bytes};

fn load(text: &str) -> LoadedSet {
    load_with(text, &Options::default())
}

fn load_with(text: &str, options: &Options) -> LoadedSet {
    read_bytes("set", text.as_bytes(), options).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn refusal(text: &str) -> Error {
    read_bytes("set", text.as_bytes(), &Options::default()).expect_err(text)
}

/// What keeps the text from a proof: its error, or all that is open.
fn objection(text: &str) -> String {
    objection_with(text, &Options::default())
}

fn objection_with(text: &str, options: &Options) -> String {
    let read = read_bytes("set", text.as_bytes(), options);
    let said = read.map_or_else(|error| error.to_string(), |loaded| open(&loaded).join("\n"));
    assert!(!said.is_empty(), "nothing is open in {text}");
    said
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

fn notes(loaded: &LoadedSet, kind: NoteKind) -> Vec<String> {
    loaded.notes_of(kind).map(ToString::to_string).collect()
}

fn open(loaded: &LoadedSet) -> Vec<String> {
    notes(loaded, NoteKind::Open)
}

/// All that `--strict` makes an error: what is open, and what was done the safe way.
fn warnings(loaded: &LoadedSet) -> Vec<String> {
    [open(loaded), notes(loaded, NoteKind::Warning)].concat()
}
