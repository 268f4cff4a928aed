//! Programs and files of earlier releases. 520d3a8 wrote everything in `first_release/`, b86694a
//! the saved sets and answers in `second_release/`, and cadcf7d all of `third_release/`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use dagrta_analysis::{
    ANALYSES, Analysis, Cause, Chain, Dga, DgaPrinted, Fonseca, FonsecaThenDga, Interferer, Mbb,
    Priority, Profile, Report, Solver, System,
};
use dagrta_formats::{Decimal, ErrorKind, LoadedSet, NumberError, Options, Text, Tick, Warning};
use dagrta_generator::{Deadlines, Generator, Point, Sampling, Settings, Shape, Utilization};
use dagrta_model::{Dag, NodeId, Processors, Task, TaskSet, Ticks, limits};
use dagrta_simulator::{Job, Outcome, Response, Simulator, Slice, Trace};
use runner::{Catalog, Error, Experiment, Results, Row};
use serde_json::Value;

use crate::{Desk, json, with_files_of};

#[expect(dead_code, reason = "it only has to compile")]
mod example_of_its_manual {
    include!("../first_release/extending.rs");
}

#[path = "../second_release/interface/mod.rs"]
mod second_interface;

fn stored() -> Desk {
    with_files_of("crates/runner/tests/first_release")
}

/// Later releases may add fields, and reword or add sentences.
#[track_caller]
fn assert_holds(new: &Value, old: &Value, field: &str) {
    match old {
        _ if ["warnings", "assumptions", "requirements", "cause", "text"].contains(&field) => {
            assert_eq!((new.is_array(), new.is_string()), (old.is_array(), old.is_string()));
        }
        Value::Object(fields) => {
            fields.iter().for_each(|(key, old)| assert_holds(&new[key], old, key))
        }
        Value::Array(items) => {
            // The results of newer tests come last.
            let count = new.as_array().unwrap().len();
            assert!(count == items.len() || field == "results" && count > items.len(), "{field}");
            for (position, old) in items.iter().enumerate() {
                assert_holds(&new[position], old, "");
            }
        }
        _ => assert_eq!(new, old, "{field}"),
    }
}

#[test]
fn the_second_releases_saved_sets_and_commands_give_its_json() {
    let desk = with_files_of("crates/runner/tests/second_release");
    for line in desk.read("answers.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let status = old["status"].as_i64().unwrap() as i32;
        let command = format!("{} --strict", old["command"].as_str().unwrap());
        assert_holds(&json(&desk, status, &command), &old["answer"], "");
    }
}

#[test]
fn the_third_releases_saved_sets_open_whole_and_stay_proved() {
    let desk = with_files_of("crates/runner/tests/third_release");
    for line in desk.read("sets.jsonl").lines() {
        let old: Value = serde_json::from_str(line).unwrap();
        let new = json(&desk, 0, &format!("analyze {} --strict", old["file"].as_str().unwrap()));
        for field in ["tasks", "processors", "tick"] {
            assert_eq!(new[field], old[field], "{line}");
        }
        let deciding = &new["results"][new["deciding_result"].as_u64().unwrap() as usize];
        let chains = deciding["chains"].as_array().into_iter().flatten();
        assert_eq!(chains.map(|chain| chain["name"].clone()).collect::<Value>(), old["chains"]);
        assert_eq!(new["unread"], Value::Array(Vec::new()));
    }
    assert!(desk.expect(1, "analyze unknown-locks.yaml").out.contains("locks"));
}

#[test]
fn the_third_releases_config_gives_its_row_for_each_set() {
    let desk = with_files_of("crates/runner/tests/third_release");
    desk.expect(0, "--config rows.run.toml --per-set --out again");
    assert_eq!(desk.read("again/rows.sets.csv"), desk.read("rows.sets.csv"));
}

#[test]
fn its_config_and_its_shards_give_its_results() {
    let desk = stored();
    desk.expect(0, "--config stored.run.toml --out again");
    desk.expect(0, "merge . --out merged");
    for name in ["stored.csv", "stored.run.toml"] {
        assert_eq!(desk.read(&format!("again/{name}")), desk.read(name));
    }
    assert_eq!(desk.files("merged"), desk.files("again"));
    assert!(!desk.expect(0, "plot stored.csv").err.contains("warning"));
    assert_eq!(desk.read("stored.svg"), desk.read("again/stored.svg"));
}

