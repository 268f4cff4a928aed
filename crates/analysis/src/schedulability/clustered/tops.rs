//! Tests clusters of a plain set. Most begin with the same few tasks as some earlier one, so the bounds and the curves
//! at the top of each order are kept.

use std::cell::{OnceCell, RefCell};

use dagrta_model::Processors;
use rustc_hash::FxHashMap;

use crate::priority::Rule;
use crate::schedulability::fixed_priority::{HigherTask, LookingBack};
use crate::{Error, Priority, System};

/// A bound with more tasks above it is seldom needed again.
const MOST_ABOVE: usize = 4;
/// Each takes a few kilobytes.
const MOST_KEPT: usize = 12_000;

/// The whole set on 1, 2, … processors.
pub(super) type Sizes<'a> = [OnceCell<System<'a>>];

#[derive(PartialEq, Eq, Hash)]
struct Question {
    processors: u32,
    /// The identity of the task just above, which stands for all above.
    below: Option<usize>,
    task: usize,
    is_quick: bool,
}

struct Answer<'a> {
    bounded: Option<HigherTask<'a>>,
    /// They count again each time, so that the search goes just as far as it would without this.
    steps: u64,
}

pub(super) struct Tops<'a> {
    system: &'a System<'a>,
    sizes: &'a Sizes<'a>,
    rule: &'a LookingBack,
    kept: RefCell<FxHashMap<Question, Answer<'a>>>,
}

impl<'a> Tops<'a> {
    pub(super) fn new(system: &'a System<'a>, sizes: &'a Sizes<'a>, rule: &'a LookingBack) -> Self {
        Self { system, sizes, rule, kept: RefCell::default() }
    }

    pub(super) fn accepts(
        &self,
        tasks: &[usize],
        processors: Processors,
        priority: Priority,
    ) -> Result<bool, Error> {
        let system =
            self.sizes[processors.get() as usize - 1].get_or_init(|| self.system.on(processors));
        // Forgetting all at once leaves no question that names a task which is gone.
        if self.kept.borrow().len() > MOST_KEPT {
            self.kept.borrow_mut().clear();
        }
        system.accepts_lazily(
            priority,
            &|priority| priority.sorted(system.set(), tasks.to_vec()),
            &|task, higher| self.bound(system, task, higher, true),
            &|task, higher| self.bound(system, task, higher, false),
        )
    }

    fn bound(
        &self,
        system: &'a System<'a>,
        task: usize,
        higher: &[HigherTask<'a>],
        is_quick: bool,
    ) -> Result<Option<HigherTask<'a>>, Error> {
        let profile = &system.profiles[task];
        let anew = || {
            if is_quick {
                self.rule.bound_quickly(profile, higher)
            } else {
                self.rule.bound_task(profile, task, higher)
            }
        };
        if higher.len() > MOST_ABOVE {
            return anew();
        }
        let below = higher.last().map(HigherTask::identity);
        let question = Question { processors: system.processors().get(), below, task, is_quick };
        if let Some(Answer { bounded, steps }) = self.kept.borrow().get(&question) {
            system.budget().count(*steps);
            return Ok(bounded.clone());
        }
        let before = system.steps_taken();
        let bounded = anew()?;
        let answer = Answer { bounded: bounded.clone(), steps: system.steps_taken() - before };
        self.kept.borrow_mut().insert(question, answer);
        Ok(bounded)
    }
}
