//! What `dagrta_experiment` exported.

use dagrta_analysis::Solver;
use dagrta_check::{Catalog, Progress, Question, Reading};
use dagrta_experiment::output::Staged;
use dagrta_experiment::{
    Batch, BatchOutcome, Error, Experiment, Grouping, KeyValue, Place, PlotKeys, Results, Row, Run,
    Selection, Sets, Shard, Start, TASK_SETS, Variable,
};
use dagrta_generator::{Point, Utilization};
use dagrta_model::{Processors, TaskSet};
use serde::de::Deserialize;
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;

fn items<'a>() {
    let _: fn(&'a str, RangeInclusive<u64>) -> Result<u64, String> =
        dagrta_experiment::numbers::whole;
    let _: fn(&'a str) -> Result<Processors, String> = dagrta_experiment::numbers::processors;
    let _: fn(&'a str) -> Result<Utilization, String> = dagrta_experiment::numbers::utilization;
    let _: fn(&'a [PathBuf]) -> Result<(), Error> = dagrta_experiment::output::prepare;
    let _: fn(&'a [(PathBuf, Vec<u8>)]) -> Result<(), Error> = dagrta_experiment::output::replace;
    let _: fn(&'a mut Staged, &'a Path, &'a [u8]) -> Result<(), Error> = Staged::add;
    let _: fn(Staged) -> Result<(), Error> = Staged::commit;
    implements!(Staged: Debug, Default, Send, Sync);
    let _: fn(&'a [PathBuf], &'a [PathBuf]) -> Result<(), Error> =
        dagrta_experiment::output::spare_inputs;
    let _: fn(&'a Path, &'a [&'a str]) -> Result<(), Error> =
        dagrta_experiment::output::require_ending;
    let _: fn(&'a Path, Vec<(&'a str, String)>, &'a [PathBuf]) -> Result<(), Error> =
        dagrta_experiment::output::certificate;
    let _: fn(&'a Batch) -> &'a Utilization = |own| &own.bin;
    let _: fn(&'a Batch) -> &'a bool = |own| &own.is_timed;
    let _: fn(&'a Question, Reading, &'a Catalog) -> Result<Batch, Error> = Batch::new;
    let _: fn(
        &'a Batch,
        &'a [PathBuf],
        &'a Path,
        &'a [PathBuf],
        &'a Progress,
    ) -> Result<BatchOutcome, Error> = Batch::run;
    implements!(Batch: Clone, Debug, Send, Sync);
    let _: fn(&'a BatchOutcome) -> &'a Staged = |own| &own.files;
    let _: fn(&'a BatchOutcome) -> &'a Results = |own| &own.results;
    let _: fn(&'a BatchOutcome) -> &'a u64 = |own| &own.sets;
    let _: fn(&'a BatchOutcome) -> &'a u64 = |own| &own.failures;
    let _: fn(&'a BatchOutcome) -> &'a Option<String> = |own| &own.first_error;
    let _: fn(&'a BatchOutcome) -> &'a Vec<String> = |own| &own.warnings;
    implements!(BatchOutcome: Debug, Send, Sync);
    let _: fn(&'a str, &'a str, &'a Catalog) -> Result<Experiment, Error> = Experiment::parse;
    let _: fn(&'a str, &'a str, &'a Catalog, &'a Selection) -> Result<Experiment, Error> =
        Experiment::parse_with;
    let _: fn(&'a Experiment) -> &'a [String] = Experiment::warnings;
    let _: fn(&'a Experiment) -> &'a str = Experiment::name;
    let _: fn(&'a Experiment) -> &'a str = Experiment::title;
    let _: fn(&'a Experiment) -> Vec<String> = Experiment::analyses;
    let _: fn(&'a Experiment) -> u64 = Experiment::seed;
    let _: fn(&'a Experiment) -> u64 = Experiment::task_sets;
    let _: fn(&'a Experiment) -> &'a [Place] = Experiment::places;
    let _: fn(&'a Experiment) -> &'a PlotKeys = Experiment::plot;
    let _: fn(Experiment, Option<u64>, Option<u64>) -> Result<Experiment, Error> =
        Experiment::overridden;
    let _: fn(&'a Experiment, Point, &'a [(String, String)]) -> Result<Sets, Error> =
        Experiment::sets;
    let _: fn(&'a Experiment) -> Result<Vec<Sets>, Error> = Experiment::all_sets;
    let _: fn(&'a Experiment, &'a Progress) -> Result<Results, Error> = Experiment::sweep;
    implements!(Experiment: Clone, Debug, Send, Sync);
    let _: fn(&'a Selection) -> &'a Option<Vec<String>> = |own| &own.instead;
    let _: fn(&'a Selection) -> &'a Vec<String> = |own| &own.besides;
    implements!(Selection: Clone, Debug, Default, Send, Sync);
    let _: fn(&'a Sets) -> &'a Place = Sets::place;
    let _: fn(&'a Sets, u64) -> Result<TaskSet, Error> = Sets::get;
    implements!(Sets: Clone, Debug, Send, Sync);
    let _: RangeInclusive<u64> = TASK_SETS;
    let _: fn(&'a Path) -> Result<(String, PlotKeys), Error> = dagrta_experiment::captions_in;
    let _ = |own| {
        if let Error::Input { path, line, problem, .. } = own {
            let _: (PathBuf, Option<usize>, String) = (path, line, problem);
        }
    };
    let _ = |own| {
        if let Error::Output { path, cause, .. } = own {
            let _: (PathBuf, std::io::Error) = (path, cause);
        }
    };
    let _ = |own| {
        if let Error::Set { place, index, cause, .. } = own {
            let _: (Place, u64, Box<Error>) = (place, index, cause);
        }
    };
    let _: fn(dagrta_generator::Error) -> Error = Error::Generator;
    let _: fn(dagrta_check::Error) -> Error = Error::Check;
    implements!(Error: Debug, Display, From<dagrta_analysis::Error>, From<dagrta_check::Error>, From<dagrta_formats::Error>, From<dagrta_generator::Error>, Send, Sync, std::error::Error);
    let _: fn(&'a KeyValue) -> &'static str = KeyValue::key;
    let _: fn(&'a KeyValue) -> bool = KeyValue::is_range;
    implements!(KeyValue: Clone, Copy, Debug, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: fn(&'a Place) -> &'a Point = |own| &own.point;
    let _: fn(&'a Place) -> &'a Vec<KeyValue> = |own| &own.keys;
    implements!(Place: Clone, Debug, Display, Eq, From<Point>, Hash, PartialEq, Send, Sync);
    let _: fn(&'a [Place], Option<&'a str>) -> Result<Grouping, Error> = Grouping::new;
    let _: fn(&'a Grouping) -> Variable = Grouping::along;
    let _: fn(&'a Grouping, &'a [Place]) -> Vec<(String, Vec<usize>)> = Grouping::series;
    implements!(Grouping: Clone, Debug, Send, Sync);
    let _: fn(&'a PlotKeys) -> &'a Option<String> = |own| &own.x;
    let _: fn(&'a PlotKeys) -> &'a bool = |own| &own.has_bands;
    let _: fn(&'a PlotKeys) -> &'a BTreeMap<String, String> = |own| &own.labels;
    let _: fn(&'a PlotKeys) -> &'a Option<String> = |own| &own.x_label;
    let _: fn(&'a PlotKeys) -> &'a Option<String> = |own| &own.y_label;
    let _: fn(&'a PlotKeys) -> &'a Option<u64> = |own| &own.columns;
    let _: RangeInclusive<u64> = PlotKeys::COLUMNS;
    let _: fn(&'a PlotKeys, &'a str) -> Option<&'a str> = PlotKeys::label;
    let _: fn(&'a mut PlotKeys, &'a str, &'a str) = PlotKeys::set_label;
    let _: fn(&'a PlotKeys, &'a [&'a str]) -> Vec<String> = PlotKeys::idle_labels;
    implements!(PlotKeys: Clone, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Results) -> &'a String = |own| &own.name;
    let _: fn(&'a Results) -> &'a String = |own| &own.title;
    let _: fn(&'a Results) -> &'a PlotKeys = |own| &own.plot;
    let _: fn(&'a Results) -> &'a Option<String> = |own| &own.config;
    let _: fn(&'a Results) -> &'a Vec<Row> = |own| &own.rows;
    let _: fn(&'a Results) -> Result<Vec<u8>, Error> = Results::to_csv;
    implements!(Results: Clone, Debug, Send, Sync);
    let _: fn(&'a Row) -> &'a Point = |own| &own.point;
    let _: fn(&'a Row) -> &'a Vec<KeyValue> = |own| &own.keys;
    let _: fn(&'a Row) -> &'a String = |own| &own.analysis;
    let _: fn(&'a Row) -> &'a u64 = |own| &own.schedulable;
    let _: fn(&'a Row) -> &'a u64 = |own| &own.task_sets;
    let _: fn(&'a Row) -> Place = Row::place;
    let _: fn(&'a Row) -> f64 = Row::ratio;
    let _: fn(&'a Row) -> (f64, f64) = Row::interval;
    implements!(Row: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'static str, u32) -> Variable = Variable::Key;
    let _ = [
        Variable::Processors,
        Variable::Utilization,
        Variable::UtilizationPerProcessor,
        Variable::Tasks,
    ];
    let _: fn(Variable) -> u32 = Variable::places;
    let _: fn(Variable, &'a Place) -> Option<u64> = Variable::of;
    let _: fn(Variable, &'a Place) -> Option<KeyValue> = Variable::key_value;
    implements!(Variable: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a [Row]) -> Vec<&'a str> = dagrta_experiment::analyses_of;
    let _: fn(&'a Path, &'a str, &'a Catalog) -> Result<(Vec<Row>, Vec<String>), Error> =
        dagrta_experiment::parse_csv;
    let _: fn(&'a Path, &'a Catalog) -> Result<(Vec<Row>, Vec<String>), Error> =
        dagrta_experiment::read_csv;
    let _: fn(&'a Experiment, Solver, Option<Shard>, &'a Path) -> Result<(Run<'a>, Start), Error> =
        Run::open;
    let _: fn(&'a Run<'a>) -> &'a Path = Run::progress_path;
    let _: fn(&'a mut Run<'a>, &'a Progress) -> Result<Option<Results>, Error> = Run::finish;
    let _: fn(Run<'a>) -> Result<(), Error> = Run::close;
    implements!(Run<'a>: Debug, Send, Sync);
    let _: fn(Shard, &'a Path, &'a str) -> PathBuf = Shard::path;
    implements!(Shard: Clone, Copy, Debug, Deserialize<'a>, Display, Eq, FromStr, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(u64, u64) -> Start = Start::Resumed;
    let _ = [Start::Fresh, Start::Discarded];
    implements!(Start: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a [PathBuf], &'a Catalog) -> Result<Vec<Results>, Error> = dagrta_experiment::merge;
}

fn experiment_load(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Experiment, Error> {
    Experiment::load(path, catalog)
}

fn experiment_load_with(
    path: impl AsRef<Path>,
    catalog: &Catalog,
    selection: &Selection,
) -> Result<Experiment, Error> {
    Experiment::load_with(path, catalog, selection)
}

fn dagrta_experiment_presets() -> impl Iterator<Item = (&'static str, &'static str)> {
    dagrta_experiment::presets()
}