#[test]
fn its_seed_gives_its_set_and_that_its_json() {
    let desk = stored();
    desk.expect(
        0,
        "generate --config stored.run.toml -m 4 --utilization 2.2 --tasks 3 --count 1 --out sets",
    );
    assert_eq!(desk.read("sets/set_0000.yaml"), desk.read("set_0000.yaml"));
    for (file, arguments) in [
        ("analyze.json", "analyze set_0000.yaml --analysis mbb,fonseca,dga/rm,chain/search"),
        ("simulate.json", "simulate set_0000.yaml -m 3"),
    ] {
        let old: Value = serde_json::from_str(&desk.read(file)).unwrap();
        assert_holds(
            &json(&desk, i32::from(old["results"][0]["schedulable"] == false), arguments),
            &old,
            "",
        );
    }
}

#[test]
fn its_constructors_and_readers_still_keep_deadlines_within_periods() {
    let dag = Dag::new([Ticks::new(1)], []).unwrap();
    assert!(Task::new("t", dag, Ticks::new(2), Ticks::new(3)).is_err());
    let text = b"tasks: [{ t: 2, d: 3, vertices: [{ id: 0, c: 1 }] }]";
    let loaded = dagrta_formats::read_bytes("set", text, &Options::default()).unwrap();
    assert_eq!((loaded.set().tasks()[0].deadline().get(), loaded.warnings().len()), (2, 1));
}

