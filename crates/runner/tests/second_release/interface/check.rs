//! What `dagrta_check` exported.

use dagrta_analysis::{About, Priority, Solver, System, Test};
use dagrta_check::{
    Advice, AdviceKind, Answer, Breakdown, Catalog, Change, Charge, DEFAULT_SIMULATED_PERIODS,
    DecimalTime, Deployment, Error, Factor, Finding, Headroom, Method, NodeRank, NodeRoom,
    PoolFacts, Progress, Question, Reading, SIMULATED_PERIODS, Seen, Simulated, Subject, TaskFacts,
    TaskResult, TaskRoom, Thread, Time, Trial, Wait,
};
use dagrta_formats::{Decimal, LoadedSet, Options, Unit};
use dagrta_model::{Processors, Scheduler, TaskSet};
use dagrta_simulator::Outcome;
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;
use std::path::Path;
use std::str::FromStr;

fn items<'a>() {
    let _: fn(&'a Advice) -> &'a AdviceKind = |own| &own.kind;
    let _: fn(&'a Advice) -> &'a String = |own| &own.text;
    let _: fn(&'a Advice) -> &'a &'static str = |own| &own.command;
    let _: fn(&'a Advice) -> &'a Vec<String> = |own| &own.flags;
    let _: fn(&'a Advice) -> &'a Vec<TaskResult> = |own| &own.tasks;
    implements!(Advice: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _ = [
        AdviceKind::Miss,
        AdviceKind::Test,
        AdviceKind::Priority,
        AdviceKind::Processors,
        AdviceKind::Scheduler,
        AdviceKind::AllWork,
        AdviceKind::TaskWork,
        AdviceKind::NodeWork,
        AdviceKind::Pool,
        AdviceKind::Pipeline,
    ];
    implements!(AdviceKind: Clone, Copy, Debug, Eq, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Answer) -> &'a bool = |own| &own.schedulable;
    let _: fn(&'a Answer) -> &'a usize = |own| &own.deciding_result;
    let _: fn(&'a Answer) -> &'a Option<u32> = |own| &own.processors;
    let _: fn(&'a Answer) -> &'a Vec<PoolFacts> = |own| &own.pools;
    let _: fn(&'a Answer) -> &'a DecimalTime = |own| &own.tick;
    let _: fn(&'a Answer) -> &'a Option<&'static str> = |own| &own.unit;
    let _: fn(&'a Answer) -> &'a f64 = |own| &own.utilization;
    let _: fn(&'a Answer) -> &'a Vec<TaskFacts> = |own| &own.tasks;
    let _: fn(&'a Answer) -> &'a Vec<Finding> = |own| &own.results;
    let _: fn(&'a Answer) -> &'a Vec<Advice> = |own| &own.advice;
    let _: fn(&'a Answer) -> &'a bool = |own| &own.advice_cut_short;
    let _: fn(&'a Answer) -> &'a Vec<String> = |own| &own.warnings;
    let _: fn(&'a Answer) -> &'a Vec<String> = |own| &own.assumptions;
    let _: fn(&'a Answer) -> &'a Vec<String> = |own| &own.changes;
    let _: fn(&'a Answer) -> Result<String, Error> = Answer::to_json;
    implements!(Answer: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Finding) -> &'a String = |own| &own.analysis;
    let _: fn(&'a Finding) -> &'a Option<&'static str> = |own| &own.priority;
    let _: fn(&'a Finding) -> &'a &'static str = |own| &own.scheduler;
    let _: fn(&'a Finding) -> &'a bool = |own| &own.safe;
    let _: fn(&'a Finding) -> &'a bool = |own| &own.schedulable;
    let _: fn(&'a Finding) -> &'a Option<u32> = |own| &own.processors;
    let _: fn(&'a Finding) -> &'a bool = |own| &own.deadlines_cut;
    let _: fn(&'a Finding) -> &'a bool = |own| &own.outside_model;
    let _: fn(&'a Finding) -> &'a Option<String> = |own| &own.cause;
    let _: fn(&'a Finding) -> &'a Option<String> = |own| &own.error;
    let _: fn(&'a Finding) -> &'a Option<String> = |own| &own.failing_task;
    let _: fn(&'a Finding) -> &'a Vec<TaskResult> = |own| &own.tasks;
    let _: fn(&'a Finding) -> &'a Option<Breakdown> = |own| &own.breakdown;
    implements!(Finding: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a NodeRank) -> &'a String = |own| &own.node;
    let _: fn(&'a NodeRank) -> &'a usize = |own| &own.rank;
    implements!(NodeRank: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a PoolFacts) -> &'a String = |own| &own.name;
    let _: fn(&'a PoolFacts) -> &'a u32 = |own| &own.processors;
    let _: fn(&'a PoolFacts) -> &'a bool = |own| &own.preemptive;
    implements!(PoolFacts: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _ = [Seen::Worst, Seen::AtLeast, Seen::Unbounded, Seen::NotExplored];
    implements!(Seen: Clone, Copy, Debug, Eq, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a TaskFacts) -> &'a String = |own| &own.name;
    let _: fn(&'a TaskFacts) -> &'a usize = |own| &own.nodes;
    let _: fn(&'a TaskFacts) -> &'a usize = |own| &own.edges;
    let _: fn(&'a TaskFacts) -> &'a DecimalTime = |own| &own.work;
    let _: fn(&'a TaskFacts) -> &'a DecimalTime = |own| &own.span;
    let _: fn(&'a TaskFacts) -> &'a DecimalTime = |own| &own.period;
    let _: fn(&'a TaskFacts) -> &'a DecimalTime = |own| &own.deadline;
    let _: fn(&'a TaskFacts) -> &'a Option<DecimalTime> = |own| &own.jitter;
    let _: fn(&'a TaskFacts) -> &'a bool = |own| &own.pipeline;
    implements!(TaskFacts: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a TaskResult) -> &'a String = |own| &own.name;
    let _: fn(&'a TaskResult) -> &'a Option<DecimalTime> = |own| &own.response_time;
    let _: fn(&'a TaskResult) -> &'a Option<DecimalTime> = |own| &own.slack;
    let _: fn(&'a TaskResult) -> &'a Option<Seen> = |own| &own.seen;
    let _: fn(&'a TaskResult) -> &'a Vec<NodeRank> = |own| &own.ranks;
    let _: fn(&'a TaskResult) -> &'a Vec<u32> = |own| &own.processors;
    implements!(TaskResult: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Breakdown) -> &'a String = |own| &own.task;
    let _: fn(&'a Breakdown) -> &'a Vec<String> = |own| &own.path;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.total;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.jitter;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.earlier_job;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.running;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.delay;
    let _: fn(&'a Breakdown) -> &'a Vec<Wait> = |own| &own.waits;
    let _: fn(&'a Breakdown) -> &'a DecimalTime = |own| &own.other_paths;
    implements!(Breakdown: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Charge) -> &'a String = |own| &own.name;
    let _: fn(&'a Charge) -> &'a DecimalTime = |own| &own.work;
    implements!(Charge: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Wait) -> &'a String = |own| &own.pool;
    let _: fn(&'a Wait) -> &'a DecimalTime = |own| &own.time;
    let _: fn(&'a Wait) -> &'a Vec<Charge> = |own| &own.tasks;
    implements!(Wait: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(Catalog, u16) -> Catalog = Catalog::with_simulated_periods;
    let _: fn(&'a Catalog) -> Vec<Method> = Catalog::methods;
    let _: fn(&'a Catalog, &'a str) -> Result<Method, Error> = Catalog::method;
    let _: fn(&'a Catalog, &'a [String], Option<Priority>) -> Result<Vec<Method>, Error> =
        Catalog::select;
    implements!(Catalog: Clone, Debug, Default, Send, Sync);
    let _: fn(Factor) -> Change = Change::Scale;
    let _: fn(String, Factor) -> Change = Change::ScaleTask;
    let _: fn(String, String, Decimal) -> Change = Change::Wcet;
    let _: fn(String, String, Decimal, Unit) -> Change = Change::WcetIn;
    implements!(Change: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Deployment) -> &'a Answer = |own| &own.answer;
    let _: fn(&'a Deployment) -> &'a Vec<Thread> = |own| &own.threads;
    let _: fn(&'a Deployment) -> &'a u32 = |own| &own.levels;
    let _: fn(&'a Deployment) -> &'a Vec<String> = |own| &own.requirements;
    let _: fn(&'a Deployment) -> Result<String, Error> = Deployment::to_json;
    implements!(Deployment: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Thread) -> &'a String = |own| &own.task;
    let _: fn(&'a Thread) -> &'a String = |own| &own.node;
    let _: fn(&'a Thread) -> &'a &'static str = |own| &own.policy;
    let _: fn(&'a Thread) -> &'a u32 = |own| &own.priority;
    let _: fn(&'a Thread) -> &'a Vec<u32> = |own| &own.cpus;
    implements!(Thread: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(String) -> Error = Error::Usage;
    let _: fn(Vec<String>) -> Error = Error::Strict;
    let _: fn(dagrta_formats::Error) -> Error = Error::Format;
    let _: fn(dagrta_analysis::Error) -> Error = Error::Analysis;
    let _: fn(dagrta_simulator::Error) -> Error = Error::Simulator;
    implements!(Error: Debug, Display, From<dagrta_analysis::Error>, From<dagrta_formats::Error>, From<dagrta_simulator::Error>, Send, Sync, std::error::Error);
    let _: fn(&'a Headroom) -> &'a bool = |own| &own.schedulable;
    let _: fn(&'a Headroom) -> &'a String = |own| &own.analysis;
    let _: fn(&'a Headroom) -> &'a Option<&'static str> = |own| &own.priority;
    let _: fn(&'a Headroom) -> &'a &'static str = |own| &own.scheduler;
    let _: fn(&'a Headroom) -> &'a u32 = |own| &own.processors;
    let _: fn(&'a Headroom) -> &'a Vec<PoolFacts> = |own| &own.pools;
    let _: fn(&'a Headroom) -> &'a DecimalTime = |own| &own.tick;
    let _: fn(&'a Headroom) -> &'a Option<&'static str> = |own| &own.unit;
    let _: fn(&'a Headroom) -> &'a Option<Factor> = |own| &own.factor;
    let _: fn(&'a Headroom) -> &'a Vec<TaskRoom> = |own| &own.tasks;
    let _: fn(&'a Headroom) -> &'a Vec<NodeRoom> = |own| &own.nodes;
    let _: fn(&'a Headroom) -> &'a usize = |own| &own.untried_tasks;
    let _: fn(&'a Headroom) -> &'a usize = |own| &own.untried_nodes;
    let _: fn(&'a Headroom) -> &'a Vec<String> = |own| &own.warnings;
    let _: fn(&'a Headroom) -> &'a Vec<String> = |own| &own.assumptions;
    let _: fn(&'a Headroom) -> &'a Vec<String> = |own| &own.changes;
    let _: fn(&'a Headroom) -> &'a Vec<TaskResult> = |own| &own.setup;
    let _: fn(&'a Headroom) -> Result<String, Error> = Headroom::to_json;
    implements!(Headroom: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a NodeRoom) -> &'a String = |own| &own.task;
    let _: fn(&'a NodeRoom) -> &'a String = |own| &own.node;
    let _: fn(&'a NodeRoom) -> &'a DecimalTime = |own| &own.wcet;
    let _: fn(&'a NodeRoom) -> &'a Option<DecimalTime> = |own| &own.largest_wcet;
    implements!(NodeRoom: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a TaskRoom) -> &'a String = |own| &own.name;
    let _: fn(&'a TaskRoom) -> &'a Option<Factor> = |own| &own.factor;
    implements!(TaskRoom: Clone, Debug, PartialEq, Send, Sync, serde::Serialize);
    let _: fn(&'a Method) -> &'a dyn Test = Method::test;
    let _: fn(&'a Method) -> About<'a> = Method::about;
    let _: fn(&'a Method) -> bool = Method::is_safe;
    let _: fn(&'a Method) -> Option<Priority> = Method::named_priority;
    let _: fn(&'a Method) -> Priority = Method::priority;
    let _: fn(Method, Option<Priority>) -> Method = Method::or_in_order;
    implements!(Method: Clone, Debug, Display, Send, Sync);
    let _: fn(&'a str) -> Result<Priority, Error> = dagrta_check::priority_named;
    let _: fn(&'a str) -> Result<Scheduler, Error> = dagrta_check::scheduler_named;
    implements!(DecimalTime: Clone, Debug, Display, Eq, PartialEq, Send, Sync, serde::Serialize);
    let _: Factor = Factor::ONE;
    let _: fn(Factor) -> u64 = Factor::thousandths;
    implements!(Factor: Clone, Copy, Debug, Display, Eq, FromStr, Ord, PartialEq, PartialOrd, Send, Sync, serde::Serialize);
    let _: fn(&'a Progress, u64, u64) = Progress::begin;
    let _: fn(&'a Progress) = Progress::advance;
    let _: fn(&'a Progress) -> u64 = Progress::searched;
    let _: fn(&'a Progress) -> (u64, u64) = Progress::count;
    let _: fn(&'a Progress) = Progress::stop;
    let _: fn(&'a Progress) -> Result<(), dagrta_analysis::Error> = Progress::check;
    let _: fn(&'a Progress, System<'a>) -> System<'a> = Progress::watch;
    implements!(Progress: Debug, Default, Send, Sync);
    let _: fn(&'a Question) -> &'a Option<Processors> = |own| &own.processors;
    let _: fn(&'a Question) -> &'a Vec<String> = |own| &own.analyses;
    let _: fn(&'a Question) -> &'a Option<Priority> = |own| &own.priority;
    let _: fn(&'a Question) -> &'a Solver = |own| &own.solver;
    let _: fn(&'a Question) -> &'a bool = |own| &own.skips_advice;
    let _: fn(&'a Question, &'a Catalog) -> Vec<Method> = Question::occasional_methods;
    let _: fn(&'a Question, &'a Catalog) -> Result<Vec<Method>, Error> = Question::methods;
    implements!(Question: Clone, Debug, Default, Send, Sync);
    let _: fn(&'a Simulated) -> &'a Answer = |own| &own.answer;
    let _: fn(&'a Simulated) -> &'a DecimalTime = |own| &own.horizon;
    let _: fn(&'a Simulated) -> &'a Vec<usize> = |own| &own.order;
    let _: fn(&'a Simulated) -> &'a Outcome = |own| &own.outcome;
    implements!(Simulated: Clone, Debug, Send, Sync);
    let _: fn(&'a Trial) -> &'a Processors = |own| &own.processors;
    let _: fn(&'a Trial) -> &'a Scheduler = |own| &own.scheduler;
    let _: fn(&'a Trial) -> &'a Option<Priority> = |own| &own.priority;
    let _: fn(&'a Trial) -> &'a u32 = |own| &own.runs;
    let _: fn(&'a Trial) -> &'a u16 = |own| &own.periods;
    let _: fn(&'a Trial) -> &'a u64 = |own| &own.seed;
    let _: fn(&'a Trial) -> &'a bool = |own| &own.is_exact;
    let _: fn(Processors) -> Trial = Trial::on;
    implements!(Trial: Clone, Debug, Send, Sync);
    let _: u16 = DEFAULT_SIMULATED_PERIODS;
    let _: RangeInclusive<u64> = SIMULATED_PERIODS;
    let _: fn(&'a Reading) -> &'a Options = |own| &own.options;
    let _: fn(&'a Reading) -> &'a bool = |own| &own.is_strict;
    let _: fn(&'a Reading) -> &'a Vec<Change> = |own| &own.changes;
    let _: fn(&'a Reading) -> &'a Option<(Decimal, Option<Unit>)> = |own| &own.overhead;
    implements!(Reading: Clone, Debug, Default, Send, Sync);
    let _: fn(&'a Subject, &'a Question, &'a Catalog, &'a Progress) -> Result<Answer, Error> =
        Subject::analyze;
    let _: fn(
        &'a Subject,
        &'a Answer,
        &'a Progress,
    ) -> Result<Option<Vec<(&'static str, String)>>, Error> = Subject::certificate;
    let _: fn(&'a Subject, &'a Deployment, u32) -> Result<String, Error> = Subject::rt_app;
    let _: fn(&'a Subject, Answer) -> Result<Deployment, Error> = Subject::deploy;
    let _: fn(&'a Subject, &'a Question, &'a Catalog, &'a Progress) -> Result<Headroom, Error> =
        Subject::headroom;
    let _: fn(&'a Subject, &'a Answer) -> Result<Option<String>, Error> = Subject::saved;
    let _: fn(&'a Subject, &'a Trial, &'a Progress) -> Result<Simulated, Error> = Subject::simulate;
    let _: fn(&'a str, &'a [u8], &'a Reading) -> Result<Subject, Error> = Subject::from_bytes;
    let _: fn(LoadedSet, &'a Reading) -> Result<Subject, Error> = Subject::new;
    let _: fn(&'a Subject) -> &'a LoadedSet = Subject::loaded;
    let _: fn(&'a Subject) -> &'a TaskSet = Subject::set;
    let _: fn(&'a Subject, Option<Processors>) -> Result<Option<Processors>, Error> =
        Subject::processors;
    let _: fn(&'a Subject, Option<Processors>) -> Result<Processors, Error> =
        Subject::needed_processors;
    let _: fn(&'a Subject, &'a Method, Option<Processors>) -> bool = Subject::runs_unasked;
    let _: fn(&'a Subject, &'a [Method]) -> Result<Vec<String>, Error> = Subject::warnings;
    implements!(Subject: Clone, Debug, Send, Sync);
    let _: fn(Time) -> DecimalTime = |same| same;
}

fn catalog_with(own: Catalog, test: impl Test + Send + 'static) -> Result<Catalog, Error> {
    Catalog::with(own, test)
}

fn subject_read(paths: &[impl AsRef<Path>], reading: &Reading) -> Result<Subject, Error> {
    Subject::read(paths, reading)
}
