//! Damaged files never panic, and what is written reads back equal.

use dagrta_formats::{LoadedSet, Options, read_bytes};
use dagrta_model::{Dag, Task, TaskSet, Ticks};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::load;
use crate::spellings::SPELLINGS;

fn valid_files() -> Vec<String> {
    let files =
        std::fs::read_dir(crate::cases::folder()).unwrap().map(|entry| entry.unwrap().path());
    let mut texts: Vec<_> = files.filter_map(|path| std::fs::read_to_string(path).ok()).collect();
    texts.retain(|text| text.len() < 2_000);
    texts.extend(SPELLINGS.iter().map(|&text| text.to_owned()));
    texts.sort();
    texts
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

prop_compose! {
    fn task()(
        name in "[a-z<&\"'\\\\#é{]([ -~é😀]{0,8}[a-z\\\\\"])?",
        wcets in prop::collection::vec(1..1_000_000_u64, 1..14),
        pairs in prop::collection::vec((0..14_usize, 0..14_usize), 0..30),
        deadline in 1..5_000_000_u64,
        priority in prop::option::of(-5..5_i64),
    ) -> Task {
        let edges = pairs.into_iter().filter(|&(from, to)| from < to && to < wcets.len());
        let dag = Dag::new(wcets.iter().copied().map(Ticks::new), edges).unwrap();
        let task = Task::new(name, dag, Ticks::new(5_000_000), Ticks::new(deadline)).unwrap();
        priority.into_iter().fold(task, Task::with_priority)
    }
}

proptest! {
    #![proptest_config(seeded(500))]
    #[test]
    fn what_is_written_reads_back_equal(task in task()) {
        let written = LoadedSet::from(TaskSet::new(vec![task]).unwrap());
        for text in [written.to_yaml(), written.to_dot(0).unwrap()] {
            let read = load(&text);
            prop_assert_eq!((read.set(), crate::warnings(&read)), (written.set(), vec![]), "{}", text);
        }
    }
}

proptest! {
    #![proptest_config(seeded(20_000))]
    #[test]
    fn a_damaged_file_is_read_or_refused_by_name(
        text in select(valid_files()),
        edits in prop::collection::vec((any::<Index>(), 0..12_usize, "[ -~\n\té]{0,3}"), 1..4),
    ) {
        let mut bytes = text.as_bytes().to_vec();
        for (at, cut, inserted) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..(at + cut).min(bytes.len()), inserted.bytes());
        }
        match read_bytes("set", &bytes, &Options::default()) {
            Ok(loaded) => {
                let again = load(&loaded.to_yaml());
                prop_assert_eq!(crate::numbers(&again), crate::numbers(&loaded));
            }
            Err(error) => prop_assert!(error.to_string().starts_with("set"), "{}", error),
        }
    }
}
