//! Questions about one set, asked of the library.

use std::fs;

use dagrta_analysis::{Feature, Priority};
use dagrta_catalog::{Catalog, Error, Progress};
use dagrta_check::{AdviceKind, Answer, Change, Question, Reading, Subject, Trial};
use dagrta_model::{Processors, Scheduler};
use serde_json::{Value, json};

const TWO_NODES: &str = "tasks: [{ name: a, t: 10, vertices: [{ id: x, c: 6 }, { id: y, c: 6 }] }]";

fn subject(text: &str) -> Subject {
    Subject::from_bytes("set.yaml", text.as_bytes(), &Reading::default()).unwrap()
}

fn question(processors: u32, analyses: &[&str]) -> Question {
    let mut question = Question::default();
    question.processors = Processors::new(processors).ok();
    question.analyses = analyses.iter().map(ToString::to_string).collect();
    question
}

fn analyze(subject: &Subject, processors: u32, analyses: &[&str]) -> Answer {
    subject
        .analyze(&question(processors, analyses), &Catalog::default(), &Progress::default())
        .unwrap()
}

#[test]
fn only_a_safe_test_makes_a_proof() {
    for test in ["dga-printed", "dga-program"] {
        let answer = analyze(&subject(TWO_NODES), 4, &[test]);
        assert!(answer.results[0].schedulable && !answer.schedulable);
        assert_eq!(answer.advice[0].kind, AdviceKind::Test);
    }
}

#[test]
fn tests_run_unasked_only_on_their_occasions() {
    let last = |text: &str, processors| {
        analyze(&subject(text), processors, &[]).results.pop().unwrap().analysis
    };
    let with_jitter = TWO_NODES.replace("t: 10", "t: 10, jitter: 1");
    assert_eq!(
        [last(TWO_NODES, 2), last(TWO_NODES, 1), last(&with_jitter, 2)],
        ["calm", "uniprocessor", "relay"]
    );
}

#[test]
fn a_finding_says_in_types_what_is_not_covered() {
    let answer =
        analyze(&subject(&TWO_NODES.replace("t: 10", "t: 10, pipeline: true")), 2, &["calm/slack"]);
    let finding = &answer.results[0];
    let uncovered = finding.uncovered.as_ref().unwrap();
    assert_eq!((uncovered.feature, uncovered.task.as_deref()), (Feature::Pipeline, Some("a")));
    assert_eq!(finding.scheduling.scheduler, Scheduler::FixedPriority);
    assert_eq!(finding.scheduling.priority, Some(Priority::Slack));
}

#[test]
fn a_set_that_misses_gets_the_miss_and_a_remedy() {
    let subject = subject(TWO_NODES);
    let advice = analyze(&subject, 1, &[]).advice;
    assert_eq!((advice[0].kind, advice[1].text.as_str()), (AdviceKind::Miss, "Use 2 processors."));
    let simulated =
        subject.simulate(&Trial::on(Processors::new(1).unwrap()), &Progress::default()).unwrap();
    assert_eq!(simulated.answer.results[0].failing_task.as_deref(), Some("a"));
}

#[test]
fn headroom_is_exact_on_a_set_that_can_be_done_by_hand() {
    let room = |deadline, tests: &[&str]| -> Result<Value, Error> {
        let text = format!(
            "tasks: [{{ name: a, t: {deadline}, vertices: [{{ id: x, c: 2.5 }}, {{ id: y, c: 5 }}], edges: [[x, y]] }}]"
        );
        let room = subject(&text).headroom(
            &question(1, tests),
            &Catalog::default(),
            &Progress::default(),
        )?;
        Ok(serde_json::from_str(&room.to_json()?).unwrap())
    };
    assert_eq!(room(15, &[]).unwrap()["tasks"], json!([{ "name": "a", "factor": 2 }]));
    let tight = room(4, &[]).unwrap();
    let nodes = json!([
        { "task": "a", "node": "y", "wcet": 5, "largest_wcet": 1.5 },
        { "task": "a", "node": "x", "wcet": 2.5, "largest_wcet": null },
    ]);
    assert_eq!((&tight["factor"], &tight["nodes"]), (&json!(0.52), &nodes));
    assert!(room(15, &["dga-printed"]).unwrap_err().to_string().contains("unsafe"));
}

#[test]
fn a_change_must_name_what_is_there() {
    let mut reading = Reading::default();
    reading.changes.push(Change::Wcet("a".into(), "z".into(), "1".parse().unwrap()));
    let refusal = Subject::from_bytes("set.yaml", TWO_NODES.as_bytes(), &reading).unwrap_err();
    assert!(refusal.to_string().contains("no node `z`"));
    assert!(
        "0.0001"
            .parse::<dagrta_check::Factor>()
            .unwrap_err()
            .to_string()
            .contains("multiple of 0.001")
    );
}

#[test]
fn an_error_leaves_its_arguments_to_be_worded() {
    let message = subject(TWO_NODES).needed_processors(None).unwrap_err().message();
    assert!(message.to_string().contains("give -m,"));
    assert!(
        message.worded(|setting| format!("{:?}", setting.argument)).contains("give Processors,")
    );
}

#[test]
fn files_are_written_only_for_a_proof_and_never_over_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let [input, saved, proof] =
        ["in.yaml", "saved.yaml", "proof"].map(|name| folder.path().join(name));
    fs::write(&input, TWO_NODES).unwrap();
    let subject = Subject::read(&[&input], &Reading::default()).unwrap();
    assert!(!subject.save(&analyze(&subject, 1, &[]), &saved).unwrap() && !saved.exists());

    let answer = analyze(&subject, 2, &[]);
    assert!(matches!(subject.save(&answer, &input), Err(Error::Output { .. })));
    assert!(subject.save(&answer, &saved).unwrap());
    assert!(analyze(&Subject::read(&[saved], &Reading::default()).unwrap(), 0, &[]).schedulable);
    assert!(subject.write_certificate(&answer, &proof, &Progress::default()).unwrap());
    assert!(
        fs::read_to_string(proof.join("Certificate.v")).unwrap().contains("schedulable 2 tasks")
    );
}

#[test]
fn a_stored_schedule_is_part_of_the_answer_and_has_no_certificate() {
    let subject = subject(
        "unit: ms\ntasks: [{ name: a, t: 4, vertices: [{ id: x, c: 2 }, { id: y, c: 2 }, { id: z, c: 4 }] }]",
    );
    let answer = analyze(&subject, 2, &["federated-list"]);
    let slot =
        |node, processor, start| json!({ "node": node, "processor": processor, "start": start });
    let found: Value = serde_json::from_str(&answer.to_json().unwrap()).unwrap();
    assert_eq!(
        found["results"][0]["tasks"][0]["schedule"],
        json!([slot("z", 0, 0), slot("x", 1, 0), slot("y", 1, 2)])
    );
    for answer in [answer, analyze(&subject, 3, &["calm-edf"])] {
        assert!(
            subject
                .certificate(&answer, &Progress::default())
                .unwrap_err()
                .to_string()
                .contains("no checker")
        );
    }
}
