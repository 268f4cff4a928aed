//! `Certificate.v`: for each claim its tasks, their witness, and the theorems.

use dagrta_analysis::Verdict;
use dagrta_analysis::witness::{Checker, Claim};
use dagrta_model::{NodeId, Task, TaskSet, Ticks};
use dagrta_plumbing::shortened;

use super::coq::{Numbering, comment, list};
use crate::Subject;

const FOR_ONE_POOL: &str = "
(* A task from its period, its deadline, its nodes' WCETs and its edges. Nodes are numbered from 0. *)
Definition task_with period deadline wcets (edges : list (Z * Z)) :=
  Task period deadline wcets (map (fun '(u, v) => (Z.to_nat u, Z.to_nat v)) edges).
";

const FOR_POOLS: &str = "
(* A task from its period, deadline and jitter, whether it is a pipeline, each node's WCET and pool,
   and each edge's ends and delay. Nodes and pools are numbered from 0. *)
Definition pool_task_with period deadline jitter pipeline (nodes : list (Z * Z)) (edges : list (Z * Z * Z)) :=
  PoolTask (Task period deadline (map fst nodes) (map (fun '(u, v, _) => (Z.to_nat u, Z.to_nat v)) edges))
    (map (fun node => Z.to_nat (snd node)) nodes) (map snd edges) jitter pipeline.
";

pub(super) fn file(
    subject: &Subject,
    set: &TaskSet,
    heading: &str,
    claims: &[Claim],
    verdict: &Verdict,
) -> String {
    let mut libraries = vec!["Model"];
    let mut builders = Vec::new();
    for claim in claims {
        let (builder, more): (_, &[_]) = match claim.checker {
            Checker::Relay { .. } => (
                FOR_POOLS,
                &["Bits", "Check", "PoolModel", "PoolInput", "RelayCheck", "RelaySound"],
            ),
            Checker::Uniprocessor => (FOR_POOLS, &["PoolModel", "PoolInput", "UniprocessorCheck"]),
            _ => (FOR_ONE_POOL, &["Check", "Sound"]),
        };
        libraries.extend(more.iter().filter(|name| !libraries.contains(name)).collect::<Vec<_>>());
        if !builders.contains(&builder) {
            builders.push(builder);
        }
    }
    let part = |(number, claim)| Part {
        subject,
        set,
        claim,
        verdict,
        suffix: if claims.len() > 1 { format!("_{number}") } else { String::new() },
    };
    let parts: Vec<_> = claims.iter().enumerate().map(part).collect();
    let all = |text: &dyn Fn(&Part) -> String, between| {
        parts.iter().map(text).collect::<Vec<_>>().join(between)
    };
    let proofs = parts
        .iter()
        .rev()
        .map(Part::proof_of_deadlines)
        .reduce(|later, proof| format!("(conj {proof}\n    {later})"));
    format!(
        "{}\nFrom Coq Require Import ZArith List.\nFrom Dagrta Require Import {}.\nImport ListNotations.\nOpen Scope Z_scope.\n\n\
         (** * The set. Hold this against your files. *)\n{}{}\n\
         (** * The witness. It is checked, and so needs no reading. *)\n{}\n\
         (** * The theorems *)\n{}\n\
         Theorem deadlines_are_met : {}.\nProof.\n  exact {}.\nQed.\n\n{}\
         Check deadlines_are_met.\nPrint Assumptions deadlines_are_met.\n",
        comment(heading),
        libraries.join(" "),
        builders.concat(),
        all(&|part| part.statement(), ""),
        all(&|part| part.witness(), ""),
        all(&|part| part.theorem(), ""),
        all(&|part| part.about("schedulable"), " /\\\n  "),
        proofs.unwrap_or_default(),
        all(&|part| format!("Print bounds{0}.\nCheck bounds_are_safe{0}.\n", part.suffix), ""),
    )
}

struct Part<'a> {
    subject: &'a Subject,
    /// The subject's, in the ticks of the theorem.
    set: &'a TaskSet,
    claim: &'a Claim,
    verdict: &'a Verdict,
    /// Ends each of its names.
    suffix: String,
}

impl Part<'_> {
    fn is_on_pools(&self) -> bool {
        matches!(self.claim.checker, Checker::Relay { .. } | Checker::Uniprocessor)
    }

    /// Each task's position in the whole set, and the task as it is stated.
    fn tasks(&self) -> impl Iterator<Item = (usize, &Task)> {
        self.claim.tasks.iter().copied().zip(self.claim.record.set.tasks())
    }

    /// What the test has taken off the task's period, deadline and bound.
    fn removed_jitter(&self, position: usize) -> Ticks {
        if self.is_on_pools() { Ticks::ZERO } else { self.set.tasks()[position].jitter() }
    }

    fn statement(&self) -> String {
        let Self { claim, suffix, .. } = self;
        let mut text = format!(
            "\n(* Processors {} to {}. *)\n",
            claim.processors.start,
            claim.processors.end - 1
        );
        if self.is_on_pools() {
            let pools = claim.record.set.pools().iter().map(|pool| {
                format!(
                    "\n  Pool {} {} {}",
                    pool.processors(),
                    pool.preempts(),
                    comment(pool.name())
                )
            });
            let pools = if claim.checker == Checker::Uniprocessor {
                "[Pool 1 true]".into()
            } else {
                list(pools)
            };
            text += &format!("Definition pools{suffix} := {pools}.\n");
        }
        text.extend(self.tasks().map(|(position, task)| self.task(position, task)));
        let bound = |&position: &usize| {
            let ticks = self.verdict.bounds[position].map_or(0, Ticks::get)
                - self.removed_jitter(position).get();
            format!("\n  {} {ticks}", comment(self.subject.name(position)))
        };
        text += &format!(
            "\n(* The highest priority first. *)\nDefinition tasks{suffix} := {}.\nDefinition bounds{suffix} := {}.\n",
            list(claim.tasks.iter().map(|position| format!("task_{position}"))),
            list(claim.tasks.iter().map(bound)),
        );
        if claim.checker == Checker::Ranked {
            let ranks = |(position, task): (usize, &Task)| {
                let ranks = self.verdict.arrangement.ranks(position, task).unwrap_or_default();
                // Only their order counts, and Coq's naturals are unary.
                let mut distinct = ranks.clone();
                distinct.sort_unstable();
                distinct.dedup();
                let level =
                    |node: &NodeId| distinct.partition_point(|&rank| rank < ranks[node.index()]);
                format!("\n  {}", list(task.dag().topological_order().iter().map(level)))
            };
            text += &format!(
                "(* By task and node; 0 is the highest. *)\nDefinition ranks{suffix} := map (map Z.to_nat) {}.\n",
                list(self.tasks().map(ranks))
            );
        }
        text
    }

    fn task(&self, position: usize, task: &Task) -> String {
        let dag = task.dag();
        let numbering = Numbering::of(task.dag());
        let node = |&node: &NodeId| {
            let value = if self.is_on_pools() {
                format!("({}, {})", dag.wcet(node), dag.pool(node))
            } else {
                dag.wcet(node).to_string()
            };
            format!(
                "\n  {} {value}",
                comment(&format!(
                    "{}: {}",
                    numbering.number(node),
                    self.subject.node_id(position, node)
                ))
            )
        };
        let edge = |(from, to): (NodeId, NodeId)| {
            let delay = if self.is_on_pools() {
                format!(", {}", dag.delay(from, to))
            } else {
                String::new()
            };
            let [tail, head] =
                [from, to].map(|node| shortened(self.subject.node_id(position, node), 40));
            format!(
                "\n  {} ({}, {}{delay})",
                comment(&format!("{tail} -> {head}")),
                numbering.number(from),
                numbering.number(to)
            )
        };
        let period = task.period();
        let deadline = task.deadline();
        let jitter = self.removed_jitter(position);
        let head = match self.is_on_pools() {
            true => format!(
                "pool_task_with {period} {deadline} {} {}",
                task.jitter(),
                task.is_pipeline()
            ),
            false => format!("task_with {period} {deadline}"),
        };
        let remark = if jitter > Ticks::ZERO {
            format!(", with its jitter of {jitter} taken off T, min(D, T) and its bound")
        } else {
            String::new()
        };
        format!(
            "\n{}\nDefinition task_{position} := {head} {} {}.\n",
            comment(&format!("{}{remark}", task.name())),
            list(numbering.order.iter().map(node)),
            list(dag.edges().map(edge)),
        )
    }

    fn witness(&self) -> String {
        let one = |((position, task), term): ((usize, &Task), _)| {
            format!("Definition witness_{position} := {}.\n", Numbering::of(task.dag()).term(term))
        };
        self.tasks().zip(&self.claim.record.witnesses).map(one).collect()
    }

    /// A statement of the model, with all its arguments but the bounds.
    fn about(&self, what: &str) -> String {
        let suffix = &self.suffix;
        let m = self.claim.processors.len();
        match self.claim.checker {
            _ if self.is_on_pools() => format!("pool_{what} pools{suffix} tasks{suffix}"),
            Checker::Ranked => format!("ranked_{what} {m} tasks{suffix} ranks{suffix}"),
            _ => format!("{what} {m} tasks{suffix}"),
        }
    }

    fn theorem(&self) -> String {
        let suffix = &self.suffix;
        let record = &self.claim.record;
        let witnesses = list(self.claim.tasks.iter().map(|position| format!("witness_{position}")));
        let checked = match self.claim.checker {
            Checker::Relay { .. } => format!("apply (relay_check_sound _ _ {witnesses})."),
            Checker::Uniprocessor => format!("apply (uniprocessor_check_sound _ {witnesses})."),
            _ => format!(
                "refine (larger_bounds _ _ _ _ _ (check_sound _ _ _ {} {witnesses} _) _); [|reflexivity].",
                record.parts
            ),
        };
        format!(
            "Theorem bounds_are_safe{suffix} : {} bounds{suffix}.\nProof.\n  {checked}\n  vm_cast_no_check (eq_refl true).\nQed.\n",
            self.about("bounds_hold")
        )
    }

    fn proof_of_deadlines(&self) -> String {
        let suffix = &self.suffix;
        match self.is_on_pools() {
            true => format!(
                "(larger_pool_bounds _ _ _ (map (fun k : pool_task => deadline k) tasks{suffix}) bounds_are_safe{suffix} eq_refl)"
            ),
            false => format!(
                "(larger_bounds _ _ _ _ (map deadline tasks{suffix}) bounds_are_safe{suffix} eq_refl)"
            ),
        }
    }
}
