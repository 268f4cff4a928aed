//! What a proof assumes of Linux and of the program, beyond priorities and affinities.

use dagrta_model::{Task, Ticks};
use dagrta_plumbing::{first_few, ranges};

use super::Deployment;
use crate::Subject;

impl Subject {
    /// `clusters` has the CPUs of each pool.
    pub(super) fn requirements(
        &self,
        deployment: &Deployment,
        clusters: &[Vec<u32>],
    ) -> Vec<String> {
        let any = |holds: fn(&Task) -> bool| self.set().tasks().iter().any(holds);
        let unit =
            self.loaded().unit().map(|unit| format!(" {}", unit.symbol())).unwrap_or_default();
        let tick = self.loaded().finer_tick().map_or(self.loaded().tick(), |finer| finer.tick);
        let clusters = first_few(
            clusters.iter().filter(|cpus| !cpus.is_empty()).map(|cpus| ranges(cpus)),
            32,
            "; ",
        );
        let waits_for = if deployment.locks.is_empty() { "lock" } else { "other lock" };
        let has_workers = deployment.queues.iter().any(|queue| !queue.workers.is_empty());
        let has_device = deployment.queues.iter().any(|queue| queue.workers.is_empty());
        let keeps_processor =
            deployment.threads.iter().any(|thread| thread.running_priority.is_some());
        let is_mapping = deployment.is_mapping();
        let all = [
            (true, "Real-time throttling is off: kernel.sched_rt_runtime_us is -1.".to_owned()),
            (true, "On Linux 6.12 and later, the fair server is off on these CPUs, and so is the ext server of 7.2 if a sched_ext scheduler is loaded. Each would run ordinary threads above all of these for 50 ms a second.".into()),
            (!is_mapping, format!("The CPUs of each cluster ({clusters}) lie in one root domain, such as a cpuset partition. Real-time threads migrate only within one, and isolcpus splits them.")),
            (true, "Nothing else runs on these CPUs at these priorities or above. That includes interrupts, and interrupt threads, which have priority 50.".into()),
            (is_mapping, "Each CPU keeps the speed of its pool.".into()),
            (is_mapping, "A thread runs its steps in order. Before each it sleeps until the job's arrival plus the release, on an absolute timer, and all threads of a task know that arrival.".into()),
            (is_mapping && deployment.threads.iter().any(|thread| thread.device.is_some()), "A device runs its threads as a CPU would, by their priorities and timers.".into()),
            (is_mapping && !deployment.locks.is_empty(), "Each listed lock is a spin lock that serves its waiters in turn, such as a ticket lock. A thread has its running priority while it waits for one or holds it.".into()),
            (!is_mapping, "The CPUs are identical and keep their speed, and Linux moves a ready thread at once to any of its CPUs that has nothing higher to do.".into()),
            (true, "WCETs include wake-ups, switches, migrations and cache misses (--overhead adds a cost).".into()),
            (true, format!("A thread waits for no {waits_for}, page fault or I/O.")),
            (!is_mapping, format!("Releases and completions fall on ticks of {tick}{unit}.")),
            (!is_mapping && !deployment.locks.is_empty(), "Each listed lock is a mutex with PTHREAD_PRIO_INHERIT. A default mutex has no inheritance, and nor has Rust's std::sync::Mutex.".into()),
            (any(|task| task.blocking() > Ticks::ZERO), "Lower work holds no job up for longer than its task's `blocking`.".into()),
            (keeps_processor, "A thread with a running priority raises itself to that before any work that is not preempted, and drops back after it.".into()),
            (has_workers, "A free worker at once takes a ready node of the first place that has one, and runs it to its end.".into()),
            (has_device, "A device takes ready nodes by their places, and not in the order of their submission, and no other work runs on it.".into()),
            (!is_mapping && any(|task| !task.is_pipeline()), "Unless its task is a pipeline, a job begins only once the one before has ended.".into()),
            (!is_mapping && any(|task| task.dag().nodes().any(|node| task.dag().wcet(node) == Ticks::ZERO)), "A node of WCET 0 has no thread: its successors wait directly for its predecessors.".into()),
            (!is_mapping && any(|task| !task.dag().conditionals().is_empty()), "The threads of a branch that a job does not take are not woken.".into()),
            (!self.chains().is_empty(), "Data passes between tasks through buffers that keep the last value, and that nobody waits for. A node reads when it starts, and writes before it ends.".into()),
            (any(|task| task.cadence().offset.is_some()), "Tasks with an offset are released by absolute timers on one clock.".into()),
            (any(|task| task.cadence().writes_at.is_some()), "A task with `let` reads its inputs on arrival, and publishes its outputs at its deadline.".into()),
        ];
        all.into_iter().filter(|(holds, _)| *holds).map(|(_, text)| text).collect()
    }
}
