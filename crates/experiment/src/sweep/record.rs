//! The file behind both a shard and saved progress: a tally, and what it is a tally of.

use std::path::Path;

use dagrta_plumbing::output;
use dagrta_plumbing::read_text;
use serde::{Deserialize, Serialize};

use super::shard::Shard;
use super::tally::Tally;
use crate::{Error, Experiment};

const FORMAT: u32 = 1;
const MAX_FILE_MIB: u32 = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    pub name: String,
    /// The resolved config, with the program's version.
    pub config: String,
    pub shard: Shard,
    /// In saved progress, what else must match for a run to go on from it.
    pub build: String,
    pub tally: Tally,
}

#[derive(Serialize, Deserialize)]
struct Sealed<T> {
    format: u32,
    /// CRC-32 of the record as compact JSON.
    checksum: u32,
    record: T,
}

impl Record {
    pub(crate) fn new(experiment: &Experiment, shard: Shard, tally: Tally) -> Self {
        let name = experiment.name.clone();
        let config = experiment.to_toml();
        Self { name, config, shard, build: String::new(), tally }
    }

    pub(crate) fn write(&self, path: &Path) -> Result<(), Error> {
        let sealed =
            self.checksum().map(|checksum| Sealed { format: FORMAT, checksum, record: self });
        let text = sealed.and_then(|sealed| serde_json::to_string(&sealed));
        let text = text.map_err(|cause| output::failed(path)(cause.into()))?;
        // Reading turns unusual spaces into plain ones, so only ASCII is written.
        let escaped = text.encode_utf16().map(|unit| match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => char::from(byte).to_string(),
            _ => format!("\\u{unit:04x}"),
        });
        Ok(output::replace(&[(path.to_owned(), (escaped.collect::<String>() + "\n").into())])?)
    }

    pub(crate) fn read(path: &Path) -> Result<Self, Error> {
        let damaged = |cause: &dyn std::fmt::Display| {
            Error::input(path, None, format!("is damaged ({cause}); run that shard again"))
        };
        let text = read_text(path, MAX_FILE_MIB)?;
        let sealed: Sealed<serde_json::Value> =
            serde_json::from_str(&text).map_err(|cause| damaged(&cause))?;
        if sealed.format != FORMAT {
            let problem =
                format!("has format {}, and this version reads format {FORMAT}", sealed.format);
            return Err(Error::input(path, None, problem));
        }
        let record = Self::deserialize(sealed.record).map_err(|cause| damaged(&cause))?;
        if record.checksum().ok() != Some(sealed.checksum) || !record.shard.is_valid() {
            return Err(damaged(&"its checksum does not match"));
        }
        Ok(record)
    }

    fn checksum(&self) -> serde_json::Result<u32> {
        Ok(crc32fast::hash(&serde_json::to_vec(self)?))
    }
}
