//! Coq accepts the library and true certificates, and refuses false ones.
//!
//! `DAGRTA_CERTIFICATES` sets how many generated sets are certified. `docs/appendix/certificates.md` has the command.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use dagrta_analysis::Priority;
use dagrta_catalog::{Catalog, Progress};
use dagrta_check::{Question, Reading, Subject};
use dagrta_generator::{Generator, Point, Settings, Shape, Utilization};
use dagrta_model::{Pool, Processors, Task, TaskSet, Ticks};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{dagrta, run, succeed};

const NO_AXIOM: &str = "Closed under the global context";
const TESTS: [&str; 10] = [
    "chain",
    "calm",
    "ranked",
    "relay",
    "relay-np",
    "uniprocessor",
    "clustered",
    "clustered-ranked",
    "dga",
    "mbb",
];

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The folder of a certificate, with all of the library built.
static LIBRARY: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("certificate");
    dagrta(
        &format!("analyze examples/vehicle.yaml --certificate {}", folder.display()),
        &in_repository(""),
    );
    succeed("make", "-j2 library", &folder);
    folder
});

fn is_accepted(certificate: &str) -> Result<(), String> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("Certificate.v"), certificate).unwrap();
    let output =
        run("coqc", &format!("-Q {} Dagrta Certificate.v", LIBRARY.display()), folder.path());
    match output.status.success()
        && String::from_utf8_lossy(&output.stdout).trim_end().ends_with(NO_AXIOM)
    {
        true => Ok(()),
        false => Err(String::from_utf8_lossy(&output.stderr).chars().take(400).collect()),
    }
}

fn certificate_of(set: &str, flags: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("set.yaml"), set).unwrap();
    dagrta(&format!("analyze set.yaml {flags} --certificate proof"), folder.path());
    fs::read_to_string(folder.path().join("proof/Certificate.v")).unwrap()
}

#[test]
fn the_library_is_whole_and_assumes_nothing() {
    for entry in fs::read_dir(in_repository("proofs")).unwrap().map(Result::unwrap) {
        if entry.path().extension().is_none_or(|ending| ending != "v") {
            continue;
        }
        let text = fs::read_to_string(entry.path()).unwrap();
        assert_eq!(text, fs::read_to_string(LIBRARY.join(entry.file_name())).unwrap());
        let assumes = |word: &&str| {
            [
                "Axiom",
                "Axioms",
                "Admitted",
                "admit",
                "Parameter",
                "Parameters",
                "Conjecture",
                "Unset",
            ]
            .contains(word)
        };
        assert_eq!(
            text.split(|c: char| !c.is_alphanumeric()).find(assumes),
            None,
            "{}",
            entry.path().display()
        );
    }
    let printed = succeed("make", "", &LIBRARY);
    assert!(
        printed.trim_end().ends_with(NO_AXIOM) && printed.contains("pool_schedulable pools tasks"),
        "{printed}"
    );
}

#[test]
fn make_fails_on_an_axiom() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(LIBRARY.join("Makefile"), folder.path().join("Makefile")).unwrap();
    for (proof, passes) in [("Proof. exact I. Qed.", true), ("Admitted.", false)] {
        let text = format!(
            "Theorem deadlines_are_met : True. {proof}\nPrint Assumptions deadlines_are_met.\n"
        );
        fs::write(folder.path().join("Certificate.v"), text).unwrap();
        assert_eq!(run("make", "", folder.path()).status.success(), passes, "{proof}");
    }
}

#[test]
fn a_certificate_holds_on_the_finer_clock() {
    for flags in ["--analysis relay", "--analysis calm", "--analysis clustered-ranked"] {
        let set = "unit: ms\ntasks: [{ t: 9, jitter: 1, c: 2 }, { t: 30, vertices: { a: 5, b: 6, c: 7 } }]";
        let certificate = certificate_of(set, &format!("-m 2 {flags}"));
        assert!(certificate.contains(" 30000000 30000000 "), "{certificate}");
        assert_eq!(is_accepted(&certificate), Ok(()), "{flags}");
    }
}

