//! CSV files as spreadsheets save them.

use dagrta_formats::ErrorKind;

use crate::{load, numbers, objection, refusal, warnings};

#[test]
fn a_table_reads_however_it_was_saved() {
    let saved = [
        "id,wcet,period,successors\na,1.5,20,\"b,c\"\nb,2,20,\nc,3,20,",
        "sep=;\nMy tasks;;;\n;;;\nID;WCET;Period;Successors;;\na;1,5;20;b,c;;\n\nb;2;;\nc;3;;;;\n;;;",
        "name\twcet\tT\tpredecessors\na\t1,5\t20\t\nb\t2\t20\ta\nc\t3\t20\ta",
        ", id, wcet, successors, period\n0, a, 1.5, \"b, c\", 20\n1, b, 2, [], NaN\n2, c, 3, [], NaN",
        "Period: 20\nid,wcet,successors\na,\"1,5\",[b,c]\nb,2\nc,3",
        "T;1;20;20;;\nV;1;7;0;0;1;3;5\nV;1;5;0;0;1;1,5;;\nV;1;6;0;0;1;2;5",
        "R,1\nM,4\n#\nT,1,20,20,0\nV,1,1,0,0,1,1.5\nV,1,2,0,0,1,2,1\nV,1,3,0,0,1,3,1",
    ];
    for text in saved {
        let loaded = load(text);
        assert_eq!(
            (numbers(&loaded), warnings(&loaded)),
            (vec!["3 2 6.5 4.5 20 20".into()], vec![]),
            "{text}"
        );
    }
}

#[test]
fn a_table_that_could_be_misread_is_open_or_refused() {
    let cases = [
        ("id;wcet;period\na;1,500;9000", "between thousands"),
        ("id;wcet;period\na;1,5;9.000", "between thousands"),
        ("id,wcet,period\na,1,5,90", "more cells than the header"),
        ("id,wcet,period,note\na,1,90,\"x\nb,1,90,y", "quote is not closed"),
        ("id,wcet,period,feeds\na,1,90,b\nb,1,90,", "`feeds`"),
        ("T,1,20,20\nV,2,1,0,0,1,1", "no `T` row"),
        ("T,1,20,20\nE,1,1,2", "not `E`"),
    ];
    for (text, phrase) in cases {
        assert!(objection(text).contains(phrase), "{}", objection(text));
    }
    assert_eq!(
        refusal("task,id,wcet,period,successors\n1,a,1,10,b\n2,b,1,20,").kind(),
        ErrorKind::MultiRate
    );
}
