//! Which tests an experiment runs.

use dagrta_check::{Catalog, Method};

use super::toml_tree::Section;
use crate::{Error, MAX_METHODS};

/// A caller's say in a config's `analyses`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// In place of the config's, which then need not be known. With none, an experiment only gives sets.
    pub instead: Option<Vec<String>>,
    /// Added at the end, unless they are there already.
    pub besides: Vec<String>,
}

impl Selection {
    pub(super) fn methods(&self, top: &Section, catalog: &Catalog) -> Result<Vec<Method>, Error> {
        let refuse = |problem: String| match self.instead {
            Some(_) => Error::usage(format!("`analyses`: {problem}")),
            None => top.refuse("analyses", format!("`analyses`: {problem}")),
        };
        let spellings = match (&self.instead, top.get("analyses")) {
            (Some(spellings), _) => spellings.clone(),
            (None, Some(entry)) => {
                entry.items()?.iter().map(|item| item.text()).collect::<Result<_, _>>()?
            }
            (None, None) => vec!["dga".to_owned(), "mbb".to_owned()],
        };
        let select = |spellings: &[String]| match spellings {
            [] => Ok(Vec::new()),
            _ => catalog.select(spellings, None).map_err(|cause| refuse(cause.to_string())),
        };
        let mut methods: Vec<Method> = Vec::new();
        for (spellings, may_repeat) in [(&spellings, false), (&self.besides, true)] {
            for method in select(spellings)? {
                match methods.iter().any(|earlier| earlier.to_string() == method.to_string()) {
                    true if may_repeat => {}
                    true => return Err(refuse(format!("`{method}` is given twice"))),
                    false if methods.len() == MAX_METHODS => {
                        return Err(refuse(format!("the limit is {MAX_METHODS}")));
                    }
                    false => methods.push(method),
                }
            }
        }
        Ok(methods)
    }
}
