//! The fewest processors on which an analysis accepts a set.

use dagrta_model::{Processors, limits::MAX_PROCESSORS};

use crate::{Analysis, Error, Priority, System};

/// Below the count that bisection finds, this many more are tried one by one where needed.
const RECHECKED: u32 = 64;

impl System<'_> {
    /// The fewest processors on which `analysis` accepts the set, or `None` if the most do not do.
    ///
    /// It bisects, which is exact where more processors never hurt, as for the safe built-in analyses
    /// in a fixed order. For an unsafe one, or a searched order, the 64 counts below are tried too.
    pub fn fewest_processors(
        &self,
        analysis: &dyn Analysis,
        priority: Priority,
    ) -> Result<Option<Processors>, Error> {
        let accepts = |count| -> Result<bool, Error> {
            Ok(self.on(Processors::new(count)?).analyze(analysis, priority)?.is_schedulable())
        };
        if self.set.tasks().iter().any(|task| task.dag().span() > task.deadline()) {
            return Ok(None);
        }
        let (mut too_few, mut enough) = (0, 1);
        while !accepts(enough)? {
            if enough == MAX_PROCESSORS {
                return Ok(None);
            }
            (too_few, enough) = (enough, (2 * enough).min(MAX_PROCESSORS));
        }
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if accepts(middle)? { enough = middle } else { too_few = middle }
        }
        if !analysis.is_safe() || priority == Priority::Search {
            for count in too_few.saturating_sub(RECHECKED).max(1)..too_few {
                if accepts(count)? {
                    return Ok(Some(Processors::new(count)?));
                }
            }
        }
        Ok(Some(Processors::new(enough)?))
    }
}
