//! What `dagrta_analysis` exported.

use dagrta_analysis::{
    ANALYSES, About, Analysis, Breakdown, Calm, Cause, Chain, Clustered, ClusteredRanked,
    DeadlineModel, Dga, DgaPrinted, Error, Feature, Fonseca, FonsecaThenDga, Interferer,
    MachineModel, Mbb, Priority, Profile, Ranked, Relay, RelayNp, Report, Solver, Standing, System,
    TESTS, Test, TopDown, Uniprocessor, Verdict, Wait,
};
use dagrta_model::{NodeId, Pool, Processors, Scheduler, Task, TaskSet, Ticks};
use std::fmt::{Debug, Display};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64};

fn items<'a>() {
    let _ = |own| {
        if let Error::NotOptimal { task, window, .. } = own {
            let _: (String, u64) = (task, window);
        }
    };
    let _ = |own| {
        if let Error::TooLargeForCbc { task, limit, .. } = own {
            let _: (String, u64) = (task, limit);
        }
    };
    let _ = |own| {
        if let Error::TooManySteps { task, steps, .. } = own {
            let _: (String, usize) = (task, steps);
        }
    };
    let _: fn(String) -> Error = Error::Overflow;
    let _: fn(String) -> Error = Error::Other;
    let _: fn(String) -> Error = Error::ImpossibleBound;
    let _: fn(dagrta_model::Error) -> Error = Error::Model;
    let _ = [Error::CbcUnavailable, Error::OutOfSteps, Error::Stopped];
    implements!(Error: Clone, Debug, Display, Eq, From<dagrta_model::Error>, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a About<'a>) -> &'a &'a str = |own| &own.name;
    let _: fn(&'a About<'a>) -> &'a &'a str = |own| &own.label;
    let _: fn(&'a About<'a>) -> &'a Scheduler = |own| &own.scheduler;
    let _: fn(&'a About<'a>) -> &'a DeadlineModel = |own| &own.deadlines;
    let _: fn(&'a About<'a>) -> &'a MachineModel = |own| &own.machines;
    let _: fn(&'a About<'a>) -> &'a Standing = |own| &own.standing;
    let _: fn(&'a About<'a>) -> &'a bool = |own| &own.is_default;
    let _: fn(&'a str, Scheduler, Standing) -> About<'a> = About::new;
    implements!(About<'a>: Clone, Copy, Debug, Send, Sync);
    let _: fn(&'a (dyn Analysis + 'a)) -> &'a str = Analysis::name;
    let _: fn(&'a (dyn Analysis + 'a)) -> &'a str = Analysis::label;
    let _: fn(&'a (dyn Analysis + 'a)) -> bool = Analysis::is_safe;
    let _: fn(
        &'a (dyn Analysis + 'a),
        &'a Profile<'a>,
        &'a [Interferer<'a>],
    ) -> Result<Option<Ticks>, Error> = Analysis::bound;
    let _: fn(
        &'a (dyn Analysis + 'a),
        &'a Profile<'a>,
        &'a Interferer<'a>,
    ) -> Result<Ticks, Error> = Analysis::interference;
    let _: fn(&'a (dyn Analysis + 'a)) -> Option<&'a dyn Analysis> = Analysis::screen;
    let _: fn(&'a (dyn Analysis + 'a)) -> bool = Analysis::takes_long_deadlines;
    let _: fn(&'a Breakdown) -> &'a usize = |own| &own.task;
    let _: fn(&'a Breakdown) -> &'a Vec<NodeId> = |own| &own.path;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.total;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.jitter;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.earlier_job;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.running;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.delay;
    let _: fn(&'a Breakdown) -> &'a Vec<Wait> = |own| &own.waits;
    let _: fn(&'a Breakdown) -> &'a Ticks = |own| &own.other_paths;
    implements!(Breakdown: Clone, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(Vec<(usize, Ticks)>) -> Cause = Cause::Interference;
    let _: fn(usize) -> Cause = Cause::Overload;
    let _: fn(u64) -> Cause = Cause::TooFewProcessors;
    let _: fn(u64) -> Cause = Cause::SearchSpent;
    let _: fn(&'static str) -> Cause = Cause::Condition;
    let _ = [
        Cause::LongestPath,
        Cause::OwnWork,
        Cause::Blocking,
        Cause::OutsideModel,
        Cause::OutOfSteps,
    ];
    implements!(Cause: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _ = [
        DeadlineModel::Any,
        DeadlineModel::CutToPeriod,
        DeadlineModel::Constrained,
        DeadlineModel::Implicit,
    ];
    implements!(DeadlineModel: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _ = [
        Feature::Jitter,
        Feature::Delay,
        Feature::Pipeline,
        Feature::Pools,
        Feature::TaskAcrossPools,
        Feature::NoPreemption,
        Feature::Processors,
    ];
    implements!(Feature: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _ = [MachineModel::Plain, MachineModel::PoolByPool, MachineModel::Any];
    implements!(MachineModel: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _ = [Standing::Proof, Standing::Unsafe, Standing::Observation];
    implements!(Standing: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a (dyn Test + 'a)) -> About<'a> = Test::about;
    let _: fn(&'a (dyn Test + 'a), &'a System<'a>, Priority) -> Result<Verdict, Error> = Test::run;
    let _: fn(&'a (dyn Test + 'a), &'a System<'a>, Priority) -> Result<bool, Error> = Test::accepts;
    let _: fn(&'a (dyn Test + 'a), &'a System<'a>, Priority) -> Result<Option<Processors>, Error> =
        Test::fewest_processors;
    let _: fn(&'a TopDown<'a>) -> &'a &'a dyn Analysis = |own| &own.0;
    implements!(TopDown<'a>: Clone, Copy, Send, Sync, Test);
    let _: fn(&'a Verdict) -> &'a bool = |own| &own.is_schedulable;
    let _: fn(&'a Verdict) -> &'a Vec<Option<Ticks>> = |own| &own.bounds;
    let _: fn(&'a Verdict) -> &'a Vec<usize> = |own| &own.order;
    let _: fn(&'a Verdict) -> &'a Vec<Vec<NodeId>> = |own| &own.node_orders;
    let _: fn(&'a Verdict) -> &'a Vec<Range<u32>> = |own| &own.processors;
    let _: fn(&'a Verdict) -> &'a Option<usize> = |own| &own.failing_task;
    let _: fn(&'a Verdict) -> &'a Option<Cause> = |own| &own.cause;
    let _: fn(&'a Verdict) -> &'a bool = |own| &own.has_cut_deadlines;
    let _: fn(&'a Verdict) -> &'a Option<Feature> = |own| &own.uncovered;
    let _: fn(&'a Verdict) -> &'a Option<Breakdown> = |own| &own.breakdown;
    let _: fn(bool) -> Verdict = Verdict::new;
    implements!(Verdict: Clone, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Wait) -> &'a usize = |own| &own.pool;
    let _: fn(&'a Wait) -> &'a Ticks = |own| &own.time;
    let _: fn(&'a Wait) -> &'a Vec<(usize, Ticks)> = |own| &own.work;
    implements!(Wait: Clone, Debug, Default, Eq, PartialEq, Send, Sync);
    let _ = [Priority::Dm, Priority::Rm, Priority::Slack, Priority::Given, Priority::Search];
    let _: &[Priority] = Priority::ALL;
    let _: fn(Priority) -> &'static str = Priority::name;
    let _: fn(Priority, &'a TaskSet) -> Option<Vec<usize>> = Priority::order;
    implements!(Priority: Clone, Copy, Debug, Default, Display, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Report) -> &'a [usize] = Report::order;
    let _: fn(&'a Report) -> &'a [Ticks] = Report::bounds;
    let _: fn(&'a Report) -> bool = Report::is_schedulable;
    implements!(Report: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Task) -> Vec<u32> = dagrta_analysis::fewest_levels;
    let _: Clustered = Clustered;
    implements!(Clustered: Clone, Copy, Debug, Send, Sync, Test);
    let _: ClusteredRanked = ClusteredRanked;
    implements!(ClusteredRanked: Clone, Copy, Debug, Send, Sync, Test);
    let _: Calm = Calm;
    implements!(Calm: Clone, Copy, Debug, Send, Sync, Test);
    let _: Chain = Chain;
    implements!(Chain: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: Dga = Dga;
    implements!(Dga: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: DgaPrinted = DgaPrinted;
    implements!(DgaPrinted: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: Fonseca = Fonseca;
    implements!(Fonseca: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: FonsecaThenDga = FonsecaThenDga;
    implements!(FonsecaThenDga: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: Mbb = Mbb;
    implements!(Mbb: Analysis, Clone, Copy, Debug, Send, Sync);
    let _: Ranked = Ranked;
    implements!(Ranked: Clone, Copy, Debug, Send, Sync, Test);
    let _: Relay = Relay;
    implements!(Relay: Clone, Copy, Debug, Send, Sync, Test);
    let _: RelayNp = RelayNp;
    implements!(RelayNp: Clone, Copy, Debug, Send, Sync, Test);
    let _: Uniprocessor = Uniprocessor;
    implements!(Uniprocessor: Clone, Copy, Debug, Send, Sync, Test);
    let _: &[&dyn Analysis] = ANALYSES;
    let _: &[&dyn Test] = TESTS;
    let _: fn(&'a Task, Processors, Solver) -> Profile<'a> = Profile::new;
    let _: fn(&'a Profile<'a>) -> &'a Task = Profile::task;
    let _: fn(&'a Profile<'a>) -> Processors = Profile::processors;
    let _: fn(&'a Profile<'a>) -> Result<Vec<Ticks>, Error> = Profile::chain_cover;
    let _: fn(&'a Profile<'a>) -> Vec<(Ticks, Ticks)> = Profile::carry_in_curve;
    let _: fn(&'a Profile<'a>) -> Result<Vec<(Ticks, Ticks)>, Error> = Profile::carry_out_curve;
    implements!(Profile<'a>: Debug, Send);
    let _ = [Solver::Flow, Solver::Cbc];
    let _: fn(Solver) -> Result<(), Error> = Solver::check;
    implements!(Solver: Clone, Copy, Debug, Default, Eq, PartialEq, Send, Sync);
    let _: fn(&'a System<'a>, &'a dyn Analysis, Priority) -> Result<Report, Error> =
        System::analyze;
    let _: fn(
        &'a System<'a>,
        &'a dyn Analysis,
        Priority,
    ) -> Result<(Report, Option<(usize, Cause)>), Error> = System::explain;
    let _: fn(&'a System<'a>, &'a dyn Analysis, Priority) -> Result<Option<Processors>, Error> =
        System::fewest_processors;
    let _: fn(&'a TaskSet, Processors) -> System<'a> = System::new;
    let _: fn(&'a TaskSet, Processors, Solver) -> System<'a> = System::with_solver;
    let _: fn(System<'a>, &'a AtomicBool) -> System<'a> = System::stopped_by;
    let _: fn(System<'a>, &'a AtomicU64) -> System<'a> = System::gauged_by;
    let _: fn(System<'a>, u64) -> System<'a> = System::with_steps;
    let _: fn(&'a System<'a>) -> u64 = System::steps_taken;
    let _: fn(&'a System<'a>, Processors) -> System<'a> = System::on;
    let _: fn(&'a System<'a>) -> &'a TaskSet = System::set;
    let _: fn(&'a System<'a>) -> Vec<Pool> = System::pools;
    let _: fn(&'a System<'a>) -> Processors = System::processors;
    let _: fn(&'a System<'a>, Priority) -> Option<Vec<usize>> = System::order;
    implements!(System<'a>: Debug, Send);
    let _: fn(&'a Interferer<'a>) -> &'a Profile<'a> = Interferer::profile;
    let _: fn(&'a Interferer<'a>) -> Ticks = Interferer::response_time;
    implements!(Interferer<'a>: Clone, Copy, Debug);
}

fn dagrta_analysis_iterate(
    task: &Profile<'_>,
    higher: &[Interferer<'_>],
    workload: impl FnMut(&Interferer<'_>, Ticks) -> Result<Ticks, Error>,
) -> Result<Option<Ticks>, Error> {
    dagrta_analysis::iterate(task, higher, workload)
}

fn system_test<'s>(
    own: &System<'s>,
    test: &(impl Test + ?Sized),
    priority: Priority,
) -> Result<Verdict, Error> {
    System::test(own, test, priority)
}

fn system_accepts<'s>(
    own: &System<'s>,
    test: &(impl Test + ?Sized),
    priority: Priority,
) -> Result<bool, Error> {
    System::accepts(own, test, priority)
}
