//! The threads of a task that has been mapped to cores.

use dagrta_plumbing::quoted;

use super::draft::{Keyed, ThreadDraft};
use super::drafter::{Drafter, Units};
use super::unread::Field;
use crate::syntax::value::{Attribute, Content, Value};
use crate::vocabulary::{Role, same_word};
use crate::{Decimal, Error};

impl<'a> Drafter<'a> {
    pub(super) fn read_threads(&mut self, field: Field<'a>, units: Units) -> Result<(), Error> {
        for value in field.attribute.value.children() {
            let [core, priority, steps] = self.entries(value, ["core", "priority", "steps"])?;
            let is_list = |steps: &&Attribute| matches!(&steps.value.content, Content::List(items) if !items.is_empty());
            let (core, steps) = core.zip(steps.filter(is_list)).ok_or_else(|| {
                Error::invalid(value.line, "a thread needs a `core`, and a list of `steps`")
            })?;
            let steps = steps.value.children().map(|step| self.step(step, field, units));
            let thread = ThreadDraft {
                steps: steps.collect::<Result<_, _>>()?,
                core: whole_number(core)?,
                priority: priority
                    .filter(|own| !own.value.is_missing())
                    .map(whole_number)
                    .transpose()?,
            };
            self.draft.threads.push(Keyed { line: value.line, ..field.keyed(thread) });
        }
        Ok(())
    }

    fn step(
        &mut self,
        value: &'a Value<'a>,
        field: Field<'a>,
        units: Units,
    ) -> Result<(usize, [Decimal; 2]), Error> {
        let [Some(node), Some(release), Some(due)] =
            self.entries(value, ["node", "release", "due"])?
        else {
            return Err(Error::invalid(
                value.line,
                "a step needs a `node`, a `release` and a `due`",
            ));
        };
        let unknown =
            || format!("a step names the node {}, which its task lacks", quoted(node.text()));
        let node =
            self.ids.find(node.text()).ok_or_else(|| Error::invalid(node.line, unknown()))?;
        // A delay may be 0 too.
        let timed = |attribute| Field { role: Role::Delay, attribute, unit: None, ..field };
        Ok((node, [self.time(timed(release), units)?, self.time(timed(due), units)?]))
    }

    /// Those under these keys. Any other is left unread.
    fn entries<const N: usize>(
        &mut self,
        value: &'a Value<'a>,
        keys: [&str; N],
    ) -> Result<[Option<&'a Attribute<'a>>; N], Error> {
        self.sorter.leave_others(value, &keys);
        let mut found = [None; N];
        for entry in value.entries() {
            let position = keys.iter().position(|key| same_word(key, &entry.key));
            if position.is_some_and(|position| found[position].replace(entry).is_some()) {
                let problem = format!("{} repeats an earlier key", quoted(&entry.key));
                return Err(Error::invalid(entry.line, problem));
            }
        }
        Ok(found)
    }
}

fn whole_number(Attribute { key, line, value }: &Attribute) -> Result<u32, Error> {
    let problem = || format!("{} of a thread must be a whole number from 0", quoted(key));
    value.whole_number().ok_or_else(|| Error::invalid(*line, problem()))
}
