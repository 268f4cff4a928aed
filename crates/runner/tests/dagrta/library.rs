//! A researcher's own analysis, through the public interface.

use dagrta_analysis::{
    About, Analysis, Error, Interferer, Priority, Profile, Standing, System, Test, Verdict, iterate,
};
use dagrta_model::{Scheduler, Ticks};
use runner::{Catalog, Experiment};

use crate::{Desk, SMALL};

struct Renamed(&'static str);

impl Analysis for Renamed {
    fn name(&self) -> &str {
        self.0
    }

    fn is_safe(&self) -> bool {
        false
    }

    fn bound(&self, task: &Profile, higher: &[Interferer]) -> Result<Option<Ticks>, Error> {
        // The workload of `mbb`.
        let m = u64::from(task.processors().get());
        iterate(task, higher, |other, window| {
            let above = other.profile().task();
            let (work, room) = (above.dag().work().get(), m * above.period().get());
            let spread = m * (window.get() + other.response_time().get()) - work;
            Ok(Ticks::new(spread / room * work + work.min(spread % room)))
        })
    }
}

#[test]
fn an_own_analysis_is_swept_and_plotted_beside_the_built_in_ones() {
    let catalog = Catalog::default().with(&Renamed("mine")).unwrap();
    let config = SMALL.replace("dga", "mbb").replace("chain/slack", "mine");
    let results = Experiment::parse("own", &config, &catalog).unwrap().sweep().unwrap();
    assert_eq!(results.rows.len(), 12);
    assert!(results.rows.chunks(2).all(|pair| pair[0].schedulable == pair[1].schedulable));
    let desk = Desk::with(&[]);
    results.save(desk.path("out")).unwrap();
    assert!(desk.read("out/own.svg").contains("mine (unsafe)"));
    desk.expect(0, "plot out/own.csv");
    assert!(desk.read("out/own.svg").contains("\nmine\n"));
}

#[test]
fn a_name_must_be_new_and_plain() {
    assert!(Catalog::default().with(&Renamed("mine")).unwrap().with(&Renamed("Mine")).is_err());
    for analysis in [&Renamed("a/b"), &Renamed("=1+1")] {
        assert!(Catalog::default().with(analysis).is_err(), "{}", analysis.0);
    }
}

#[test]
fn an_own_analysis_keeps_a_name_that_a_newer_built_in_test_has() {
    let catalog = Catalog::default().with(&Renamed("calm")).unwrap();
    let config = SMALL.replace("dga", "mbb").replace("chain/slack", "calm");
    let results = Experiment::parse("own", &config, &catalog).unwrap().sweep().unwrap();
    assert!(results.rows.chunks(2).all(|pair| pair[0].schedulable == pair[1].schedulable));
}

#[test]
fn an_own_analysis_never_gets_a_deadline_above_the_period() {
    let catalog = Catalog::default().with(&Renamed("mine")).unwrap();
    let accepted = |ratio| {
        let config = format!(
            "task_sets = 50\nanalyses = ['mine/rm', 'mbb/rm']\ngenerator.deadline_ratio = {ratio}\nsweep = {{ processors = 8, utilization = 5 }}"
        );
        let results = Experiment::parse("own", &config, &catalog).unwrap().sweep().unwrap();
        [0, 1].map(|row| results.rows[row].schedulable)
    };
    let [mine, mbb] = accepted(3);
    assert!(mine < mbb, "{mine} {mbb}");
}

struct AtMostTwoThirdsBusy;

impl Test for AtMostTwoThirdsBusy {
    fn about(&self) -> About<'_> {
        About::new("two-thirds", Scheduler::Edf, Standing::Unsafe)
    }

    fn run(&self, system: &System, _: Priority) -> Result<Verdict, Error> {
        Ok(Verdict::new(
            3.0 * system.set().utilization() <= 2.0 * f64::from(system.processors().get()),
        ))
    }
}

#[test]
fn an_own_test_of_whole_sets_is_swept_and_plotted_too() {
    let catalog = Catalog::default().with_test(&AtMostTwoThirdsBusy).unwrap();
    let config = SMALL.replace("\"dga\", \"chain/slack\"", "'two-thirds'");
    let results = Experiment::parse("own", &config, &catalog).unwrap().sweep().unwrap();
    let counts: Vec<_> = results.rows.iter().map(|row| row.schedulable).collect();
    assert_eq!([counts[0], counts[2], counts[5]], [30, 0, 30]);
    let desk = Desk::with(&[]);
    results.save(desk.path("out")).unwrap();
    assert!(desk.read("out/own.svg").contains("two-thirds (unsafe) [edf]"));
}
