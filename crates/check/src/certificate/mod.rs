//! A folder in which Coq checks a verdict.

mod coq;
mod library;
mod theorem;
mod threads;

use std::path::{Path, PathBuf};
use std::{fs, io};

use dagrta_analysis::witness::{Checker, Claim, MAX_BYTES};
use dagrta_analysis::{BranchModel, Calm, System, TESTS, Test, Verdict};
use dagrta_model::{Task, TaskSet, Ticks};
use dagrta_plumbing::{Argument, Message, listed, message};

use self::library::LIBRARY;
use crate::judging::proof::Proof;
use crate::{Answer, Error, Method, Progress, Subject};
use dagrta_plumbing::output;

/// The checkers walk lists, so their time grows with a power of these.
const MAX_TASKS: usize = 256;
const MAX_NODES: usize = 500;
const MAX_EDGES: usize = 5_000;
const MAX_NODES_IN_ALL: usize = 5_000;
const MAX_OVERLAPPING_JOBS: u64 = 64;

impl Subject {
    /// The names and contents of the files of a certificate, or `None` if the set is not proved. It is
    /// for the deciding result, or else for another that says the same and that Coq can check.
    pub fn certificate(
        &self,
        answer: &Answer,
        progress: &Progress,
    ) -> Result<Option<Vec<(&'static str, String)>>, Error> {
        let Some(deciding) = answer.proofs.first().filter(|_| answer.schedulable) else {
            return Ok(None);
        };
        let proved = self.proved_set(deciding)?;
        if deciding.method.about().checker == Some(Checker::Threads) {
            return self.certificate_of_threads(answer, &proved, deciding, progress).map(Some);
        }
        // The theorem is about the finer clock, of which the set's own is a special case.
        let parts = self.loaded().finer_tick().map_or(1, |finer| finer.parts);
        let set = self.set().in_finer_ticks(parts).map_err(Error::usage)?;
        let says_the_same = |proof: &&Proof| {
            proof.processors == deciding.processors
                && proof.method.about().scheduler == deciding.method.about().scheduler
                && proof.verdict.arrangement.keeps_to(&deciding.verdict.arrangement)
        };
        let mut first_refusal = None;
        for proof in answer.proofs.iter().filter(says_the_same) {
            let verdict = proof.finer.as_ref().unwrap_or(&proof.verdict);
            match self.claims(&set, proof, verdict, progress)? {
                Ok(claims) => {
                    let file = |heading: &str| theorem::file(self, &set, heading, &claims, verdict);
                    return self.files(answer, proof, &claims, &file).map(Some);
                }
                Err(why) => _ = first_refusal.get_or_insert(why),
            }
        }
        Err(Error::of(Argument::Certificate, first_refusal.unwrap_or_default()))
    }

    /// Writes the [`certificate`](Self::certificate) into a folder, and returns whether there is one.
    pub fn write_certificate(
        &self,
        answer: &Answer,
        folder: &Path,
        progress: &Progress,
    ) -> Result<bool, Error> {
        let Some(files) = self.certificate(answer, progress)? else { return Ok(false) };
        replace_certificate(folder, files, self.loaded().files()).map(|()| true)
    }

    /// `set` has the proof's threads.
    fn certificate_of_threads(
        &self,
        answer: &Answer,
        set: &TaskSet,
        proof: &Proof,
        progress: &Progress,
    ) -> Result<Vec<(&'static str, String)>, Error> {
        let refuse = |why: String| Err(Error::of(Argument::Certificate, why));
        if set.tasks().iter().any(|task| !task.dag().sections().is_empty()) {
            return refuse(format!(
                "the proof of {} uses spin locks, which the Coq library does not cover",
                proof.method
            ));
        }
        if let Some(why) = excess(set, std::iter::empty()) {
            return refuse(why);
        }
        let set = set.in_finer_ticks(self.loaded().finer_tick().map_or(1, |finer| finer.parts))?;
        let system = progress.watch(System::new(&set, proof.processors));
        let verdict = system.test(proof.method.test(), proof.method.priority())?;
        if !verdict.is_schedulable || system.steps_taken() >= threads::FUEL {
            return refuse(format!(
                "the check of these threads takes more than the {} steps that Coq is given",
                threads::FUEL
            ));
        }
        let scheduler = proof.method.about().scheduler;
        let file = |heading: &str| {
            threads::file(self, &set, &system.pools(), scheduler, &verdict, heading)
        };
        self.files(answer, proof, &[], &file)
    }

