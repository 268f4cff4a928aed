//! A researcher's own analysis, through the public interface.

use dagrta_analysis::{Analysis, Error, Interferer, Mbb, Profile};
use dagrta_model::Ticks;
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
        Mbb.bound(task, higher)
    }
}

#[test]
fn an_own_analysis_is_swept_and_plotted_beside_the_built_in_ones() {
    let catalog = Catalog::default().with(&Renamed("mine")).unwrap();
    let config = SMALL.replace("dga", "mbb").replace("chain/slack", "mine");
    let results = Experiment::parse("own", &config, &catalog).unwrap().sweep().unwrap();
    assert_eq!(results.rows().len(), 12);
    assert!(results.rows().chunks(2).all(|pair| pair[0].schedulable == pair[1].schedulable));
    let desk = Desk::with(&[]);
    results.save(desk.path("out")).unwrap();
    assert!(desk.read("out/own.svg").contains("mine (unsafe)"));
    desk.expect(0, "plot out/own.csv");
    assert!(desk.read("out/own.svg").contains("\nmine\n"));
}

#[test]
fn a_name_must_be_new_and_plain() {
    for analysis in [&Renamed("DGA"), &Renamed("simulation"), &Renamed("a/b"), &Renamed("=1+1")] {
        assert!(Catalog::default().with(analysis).is_err(), "{}", analysis.0);
    }
}
