//! What `dagrta_formats` exported.

use dagrta_formats::{
    Decimal, Error, ErrorKind, FORMATS, Format, KeyMeaning, KeyMeaningError, LoadedSet,
    NumberError, Options, PoolError, Text, Tick, TickLength, Unit, Warning,
};
use dagrta_model::{Pool, Processors, TaskSet, Ticks};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::str::FromStr;

fn items<'a>() {
    let _: fn(Decimal, u32) -> Option<u128> = Decimal::scaled;
    implements!(Decimal: Clone, Copy, Debug, Default, Display, Eq, FromStr, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _ = [
        NumberError::Malformed,
        NumberError::Negative,
        NumberError::TooLarge,
        NumberError::NotATick,
        NumberError::NotAUnit,
        NumberError::Zero,
    ];
    implements!(NumberError: Clone, Copy, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a Error) -> ErrorKind = Error::kind;
    let _: fn(&'a Error) -> Option<&'a Path> = Error::path;
    let _: fn(&'a Error) -> Option<usize> = Error::line;
    implements!(Error: Clone, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _ = [
        ErrorKind::Io,
        ErrorKind::Syntax,
        ErrorKind::Invalid,
        ErrorKind::NoPeriod,
        ErrorKind::MultiRate,
        ErrorKind::Limit,
        ErrorKind::OtherKind,
    ];
    implements!(ErrorKind: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Warning) -> &'a str = Warning::topic;
    implements!(Warning: Clone, Debug, Display, Eq, PartialEq, Send, Sync);
    implements!(KeyMeaning: Clone, Debug, Display, Eq, FromStr, PartialEq, Send, Sync);
    implements!(KeyMeaningError: Clone, Copy, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a LoadedSet) -> Option<Unit> = LoadedSet::unit;
    let _: fn(&'a LoadedSet, Decimal, Option<Unit>) -> Result<Ticks, Error> =
        LoadedSet::ticks_covering;
    let _: fn(&'a LoadedSet) -> &'a TaskSet = LoadedSet::set;
    let _: fn(&'a LoadedSet, TaskSet) -> Option<LoadedSet> = LoadedSet::with_set;
    let _: fn(&'a LoadedSet) -> TickLength = LoadedSet::tick;
    let _: fn(&'a LoadedSet) -> &'a [Vec<String>] = LoadedSet::node_ids;
    let _: fn(&'a LoadedSet) -> &'a [Warning] = LoadedSet::warnings;
    let _: fn(&'a LoadedSet) -> &'a [String] = LoadedSet::assumptions;
    let _: fn(&'a LoadedSet) -> &'a [PathBuf] = LoadedSet::files;
    let _: fn(&'a LoadedSet, usize) -> Option<String> = LoadedSet::to_dot;
    let _: fn(&'a LoadedSet, &'a [String]) -> String = LoadedSet::to_yaml_assuming;
    let _: fn(&'a LoadedSet) -> String = LoadedSet::to_yaml;
    implements!(LoadedSet: Clone, Debug, From<TaskSet>, Send, Sync);
    let _: fn(&'a Options) -> &'a Option<TickLength> = |own| &own.tick;
    let _: fn(&'a Options) -> &'a Option<Unit> = |own| &own.tick_unit;
    let _: fn(&'a Options) -> &'a Option<Decimal> = |own| &own.period;
    let _: fn(&'a Options) -> &'a Option<Unit> = |own| &own.period_unit;
    let _: fn(&'a Options) -> &'a Option<Unit> = |own| &own.unit;
    let _: fn(&'a Options) -> &'a bool = |own| &own.ignore_communication;
    let _: fn(&'a Options) -> &'a bool = |own| &own.keeps_long_deadlines;
    let _: fn(&'a Options) -> &'a Vec<String> = |own| &own.ignored_keys;
    let _: fn(&'a Options) -> &'a Vec<KeyMeaning> = |own| &own.key_meanings;
    let _: fn(&'a Options) -> &'a Vec<Pool> = |own| &own.pools;
    let _: fn(&'a Options) -> &'a bool = |own| &own.is_pinned;
    let _: fn(&'a Options) -> &'a Option<Processors> = |own| &own.pinned_processors;
    let _: fn(&'a Options) -> &'a bool = |own| &own.makes_pipelines;
    let _: fn(&'a Options) -> &'a Option<(Decimal, Option<Unit>)> = |own| &own.other_time;
    let _: fn(&'a str) -> Result<(TickLength, Option<Unit>), NumberError> = Options::parse_tick;
    let _: fn(&'a str) -> Result<Pool, PoolError> = Options::parse_pool;
    let _: fn(&'a str) -> Result<(Decimal, Option<Unit>), NumberError> = Options::parse_time;
    let _: fn(&'a str) -> Result<(Decimal, Option<Unit>), NumberError> = Options::parse_period;
    implements!(Options: Clone, Debug, Default, Send, Sync);
    implements!(PoolError: Clone, Copy, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a Path, &'a Options) -> Vec<PathBuf> = dagrta_formats::sets_in;
    let _: &[&Format] = FORMATS;
    let _: fn(&'a Format) -> &'static str = Format::name;
    let _: fn(&'a Format) -> &'static [&'static str] = Format::extensions;
    let _: fn(&'a Format) -> &'static str = Format::summary;
    implements!(Format: Debug, Send, Sync);
    let _: fn(&'a Text) -> &'a String = |own| &own.content;
    let _: fn(&'a Text) -> &'a Option<Warning> = |own| &own.warning;
    implements!(Text: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Path, u32) -> Result<Text, Error> = dagrta_formats::read_text;
    let _: TickLength = TickLength::ONE;
    let _: fn(TickLength, Ticks) -> String = TickLength::format;
    let _: fn(TickLength, Decimal) -> Option<Ticks> = TickLength::ticks_covering;
    implements!(TickLength: Clone, Copy, Debug, Display, Eq, FromStr, PartialEq, Send, Sync);
    let _ = [Unit::Nanoseconds, Unit::Microseconds, Unit::Milliseconds, Unit::Seconds];
    let _: fn(Unit) -> &'static str = Unit::symbol;
    let _: fn(&'a str) -> (&'a str, Option<Unit>) = Unit::split;
    implements!(Unit: Clone, Copy, Debug, Display, Eq, FromStr, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: fn(Tick) -> TickLength = |same| same;
}

fn dagrta_formats_read(paths: &[impl AsRef<Path>], options: &Options) -> Result<LoadedSet, Error> {
    dagrta_formats::read(paths, options)
}

fn dagrta_formats_read_bytes(
    name: impl AsRef<Path>,
    bytes: &[u8],
    options: &Options,
) -> Result<LoadedSet, Error> {
    dagrta_formats::read_bytes(name, bytes, options)
}