    /// The inner error says why there are none.
    fn claims(
        &self,
        set: &TaskSet,
        Proof { method, processors, .. }: &Proof,
        verdict: &Verdict,
        progress: &Progress,
    ) -> Result<Result<Vec<Claim>, Message>, Error> {
        let name = method.about().name;
        let unknown = || {
            let covered =
                TESTS.iter().map(|test| test.about()).filter(|about| about.checker.is_some());
            let covered = listed(covered.map(|about| about.name.into()));
            message![
                format!("Coq has no checker for {name}; use "),
                Argument::Analysis,
                format!(" with one of {covered}")
            ]
        };
        let has_light_branch = |&task: &usize| {
            self.set().tasks()[task].dag().heaviest_job() < self.set().tasks()[task].dag().work()
        };
        let by_branch = |task: usize| {
            let task = self.quoted(task);
            message![
                format!(
                    "{name} counts only the heaviest branch of {task}, which is not proved in Coq; use "
                ),
                Argument::Analysis.with(Calm.about().name)
            ]
        };
        if method.about().checker.is_none() {
            return Ok(Err(unknown()));
        }
        if let Some(what) = beyond_the_library(set, method, verdict) {
            return Ok(Err(format!(
                "the proof of {name} uses {what}, which the Coq library does not cover"
            )
            .into()));
        }
        if let Some(why) = excess(set, verdict.bounds.iter().map(|bound| bound.unwrap_or_default()))
        {
            return Ok(Err(why.into()));
        }
        if let Some(task) = verdict
            .arrangement
            .order
            .iter()
            .copied()
            .find(has_light_branch)
            .filter(|_| method.about().branches == BranchModel::Heaviest)
        {
            return Ok(Err(by_branch(task)));
        }
        let claims =
            match progress.watch(System::new(set, *processors)).claims(method.test(), verdict) {
                Ok(Some(claims)) => claims,
                Ok(None) => return Ok(Err(unknown())),
                Err(too_large @ dagrta_analysis::Error::WitnessTooLarge) => {
                    return Ok(Err(too_large.to_string().into()));
                }
                Err(cause) => return Err(cause.into()),
            };
        let exact = claims.iter().filter(|claim| claim.checker == Checker::Uniprocessor);
        let light = exact.flat_map(|claim| claim.tasks.iter().copied()).find(has_light_branch);
        Ok(light.map_or(Ok(claims), |task| Err(by_branch(task))))
    }

    fn files(
        &self,
        answer: &Answer,
        proof: &Proof,
        claims: &[Claim],
        file: &dyn Fn(&str) -> String,
    ) -> Result<Vec<(&'static str, String)>, Error> {
        let unit = answer.unit.map_or("of the files' unit".into(), String::from);
        let heading = format!(
            "The proof of {} on {} processors. Times are in ticks of {} {unit}.",
            proof.method,
            proof.processors,
            answer.finer_clock.as_ref().map_or(&answer.tick, |clock| &clock.tick)
        );
        let certificate = file(&heading);
        if certificate.len() > MAX_BYTES {
            return Err(Error::of(
                Argument::Certificate,
                dagrta_analysis::Error::WitnessTooLarge.to_string(),
            ));
        }
        let own =
            [("Certificate.v", certificate), ("README.txt", self.readme(&heading, answer, claims))];
        Ok(LIBRARY.iter().map(|&(name, text)| (name, text.to_owned())).chain(own).collect())
    }

