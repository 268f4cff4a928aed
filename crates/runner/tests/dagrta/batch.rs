//! `dagrta batch`.

use crate::{Desk, SMALL};

#[test]
fn generated_files_give_the_sweeps_counts_on_any_number_of_threads() {
    let config = SMALL.replace("[4, 8]", "8").replace("\"dga\"", "'dga', 'simulation-edf'");
    let desk = Desk::with(&[("s.toml", &config)]);
    desk.expect(0, "--config s.toml");
    let mut paths = Vec::new();
    for load in ["1.4", "2.8", "4.2"] {
        desk.expect(0, &format!("generate --config s.toml -m 8 --utilization {load} --out {load}"));
        paths.extend(desk.files(load).into_keys().map(|name| format!("{load}/{name}")));
    }
    desk.write("paths", format!("\u{feff}{}\r\n\r\n", paths[1..].join("\r\n")));
    let batch = "batch -m 8 --analysis dga,simulation-edf,chain/slack --bin 1.4";
    desk.expect(0, &format!("{batch} --threads 1 --out one {}", paths.join(" ")));
    desk.expect(0, &format!("{batch} --threads 3 --out three --paths-from paths {}", paths[0]));
    assert_eq!(desk.files("one"), desk.files("three"));
    assert_eq!(desk.read("one/ratios.csv"), desk.read("results/s.csv"));
    let sets = desk.read("one/sets.csv");
    assert!(sets.starts_with("set,processors,tasks,utilization,analysis,schedulable,largest_ratio,error\n1.4/set_0000.yaml,8,"));
    assert_eq!(sets.lines().count(), 1 + 90 * 3);
}

#[test]
fn a_bad_file_gets_a_row_and_warnings_are_summed_up() {
    let set = |wcet| format!("digraph {{ D=100; a [c={wcet}] }}");
    let desk = Desk::with(&[("a.dot", &set(8)), ("b.dot", &set(3)), ("=cmd.dot", "digraph {")]);
    let run = desk.expect(2, "batch a.dot =cmd.dot b.dot -m 2 --analysis calm --time --out out");
    assert_eq!(run.err.matches("warning").count(), 1, "{run:?}");
    assert!(
        run.err.contains("likewise in 1 more set") && run.err.contains("1 of 3 sets failed"),
        "{run:?}"
    );
    let sets = desk.read("out/sets.csv");
    let [header, first, bad, _] = sets.lines().collect::<Vec<_>>()[..] else { panic!("{sets}") };
    assert!(
        header.ends_with("error,microseconds")
            && first.starts_with("a.dot,2,1,0.0800,calm,true,0.0800,,")
    );
    assert!(bad.starts_with("'=cmd.dot,2,,,,,,\"'=cmd.dot"), "{bad}");
    desk.expect(0, "plot out/ratios.csv");

    desk.expect(2, "batch a.dot -m 2 --strict --out out");
    assert!(
        desk.read("out/sets.csv").contains("no period")
            && desk.read("out/ratios.csv").lines().count() == 1
    );
    desk.write("slow.dot", "digraph { T=100; a [c=8, speed=0.5] }");
    desk.expect(2, "batch slow.dot -m 2 --analysis calm --out out");
    assert!(
        desk.read("out/sets.csv").contains("open: `speed`")
            && !desk.read("out/sets.csv").contains("true")
    );
    desk.refuses("batch out/sets.csv -m 2 --out out", "one of the input files");
}
