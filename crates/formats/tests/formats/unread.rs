//! The one rule: what was not read is an error, a warning or a mention, and never passed over.

use dagrta_formats::{Options, read_bytes};

use crate::{load, load_with, numbers, refusal, warnings};

#[derive(Debug, PartialEq)]
enum Outcome {
    Silent,
    Mention,
    Warning,
    Error,
}

fn outcome(text: &str, key: &str) -> Outcome {
    let key = format!("`{key}`");
    match read_bytes("set", text.as_bytes(), &Options::default()) {
        Err(error) => {
            assert!(error.to_string().contains(&key), "{error}");
            Outcome::Error
        }
        Ok(loaded) if !loaded.unread().concat().contains(&key) => Outcome::Silent,
        Ok(loaded) if warnings(&loaded).concat().contains(&key) => Outcome::Warning,
        Ok(loaded) => {
            assert_eq!(warnings(&loaded), [""; 0], "{text}");
            Outcome::Mention
        }
    }
}

#[test]
fn no_key_of_a_table_or_a_list_is_passed_over() {
    let letters = "a e f g h i k l m n o p q r s u v w x y z".split(' ');
    let words =
        "color size width level margin sep power font index seed bcet comment version author shape"
            .split(' ');
    for key in letters.chain(words) {
        for deadline in ["deadline", "hyperperiod"] {
            let table = format!("Task,WCET,Period,{deadline},{key}\nt1,3,10,9,4\nt2,4,25,20,5");
            let list = format!("tasks: [{{ name: t1, c: 3, t: 10, {deadline}: 9, {key}: 4 }}]");
            for text in [table, list] {
                assert_ne!(outcome(&text, key), Outcome::Silent, "{text}");
            }
        }
    }
}

#[test]
fn words_soften_a_gap_and_only_a_tools_own_layout_is_silent() {
    let in_dot = |keys: &str| format!("digraph {{ T=5000; a [c=3]; {keys} }}");
    let in_yaml = |keys: &str| format!("tasks: [{{ c: 3, t: 50, {keys} }}]");
    let cases = [
        (in_dot("margin=7"), "margin", Outcome::Silent),
        (in_yaml("margin: 7"), "margin", Outcome::Warning),
        (in_yaml("margin: 7, d: 40"), "margin", Outcome::Mention),
        (in_yaml("fontsize: 7"), "fontsize", Outcome::Mention),
        (in_yaml("x: 7, y: 8"), "x", Outcome::Mention),
        (in_yaml("x: 7"), "x", Outcome::Warning),
        (in_yaml("memory: 7"), "memory", Outcome::Warning),
        (in_yaml("frist: 7"), "frist", Outcome::Error),
        (in_yaml("arrival_gap: 7"), "arrival_gap", Outcome::Error),
        (in_yaml("min_arrival: 7, d: 40"), "min_arrival", Outcome::Error),
        (in_yaml("instances: 3, d: 40"), "instances", Outcome::Error),
        (in_yaml("node_type: gpu"), "node_type", Outcome::Mention),
        (in_dot("label=\"Camera\""), "label", Outcome::Silent),
        (in_dot("label=\"Figure 3, 4 cores, May 2024\""), "label", Outcome::Mention),
        (in_dot("label=\"fertig nach 2048\""), "label", Outcome::Warning),
        (in_dot("label=\"deadline per job 10\""), "label", Outcome::Warning),
        (in_dot("label=\"due within 3 stages\""), "label", Outcome::Error),
        (in_dot("label=\"within 10m\""), "label", Outcome::Error),
        ("digraph { a [c=12, p=10, D=25] }".into(), "p", Outcome::Error),
    ];
    for (text, key, expected) in cases {
        assert_eq!(outcome(&text, key), expected, "{text}");
    }
}

#[test]
fn a_guess_is_offered_only_if_it_gets_the_file_read() {
    let texts = [
        ("Nom;Durée;Cycle;Limite\na;2;10;8\nb;5;25;20", "1 0 2 2 10 8"),
        ("id,Dauer,Takt,nach\na,2,10,\nb,3,10,a\nc,4,10,b", "3 2 9 9 10 10"),
        (
            "tasks: [{ t: 9, knoten: [{ id: a, c: 1 }, { id: b, c: 2 }], kanten: [[a, b]] }]",
            "2 1 3 3 9 9",
        ),
    ];
    for (text, first_task) in texts {
        let mut options = Options::default();
        let error = refusal(text);
        options.key_meanings = error
            .likely_settings()
            .iter()
            .map(|guess| guess.value.as_ref().unwrap().parse().unwrap())
            .collect();
        assert_eq!(numbers(&load_with(text, &options))[0], first_task, "{error}");
    }
    let error = refusal("Task,Dauer,Takt\na,2,10\nb,,25");
    assert!(
        error.likely_settings().is_empty() && error.to_string().contains("not enough"),
        "{error}"
    );
}

#[test]
fn what_is_unambiguous_in_a_table_is_read() {
    let texts = [
        "Task  WCET (ms)  T (ms)\n----  ---------  ------\na  2  10  # a sensor\nb  5 ms  25",
        "| Task | C | T |\n|---|---|---|\n| a | 2 | 10 |\n| b | 5 | 25 |",
        "Task,C,T\n[-],[ms],[ms]\na,2,10\nb,5,25\nTotal,7,",
    ];
    for text in texts {
        assert_eq!(numbers(&load(text)), ["1 0 2 2 10 10", "1 0 5 5 25 25"], "{text}");
    }
    let refused = [
        ("Task C T D\na 2 10 8\nb 5 20", "one cell for each"),
        ("Task,WCET [cycles],Period [ms]\na,2,10", "cycles or ticks"),
        ("Task,WCET [cycles],Period\na,2,10", "cycles or ticks"),
        ("Task,C,T\na,2,10 # deadline 4", "may hold a deadline"),
        ("Task,C,T,D\na,2,10,8\nb,5,25,20\nTotal,7,,12", "may be a total"),
    ];
    for (text, phrase) in refused {
        assert!(refusal(text).to_string().contains(phrase), "{}", refusal(text));
    }
}