#[test]
fn a_false_certificate_is_refused() {
    let set = "tasks: [{ t: 90, c: 7 }, { t: 99, vertices: { a: 20, b: 30, c: 10, d: 5 }, edges: [[a, b], [b, c]] }]";
    let one = |(flags, bound): (&str, u32)| {
        let true_one = certificate_of(set, flags);
        assert_eq!(is_accepted(&true_one), Ok(()), "{flags}");
        let on_pools = true_one.contains("pool_task_with");
        let lowered = (format!("*) {bound}]."), format!("*) {}].", bound - 1));
        let raised = if on_pools { ("b *) (30,", "b *) (31,") } else { ("b *) 30;", "b *) 31;") };
        let removed = if on_pools { ("(0, 1, 0); ", "") } else { ("(0, 1); ", "") };
        // On one processor, no bound depends on an edge.
        for (from, to) in [(&*lowered.0, &*lowered.1), raised, removed]
            .into_iter()
            .take(if flags.contains("-m 1") { 2 } else { 3 })
        {
            assert_eq!(true_one.matches(from).count(), 1, "{flags}: {from}");
            let refusal = is_accepted(&true_one.replace(from, to)).unwrap_err();
            assert!(
                refusal.contains("eq_refl") || refusal.contains("Unable to unify"),
                "{flags}: {refusal}"
            );
        }
    };
    [
        ("-m 2 --analysis calm", 65),
        ("-m 2 --analysis relay", 65),
        ("-m 1 --analysis uniprocessor", 72),
    ]
    .into_par_iter()
    .for_each(one);
}

#[test]
fn names_stay_in_their_comments() {
    let set = r#"{ pools: [{ name: "*) Axiom a : False. (*", processors: 2 }],
        tasks: [{ name: "(*) \" \n Admitted.", t: 9, vertices: [{ id: "(**)*)(", c: 1 }, { id: "é \"*", c: 1 }] }] }"#;
    assert_eq!(is_accepted(&certificate_of(set, "--analysis relay")), Ok(()));
}

#[test]
fn a_window_that_never_closes_is_certified() {
    let set = "tasks: [{ t: 4, c: 2, jitter: 1 }, { t: 6, d: 20, c: 3, jitter: 2 }]";
    assert_eq!(is_accepted(&certificate_of(set, "-m 1 --analysis uniprocessor")), Ok(()));
}

/// Of any shape, with ticks up to 10⁸, and with as much of a real machine as the test covers.
fn drawn(test: &str, random: &mut ChaCha8Rng) -> (TaskSet, Processors) {
    let shapes = [Shape::Gnp, Shape::ForkJoin, Shape::Layered, Shape::Conditional];
    let mut settings = Settings::for_shape(*shapes.choose(random).unwrap());
    let is_relay = test.starts_with("relay");
    let m: u32 =
        if test == "uniprocessor" { 1 } else { *[2, 3, 4, 4, 8, 16].choose(random).unwrap() };
    settings.wcet =
        random.random_range(0..=1)..=*[10, 100, 10_000, 100_000_000].choose(random).unwrap();
    settings.min_utilization =
        Utilization::from_billionths(if m == 1 { 30_000_000 } else { 150_000_000 });
    settings.deadline_ratio = random.random_bool(0.3).then_some(1.0..=3.0);
    settings.jitter_ratio = random.random_bool(0.3).then_some(0.0..=0.2);
    if is_relay && random.random_bool(0.6) {
        settings.pools = vec![m.div_ceil(2), m / 2];
    }
    let most = if is_relay {
        400_000_000
    } else if m == 1 {
        990_000_000
    } else {
        750_000_000
    };
    let (load, m) =
        (u64::from(m) * random.random_range(most / 2..most), Processors::new(m).unwrap());
    let set = Generator::new(settings, random.random())
        .unwrap()
        .task_set(Point::new(m, Utilization::from_billionths(load)), 0)
        .unwrap();
    let has_ranks = test.ends_with("ranked") && random.random_bool(0.3);
    let changed = |task: &Task| {
        let mut task = task.clone();
        if has_ranks {
            task = task.with_ranks(|_| random.random_range(0..6));
        } else if is_relay && random.random_bool(0.5) {
            let dag = task.dag();
            let delay =
                |from, _| Ticks::new(dag.wcet(from).get() * u64::from(random.random_bool(0.2)) / 3);
            task = task.with_dag(dag.clone().with_delays(delay).unwrap()).into_pipeline();
        }
        task
    };
    let tasks = set.tasks().iter().map(changed).collect();
    let pools = set
        .pools()
        .iter()
        .cloned()
        .map(|pool| if random.random_bool(0.3) { Pool::non_preemptive(pool) } else { pool });
    (TaskSet::on_pools(tasks, pools.collect()).unwrap(), m)
}

