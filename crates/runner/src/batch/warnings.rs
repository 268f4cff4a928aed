//! Sums up the warnings of many sets.

use dagrta_plumbing::counted;

/// Later kinds are only counted, so that memory does not grow with the sets.
const MOST_KINDS: usize = 50;

struct Kind {
    topic: String,
    example: String,
    other_sets: u64,
}

#[derive(Default)]
pub(super) struct Warnings {
    kinds: Vec<Kind>,
    unlisted: u64,
}

impl Warnings {
    /// Takes one set's warnings, each as its topic and its text.
    pub(super) fn add(&mut self, mut warnings: Vec<(String, String)>) {
        let mut seen = std::collections::HashSet::new();
        warnings.retain(|(topic, _)| seen.insert(topic.clone()));
        for (topic, example) in warnings {
            match self.kinds.iter().position(|kind| kind.topic == topic) {
                Some(known) => self.kinds[known].other_sets += 1,
                None if self.kinds.len() < MOST_KINDS => {
                    self.kinds.push(Kind { topic, example, other_sets: 0 })
                }
                None => self.unlisted += 1,
            }
        }
    }

    pub(super) fn summed_up(self) -> Vec<String> {
        let line = |kind: Kind| match kind.other_sets {
            0 => kind.example,
            others => format!("{} (likewise in {})", kind.example, counted(others, "more set")),
        };
        let rest = (self.unlisted > 0).then(|| {
            format!(
                "{} of other kinds; --strict lists them in the table",
                counted(self.unlisted, "more warning")
            )
        });
        self.kinds.into_iter().map(line).chain(rest).collect()
    }
}
