//! Keys and values as a file gives them: still text, and each with its line.

use std::borrow::Cow;
use std::rc::Rc;

use dagrta_model::Processors;

use crate::Decimal;
use crate::time::number_in;
use crate::vocabulary::is_in;

/// Stands in messages for a list or a mapping.
pub(crate) const NESTED: &str = "[…]";

/// What tables and graph libraries write where there is no value.
const MISSING: &[&str] = &["", "nan", ".nan", "na", "n/a", "#n/a", "<na>", "null", "none", "-"];

#[derive(Clone, Debug)]
pub(crate) enum Content<'a> {
    /// Empty for a null.
    Scalar(Cow<'a, str>),
    List(Rc<[Value<'a>]>),
    Mapping(Rc<[Attribute<'a>]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Value<'a> {
    pub line: usize,
    pub content: Content<'a>,
}

impl<'a> Value<'a> {
    pub(crate) fn scalar(text: impl Into<Cow<'a, str>>, line: usize) -> Self {
        Self { line, content: Content::Scalar(text.into()) }
    }

    pub(crate) fn text(&self) -> &str {
        match &self.content {
            Content::Scalar(text) => text.trim(),
            Content::List(_) | Content::Mapping(_) => NESTED,
        }
    }

    pub(crate) fn is_missing(&self) -> bool {
        match &self.content {
            Content::Scalar(text) => means_missing(text),
            Content::List(items) => items.is_empty(),
            Content::Mapping(entries) => entries.is_empty(),
        }
    }

    pub(crate) fn switch(&self) -> Option<bool> {
        let is = |words| is_in(self.text(), words);
        (is("true yes on 1") || is("false no off 0")).then(|| is("true yes on 1"))
    }

    pub(crate) fn whole_number(&self) -> Option<u32> {
        self.text().parse::<Decimal>().ok()?.scaled(0)?.try_into().ok()
    }

    pub(crate) fn processors(&self) -> Option<Processors> {
        Processors::new(self.whole_number()?).ok()
    }

    /// Where every row must have a time, tools write 0 or -1 for none.
    pub(crate) fn means_none(&self) -> bool {
        number_in(self.text()).is_ok_and(Decimal::is_zero) || is_in(self.text(), "-1 -1.0")
    }

    /// The items of a list, or the values of a mapping.
    pub(crate) fn children(&self) -> impl Iterator<Item = &Value<'a>> {
        let items = if let Content::List(items) = &self.content { &items[..] } else { &[] };
        items.iter().chain(self.entries().iter().map(|entry| &entry.value))
    }

    /// Empty unless the value is a mapping.
    pub(crate) fn entries(&self) -> &[Attribute<'a>] {
        if let Content::Mapping(entries) = &self.content { entries } else { &[] }
    }

    /// Visits every scalar, at any depth.
    pub(crate) fn each_scalar(&self, visit: &mut dyn FnMut(&str)) {
        match &self.content {
            Content::Scalar(text) => visit(text.trim()),
            _ => self.children().for_each(|child| child.each_scalar(visit)),
        }
    }
}

pub(crate) fn means_missing(text: &str) -> bool {
    let text = text.trim();
    MISSING.iter().any(|word| text.eq_ignore_ascii_case(word))
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute<'a> {
    pub key: Cow<'a, str>,
    pub line: usize,
    pub value: Value<'a>,
}

impl<'a> Attribute<'a> {
    pub(crate) fn new(
        key: impl Into<Cow<'a, str>>,
        text: impl Into<Cow<'a, str>>,
        line: usize,
    ) -> Self {
        Self { key: key.into(), line, value: Value::scalar(text, line) }
    }

    pub(crate) fn group(key: impl Into<Cow<'a, str>>, entries: Vec<Self>, line: usize) -> Self {
        let value = Value { line, content: Content::Mapping(entries.into()) };
        Self { key: key.into(), line, value }
    }

    pub(crate) fn text(&self) -> &str {
        self.value.text()
    }
}
