//! Labels and titles: the times that they state are read, and their other numbers accounted for.

use std::collections::HashSet;

use super::drafter::Drafter;
use crate::Error;
use crate::amount::Amount;
use crate::error::quoted;
use crate::keys::{Field, Gaps, Owner, Prose, Role, Scope, Suspect, UnknownKey, offer_to_ignore};
use crate::value::Attribute;

pub(super) struct Caption<'a> {
    owner: Owner<'a>,
    node: Option<usize>,
    attribute: &'a Attribute<'a>,
    prose: Prose,
}

impl<'a> Drafter<'a> {
    pub(super) fn add_caption(
        &mut self,
        owner: Owner<'a>,
        node: Option<usize>,
        attribute: &'a Attribute<'a>,
    ) {
        let (name, scope) = match owner {
            Owner::Node(id) => (id, Scope::Node),
            _ => (&*self.draft.name, Scope::Graph),
        };
        let is_repeated =
            self.captions.last().is_some_and(|last| std::ptr::eq(last.attribute, attribute));
        if matches!(owner, Owner::Edge) && is_repeated {
            return;
        }
        // What repeats the name states nothing.
        let text = html_escape::decode_html_entities(attribute.text());
        let rest = text
            .strip_prefix(name)
            .filter(|rest| rest.is_empty() || rest.starts_with(['\\', '\n']));
        let prose = Prose::read(rest.unwrap_or(&text), scope, self.settings.aliases);
        self.captions.push(Caption { owner, node, attribute, prose });
    }

    /// Takes the WCETs out of the captions from `first` on.
    pub(super) fn wcets_in_captions(&mut self, first: usize) -> Vec<Attribute<'static>> {
        let mut found = Vec::new();
        for Caption { attribute, prose, .. } in &mut self.captions[first..] {
            for stated in prose.statements.extract_if(.., |stated| stated.role.is_wcet()) {
                found.push(Attribute::new(stated.key, stated.value, attribute.line));
            }
        }
        found
    }

    /// Where a key says otherwise, the shorter time counts.
    pub(super) fn read_times_in_captions(&mut self) -> Result<(), Error> {
        let mut captions = std::mem::take(&mut self.captions);
        let keyed = [self.period, self.deadline];
        for caption in &mut captions {
            let key = &caption.attribute.key;
            for stated in std::mem::take(&mut caption.prose.statements) {
                let attribute = Attribute::new(stated.key, stated.value, caption.attribute.line);
                let is_read =
                    self.read_stated(caption, stated.role, &attribute, keyed).map_err(|error| {
                        error.and(format!("that is in a {}; {}", quoted(key), offer_to_ignore(key)))
                    })?;
                if !is_read {
                    caption.prose.leftovers.push(attribute.text().into());
                }
            }
        }
        self.captions = captions;
        Ok(())
    }

    fn read_stated(
        &mut self,
        caption: &Caption,
        role: Role,
        attribute: &Attribute,
        [period, deadline]: [Option<Amount>; 2],
    ) -> Result<bool, Error> {
        if role == Role::Rate {
            return self.add_rate(attribute, caption.node, period.is_some());
        }
        let unit = Scope::Graph.meaning(&attribute.key).and_then(|(_, unit)| unit);
        let field = Field { role, attribute, unit, is_nested: true };
        if role == Role::Jitter {
            let is_of_edge = matches!(caption.owner, Owner::Edge);
            if !is_of_edge {
                self.add_jitter(caption.owner, caption.node, field, self.units)?;
            }
            return Ok(!is_of_edge);
        }
        let Some(keyed) = (if role == Role::Period { period } else { deadline }) else {
            return self.add_time(field, caption.owner, caption.node, self.units).map(|_| true);
        };
        let Some(written) = Amount::parse(attribute.text(), unit.or(self.units.of(role))) else {
            return Ok(false);
        };
        let order = written.compare(keyed);
        if order.is_lt() && role == Role::Period {
            let time = self.draft.clock.read(field, attribute.text(), caption.owner, keyed.unit)?;
            self.shorten_period(time, written, &caption.attribute.key);
        } else if order.is_lt() {
            self.add_time(
                field,
                caption.owner,
                caption.node,
                super::times::Units::all(keyed.unit),
            )?;
        } else if order.is_gt() {
            self.warn(format!(
                "has a {} that says {}; the shorter time of its key was used",
                quoted(&caption.attribute.key),
                quoted(&format!("{} = {}", attribute.key, attribute.text()))
            ));
        }
        Ok(true)
    }

    /// Those with numbers that need no more than a warning, or an error for one that needs more.
    pub(super) fn unread_captions(&self, gaps: &Gaps) -> Result<Vec<UnknownKey>, Error> {
        let are_serial = self.labels_are_serial_numbers();
        let mut unread = Vec::new();
        for &Caption { owner, node, attribute, ref prose } in &self.captions {
            let refuse = |suspect: Suspect| Err(suspect.text(attribute, owner));
            if gaps.orders_nodes(owner, attribute.text(), false) {
                return refuse(Suspect::Precedence);
            }
            let has_bare_times = self.draft.clock.first_bare.is_some();
            if prose.units.len() > 1 && has_bare_times {
                return refuse(Suspect::Unit);
            }
            let mut prose = prose.clone();
            let is_one_number = Amount::parse(attribute.text(), None).is_some();
            if let Some(node) = node {
                let id = self.ids.nodes[node].id.trim_start_matches(|c: char| !c.is_ascii_digit());
                let (wcet, _) = self.written_wcets[node];
                let is_known = |number: &String| {
                    number == id
                        || Amount::parse(number, None)
                            .is_some_and(|amount| amount.compare(wcet).is_eq())
                };
                prose.leftovers.retain(|number| !(is_known(number) || is_one_number && are_serial));
                let is_longer_time = |number: &String| {
                    Amount::parse(number, None)
                        .is_some_and(|amount| amount.unit.is_some() && amount.compare(wcet).is_gt())
                };
                if prose.leftovers.iter().any(is_longer_time) && !prose.speaks_of_timing {
                    return refuse(Suspect::Wcet);
                }
            }
            let is_of_edge = matches!(owner, Owner::Edge);
            if let Some(suspect) =
                gaps.timing.filled_by_prose(&prose, is_of_edge || is_one_number && node.is_some())
            {
                return refuse(suspect);
            }
            if prose.has_other_numbers
                || !prose.leftovers.is_empty()
                || !prose.statements.is_empty()
            {
                let (key, line) = (attribute.key.to_string(), attribute.line);
                unread.push(UnknownKey { key, line, meant: None, is_text: true });
            }
        }
        Ok(unread)
    }

    /// Whether the labels that are numbers only count the nodes.
    fn labels_are_serial_numbers(&self) -> bool {
        let of_nodes = self.captions.iter().filter(|caption| caption.node.is_some());
        let numbers: HashSet<usize> =
            of_nodes.filter_map(|caption| caption.attribute.text().parse().ok()).collect();
        let count = self.ids.nodes.len();
        self.graph.labels_are_names
            || numbers.len() == count && numbers.iter().all(|&number| number <= count)
    }
}
