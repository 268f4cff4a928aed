//! One share of a sweep.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

const MAX_SHARDS: u64 = 100_000;
pub(super) const EXTENSION: &str = "shard";

/// Share `number`, from 1, of `count`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Shard {
    pub(super) number: u64,
    pub(super) count: u64,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { number: 1, count: 1 };

    pub(super) fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.number) && self.count <= MAX_SHARDS
    }

    pub(super) fn share_of(self, sets: u64) -> Range<u64> {
        sets * (self.number - 1) / self.count..sets * self.number / self.count
    }

    pub(super) fn size_of(self, sets: u64) -> u64 {
        let share = self.share_of(sets);
        share.end - share.start
    }

    pub(super) fn stem(self, name: &str) -> String {
        format!("{name}.{}-of-{}", self.number, self.count)
    }

    /// The file in which this share of the experiment `name` is stored.
    pub fn path(self, out: &Path, name: &str) -> PathBuf {
        out.join(format!("{}.{EXTENSION}", self.stem(name)))
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let read = |(number, count): (&str, &str)| {
            Some(Self { number: number.trim().parse().ok()?, count: count.trim().parse().ok()? })
        };
        let shard = text.split_once('/').and_then(read).filter(|shard| shard.is_valid());
        shard.ok_or_else(|| format!("must be I/N with 1 ≤ I ≤ N ≤ {MAX_SHARDS}, such as 2/8"))
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.count)
    }
}
