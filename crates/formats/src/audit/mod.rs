//! The third stage: judges all that was not read, by what its task lacks.
//!
//! The rule is [`rule::judge`]. `evidence` says what a value could be, `words` what its name suggests,
//! and `refusal` tells the user what to do about an error.

mod evidence;
mod outside;
mod refusal;
mod rule;
mod words;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use dagrta_words::{Argument, Message, listed, message, quoted};

use self::evidence::{Evidence, Suspect};
use self::outside::Outside;
pub(crate) use self::refusal::{refuse_skipped_file, with_inventory};
use self::rule::{Judged, Key, Severity};

use crate::reading::{Form, Gaps, ReadDocument, ReadGraph, Unread};
use crate::syntax::layout::Layout;
use crate::time::Amount;
use crate::vocabulary::{Prose, Scope};
use crate::{Error, ErrorKind, Options};

/// Something that was not read, and is no error.
#[derive(Clone, Debug)]
pub(crate) struct Omission {
    pub path: PathBuf,
    /// A key, a column or the name of a file.
    pub key: String,
    pub line: Option<usize>,
    /// Whether only some numbers of a text were not read.
    pub is_text: bool,
    /// Whether it goes into the warning about unknown keys.
    pub is_unknown: bool,
    pub hint: Option<String>,
}

impl Omission {
    pub(crate) fn of(path: &Path, key: &str, line: Option<usize>) -> Self {
        Self {
            path: path.to_owned(),
            key: key.into(),
            line,
            is_text: false,
            is_unknown: false,
            hint: None,
        }
    }
}

/// Adds the warnings about things outside the model to the drafts.
pub(crate) fn audit(
    document: &mut ReadDocument,
    path: &Path,
    layout: Layout,
    options: &Options,
) -> Result<Vec<Omission>, Error> {
    let mut audit = Audit { path, layout, omissions: Vec::new() };
    let of_file = audit.judge_all(&document.unread, &evidence_of_file(document, options))?;
    for read in &mut document.graphs {
        let gaps = read.draft.gaps;
        let evidence = Evidence {
            gaps,
            graph: Some(read),
            other_ids: HashSet::new(),
            locks: HashSet::new(),
            options,
        };
        let has_no_timing = gaps.period.is_none() && gaps.lacks_deadline;
        let mut judged = audit.judge_all(&read.unread, &evidence);
        if has_no_timing {
            let problem = message![
                "has neither a period nor a deadline; write one, or give ",
                Argument::Period
            ];
            judged = Err(judged
                .err()
                .unwrap_or(Error::invalid(read.draft.line, problem))
                .of_kind(ErrorKind::NoPeriod));
        }
        let warnings = judged.map_err(|error| read.draft.locate(error))?;
        for (kind, warning) in warnings.into_iter().chain(of_file.iter().cloned()) {
            read.draft.has_unknown_locks |= kind.voids_proofs();
            read.draft.warnings.push(warning);
        }
    }
    Ok(audit.omissions)
}

/// What stands outside the graphs could fill the gap of any of them.
fn evidence_of_file<'a>(document: &'a ReadDocument, options: &'a Options) -> Evidence<'a> {
    let graphs = if document.unread.is_empty() { &[] } else { &document.graphs[..] };
    let all = || graphs.iter().map(|read| read.draft.gaps);
    let lacks_deadline = all().any(|gaps| gaps.lacks_deadline);
    let periods =
        all().filter(|gaps| gaps.lacks_deadline == lacks_deadline).filter_map(|gaps| gaps.period);
    let gaps = Gaps {
        lacks_period: all().any(|gaps| gaps.lacks_period),
        lacks_deadline,
        has_loose_node: all().any(|gaps| gaps.has_loose_node),
        lacks_edges: false,
        period: periods
            .max_by(|a, b| a.compare(*b))
            .filter(|_| all().all(|gaps| gaps.period.is_some())),
        unit: all().find_map(|gaps| gaps.unit),
    };
    let ids = |read: &'a ReadGraph| {
        read.graph.nodes.iter().map(|node| node.id.trim()).chain([&*read.draft.name])
    };
    let locks =
        graphs.iter().flat_map(|read| &read.draft.sections).map(|section| &*section.lock).collect();
    Evidence { locks, gaps, graph: None, other_ids: graphs.iter().flat_map(ids).collect(), options }
}

