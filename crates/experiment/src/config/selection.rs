//! Which tests an experiment runs.

use dagrta_catalog::{Catalog, Method};
use dagrta_plumbing::same_word;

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
    /// Tests that the caller runs itself. They come last unless the list names them, and replace built-in ones of their names.
    #[doc(hidden)]
    pub external: Vec<String>,
    /// Whether the caller draws the sets, so that the generator need not be able to.
    #[doc(hidden)]
    pub has_external_sets: bool,
}

impl Selection {
    /// The names of all tests in the results, and the methods of those that are not external.
    pub(super) fn tests(
        &self,
        top: &Section,
        catalog: &Catalog,
    ) -> Result<(Vec<String>, Vec<Method>), Error> {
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
        self.external.iter().try_for_each(|name| catalog.check_new_name(name))?;
        let external = |spelling: &str| {
            self.external
                .iter()
                .find(|name| same_word(name, spelling.split('/').next().unwrap_or_default().trim()))
        };
        let mut tests: Vec<(String, Option<Method>)> = Vec::new();
        for (position, spelling) in
            spellings.iter().chain(&self.besides).chain(&self.external).enumerate()
        {
            let selected = match external(spelling) {
                Some(_) if spelling.contains('/') => {
                    return Err(refuse(format!(
                        "`{spelling}`: a test in Python chooses its own order"
                    )));
                }
                Some(name) => vec![(name.clone(), None)],
                None => {
                    let methods = catalog
                        .select(std::slice::from_ref(spelling), None)
                        .map_err(|cause| refuse(cause.to_string()))?;
                    let kept = methods
                        .into_iter()
                        .filter(|method| external(method.about().name).is_none());
                    kept.map(|method| (method.to_string(), Some(method))).collect()
                }
            };
            for (name, method) in selected {
                match tests.iter().any(|(earlier, _)| *earlier == name) {
                    true if position >= spellings.len() => {}
                    true => return Err(refuse(format!("`{name}` is given twice"))),
                    false if tests.len() == MAX_METHODS => {
                        return Err(refuse(format!("the limit is {MAX_METHODS}")));
                    }
                    false => tests.push((name, method)),
                }
            }
        }
        let (names, methods): (_, Vec<_>) = tests.into_iter().unzip();
        Ok((names, methods.into_iter().flatten().collect()))
    }
}
