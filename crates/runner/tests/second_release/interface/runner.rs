//! What `runner` exported.

use dagrta_analysis::{Analysis, Test};
use dagrta_experiment::KeyValue;
use dagrta_generator::Point;
use runner::{Catalog, Error, Experiment, Results, Row};
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

fn items<'a>() {
    let _: fn(Catalog, &'static dyn Analysis) -> Result<Catalog, Error> = Catalog::with;
    let _: fn(Catalog, &'static dyn Test) -> Result<Catalog, Error> = Catalog::with_test;
    implements!(Catalog: Clone, Debug, Default, Send, Sync);
    let _: fn(&'a Catalog) -> ExitCode = runner::main;
    let _: Option<Row> = None;
    let _ = |own| {
        if let Error::Input { path, line, problem, .. } = own {
            let _: (PathBuf, Option<usize>, String) = (path, line, problem);
        }
    };
    let _: fn(String) -> Error = Error::Usage;
    let _ = |own| {
        if let Error::Output { path, cause, .. } = own {
            let _: (PathBuf, std::io::Error) = (path, cause);
        }
    };
    let _ = |own| {
        if let Error::Set { point, keys, index, cause, .. } = own {
            let _: (Point, Vec<KeyValue>, u64, Box<Error>) = (point, keys, index, cause);
        }
    };
    let _: fn(String) -> Error = Error::Picture;
    let _: fn(dagrta_formats::Error) -> Error = Error::Format;
    let _: fn(dagrta_generator::Error) -> Error = Error::Generator;
    let _: fn(dagrta_analysis::Error) -> Error = Error::Analysis;
    let _: fn(dagrta_simulator::Error) -> Error = Error::Simulator;
    implements!(Error: Debug, Display, From<dagrta_analysis::Error>, From<dagrta_check::Error>, From<dagrta_experiment::Error>, From<dagrta_formats::Error>, From<dagrta_generator::Error>, From<dagrta_picture::Error>, From<dagrta_simulator::Error>, Send, Sync, std::error::Error);
    let _: fn(&'a str, &'a str, &'a Catalog) -> Result<Experiment, Error> = Experiment::parse;
    let _: fn(&'a Experiment) -> &'a [String] = Experiment::warnings;
    let _: fn(&'a Experiment) -> Result<Results, Error> = Experiment::sweep;
    implements!(Experiment: Clone, Debug, Send, Sync);
    let _: fn(&'a Results) -> &'a [dagrta_experiment::Row] = Results::rows;
    implements!(Results: Clone, Debug, Send, Sync);
}

fn experiment_load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Experiment, Error> {
    Experiment::load(path, catalog)
}

fn results_save(own: &Results, folder: impl AsRef<Path>) -> Result<(), Error> {
    Results::save(own, folder)
}
