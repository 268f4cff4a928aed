//! Pools, jitter, delays, pipelines and ranks.

use dagrta_formats::{LoadedSet, Options};
use dagrta_model::Processors;

use crate::{load, load_with, objection_with, warnings};

const NATIVE: &str = "
pools:
  - { name: cpu, processors: 4 }
  - { name: gpu, processors: 1, preemptive: false }
tasks:
  - name: set
    t: 33ms
    d: 66ms
    jitter: 1ms
    pipeline: true
    vertices: [{ id: a, c: 2ms }, { id: b, c: 9ms, pool: gpu }]
    edges: [{ from: a, to: b, delay: 200us }]
";

fn pools(loaded: &LoadedSet) -> Vec<usize> {
    let dag = loaded.set().tasks()[0].dag();
    dag.nodes().map(|node| dag.pool(node)).collect()
}

fn with_pools(texts: &[&str]) -> Options {
    let mut options = Options::default();
    options.pools = texts.iter().map(|text| Options::parse_pool(text).unwrap()).collect();
    options
}

#[test]
fn every_format_carries_them() {
    let native = load(NATIVE);
    let task = &native.set().tasks()[0];
    let (from, to) = task.dag().edges().next().unwrap();
    let times = [task.jitter(), task.dag().delay(from, to), task.deadline()].map(|time| time.get());
    assert_eq!((times, task.is_pipeline(), pools(&native)), ([10, 2, 660], true, vec![0, 1]));
    assert!(!native.set().pools()[1].preempts());
    let others = [
        native.to_yaml(),
        native.to_dot(0).unwrap(),
        r#"{"pools": {"cpu": 4, "gpu": {"cores": 1, "non_preemptive": true}}, "unit": "ms",
            "graph": {"period": 33, "deadline": 66, "pipeline": "yes"},
            "nodes": [{"id": "a", "wcet": 2, "jitter_us": 1000}, {"id": "b", "wcet": 9, "core_type": "GPU"}],
            "links": [{"source": "a", "target": "b", "delay": 0.1}, {"source": "a", "target": "b", "delay": 0.2}]}"#.into(),
        r#"graph [ directed 1 unit "ms" T 33 D 66 jitter 1 pipeline 1
            pools [ name "cpu" processors 4 ] pools [ name "gpu" processors 1 preemptive 0 ]
            node [ id 0 c 2 ] node [ id 1 c 9 pool "gpu" ] edge [ source 0 target 1 delay 0.2 ] ]"#.into(),
        "Pools,cpu=4,\"gpu=1,non-preemptive\"\nPipeline,yes\nJitter,1 ms\n\n\
         id,wcet_ms,period_ms,deadline_ms,pool,jitter_ms,successors\na,2,33,66,,,b\nb,9,33,66,gpu,0.2,\n".into(),
    ];
    for text in others {
        let other = load(&text);
        assert_eq!((other.set(), warnings(&other)), (native.set(), vec![]), "{text}");
    }
}

#[test]
fn sources_with_jitter_get_one_source_before_them() {
    let loaded = load(
        "digraph { T=50; arrival [c=1 jitter=3]; b [c=1]; c [c=1 jitter=2]; b -> c [delay=5] }",
    );
    let dag = loaded.set().tasks()[0].dag();
    let delays: Vec<_> = dag
        .edges()
        .map(|(from, to)| (from.index(), to.index(), dag.delay(from, to).get()))
        .collect();
    assert_eq!(delays, [(1, 2, 7), (3, 0, 3), (3, 1, 0)]);
    assert_eq!((&*loaded.node_ids()[0][3], dag.work().get()), ("arrival_", 3));
}

#[test]
fn other_tools_cores_pin_their_nodes() {
    let text = "processors: 3\ntasks: [{ t: 9, vertices: [{ id: 0, c: 1, p: 2, s: 0 }, { id: 1, c: 1, p: 1, s: 1 }] }]";
    assert_eq!(pools(&load(text)), [2, 1]);
    let mut pinned = Options::default();
    pinned.is_pinned = true;
    assert_eq!(pools(&load_with(text, &pinned)), [2, 1]);
    pinned.pinned_processors = Processors::new(2).ok();
    assert!(objection_with(text, &pinned).contains("names the pool `2`"));
    let mut typed = with_pools(&["0=2", "1=1", "2=1"]);
    assert!(objection_with(text, &typed).contains("different pools"));
    typed.ignored_keys.push("p".into());
    assert_eq!(pools(&load_with(text, &typed)), [1, 2]);
}

#[test]
fn a_flag_resizes_a_pool_and_never_makes_it_preempt() {
    let loaded = load_with(NATIVE, &with_pools(&["gpu=2", "dsp=3,non-preemptive"]));
    let sizes: Vec<_> = loaded
        .set()
        .pools()
        .iter()
        .map(|pool| (pool.processors().get(), pool.preempts()))
        .collect();
    assert_eq!(sizes, [(4, true), (2, false), (3, false)]);
}

#[test]
fn slips_are_open_or_refused() {
    let many: Vec<_> = (0..257).map(|name| format!("p{name}=1")).collect();
    for (from, to, phrase) in [
        ("preemptive:", "preemtive:", "`preemtive`"),
        ("preemptive: false", "preemptive: never", "true or false"),
        ("processors: 1,", "processors: 0,", "from 1 to"),
        ("name: gpu", "name: cpu", "declared twice"),
        ("pool: gpu", "pool: dsp", "names the pool `dsp`"),
        ("pool: gpu", "pol: gpu", "did you mean `pool`"),
        ("jitter: 1ms", "jiter: 1ms", "did you mean `jitter`"),
        ("jitter: 1ms", "jitter: -1ms", "`jitter`"),
        ("200us", "200", "has no unit"),
        ("tasks:", "processors: 4\ntasks:", "the pools have 5"),
        ("{ name: cpu, processors: 4 }", &many.join(";"), "256"),
    ] {
        let said = objection_with(&NATIVE.replace(from, to), &Options::default());
        assert!(said.contains(phrase), "{to}: {said}");
    }
}

#[test]
fn ranks_count_in_the_native_format_if_all_nodes_have_one() {
    let ranks = |text: &str| {
        let loaded = load(text);
        (loaded.set().tasks()[0].ranks().map(<[u32]>::to_vec), warnings(&loaded).len())
    };
    assert_eq!(
        ranks("tasks: [{ t: 9, vertices: [{ id: 1, c: 1, rank: 0 }, { id: 0, c: 1, rank: 5 }] }]"),
        (Some(vec![5, 0]), 0)
    );
    assert_eq!(
        ranks("tasks: [{ t: 9, vertices: [{ id: 0, c: 1, rank: 0 }, { id: 1, c: 1 }] }]"),
        (None, 1)
    );
    assert_eq!(ranks("digraph { T=9; a [c=1 rank=0] }"), (None, 0));
}
