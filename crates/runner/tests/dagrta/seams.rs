//! The set that is shown, saved, converted, deployed or certified is the one that was proved.

use std::fs::File;
use std::io::Write;
use std::process::Stdio;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde_json::Value;

use crate::{Desk, column, json, with_files_of};

fn cases() -> Desk {
    with_files_of("crates/runner/tests/cases")
}

/// A small set with random features, and random flags that read or change it.
fn random_input(random: &mut ChaCha8Rng) -> (String, String) {
    let mut sometimes =
        |text: &'static str, one_in: u32| if random.random_ratio(1, one_in) { text } else { "" };
    let unit = sometimes("unit: ms\n", 2);
    let pools = sometimes(
        "pools: [{ name: cpu, processors: 2 }, { name: gpu, processors: 1, preemptive: false }]\n",
        4,
    );
    let pools = &pools.replace(
        "processors: 1",
        ["processors: 1", "processors: 1, speed: 0.5"][sometimes("x", 2).len()],
    );
    let mut flags =
        [sometimes(" --overhead 0.5", 5), sometimes(" --scale 0.8", 5), sometimes(" --tick 1", 4)]
            .concat();
    flags += &[sometimes(" --pipeline", 6), sometimes(" --larger-is-higher", 5)].concat();
    let fraction = sometimes(".5", 3);
    let top = [sometimes("overhead: 0.5\n", 8), sometimes("policy: SCHED_FIFO\n", 8)].concat();
    let has_ranks = random.random_ratio(1, 3);
    let is_plain = random.random_ratio(1, 2);
    let shares = random.random_ratio(1, 4);
    let mut text = format!("{unit}{top}{pools}tasks:\n");
    for task in 0..random.random_range(1..4) {
        let period = random.random_range(8..30);
        let deadline = random.random_range(period / 2..period + period / 4);
        text += &format!(
            "- name: t{task}\n  t: {period}{fraction}\n  d: {deadline}\n  priority: {}\n",
            (task + 1) % if shares { 2 } else { 3 }
        );
        if !is_plain && random.random_ratio(1, 3) {
            text += "  jitter: 1\n";
        }
        if shares {
            text +=
                ["", "", "  offset: 3\n", "  let: true\n", "  max_period: 40\n", "  blocking: 1\n"]
                    .choose(random)
                    .unwrap();
        }
        text += "  vertices:\n";
        for node in 0..random.random_range(1..5) {
            let wcet = random.random_range(1..5);
            text += &match !pools.is_empty() && random.random_ratio(1, 4) {
                true => format!("  - {{ id: n{node}, c: {{ cpu: {wcet}, gpu: 2 }}"),
                false => format!("  - {{ id: n{node}, c: {wcet}"),
            };
            if has_ranks {
                text += &format!(", rank: {}", random.random_range(0..2));
            }
            if !pools.is_empty() && random.random_ratio(1, 3) {
                text += ", pool: gpu";
            }
            if shares {
                text += [
                    "",
                    "",
                    "",
                    "",
                    ", locks: [{ name: bus, hold: 1 }]",
                    ", preemptive: false",
                    ", deadline: 12",
                ]
                .choose(random)
                .unwrap();
            }
            if node > 0 && random.random_ratio(1, 2) {
                let delay = u32::from(!is_plain && random.random_ratio(1, 3));
                text += &format!(
                    ", after: [{{ id: n{}, delay: {delay} }}]",
                    random.random_range(0..node)
                );
            }
            text += " }\n";
        }
    }
    if random.random_ratio(1, 4) {
        text += &format!(
            "chains: [{{ name: c, path: [t0.n0, t0], deadline: {} }}]\n",
            random.random_range(40..120)
        );
    }
    if pools.is_empty() {
        flags += &format!(" -m {}", random.random_range(1..4));
    }
    (text, flags)
}

fn random_test(random: &mut ChaCha8Rng) -> String {
    let tests = [
        "calm",
        "dga",
        "ranked",
        "he",
        "relay",
        "relay",
        "relay-np",
        "uniprocessor",
        "clustered",
        "mbb-edf",
        "federated",
        "calm-edf",
        "federated-list",
        "partitioned",
        "partitioned",
        "partitioned-edf",
    ];
    let orders = ["dm", "slack", "given", "search"];
    format!(
        "--analysis {} --priority {}",
        tests.choose(random).unwrap(),
        orders.choose(random).unwrap()
    )
}

fn answer(desk: &Desk, arguments: &str) -> Value {
    let run = desk.run(&format!("{arguments} --json"));
    serde_json::from_str(&run.out)
        .unwrap_or_else(|_| panic!("{arguments}: {run:?}\n{}", desk.read("set.yaml")))
}

