//! Lists of attributes that many nodes or edges share, and how one list overrides another.

use std::rc::Rc;

use crate::syntax::graph::Shared;
use crate::syntax::value::Attribute;
use crate::vocabulary::same_word;

pub(super) fn find<'a, 'b>(list: &'b Shared<'a>, key: &str) -> Option<&'b Attribute<'a>> {
    list.iter().map(|attribute| &**attribute).find(|attribute| same_word(&attribute.key, key))
}

/// `later`, and those of `earlier` that it does not set again.
pub(super) fn overridden<'a>(earlier: &Shared<'a>, later: &Shared<'a>) -> Shared<'a> {
    if earlier.is_empty() || later.is_empty() {
        return if later.is_empty() { earlier.clone() } else { later.clone() };
    }
    let kept = earlier.iter().filter(|attribute| find(later, &attribute.key).is_none());
    kept.chain(later.iter()).cloned().collect()
}

/// Remembers its last result, so that the nodes or edges of one statement keep sharing one list.
#[derive(Default)]
pub(super) struct Overrider<'a>(Option<[Shared<'a>; 3]>);

impl<'a> Overrider<'a> {
    pub(super) fn overridden(&mut self, earlier: &Shared<'a>, later: &Shared<'a>) -> Shared<'a> {
        match &self.0 {
            Some([a, b, result]) if Rc::ptr_eq(a, earlier) && Rc::ptr_eq(b, later) => {
                result.clone()
            }
            _ => self.0.insert([earlier.clone(), later.clone(), overridden(earlier, later)])[2]
                .clone(),
        }
    }
}
