//! `dagrta map`, and what the other commands make of threads.

use serde_json::json;

use crate::{Desk, column, json, with_examples};

/// The camera of the manual, with its threads.
const CAMERA: &str = "unit: ms
pools: [{ name: big, processors: 2 }, { name: little, processors: 4, speed: 0.5 }]
tasks:
- name: camera
  t: 20
  vertices: [{ id: grab, c: 2 }, { id: detect, c: { big: 6, little: 15 } }, { id: send, c: 1, pool: big }]
  edges: [[grab, detect], [detect, send]]
  threads:
  - { core: 2, priority: 0, steps: [{ node: grab, release: 0, due: 8 }] }
  - { core: 0, priority: 1, steps: [{ node: detect, release: 8, due: 20 }, { node: send, release: 8, due: 20 }] }
";

#[test]
fn a_mapping_goes_the_whole_way() {
    let desk = with_examples();
    desk.expect(1, "analyze harvester.yaml --no-advice");
    let found = json(&desk, 0, "map harvester.yaml --save mapped.yaml --gantt windows.svg");
    assert_eq!(
        found["results"],
        json(&desk, 0, "analyze harvester.yaml --analysis partitioned")["results"]
    );
    assert_eq!(
        found["results"],
        json(&desk, 0, "analyze mapped.yaml --strict --effort 0.001")["results"]
    );
    assert!(found["results"][0]["chains"][0]["latency"].as_f64() <= Some(92.0));
    assert!(desk.read("windows.svg").contains("is a window"));
    let advice = &json(&desk, 1, "analyze mapped.yaml --scale 1.1")["advice"][0];
    assert_eq!(advice["kind"], "mapping");
    let flags = advice["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap());
    desk.expect(0, &format!("analyze mapped.yaml {}", flags.collect::<Vec<_>>().join(" ")));
    desk.expect(1, "analyze mapped.yaml --analysis relay");
    desk.expect(0, "map mapped.yaml --ignore-key threads --seed 2");
    desk.expect(0, "simulate mapped.yaml");
    desk.refuses("simulate harvester.yaml --scheduler partitioned", "dagrta map --save");
    desk.refuses("simulate mapped.yaml --exact", "partitioned");

    let room = json(&desk, 0, "headroom mapped.yaml");
    assert_eq!(room["threads"], found["results"][0]["threads"]);
    let factor = room["factor"].as_f64().unwrap();
    desk.expect(0, &format!("analyze mapped.yaml --scale {factor}"));
    desk.expect(1, &format!("analyze mapped.yaml --scale {:.3} --no-advice", factor + 0.001));

    let threads = &json(&desk, 0, "deploy mapped.yaml --cpus 4-7 --rt-app run.json")["threads"];
    assert_eq!(column(threads, "steps"), column(&found["results"][0]["threads"], "steps"));
    let workload: serde_json::Value = serde_json::from_str(&desk.read("run.json")).unwrap();
    assert_eq!(workload["tasks"].as_object().unwrap().len(), threads.as_array().unwrap().len());
    desk.expect(0, "map harvester.yaml --edf --save edf.yaml");
    assert_eq!(json(&desk, 0, "map edf.yaml")["results"][0]["scheduler"], "partitioned-edf");
    desk.refuses("deploy edf.yaml", "SCHED_DEADLINE");
    desk.expect(0, "batch harvester.yaml mapped.yaml --analysis partitioned --out batch");
    assert_eq!(desk.read("batch/sets.csv").matches("partitioned,true").count(), 2);
}

#[test]
fn a_failure_names_the_rule_the_core_and_the_interval() {
    let desk = Desk::with(&[("camera.yaml", CAMERA)]);
    let threads = &json(&desk, 0, "analyze camera.yaml --strict")["results"][0]["threads"];
    assert_eq!(
        (&threads[1]["steps"][0]["wcet"], &threads[0]["steps"][1]["bound"]),
        (&json!(4), &json!(15))
    );
    let rival = "- { name: rival, t: 20, vertices: [{ id: a, c: 6 }], threads: [{ core: 0, priority: 0, steps: [{ node: a, release: 0, due: 6 }] }] }\n";
    for (text, flags, phrase) in [
        (CAMERA.replace("core: 0", "core: 3"), "", "rule 1: node `send` of `camera` is on core 3"),
        (CAMERA.replace("core: 2", "core: 6"), "", "rule 1: node `grab` of `camera` is on core 6"),
        (CAMERA.replace(", { node: send, release: 8, due: 20 }", ""), "", "rule 1: node `send`"),
        (
            CAMERA.replace("due: 8", "due: 3"),
            "",
            "rule 2: node `grab` of `camera` (core 2, from 0 to 3) takes 4",
        ),
        (CAMERA.into(), "--overhead 2.5", "takes 9"),
        (CAMERA.replace("send, release: 8", "send, release: 7"), "", "rule 2: node `send`"),
        (CAMERA.replace("t: 20", "t: 20\n  jitter: 1"), "", "rule 3: node `grab`"),
        (CAMERA.replace("t: 20", "t: 20\n  d: 19"), "", "is due after 19"),
        (CAMERA.replace("due: 8", "due: 9"), "", "rule 4: node `detect`"),
        (
            CAMERA.replace("[detect, send]", "{ from: detect, to: send, delay: 1 }"),
            "",
            "with a delay of 1",
        ),
        (
            CAMERA.to_owned() + rival,
            "",
            "rule 5: on core 0, the interval of 12 from the release of `detect`",
        ),
        (
            CAMERA.to_owned() + rival,
            "--scheduler partitioned-edf",
            "on core 0, an interval of 12 can have work of 13",
        ),
        (CAMERA.replace("priority: 1", "priority: 0") + rival, "", "a `priority` of its own"),
        (CAMERA.replace("c: 2 }", "c: 2, lock: bus }"), "", "`protocol: spin`"),
        (CAMERA.replace("t: 20", "t: 20\n  blocking: 1"), "", "does not cover blocking"),
    ] {
        desk.write("broken.yaml", &text);
        let answer = json(&desk, 1, &format!("analyze broken.yaml {flags}"));
        let cause = answer["results"][0]["cause"].as_str().unwrap();
        assert!(cause.contains(phrase), "no {phrase:?} in {cause:?}");
    }
    desk.write("broken.yaml", CAMERA.replace("detect, release: 8", "detect, release: 3"));
    desk.refuses("simulate broken.yaml", "node `detect` of `camera` starts before its inputs");
    desk.refuses("analyze camera.yaml --tick 3", "no whole tick");
    desk.write("other.yaml", format!("scheduler: fp\n{CAMERA}"));
    assert!(desk.expect(1, "analyze other.yaml").out.contains("which runs none"));
}

#[test]
fn cores_that_differ_are_read_and_written() {
    let free = CAMERA.split("  threads:").next().unwrap();
    let desk = Desk::with(&[("free.yaml", free)]);
    assert_eq!(json(&desk, 0, "analyze free.yaml")["tasks"][0]["work"], 9);
    desk.write("slow.yaml", free.replace("t: 20", "t: 40\n  pool: little\n  overhead: 1"));
    assert_eq!(
        json(&desk, 0, "analyze slow.yaml")["tasks"][0]["work"],
        (4 + 2) + (15 + 2) + (1 + 1)
    );
    desk.expect(0, "convert free.yaml --out converted.yaml");
    assert_eq!(
        json(&desk, 0, "map converted.yaml")["results"],
        json(&desk, 0, "map free.yaml")["results"]
    );
    for (from, to, phrase) in [
        ("little: 15", "medium: 15", "`medium` is neither the `max` nor a pool"),
        ("big: 6, little: 15 }", "big: 6 }, pool: little", "has no WCET on the pool `little`"),
        ("little: 15", "little: 0", "0 on only some pools"),
        ("speed: 0.5", "speed: 1200", "a factor from"),
    ] {
        desk.write("bad.yaml", free.replace(from, to));
        desk.refuses("map bad.yaml", phrase);
    }
    assert_eq!(
        json(&desk, 0, "analyze slow.yaml --ignore-key speed")["tasks"][0]["work"],
        3 + 16 + 2
    );
    desk.refuses("analyze free.yaml --pinned", "`speed`");
}

#[test]
fn the_search_keeps_pins_and_threads_and_says_what_it_needs() {
    let tasks = "tasks:\n- { name: a, t: 10, c: 6, core: 1, lock: bus, hold: 1 }\n- { name: b, t: 10, c: 6, lock: bus, hold: 2 }\n";
    let desk = Desk::with(&[("set.yaml", tasks)]);
    let answer = json(&desk, 0, "map set.yaml -m 2 --save saved.yaml");
    let threads = &answer["results"][0]["threads"];
    assert_eq!(column(threads, "task"), json!(["b", "a"]));
    // Each spins for the other's hold.
    assert_eq!([0, 1].map(|core| threads[core]["steps"][0]["bound"].clone()), [7, 8]);
    assert!(answer["changes"].to_string().contains("`protocol: spin`"));
    desk.expect(0, "simulate saved.yaml");
    desk.refuses("analyze saved.yaml --certificate proof", "spin locks");
    desk.refuses("deploy saved.yaml --unit ms --rt-app run.json", "spin lock");
    desk.write("mixed.yaml", desk.read("saved.yaml").replacen(", protocol: spin", "", 1));
    desk.refuses("analyze mixed.yaml", "two protocols");

    desk.write("more.yaml", format!("{CAMERA}- {{ name: new, t: 20, c: 19, pool: big }}\n"));
    let threads = &json(&desk, 0, "map more.yaml")["results"][0]["threads"];
    assert_eq!(column(threads, "task"), json!(["camera", "new", "camera"]));
    assert_eq!(threads[0]["steps"][0]["release"], 8);

    desk.write("three.yaml", "tasks: [{ t: 10, c: 6 }, { t: 10, c: 6 }, { t: 10, c: 6 }]");
    assert_eq!(json(&desk, 0, "map three.yaml")["processors"], 3);
    assert!(desk.expect(1, "map three.yaml -m 2").out.contains(" lacks 2;"));
    let nodes: String = (0..1_001).map(|node| format!("{{ id: {node}, c: 1 }}, ")).collect();
    desk.write("large.yaml", format!("tasks: [{{ t: 9000, vertices: [{nodes}] }}]"));
    assert!(desk.expect(1, "map large.yaml -m 2").out.contains("more than 1000 nodes"));
}

#[test]
fn advice_offers_a_mapping_and_a_pipeline_gets_several_threads_on_a_core() {
    assert!(with_examples().expect(1, "analyze harvester.yaml").out.contains("`dagrta map` finds"));
    let stages =
        "vertices: [{ id: a, c: 4 }, { id: b, c: 9 }, { id: c, c: 4 }], edges: [[a, b], [b, c]]";
    let desk = Desk::with(&[(
        "set.yaml",
        &format!("tasks: [{{ t: 10, d: 40, pipeline: true, {stages} }}]"),
    )]);
    let threads = &json(&desk, 0, "map set.yaml -m 2 --save saved.yaml")["results"][0]["threads"];
    assert_eq!(threads.as_array().unwrap().len(), 3);
    desk.expect(0, "simulate saved.yaml");
}
