//! The fewest processors on which a test accepts a set.

use dagrta_model::{Processors, limits::MAX_PROCESSORS};

use crate::{Error, System};

impl System<'_> {
    /// Bisects, and then tries `rechecked` smaller counts, in case more processors can hurt.
    pub(crate) fn bisect_processors(
        &self,
        rechecked: u32,
        accepts: &dyn Fn(&System) -> Result<bool, Error>,
    ) -> Result<Option<Processors>, Error> {
        if self.set.pools().len() > 1 {
            return Ok(accepts(self)?.then(|| self.processors()));
        }
        let accepts_on = |count| accepts(&self.on(Processors::new(count)?));
        if self.set.tasks().iter().any(|task| task.dag().span() > task.job_deadline()) {
            return Ok(None);
        }
        let mut too_few = 0;
        let mut enough = 1;
        while !accepts_on(enough)? {
            if enough == MAX_PROCESSORS {
                return Ok(None);
            }
            too_few = enough;
            enough = (2 * enough).min(MAX_PROCESSORS);
        }
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if accepts_on(middle)? { enough = middle } else { too_few = middle }
        }
        let smaller =
            self.first_accepting(too_few.saturating_sub(rechecked).max(1)..too_few, accepts)?;
        Ok(smaller.or(Some(Processors::new(enough)?)))
    }

    pub(crate) fn first_accepting(
        &self,
        counts: std::ops::Range<u32>,
        accepts: impl Fn(&System) -> Result<bool, Error>,
    ) -> Result<Option<Processors>, Error> {
        for count in counts.take_while(|&count| count <= MAX_PROCESSORS) {
            let processors = Processors::new(count)?;
            let system = self.on(processors);
            if accepts(&system)? {
                return Ok(Some(system.processors()));
            }
        }
        Ok(None)
    }
}
