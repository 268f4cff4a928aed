//! What `dagrta_simulator` exported.

use dagrta_model::{NodeId, Pool, Processors, Scheduler, Task, Ticks};
use dagrta_simulator::{Error, Job, Outcome, Response, Simulator, Slice, Trace};
use std::fmt::{Debug, Display};

fn items<'a>() {
    let _: fn(usize) -> Error = Error::UnknownPool;
    let _: fn(Scheduler) -> Error = Error::NotSimulated;
    let _: fn(Scheduler) -> Error = Error::NotExplored;
    let _ = |own| {
        if let Error::TooLarge { what, limit, .. } = own {
            let _: (&'static str, usize) = (what, limit);
        }
    };
    let _ = [Error::NoTasks, Error::Overflow];
    implements!(Error: Clone, Debug, Display, Eq, PartialEq, Send, Sync, std::error::Error);
    let _: fn(&'a Outcome) -> &'a [Response] = Outcome::responses;
    let _: fn(&'a Outcome) -> usize = Outcome::critical_task;
    let _: fn(&'a Outcome) -> &'a Trace = Outcome::trace;
    implements!(Outcome: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(Ticks) -> Response = Response::Worst;
    let _: fn(Ticks) -> Response = Response::Overrun;
    let _ = [Response::Starved, Response::Unexplored];
    let _: fn(Response) -> Option<Ticks> = Response::time;
    let _: fn(Response, Ticks) -> bool = Response::exceeds;
    implements!(Response: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Job) -> &'a usize = |own| &own.task;
    let _: fn(&'a Job) -> &'a Ticks = |own| &own.release;
    let _: fn(&'a Job) -> &'a Option<Ticks> = |own| &own.finish;
    implements!(Job: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Slice) -> &'a usize = |own| &own.job;
    let _: fn(&'a Slice) -> &'a NodeId = |own| &own.node;
    let _: fn(&'a Slice) -> &'a usize = |own| &own.processor;
    let _: fn(&'a Slice) -> &'a Ticks = |own| &own.start;
    let _: fn(&'a Slice) -> &'a Ticks = |own| &own.end;
    implements!(Slice: Clone, Copy, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Trace) -> &'a [Job] = Trace::jobs;
    let _: fn(&'a Trace) -> &'a [Slice] = Trace::slices;
    implements!(Trace: Clone, Debug, Eq, PartialEq, Send, Sync);
    let _: fn(&'a Simulator<'a>) -> Result<Outcome, Error> = Simulator::explore;
    let _: fn(&'a Simulator<'a>, u16) -> Ticks = Simulator::horizon;
    let _: fn(&'a Simulator<'a>, Ticks) -> Result<bool, Error> = Simulator::synchronous_run_misses;
    let _: fn(&'a Simulator<'a>, Ticks, u32, u64) -> Result<Outcome, Error> = Simulator::sample;
    let _: fn(&'a Simulator<'a>, Ticks, u32, u64, &'a dyn Fn() -> bool) -> Result<Outcome, Error> =
        Simulator::sample_while;
    let _: fn(Simulator<'a>, Scheduler) -> Simulator<'a> = Simulator::with_scheduler;
    implements!(Simulator<'a>: Clone, Debug, Send, Sync);
}

fn simulator_new<'a>(
    tasks: impl IntoIterator<Item = &'a Task>,
    processors: Processors,
) -> Simulator<'a> {
    Simulator::new(tasks, processors)
}

fn simulator_on_pools<'a>(
    tasks: impl IntoIterator<Item = &'a Task>,
    pools: Vec<Pool>,
) -> Simulator<'a> {
    Simulator::on_pools(tasks, pools)
}

fn simulator_with_node_order<'a>(
    own: Simulator<'a>,
    order: impl Fn(usize, &Task) -> Vec<NodeId>,
) -> Simulator<'a> {
    Simulator::with_node_order(own, order)
}
