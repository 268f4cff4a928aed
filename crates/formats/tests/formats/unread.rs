//! The one rule: each key is read, harmless, dismissed or open, and never passed over.

use dagrta_formats::{NoteKind, Options, read_bytes};

use crate::{load, load_with, numbers, objection, open, refusal};

/// What is told of the key, which is nothing if it was read.
fn kind_of(text: &str, key: &str) -> Option<NoteKind> {
    load(text).notes().iter().find(|note| note.key() == Some(key)).map(|note| note.kind())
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
                let is_told = |loaded: dagrta_formats::LoadedSet| {
                    loaded.notes().iter().any(|note| note.key() == Some(key))
                };
                assert!(
                    read_bytes("set", text.as_bytes(), &Options::default()).map_or(true, is_told),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_key_is_harmless_by_its_whole_name_and_text_unless_it_may_state_a_time() {
    let in_dot = |keys: &str| format!("digraph {{ T=5000; a [c=3]; {keys} }}");
    let in_yaml = |keys: &str| format!("tasks: [{{ c: 3, t: 50, d: 40, {keys} }}]");
    let harmless = [
        (in_dot("margin=7"), "margin"),
        (in_yaml("fontsize: 7"), "fontsize"),
        (in_yaml("memory_kb: 7"), "memory_kb"),
        (in_yaml("response time (ms): 7"), "response time (ms)"),
        (in_dot("label=\"Camera\""), "label"),
        (in_dot("label=\"Figure 3, 4 cores, May 2024\""), "label"),
    ];
    for (text, key) in harmless {
        assert!(kind_of(&text, key).is_none_or(|kind| kind == NoteKind::Harmless), "{text}");
    }
    let not_understood = [
        (in_yaml("margin: 7"), "margin"),
        (in_yaml("frist: 7"), "frist"),
        (in_yaml("memory_stall: 7"), "memory_stall"),
        (in_yaml("node_type: gpu"), "node_type"),
        (in_dot("label=\"done within 10 ms\""), "label"),
        (in_dot("label=\"deadline 10 at most\""), "label"),
    ];
    for (text, key) in not_understood {
        assert_eq!(kind_of(&text, key), Some(NoteKind::Open), "{text}");
    }
}

#[test]
fn a_refusal_lists_the_unread_keys_and_guesses_no_meaning() {
    let texts = [
        (
            "Nom;Durée;Cycle;Limite\na;2;10;8\nb;5;25;20",
            "Nom=id Durée=wcet Cycle=period Limite=deadline",
            "1 0 2 2 10 8",
        ),
        (
            "id,Dauer,Takt,nach\na,2,10,\nb,3,10,a\nc,4,10,b",
            "Dauer=wcet Takt=period nach=predecessors",
            "3 2 9 9 10 10",
        ),
    ];
    for (text, meanings, first_task) in texts {
        let error = refusal(text).to_string();
        assert!(error.contains("--key NAME=MEANING"), "{error}");
        assert!(meanings.split(' ').all(|meaning| !error.contains(meaning)), "{error}");
        let mut options = Options::default();
        options.key_meanings =
            meanings.split(' ').map(|meaning| meaning.parse().unwrap()).collect();
        let loaded = load_with(text, &options);
        assert_eq!((&*numbers(&loaded)[0], open(&loaded)), (first_task, vec![]));
    }
}

#[test]
fn what_is_unambiguous_in_a_table_is_read() {
    let texts = [
        "Task  WCET (ms)  T (ms)\n----  ---------  ------\na  2  10  # a sensor\nb  5 ms  25",
        "| Task | C | T |\n|---|---|---|\n| a | 2 | 10 |\n| b | 5 | 25 |",
        "Task,C (ms),T (ms)\n,ms,ms\na,2,10\nb,5,25",
        "Task,C,T\n[-],[ms],[ms]\na,2,10\nb,5,25\nTotal,7,",
    ];
    for text in texts {
        assert_eq!(numbers(&load(text)), ["1 0 2 2 10 10", "1 0 5 5 25 25"], "{text}");
    }
    let refused = [
        ("Task C T D\na 2 10 8\nb 5 20", "one cell for each"),
        ("Task,WCET [cycles],Period [ms]\na,2,10", "cycles or ticks"),
        ("Task,WCET [cycles],Period\na,2,10", "cycles or ticks"),
        ("Task,C,T\na,2,10 # deadline 4", "may state a time"),
        ("Task,C,T,D\na,2,10,8\nb,5,25,20\nTotal,7,,12", "may be a total"),
    ];
    for (text, phrase) in refused {
        assert!(objection(text).contains(phrase), "{}", objection(text));
    }
}
