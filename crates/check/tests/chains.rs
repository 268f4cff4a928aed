//! Latencies against a separate implementation, and against simulated data.

use dagrta_analysis::Priority;
use dagrta_catalog::{Catalog, Progress};
use dagrta_check::{Answer, Question, Reading, Subject, Trial};
use dagrta_model::Processors;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::Value;

fn read(text: &str) -> Subject {
    Subject::from_bytes("set.yaml", text.as_bytes(), &Reading::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn analyzed(subject: &Subject, test: &str, processors: Option<u32>) -> Answer {
    let mut question = Question::default();
    question.analyses = vec![format!("{test}/given")];
    question.processors = processors.map(|count| Processors::new(count).unwrap());
    question.skips_advice = true;
    subject.analyze(&question, &Catalog::default(), &Progress::default()).unwrap()
}

fn seen(subject: &Subject, processors: u32) -> Option<u64> {
    let mut trial = Trial::on(Processors::new(processors).unwrap());
    trial.priority = Some(Priority::Given);
    trial.runs = 30;
    latency(&subject.simulate(&trial, &Progress::default()).unwrap().answer)
}

fn latency(answer: &Answer) -> Option<u64> {
    let number = |time: &dagrta_check::DecimalTime| time.to_string().parse::<u64>().unwrap();
    let chain = &answer.results[0].chains[0];
    let total = number(chain.latency.as_ref()?);
    assert_eq!(chain.stages.iter().map(|stage| number(&stage.time)).sum::<u64>(), total);
    Some(total)
}

#[test]
fn latencies_equal_those_of_a_separate_implementation() {
    for line in include_str!("chains.jsonl").lines() {
        let mut set: Value = serde_json::from_str(line).unwrap();
        let expected = set.as_object_mut().unwrap().remove("latency").unwrap();
        let subject = read(&set.to_string());
        assert_eq!(
            latency(&analyzed(&subject, "uniprocessor", Some(1))),
            expected.as_u64(),
            "{line}"
        );
        assert!(seen(&subject, 1) <= expected.as_u64(), "{line}");
    }
}

/// DAG tasks with pools, jitter, pipelines, offsets and LET, and one chain through some of them.
fn random_system(random: &mut ChaCha8Rng) -> (String, u32) {
    let cpus = random.random_range(1..4);
    let has_gpu = random.random_ratio(1, 3);
    let gpu = if has_gpu { ", { name: gpu, processors: 1, preemptive: false }" } else { "" };
    let mut text = format!("pools: [{{ name: cpu, processors: {cpus} }}{gpu}]\ntasks:\n");
    let mut steps = Vec::new();
    for task in 0..random.random_range(2..5) {
        let period = [10, 15, 20, 30, 40][random.random_range(0..5)];
        text += &format!("- name: t{task}\n  t: {period}\n");
        text += &match random.random_range(0..4) {
            0 | 1 => format!("  offset: {}\n", random.random_range(0..period)),
            2 => format!("  max_period: {}\n", period + 4),
            _ => String::new(),
        };
        let pipeline = format!("  pipeline: true\n  d: {}\n", 2 * period);
        for extra in ["  jitter: 2\n", "  let: true\n", &pipeline] {
            text += if random.random_ratio(1, 5) { extra } else { "" };
        }
        text += "  vertices:\n";
        let nodes = random.random_range(1..4);
        for node in 0..nodes {
            let pool = if has_gpu && random.random_ratio(1, 4) { "gpu" } else { "cpu" };
            let after = if node > 0 && random.random_ratio(2, 3) {
                format!(", after: [n{}]", random.random_range(0..node))
            } else {
                String::new()
            };
            text += &format!(
                "  - {{ id: n{node}, c: {}, pool: {pool}{after} }}\n",
                random.random_range(1..3)
            );
        }
        for _ in 0..random.random_range(1..3) {
            let step = if random.random() {
                format!("t{task}")
            } else {
                format!("t{task}.n{}", random.random_range(0..nodes))
            };
            steps.insert(random.random_range(0..=steps.len()), step);
        }
    }
    (
        text + &format!("chains: [{{ name: c, path: [{}] }}]", steps.join(", ")),
        cpus + u32::from(has_gpu),
    )
}

#[test]
fn no_bound_is_below_a_simulated_latency() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let count = std::env::var("DAGRTA_CHAINS").map_or(600, |count| count.parse().unwrap());
    let mut checked = 0;
    for _ in 0..count {
        let (text, processors) = random_system(&mut random);
        let subject = read(&text);
        let Some(seen) = seen(&subject, processors) else { continue };
        for bound in ["relay", "calm", "uniprocessor"]
            .iter()
            .filter_map(|test| latency(&analyzed(&subject, test, None)))
        {
            assert!(seen <= bound, "{seen} > {bound}\n{text}");
            checked += 1;
        }
    }
    println!("{checked} bounds were checked");
    assert!(checked > count / 2);
}

#[test]
fn the_shortcut_for_one_processor_fails_on_two() {
    let subject = read(
        "tasks: [{ name: a, t: 10, c: 3, offset: 0 }, { name: b, t: 10, c: 1, offset: 0 }]\nchains: [{ name: c, path: [a, b] }]",
    );
    let [on_one, on_two] = [1, 2].map(|count| latency(&analyzed(&subject, "calm", Some(count))));
    assert_eq!((on_one, seen(&subject, 1)), (Some(14), Some(14)));
    assert_eq!((on_two, seen(&subject, 2)), (Some(21), Some(21)));
}

#[test]
fn a_long_hyperperiod_falls_back_and_says_so() {
    let tasks = [997, 991, 983, 977, 971]
        .map(|period| format!("{{ name: t{period}, t: {period}, c: 1, offset: 0 }}"));
    let subject = read(&format!(
        "tasks: [{}]\nchains: [{{ path: [t997, t991, t983, t977, t971] }}]",
        tasks.join(", ")
    ));
    let answer = analyzed(&subject, "calm", Some(5));
    assert!(answer.results[0].chains[0].fallback);
    assert_eq!(latency(&answer), Some(997 + 991 + 983 + 977 + 971 + 1));
}
