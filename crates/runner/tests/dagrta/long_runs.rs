//! Shards, and runs that are killed.

use std::process::Stdio;
use std::time::Duration;

use crate::{Desk, SMALL};

#[test]
fn shards_merge_to_the_bytes_of_one_run() {
    let desk = Desk::with(&[("s.toml", &SMALL.replace('β', "β\\u00a0😀"))]);
    for (count, sets) in [(1, 30), (7, 30), (8, 1)] {
        let run = format!("--config s.toml --task-sets {sets}");
        desk.expect(0, &format!("{run} --out whole"));
        for number in 1..=count {
            desk.expect(0, &format!("{run} --shard {number}/{count} --out {count}/{number}"));
        }
        let folders: Vec<_> = (1..=count).rev().map(|number| format!("{count}/{number}")).collect();
        desk.expect(0, &format!("merge {} --out merged", folders.join(" ")));
        assert_eq!(desk.files("merged"), desk.files("whole"));
    }
}

#[test]
fn merge_names_a_missing_repeated_damaged_or_foreign_shard() {
    let desk = Desk::with(&[("s.toml", SMALL), ("empty/log", "")]);
    for shard in
        ["1/3 --out a", "2/3 --out b", "3/3 --out c", "3/3 --seed 2 --out seed", "3/4 --out four"]
    {
        desk.expect(0, &format!("--config s.toml --shard {shard}"));
    }
    let third = desk.read("c/s.3-of-3.shard");
    desk.write("cut/s.shard", &third[..third.len() / 2]);
    desk.write("edited/s.shard", third.replace("\"accepted\":[", "\"accepted\":[1"));
    let cases = [
        ("a c", "missing shard 2/3"),
        ("a b empty", "empty: holds no .shard file"),
        ("a b c b", "shard 2/3 is repeated"),
        ("a b cut", "cut/s.shard: is damaged"),
        ("a b edited", "edited/s.shard: is damaged"),
        ("seed a b", "seed/s.3-of-3.shard: shard 3/3 is from another run: it has `seed = 2`"),
        ("a b four", "four/s.3-of-4.shard: shard 3/4 is from another run"),
    ];
    for (folders, phrase) in cases {
        desk.refuses(&format!("merge {folders} --out merged"), phrase);
        assert!(!desk.path("merged").exists());
    }
    desk.refuses("--config s.toml --shard 0/3", "1 ≤ I ≤ N");
}

/// Returns the arguments of a run that lasted long enough, on this computer, to save its progress.
fn kill_a_run_after_it_saves(desk: &Desk) -> String {
    let progress = desk.path("results/s.progress");
    let killed = (13..26).map(|power| format!("--config s.toml --task-sets {}", 1 << power)).find(
        |arguments| {
            let mut command = desk.command(&format!("{arguments} --threads 1"));
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while !progress.exists() && child.try_wait().unwrap().is_none() {
                std::thread::sleep(Duration::from_millis(20));
            }
            child.kill().unwrap();
            child.wait().unwrap();
            progress.exists()
        },
    );
    killed.unwrap()
}

#[test]
fn a_killed_run_resumes_to_the_same_bytes_and_no_other_run_takes_its_progress() {
    let desk =
        Desk::with(&[("s.toml", &format!("{}nodes = [8, 12]", SMALL.replace("[4, 8]", "8")))]);
    let arguments = kill_a_run_after_it_saves(&desk);
    desk.write("other/s.progress", desk.read("results/s.progress"));
    assert!(desk.expect(0, &arguments).err.contains("resuming"));
    desk.expect(0, &format!("{arguments} --out unbroken"));
    assert_eq!(desk.files("results"), desk.files("unbroken"));

    assert!(desk.expect(0, "--config s.toml --out other").err.contains("starting afresh"));
    desk.expect(0, "--config s.toml --out unbroken");
    assert_eq!(desk.files("other"), desk.files("unbroken"));
}
