//! What `dagrta_generator` exported.

use dagrta_generator::{
    Deadlines, Error, Generator, KEYS, Key, Point, Sampling, Settings, Shape, Utilization,
    Utilizations,
};
use dagrta_model::{Processors, TaskSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::RangeInclusive;

fn items<'a>() {
    let _ = |own| {
        if let Error::Setting { key, problem, .. } = own {
            let _: (&'static str, String) = (key, problem);
        }
    };
    let _: fn(dagrta_model::Error) -> Error = Error::Model;
    implements!(Error: Clone, Debug, Display, Eq, From<dagrta_model::Error>, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a Point) -> &'a Processors = |own| &own.processors;
    let _: fn(&'a Point) -> &'a Utilization = |own| &own.utilization;
    let _: fn(&'a Point) -> &'a Option<u32> = |own| &own.tasks;
    let _: fn(Processors, Utilization) -> Point = Point::new;
    let _: fn(Point, Option<u32>) -> Point = Point::with_tasks;
    implements!(Point: Clone, Copy, Debug, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _: Utilization = Utilization::ONE;
    let _: fn(u64) -> Utilization = Utilization::from_billionths;
    let _: fn(Utilization) -> u64 = Utilization::billionths;
    let _: fn(Utilization) -> f64 = Utilization::to_f64;
    implements!(Utilization: Clone, Copy, Debug, Display, Eq, Hash, Ord, PartialEq, PartialOrd, Send, Sync);
    let _ = [Deadlines::Normal, Deadlines::Implicit, Deadlines::Uniform];
    implements!(Deadlines: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: &[Key] = KEYS;
    let _: fn(&'a Key) -> &'static str = Key::name;
    let _: fn(&'a Key) -> &'static str = Key::help;
    let _: fn(&'a Key) -> Option<u32> = Key::places;
    let _: fn(&'a Key, &'a mut Settings, &'a [&'a str]) -> Result<(), Error> = Key::set;
    let _: fn(&'a Key, &'a Settings) -> Option<String> = Key::value;
    let _: fn(&'a Key, Shape) -> bool = Key::applies_to;
    implements!(Key: Debug, Send, Sync);
    let _ = [Sampling::Period, Sampling::Utilization];
    implements!(Sampling: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Settings) -> &'a Shape = |own| &own.shape;
    let _: fn(&'a Settings) -> &'a RangeInclusive<u64> = |own| &own.nodes;
    let _: fn(&'a Settings) -> &'a f64 = |own| &own.edge_probability;
    let _: fn(&'a Settings) -> &'a RangeInclusive<u64> = |own| &own.wcet;
    let _: fn(&'a Settings) -> &'a Utilization = |own| &own.min_utilization;
    let _: fn(&'a Settings) -> &'a Sampling = |own| &own.sampling;
    let _: fn(&'a Settings) -> &'a Deadlines = |own| &own.deadlines;
    let _: fn(&'a Settings) -> &'a Option<RangeInclusive<f64>> = |own| &own.deadline_ratio;
    let _: fn(&'a Settings) -> &'a Utilizations = |own| &own.utilizations;
    let _: fn(&'a Settings) -> &'a u64 = |own| &own.depth;
    let _: fn(&'a Settings) -> &'a RangeInclusive<u64> = |own| &own.branches;
    let _: fn(&'a Settings) -> &'a f64 = |own| &own.fork_probability;
    let _: fn(&'a Settings) -> &'a f64 = |own| &own.conditional_probability;
    let _: fn(&'a Settings) -> &'a RangeInclusive<u64> = |own| &own.layers;
    let _: fn(&'a Settings) -> &'a Vec<u32> = |own| &own.pools;
    let _: fn(&'a Settings) -> &'a Option<RangeInclusive<f64>> = |own| &own.jitter_ratio;
    let _: fn(Shape) -> Settings = Settings::for_shape;
    implements!(Settings: Clone, Debug, Default, PartialEq, Send, Sync);
    let _ = [Shape::Gnp, Shape::ForkJoin, Shape::Layered, Shape::Conditional];
    implements!(Shape: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _ = [Utilizations::UUniFast, Utilizations::FixedSum];
    implements!(Utilizations: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(Settings, u64) -> Result<Generator, Error> = Generator::new;
    let _: fn(&'a Generator, Point) -> Result<(), Error> = Generator::check;
    let _: fn(&'a Generator, Point, u64) -> Result<TaskSet, Error> = Generator::task_set;
    implements!(Generator: Clone, Debug, Send, Sync);
}