    fn readme(&self, heading: &str, answer: &Answer, claims: &[Claim]) -> String {
        let tasks = self.set().tasks();
        let removes_jitter = |claim: &Claim| {
            claim.tasks.iter().zip(claim.record.set.tasks()).any(|(&task, stated)| {
                stated.jitter() == Ticks::ZERO && tasks[task].jitter() > Ticks::ZERO
            })
        };
        let model = if claims.is_empty() { "ThreadModel.v" } else { "Model.v and PoolModel.v" };
        let translations = [
            (
                true,
                "The files were read, and their times turned into whole ticks. WCETs, jitter and delays were\n  rounded up, and periods and deadlines down.",
            ),
            (
                tasks.iter().any(|task| !task.dag().conditionals().is_empty()),
                "Conditional branches are stated as plain nodes. Those of a branch that a job does not take\n  are nodes of no cost.",
            ),
            (
                claims.iter().any(removes_jitter),
                "A task with jitter J is stated as one without, with T - J and min(D, T) - J. Add J to its\n  bound. That this is safe is not proved in Coq.",
            ),
            (
                !self.chains().is_empty(),
                "The theorem covers the response times of whole jobs. The chains' latencies were added up outside\n  Coq, from those and from any bounds on nodes.",
            ),
            (
                claims.len() > 1,
                "The set was split into its pools or clusters, with a theorem for each. That they do not affect\n  each other is not proved in Coq.",
            ),
        ];
        let translations =
            translations.iter().filter(|(holds, _)| *holds).map(|(_, text)| format!("- {text}\n"));
        let caveats = answer.caveats.changes.iter().map(|text| format!("- Changed: {text}.\n"));
        let caveats = caveats
            .chain(answer.caveats.assumptions.iter().map(|text| format!("- Assumed: {text}.\n")));
        let caveats = caveats
            .chain(answer.caveats.unread.iter().map(|text| format!("- Not read: {text}.\n")));
        format!(
            "{heading}\n\n\
             Run `make`. It needs only Coq and its standard library, which may be a package of its own:\n\
            `libcoq-stdlib` in Debian, and `rocq-stdlib` in opam. It fails unless the theorem\n\
             that it has printed holds, with no axiom.\n\n\
             You must trust Coq with its `vm_compute`, the model in {model}, and the first and\n\
             last sections of Certificate.v, which state the set and the theorems. All else is checked.\n\n\
             This was done outside Coq:\n\n{}",
            translations.chain(caveats).collect::<String>()
        )
    }
}

fn beyond_the_library(set: &TaskSet, method: &Method, verdict: &Verdict) -> Option<&'static str> {
    let tasks = set.tasks();
    let outlasts_a_node = |(task, bound): (&Task, &Option<Ticks>)| *bound > Some(task.deadline());
    let is_on_one_processor = method.about().checker == Some(Checker::Uniprocessor);
    let uses = [
        (verdict.arrangement.keeps_ties && set.first_tie().is_some(), "equal priorities"),
        (tasks.iter().any(Task::shares), "blocking, locks or nodes that are not preempted"),
        (tasks.iter().zip(&verdict.bounds).any(outlasts_a_node), "deadlines on nodes"),
        (
            is_on_one_processor && set.pools().iter().any(|pool| !pool.preempts()),
            "a pool that does not preempt",
        ),
    ];
    uses.into_iter().find(|&(holds, _)| holds).map(|(_, what)| what)
}

fn excess(set: &TaskSet, bounds: impl Iterator<Item = Ticks>) -> Option<String> {
    let tasks = set.tasks();
    let most = |count: fn(&Task) -> usize| tasks.iter().map(count).max().unwrap_or(0);
    let overlaps = tasks
        .iter()
        .zip(bounds)
        .filter(|(task, _)| task.is_pipeline())
        .map(|(task, bound)| bound.get().div_ceil(task.period().get()));
    let sizes = [
        (tasks.len() as u64, MAX_TASKS as u64, "tasks"),
        (most(|task| task.dag().node_count()) as u64, MAX_NODES as u64, "nodes in a DAG"),
        (most(|task| task.dag().edge_count()) as u64, MAX_EDGES as u64, "edges in a DAG"),
        (
            tasks.iter().map(|task| task.dag().node_count() as u64).sum(),
            MAX_NODES_IN_ALL as u64,
            "nodes in all",
        ),
        (overlaps.max().unwrap_or(0), MAX_OVERLAPPING_JOBS, "jobs of a pipeline that overlap"),
    ];
    let (count, limit, what) = sizes.into_iter().find(|(count, limit, _)| count > limit)?;
    Some(format!("the set has {count} {what}, and a certificate takes at most {limit}"))
}

/// The files replace only those of another certificate. What is the same is left alone, so that `make` need not build the library again.
fn replace_certificate(
    folder: &Path,
    files: Vec<(&str, String)>,
    inputs: &[PathBuf],
) -> Result<(), Error> {
    let mut files: Vec<_> =
        files.into_iter().map(|(name, text)| (folder.join(name), text.into_bytes())).collect();
    files.retain(|(path, bytes)| fs::read(path).ok().as_ref() != Some(bytes));
    let paths: Vec<_> = files.iter().map(|(path, _)| path.clone()).collect();
    output::spare_inputs(&paths, inputs)?;
    let is_ours = ["Certificate.v", "PoolModel.v"].iter().all(|name| folder.join(name).exists());
    if let Some(path) = paths.iter().find(|path| path.exists() && !is_ours) {
        let why = "it is no part of a certificate, and would be replaced; give an empty folder";
        return Err(output::failed(path)(io::Error::other(why)).into());
    }
    Ok(output::replace(&files)?)
}
