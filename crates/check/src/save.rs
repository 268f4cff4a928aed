//! A proved set with all that its proof needs, as a file.

use dagrta_analysis::{Priority, System};
use dagrta_model::TaskSet;

use crate::analyze::Proof;
use crate::setup::set_up;
use crate::{Answer, Error, Reading, Subject};

impl Subject {
    /// The set as YAML, with the priorities, ranks and clusters of the deciding result, or `None` if
    /// it is not proved. The text has been read back, and proved again in the order that it gives.
    pub fn saved(&self, answer: &Answer) -> Result<Option<String>, Error> {
        let Some(proof) = answer.proofs.first() else { return Ok(None) };
        let mismatch = || Error::usage("the answer is about another set");
        let loaded = self.loaded().with_set(self.proved_set(proof)?).ok_or_else(mismatch)?;
        // The file has its own order, so a remark on unused priorities would be wrong there.
        let assumed = [self.loaded().assumptions(), &answer.changes].concat();
        let name = proof.method.about().name;
        let text = format!(
            "# To prove it again: dagrta analyze FILE --analysis {name} --priority given\n{}",
            loaded.to_yaml_assuming(&assumed)
        );
        let again = Self::from_bytes("the saved set", text.as_bytes(), &Reading::default())?;
        match System::new(again.set(), proof.processors)
            .accepts(proof.method.test(), Priority::Given)?
        {
            true => Ok(Some(text)),
            false => Err(Error::usage(format!(
                "--save: {name} does not prove the set as a file would hold it, so none was written"
            ))),
        }
    }

    /// With its priorities, ranks and pools.
    pub(crate) fn proved_set(
        &self,
        Proof { processors, verdict, .. }: &Proof,
    ) -> Result<TaskSet, Error> {
        if [verdict.order.len(), verdict.processors.len()]
            .iter()
            .any(|&count| count > self.set().tasks().len())
        {
            return Err(Error::usage("the answer is about another set"));
        }
        let set = set_up(self.set(), *processors, verdict)?;
        TaskSet::on_pools(set.tasks().to_vec(), set.pools_on(*processors)).map_err(Error::usage)
    }
}