#[test]
fn every_proved_set_gets_a_certificate() {
    let count: u32 = std::env::var("DAGRTA_CERTIFICATES")
        .map_or(TESTS.len() as u32, |count| count.parse().unwrap());
    let failure = |number: u32| {
        let (test, random) =
            (TESTS[number as usize % TESTS.len()], &mut ChaCha8Rng::seed_from_u64(number.into()));
        loop {
            let (set, m) = drawn(test, random);
            let mut question = Question::default();
            question.processors = set.pools().is_empty().then_some(m);
            question.analyses = vec![test.into()];
            question.priority = Priority::ALL.choose(random).copied();
            question.skips_advice = true;
            let (subject, progress) =
                (Subject::new(set.into(), &Reading::default()).unwrap(), Progress::default());
            let answer = subject.analyze(&question, &Catalog::default(), &progress).unwrap();
            let checked = match subject.certificate(&answer, &progress) {
                Ok(Some(files)) => {
                    is_accepted(&files.iter().find(|(name, _)| *name == "Certificate.v").unwrap().1)
                }
                Err(refusal) if !refusal.to_string().contains("heaviest branch") => {
                    Err(refusal.to_string())
                }
                _ => continue,
            };
            return checked.err().map(|why| format!("{test}, number {number}: {why}"));
        }
    };
    let failures: Vec<_> = (0..count).into_par_iter().with_max_len(1).filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn threads_are_certified_and_broken_ones_are_not() {
    let set = "tasks:
- name: fan
  t: 20
  jitter: 1
  vertices: [{ id: a, c: 2 }, { id: b, c: 9 }, { id: c, c: 9, preemptive: false }, { id: gate, c: 0 }, { id: d, c: 2, deadline: 19 }]
  edges: [[a, b], { from: a, to: c, delay: 1 }, [b, gate], [c, gate], [gate, d]]
- { name: belt, t: 10, d: 30, pipeline: true, vertices: { load: 5, lift: 6 }, edges: [[load, lift]] }
- { name: slow, t: 40, c: 7 }";
    let harvester = fs::read_to_string(in_repository("examples/harvester.yaml")).unwrap();
    ["partitioned", "partitioned-edf"].par_iter().for_each(|test| {
        assert_eq!(is_accepted(&certificate_of(&harvester, &format!("--analysis {test}"))), Ok(()));
        let certificate = certificate_of(set, &format!("-m 4 --analysis {test}"));
        assert_eq!(is_accepted(&certificate), Ok(()));
        // A shorter period, more jitter, a longer delay, more work, and one core for all threads.
        let on_one_core = |line: &str| match line.split_once(":= Thread ") {
            Some((name, rest)) if name.contains("thread_") => {
                let numbers: Vec<_> = rest.split(' ').collect();
                format!("{name}:= Thread {} 0 {}\n", numbers[0], numbers[2])
            }
            _ => format!("{line}\n"),
        };
        for broken in [
            certificate.replace("Task 1 10 0", "Task 1 5 0"),
            certificate.replace("Task 0 20 1", "Task 0 20 2"),
            certificate.replace("(0, 1)", "(0, 9)"),
            certificate.replace("task_2 7 40", "task_2 41 40"),
            certificate.lines().map(on_one_core).collect(),
        ] {
            assert!(broken != certificate && is_accepted(&broken).is_err(), "{broken}");
        }
    });
}