/// Names everything that it exported, with the types that it had.
#[expect(dead_code, reason = "it only has to compile")]
fn its_interface(interferer: Interferer, text: Text) -> Result<(), Error> {
    let _: fn(&Catalog) -> ExitCode = runner::main;
    let catalog: Result<Catalog, Error> = Catalog::default().with(&Mbb);
    let experiment: Experiment =
        Experiment::load("", &catalog?).or(Experiment::parse("", "", &Catalog::default()))?;
    let (_, results): (&[String], Results) = (experiment.warnings(), experiment.sweep()?);
    let row: &Row = &results.rows()[0];
    let _: (Point, &String, u64, u64) = (row.point, &row.analysis, row.schedulable, row.task_sets);
    let _: (f64, (f64, f64)) = (row.ratio(), row.interval());
    match results.save("") {
        Err(Error::Input { path, line, problem, .. }) => {
            drop::<(PathBuf, Option<usize>, String)>((path, line, problem))
        }
        Err(Error::Output { path, cause, .. }) => drop::<(PathBuf, std::io::Error)>((path, cause)),
        Err(Error::Set { point, index, cause, .. }) => {
            drop::<(Point, u64, Box<Error>)>((point, index, cause))
        }
        Err(Error::Usage(text) | Error::Picture(text)) => drop::<String>(text),
        Err(Error::Format(_) | Error::Generator(_) | Error::Analysis(_) | Error::Simulator(_)) => {}
        _ => {}
    }

    let mut settings = Settings::for_shape([Shape::Gnp, Shape::ForkJoin, Shape::Layered][0]);
    settings.nodes = 1..=2;
    settings.wcet = 1..=2;
    settings.branches = 2..=3;
    settings.layers = 2..=3_u64;
    settings.edge_probability = 0.1;
    settings.fork_probability = 0.1;
    settings.depth = 2_u64;
    (settings.sampling, settings.deadlines) =
        [(Sampling::Period, Deadlines::Normal), (Sampling::Utilization, Deadlines::Implicit)][0];
    settings.min_utilization = Utilization::from_billionths(Utilization::ONE.billionths());
    let m: Processors = row.point.processors;
    let (generator, point) = (
        Generator::new(settings, 1)?,
        Point::new(m, row.point.utilization).with_tasks(row.point.tasks),
    );
    let set: TaskSet = generator.check(point).and(generator.task_set(point, 0))?;

    let task: Task = set.tasks()[0].clone().with_priority(1);
    let (dag, node): (&Dag, NodeId) = (task.dag(), task.dag().longest_path()[0]);
    let _: (&str, Option<i64>, [f64; 3]) = (
        task.name(),
        task.priority(),
        [task.utilization(), set.utilization(), point.utilization.to_f64()],
    );
    let _: [Ticks; 7] = [
        task.period(),
        task.deadline(),
        dag.work(),
        dag.span(),
        dag.wcet(node),
        dag.earliest_start(node),
        dag.earliest_finish(node),
    ];
    let _: [&[NodeId]; 3] = [dag.successors(node), dag.predecessors(node), dag.topological_order()];
    let _: [usize; 6] = [
        dag.node_count(),
        dag.edge_count(),
        dag.nodes().len(),
        dag.edges().count(),
        dag.depths()[0],
        node.index(),
    ];
    let _: ([Ticks; 3], [usize; 3], u32) = (
        [Ticks::ZERO, limits::MAX_TIME, limits::MAX_WORK],
        [limits::MAX_NODES, limits::MAX_EDGES, limits::MAX_TASKS],
        limits::MAX_PROCESSORS,
    );

    let all: [&dyn Analysis; 7] =
        [&Mbb, &Fonseca, &Dga, &Chain, &FonsecaThenDga, &DgaPrinted, ANALYSES[0]];
    let (system, priority) = (System::with_solver(&set, m, Solver::Flow).on(m), Priority::ALL[0]);
    let (report, _): (Report, Option<(usize, Cause)>) =
        System::new(&set, m).explain(all[0], priority)?;
    let _: (&[usize], &[Ticks], bool) =
        (report.order(), report.bounds(), system.analyze(all[0], priority)?.is_schedulable());
    let _: (Option<Processors>, Option<Vec<usize>>, &str) =
        (system.fewest_processors(all[0], priority)?, priority.order(&set), priority.name());
    let profile =
        Profile::new(interferer.profile().task(), interferer.profile().processors(), Solver::Cbc);
    let _: Vec<Ticks> = profile.chain_cover()?;
    let _: [Vec<(Ticks, Ticks)>; 2] = [profile.carry_in_curve(), profile.carry_out_curve()?];
    let _: (Ticks, Option<Ticks>) =
        (all[0].interference(&profile, &interferer)?, all[0].bound(&profile, &[])?);
    let _: (&str, bool, Option<&dyn Analysis>, ()) =
        (all[0].label(), all[0].is_safe(), all[0].screen(), Solver::Cbc.check()?);

    let simulator = Simulator::new(set.tasks(), m);
    let outcome: Outcome = simulator.explore().or(simulator.sample(simulator.horizon(1), 1, 1))?;
    let (response, trace): (Response, &Trace) =
        (outcome.responses()[outcome.critical_task()], outcome.trace());
    let _: (Option<Ticks>, bool, bool) = (
        response.time(),
        response.exceeds(Ticks::ZERO),
        simulator.synchronous_run_misses(Ticks::ZERO)?,
    );
    let (job, slice): (Job, Slice) = (trace.jobs()[0], trace.slices()[0]);
    let _: ([usize; 3], [Ticks; 3], Option<Ticks>, NodeId) = (
        [job.task, slice.job, slice.processor],
        [job.release, slice.start, slice.end],
        job.finish,
        slice.node,
    );

    let mut options = Options::default();
    let period: Result<Decimal, NumberError> = text.content.parse();
    options.tick = Some(Tick::ONE);
    options.period = period.ok();
    options.ignore_communication = true;
    let loaded = dagrta_formats::read(&[""], &options).unwrap_or(LoadedSet::from(set.clone()));
    let _: (String, String, Option<String>) =
        (loaded.tick().format(Ticks::ZERO), loaded.to_yaml(), loaded.to_dot(0));
    let _: (&[Vec<String>], &[PathBuf]) = (loaded.node_ids(), loaded.files());
    let _: (&[Warning], Option<Warning>) = (loaded.warnings(), text.warning);
    let error = dagrta_formats::read_text(Path::new(""), 1).unwrap_err();
    let _: (ErrorKind, Option<&Path>, Option<usize>) = (error.kind(), error.path(), error.line());
    Err(error.into())
}
