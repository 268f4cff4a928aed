//! The locks that a node asks for.

use dagrta_model::limits::MAX_SECTIONS;
use dagrta_plumbing::quoted;

use super::draft::Section;
use super::drafter::{Drafter, Units};
use super::fields::SPIN;
use super::unread::{Field, Form};
use crate::syntax::value::{Attribute, Content, NESTED, Value};
use crate::vocabulary::{Role, Scope, as_written, is_one_of, printable, same_word};
use crate::{Decimal, Error, ErrorKind, Note};

const NAME: &[&str] = &["name", "lock", "resource", "mutex", "id"];
const HOLD: &[&str] = &["length", "duration", "time", "wcet", "c"];

impl<'a> Drafter<'a> {
    /// Among the fields of one owner.
    pub(super) fn read_locks(&mut self, fields: &[Field<'a>], units: Units) -> Result<(), Error> {
        let first = self.draft.sections.len();
        for &field in fields.iter().filter(|field| field.role == Role::Locks) {
            let Attribute { key, line, value } = field.attribute;
            let node = field.owner.node().or((self.graph.nodes.len() == 1).then_some(0)).ok_or_else(|| {
                Error::invalid(*line, format!("{} stands on a task of several nodes, and so does not say which of them asks; move it to that node", quoted(key))).or_ignore(key)
            })?;
            self.read_requests(node, value, field, units)?;
        }
        if self.draft.sections.len() > MAX_SECTIONS {
            return Err(Error::new(
                ErrorKind::Limit,
                dagrta_model::Error::SectionCount(self.draft.sections.len()).to_string(),
            ));
        }
        for &field in fields.iter().filter(|field| field.role == Role::Protocol) {
            match &mut self.draft.sections[first..] {
                [] => self.sorter.leave_field(field, "does not stand beside a lock"),
                sections => sections.iter_mut().for_each(|section| section.spins = true),
            }
        }
        for &field in fields.iter().filter(|field| field.role == Role::Hold) {
            match self.draft.sections[first..] {
                [Section { hold: None, holds_by_pool: ref others, .. }] if others.is_empty() => {
                    self.draft.sections[first].hold = Some(self.time(field, units)?)
                }
                [] if field.attribute.value.means_none() => {}
                _ => self.sorter.leave_field(field, "does not stand beside just one lock"),
            }
        }
        Ok(())
    }

    /// Text such as `spi` or `spi: 0.2; i2c`, a mapping such as `{ name: spi, hold: 0.2 }` or `{ spi: 0.2 }`, or a list of those.
    fn read_requests(
        &mut self,
        node: usize,
        value: &'a Value<'a>,
        field: Field<'a>,
        units: Units,
    ) -> Result<(), Error> {
        let timed = |attribute, unit| Field { role: Role::Hold, attribute, unit, ..field };
        match &value.content {
            Content::List(items) => {
                items.iter().try_for_each(|item| self.read_requests(node, item, field, units))?
            }
            Content::Scalar(text) => {
                // With holds in it, a comma could be a decimal one.
                let separators: &[char] =
                    if text.contains([':', '=']) { &[';', '|'] } else { &[';', '|', ','] };
                for request in text
                    .trim_matches(['[', ']'])
                    .split(separators)
                    .filter(|request| !request.trim().is_empty())
                {
                    let with_hold = request.rsplit_once([':', '=']).filter(|(_, hold)| {
                        hold.trim().starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
                    });
                    let hold = with_hold
                        .map(|(_, hold)| {
                            self.time_in(hold.trim(), timed(field.attribute, None), units)
                        })
                        .transpose()?;
                    self.add_request(
                        node,
                        with_hold.map_or(request, |(name, _)| name),
                        hold,
                        field,
                        false,
                    )?;
                }
            }
            Content::Mapping(entries) => {
                let as_hold = |entry: &'a Attribute<'a>| match Scope::Node.meaning(&entry.key) {
                    Some((Role::Hold, unit)) => Some(timed(entry, unit)),
                    _ => is_one_of(&entry.key, HOLD).then(|| timed(entry, None)),
                };
                let names: Vec<_> =
                    entries.iter().filter(|entry| is_one_of(&entry.key, NAME)).collect();
                let holds: Vec<_> = entries.iter().filter_map(as_hold).collect();
                let aliases = self.settings.aliases;
                let is_spin =
                    |entry: &Attribute| says_spin(entry) && !aliases.dismisses(&entry.key);
                match (&names[..], &holds[..]) {
                    ([], []) => {
                        for entry in entries.iter() {
                            let hold = self.time(timed(entry, None), units)?;
                            self.add_request(node, &entry.key, Some(hold), field, false)?;
                        }
                    }
                    ([name], [] | [_]) => {
                        for other in entries.iter().filter(|entry| {
                            !is_one_of(&entry.key, NAME)
                                && as_hold(entry).is_none()
                                && !is_spin(entry)
                        }) {
                            self.sorter.leave(field.owner, other, Form::Key);
                        }
                        let by_pool = holds.first().map(|&hold| self.times_by_pool(hold, units));
                        let by_pool = by_pool.transpose()?.unwrap_or_default();
                        let hold = holds.first().filter(|_| by_pool.is_empty());
                        let hold = hold.map(|&hold| self.time(hold, units)).transpose()?;
                        let count = self.draft.sections.len();
                        self.add_request(node, name.text(), hold, field, !holds.is_empty())?;
                        if let Some(section) = self.draft.sections.get_mut(count) {
                            section.holds_by_pool = by_pool;
                            section.spins = entries.iter().any(is_spin);
                        }
                    }
                    _ => {
                        let key = &field.attribute.key;
                        let problem = format!(
                            "each of {} has just a `name` and a `hold`; sections that nest are not covered, and one that repeats is listed again",
                            quoted(key)
                        );
                        return Err(Error::invalid(value.line, problem).or_ignore(key));
                    }
                }
            }
        }
        Ok(())
    }

    /// Only a `name` that has its `hold` beside it may have several words, as saved sets do.
    fn add_request(
        &mut self,
        node: usize,
        name: &str,
        hold: Option<Decimal>,
        field: Field,
        may_have_words: bool,
    ) -> Result<(), Error> {
        let Attribute { key, line, .. } = field.attribute;
        let lock = printable(name.trim().trim_matches(['"', '\'']));
        if lock.is_empty() || lock == NESTED {
            return Err(Error::invalid(*line, "a lock needs a name"));
        }
        // The callbacks of such a group of ROS 2 may run at once.
        if is_one_of(key, &["callback_group"])
            && is_one_of(&lock, &["reentrant", "reentrant_callback_group"])
        {
            return Ok(());
        }
        let is_in_word =
            |c: char| c.is_alphanumeric() || "_-.".contains(c) || c == '/' && lock.starts_with('/');
        let is_name = match may_have_words {
            true => lock.split(' ').skip(1).all(|word| word.chars().all(is_in_word)),
            false => lock.chars().all(is_in_word),
        };
        if !is_name {
            let why = format!(
                " has {}, but a lock's name is one word; write requests as `spi: 0.2; i2c`",
                quoted(&lock)
            );
            self.draft.note(Note::open(as_written(key), *line, why));
        }
        self.draft.sections.push(Section {
            node,
            lock,
            hold,
            holds_by_pool: Vec::new(),
            spins: false,
        });
        Ok(())
    }
}

fn says_spin(entry: &Attribute) -> bool {
    Scope::Node.role(&entry.key) == Some(Role::Protocol) && same_word(entry.text(), SPIN)
}