struct Audit<'a> {
    path: &'a Path,
    layout: Layout,
    omissions: Vec<Omission>,
}

impl Audit<'_> {
    /// The warnings about things outside the model, each of which continues "task `a` …".
    fn judge_all(
        &mut self,
        unread: &[Unread],
        evidence: &Evidence,
    ) -> Result<Vec<(Outside, Message)>, Error> {
        // First, judge each text alone, and the uses of each key together.
        let mut judged: Vec<Judged> = Vec::new();
        let mut by_key = BTreeMap::<(Scope, &str), Vec<&Unread>>::new();
        for item @ Unread { owner, attribute, form } in unread {
            match form {
                Form::Key => by_key.entry((owner.scope(), &attribute.key)).or_default().push(item),
                Form::Bookkeeping => judged.push(Judged::new(Severity::Mention, item)),
                Form::EdgeCost => judged.push(Judged {
                    outside: Some(Outside::EdgeCosts),
                    ..Judged::new(Severity::Warning, item)
                }),
                Form::OfPool => judged.push(evidence.judge_key_of_pool(item)),
                Form::Caption(prose) => judged.extend(self.judge_caption(item, prose, evidence)),
            }
        }
        let siblings: HashSet<_> = by_key
            .keys()
            .filter(|(_, key)| key.len() == 1)
            .map(|&(scope, key)| (scope, key.to_lowercase()))
            .collect();
        let key = |((scope, _), uses)| {
            Key::new(uses, evidence, &|sibling| siblings.contains(&(scope, sibling.to_owned())))
        };
        let keys: Vec<Key> = by_key.into_iter().map(key).collect();
        judged.extend(keys.iter().map(|key| evidence.judge_key(key)));
        let undescribed: Vec<_> = keys
            .iter()
            .filter(|key| !key.is_described())
            .map(|key| (&key.name, &key.uses[..]))
            .collect();
        judged.extend(
            evidence
                .sharing_a_name(&undescribed)
                .map(|item| Judged::new(Severity::Error(Suspect::Precedence), item)),
        );

        // Second, refuse the likeliest of the errors.
        if let Some(error) = refusal::likeliest(&judged, evidence) {
            return Err(error);
        }

        // Third, report all the rest.
        let mut outside_keys = BTreeMap::<Outside, Vec<String>>::new();
        judged.sort_by_key(|judged| judged.unread.attribute.line);
        for Judged { severity, unread: item, outside, .. } in judged {
            let key = &item.attribute.key;
            let is_warning = severity == Severity::Warning;
            let of_its_kind =
                outside.filter(|_| is_warning).map(|kind| outside_keys.entry(kind).or_default());
            match of_its_kind {
                Some(keys) if keys.contains(&quoted(key)) => continue,
                Some(keys) => keys.push(quoted(key)),
                None => {}
            }
            self.omissions.push(Omission {
                is_text: matches!(&item.form, Form::Caption(prose) if !prose.leftovers.is_empty()),
                is_unknown: is_warning && outside.is_none(),
                hint: refusal::hint(item.owner, key).filter(|_| is_warning),
                ..Omission::of(self.path, key, Some(item.attribute.line))
            });
        }
        Ok(outside_keys
            .into_iter()
            .map(|(kind, keys)| (kind, kind.warning(&listed(keys))))
            .collect())
    }

    /// `None` if all of it has been read, or if it is only words that a drawing shows.
    fn judge_caption<'a>(
        &self,
        unread: &'a Unread<'a>,
        prose: &Prose,
        evidence: &Evidence,
    ) -> Option<Judged<'a>> {
        let owner = unread.owner;
        let text = unread.attribute.text();
        let is_number = owner.node().is_some() && Amount::parse(text, None).is_some();
        let mut severity =
            evidence.judge_text(owner, text, prose, owner.scope() == Scope::Edge || is_number);
        if is_number && !prose.leftovers.is_empty() {
            severity = severity.max(Severity::Warning);
        }
        let has_more_than_words =
            !prose.leftovers.is_empty() || !prose.units.is_empty() || prose.speaks_of_timing;
        let is_used = self.layout.is_drawing() || text.contains(|c: char| c.is_ascii_digit());
        (severity > Severity::Mention || has_more_than_words || !is_used)
            .then(|| Judged::new(severity, unread))
    }
}