/// Whether the set was proved.
fn check_seams(seed: u64) -> bool {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (text, flags) = random_input(&mut random);
    let test = random_test(&mut random);
    let desk = Desk::with(&[("set.yaml", &text)]);
    let shown = answer(&desk, &format!("analyze set.yaml{flags} {test} --save saved.yaml"));
    let context = format!("seed {seed}: {flags} {test}\n{text}");
    let result = &shown["results"][0];

    // The converted file gives the same answer.
    let (reading, scale) = (
        flags.replace(" --scale 0.8", ""),
        if flags.contains("--scale") { "--scale 0.8" } else { "" },
    );
    if scale.is_empty() || !(flags.clone() + &text).contains("overhead") {
        desk.expect(0, &format!("convert set.yaml{reading} --out converted.yaml"));
        let converted =
            answer(&desk, &format!("analyze converted.yaml {scale} {test} --no-advice"));
        assert_eq!(
            (&converted["tasks"], &converted["tick"]),
            (&shown["tasks"], &shown["tick"]),
            "{context}"
        );
        assert_eq!(converted["results"][0]["tasks"], result["tasks"], "{context}");
        assert_eq!(converted["results"][0]["chains"], result["chains"], "{context}");
        assert_eq!(converted["schedulable"], shown["schedulable"], "{context}");
    }

    // Each printed command does what its text says, also after the flags that were typed.
    for advice in shown["advice"].as_array().unwrap() {
        let words: Vec<_> =
            advice["flags"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let command =
            format!("{} set.yaml {}", advice["command"].as_str().unwrap(), words.join(" "));
        assert_eq!(
            answer(&desk, &command)["schedulable"],
            advice["kind"] != "miss",
            "{command}\n{context}"
        );
    }
    let has_miss =
        shown["advice"].as_array().unwrap().iter().any(|advice| advice["kind"] == "miss");
    assert!(!has_miss || shown["outcome"] == "can_miss", "{context}");
    if shown["outcome"] == "can_miss" && !has_miss {
        // A path is too long, which any schedule shows.
        assert_ne!(desk.run(&format!("simulate set.yaml{flags}")).status, 0, "{context}");
    }
    assert_eq!(shown["outcome"] == "proved", shown["schedulable"], "{context}");
    if shown["schedulable"] == false {
        assert!(
            !desk.path("saved.yaml").exists() || shown["open"] != serde_json::json!([]),
            "{context}"
        );
        return false;
    }

    // A proof at a stated tick holds at the tick that the file's times need.
    if flags.contains("--tick")
        && text.contains(".5")
        && !flags.contains("--scale")
        && !test.contains("search")
    {
        let finer = answer(
            &desk,
            &format!("analyze set.yaml{} {test} --no-advice", flags.replace(" --tick 1", "")),
        );
        assert_eq!(finer["schedulable"], true, "{context}");
    }

    // The first line of the saved file proves it again, and no simulation of it beats a bound.
    let saved = desk.read("saved.yaml");
    let again = saved
        .lines()
        .next()
        .unwrap()
        .split_once("dagrta ")
        .unwrap()
        .1
        .replace("FILE", "saved.yaml");
    let proved = json(&desk, 0, &again);
    assert_eq!(proved["tasks"], shown["tasks"], "{context}");
    assert_eq!(
        column(&proved["results"][0]["tasks"], "response_time"),
        column(&result["tasks"], "response_time"),
        "{context}"
    );
    let scheduler = result["scheduler"].as_str().unwrap();
    if !scheduler.starts_with("federated") {
        let finer = if shown["finer_clock"].is_null() { "" } else { "--tick 0.1" };
        let excess = shown["finer_clock"]["excess"].as_f64().unwrap_or(0.0);
        let runs = if seed.is_multiple_of(2) { "--runs 20" } else { "--search --effort 0.01" };
        let seen = json(
            &desk,
            0,
            &format!("simulate saved.yaml --scheduler {scheduler} --priority given {runs} {finer}"),
        );
        for task in seen["results"][0]["tasks"].as_array().unwrap() {
            let bounded = result["tasks"]
                .as_array()
                .unwrap()
                .iter()
                .find(|other| other["name"] == task["name"])
                .unwrap();
            let bound = bounded["response_time"].as_f64().unwrap() + excess;
            assert!(task["response_time"].as_f64().unwrap() <= bound + 1e-9, "{context}");
        }
    }

    // The threads of the saved file are those of the original, and a theorem is about the processors that were shown.
    let deployed =
        [format!("deploy set.yaml{flags} {test} --json"), "deploy saved.yaml --json".into()].map(
            |command| {
                serde_json::from_str::<Value>(&desk.run(&command).out)
                    .ok()
                    .map(|deployment| deployment["threads"].clone())
            },
        );
    assert_eq!(deployed[0], deployed[1], "{context}");
    if desk.run(&format!("analyze set.yaml{flags} {test} --certificate proof")).status == 0 {
        let tick = if shown["finer_clock"].is_null() {
            &shown["tick"]
        } else {
            &shown["finer_clock"]["tick"]
        };
        let heading = format!(
            "on {} processors. Times are in ticks of {} ",
            shown["processors"],
            tick.as_f64().unwrap()
        );
        assert!(desk.read("proof/Certificate.v").contains(&heading), "{heading}\n{context}");
    }
    true
}

#[test]
fn every_command_is_about_the_set_that_was_proved() {
    let count = std::env::var("DAGRTA_SEAMS").map_or(120, |count| count.parse().unwrap());
    let proved = (0..count).into_par_iter().filter(|&seed| check_seams(seed)).count() as u64;
    assert!((count / 5..count * 4 / 5).contains(&proved), "{proved}");
}

#[test]
fn a_proof_must_hold_on_a_clock_finer_than_the_files_numbers() {
    let desk = cases();
    let run = desk.expect(1, "analyze whole-milliseconds.yaml --strict");
    assert!(run.out.contains("--tick 1ms"), "{}", run.out);
    desk.expect(0, "analyze whole-milliseconds.yaml --strict --tick 1ms --save stated.yaml");
    desk.expect(0, "analyze stated.yaml --strict");
    desk.expect(1, "headroom whole-milliseconds.yaml");
    desk.expect(0, "batch whole-milliseconds.yaml --analysis relay --out batch");
    assert!(desk.read("batch/sets.csv").contains("relay,false"));
    assert_eq!(
        json(&desk, 0, "simulate whole-milliseconds.yaml --exact")["results"][0]["safe"],
        false
    );
    for file in ["coarse-tick.yaml", "coarse-tick-preemptive.yaml"] {
        desk.expect(1, &format!("analyze {file} --tick 1"));
        desk.write("edited.yaml", format!("tick: 1\n{}", desk.read(file)));
        desk.expect(1, "analyze edited.yaml");
    }
    desk.write("later.yaml", desk.read("whole-milliseconds.yaml").replace("d: 4", "d: 5"));
    let answer = json(&desk, 0, "analyze later.yaml --analysis relay");
    assert_eq!(
        (&answer["tick"], &answer["results"][0]["tasks"][0]["response_time"]),
        (&1.into(), &4.into())
    );
    assert_eq!(answer["finer_clock"]["excess"], 0.999999);
}

#[test]
fn what_a_file_states_reaches_the_test() {
    let desk = cases();
    let ranks = json(&desk, 0, "analyze tied-ranks.yaml -m 2 --analysis he")["results"][0]["tasks"]
        [0]["ranks"]
        .clone();
    assert_eq!(column(&ranks, "rank"), serde_json::json!([0, 1, 2]));
    desk.expect(1, "analyze pinned-pools.yaml --pinned --strict");
    assert_eq!(json(&desk, 1, "analyze jitter-twice.yaml -m 2 --strict")["tasks"][0]["jitter"], 8);
}

#[test]
fn a_certificate_is_for_the_verdict_or_is_refused() {
    let desk = cases();
    desk.refuses("analyze certificate-elsewhere.yaml --certificate c", "heaviest branch");
    desk.refuses("analyze certificate-too-large.yaml --certificate c", "at most 20000000 bytes");
    desk.expect(0, "analyze advice-overhead.yaml -m 1 --certificate c");
    let run = desk.expect(1, "analyze advice-overhead.yaml -m 1 --overhead 2 --certificate c");
    assert!(run.err.contains("left from an earlier run"), "{}", run.err);
}

#[test]
fn an_output_replaces_neither_standard_input_nor_a_file_of_another_kind() {
    let desk = Desk::with(&[("in.yaml", "tasks: [{ t: 9, c: 4 }]"), ("Makefile", "all:")]);
    for command in ["analyze - --scale 0.5 -m 4 --save in.yaml", "convert - --out in.yaml"] {
        let mut piped =
            desk.command(command).stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        piped.stdin.take().unwrap().write_all(desk.read("in.yaml").as_bytes()).unwrap();
        assert_eq!(piped.wait().unwrap().code(), Some(2), "{command}");
    }
    let stdin = File::open(desk.path("in.yaml")).unwrap();
    let output =
        desk.command("analyze - --scale 0.5 -m 4 --save in.yaml").stdin(stdin).output().unwrap();
    assert_eq!(
        (output.status.code(), &*desk.read("in.yaml")),
        (Some(2), "tasks: [{ t: 9, c: 4 }]")
    );
    for command in
        ["analyze in.yaml --save", "convert in.yaml --out", "simulate in.yaml -m 1 --gantt"]
    {
        desk.refuses(&format!("{command} Makefile"), "must end in");
    }
    for _ in 0..2 {
        desk.expect(0, "analyze in.yaml --save kept");
    }
}

#[test]
fn the_way_that_priorities_count_is_said() {
    let desk = Desk::with(&[(
        "set.csv",
        "Task,Priority,WCET,Period\ngyro,5,1,2\nattitude,4,2,10\ngps,2,9,100",
    )]);
    let command = "analyze set.csv -m 1 --priority given";
    assert!(desk.expect(1, command).out.contains("upside down"));
    let run = desk.expect(0, &format!("{command} --larger-is-higher --strict --save saved.yaml"));
    assert!(run.out.contains("a larger `priority` is higher"), "{}", run.out);
    desk.expect(0, "analyze saved.yaml --priority given --larger-is-higher --strict");
    assert!(
        desk.expect(0, "convert set.csv --larger-is-higher")
            .out
            .contains("priorities: larger-is-higher")
    );
}
