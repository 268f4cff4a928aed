//! Sorts a graph's attributes into fields, and notes what lies outside the model.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{listed, quoted};
use crate::fields::{Field, Scope, is_one_of};
use crate::graph::Attribute;
use crate::{Decimal, Error};

/// The known attributes of one graph, node or edge.
pub(super) struct Fields<'a>(Vec<(Field, &'a Attribute<'a>)>);

impl<'a> Fields<'a> {
    fn get(&self, field: Field) -> Option<&'a Attribute<'a>> {
        self.0.iter().find(|(known, _)| *known == field).map(|&(_, attribute)| attribute)
    }

    pub(super) fn priority(&self) -> Result<Option<i64>, Error> {
        let Some(attribute) = self.get(Field::Priority) else { return Ok(None) };
        let text = attribute.value.trim();
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
        let whole = digits.parse::<Decimal>().ok().and_then(|number| number.scaled(0));
        let problem = || format!("`priority` must be a whole number, not {}", quoted(text));
        let priority = whole.and_then(|whole| i64::try_from(sign * whole as i128).ok());
        priority.map(Some).ok_or_else(|| Error::invalid(attribute.line, problem()))
    }
}

/// What all the attributes of one graph have shown so far.
#[derive(Default)]
pub(super) struct Survey<'a> {
    /// The most decimal places in a time.
    pub places: u32,
    /// Each with the line where it first stands.
    unknown: BTreeMap<(Scope, &'a str), usize>,
    empty: BTreeSet<&'a str>,
    is_pinned_or_typed: bool,
    has_branches: bool,
    has_offsets: bool,
}

impl<'a> Survey<'a> {
    pub(super) fn fields(
        &mut self,
        scope: Scope,
        attributes: &'a [Attribute<'a>],
    ) -> Result<Fields<'a>, Error> {
        let mut fields = Fields(Vec::new());
        for attribute in attributes {
            let (key, value) = (&*attribute.key, attribute.value.trim());
            match scope.field(key) {
                None => drop(self.unknown.entry((scope, key)).or_insert(attribute.line)),
                Some(Field::Remark | Field::Name | Field::WcetFile) => {}
                Some(Field::Period | Field::Deadline | Field::Communication | Field::Priority)
                    if value.is_empty() =>
                {
                    self.empty.insert(key);
                }
                Some(_) if value.is_empty() => {}
                Some(Field::Core | Field::ProcessorType) => self.is_pinned_or_typed = true,
                Some(Field::Branch) => self.has_branches = true,
                Some(Field::NodeType) => self.has_branches |= is_one_of(value, &["v_ent", "v_ext"]),
                Some(Field::Offset) => self.has_offsets |= value.parse() != Ok(Decimal::default()),
                Some(field) => match fields.get(field) {
                    None => fields.0.push((field, attribute)),
                    Some(first) => agree(first, attribute)?,
                },
            }
        }
        Ok(fields)
    }

    pub(super) fn time(
        &mut self,
        fields: &Fields,
        field: Field,
        node: Option<&str>,
    ) -> Result<Option<Decimal>, Error> {
        let Some(Attribute { key, value, line }) = fields.get(field) else { return Ok(None) };
        let refuse = |cause: &dyn std::fmt::Display| {
            let owner = node.map(|id| format!(" of node {}", quoted(id))).unwrap_or_default();
            Error::invalid(*line, format!("{}{owner} {cause}: {}", quoted(key), quoted(value)))
        };
        let time: Decimal = value.parse().map_err(|cause| refuse(&cause))?;
        if time.is_zero() && matches!(field, Field::Period | Field::Deadline) {
            return Err(refuse(&"must be above 0"));
        }
        self.places = self.places.max(time.places());
        Ok(Some(time))
    }

    /// In a native file, an unknown key is an error wherever a default could hide a slip.
    pub(super) fn warnings(
        &self,
        is_native: bool,
        has_both_times: bool,
    ) -> Result<Vec<String>, Error> {
        let mut ignored = Vec::new();
        for (&(scope, key), &line) in &self.unknown {
            let (key, meant) = (quoted(key), scope.meant(key));
            match (is_native, meant) {
                (true, Some(meant)) => {
                    return Err(Error::invalid(
                        line,
                        format!("unknown key {key}; did you mean `{meant}`?"),
                    ));
                }
                (true, None) if !has_both_times => {
                    let problem = format!(
                        "unknown key {key} in a task that lacks `t` or `d`; a task has `name`, `t`, \
                         `d`, `priority`, `vertices` (`id`, `c`) and `edges` (`from`, `to`)"
                    );
                    return Err(Error::invalid(line, problem));
                }
                (true, None) => ignored.push(key),
                (false, Some(meant)) => ignored.push(format!("{key} (did you mean `{meant}`?)")),
                (false, None) => {}
            }
        }
        ignored.extend(self.empty.iter().map(|key| format!("the empty {}", quoted(key))));
        let has_ignored = !ignored.is_empty();
        let ignored = format!("has keys that were ignored: {}", listed(ignored, ", "));
        let warnings = [
            (has_ignored, ignored.as_str()),
            (
                self.is_pinned_or_typed,
                "has pinned or typed nodes; the result is for global scheduling on identical \
                 processors",
            ),
            (self.has_branches, "has conditional branches; every branch is taken, which is safe"),
            (
                self.has_offsets,
                "has offsets, which were ignored: its sources are released together",
            ),
        ];
        Ok(warnings.iter().filter(|(applies, _)| *applies).map(|&(_, text)| text.into()).collect())
    }
}

fn agree(first: &Attribute, again: &Attribute) -> Result<(), Error> {
    let number = |attribute: &Attribute| attribute.value.parse::<Decimal>().ok();
    if first.value == again.value || number(first).is_some() && number(first) == number(again) {
        return Ok(());
    }
    let [first_text, again_text] =
        [first, again].map(|given| format!("{} is {}", quoted(&given.key), quoted(&given.value)));
    Err(Error::invalid(again.line, format!("{first_text}, but {again_text}; keep one of them")))
}
