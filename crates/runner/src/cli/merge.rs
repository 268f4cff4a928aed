//! `dagrta merge`.

use std::path::PathBuf;

use clap::Args;
use dagrta_catalog::Catalog;

use super::run::save_and_show;
use crate::Error;

#[derive(Args)]
pub(super) struct Merge {
    /// The folders that `--shard I/N` wrote to, or the .shard files themselves
    #[arg(required = true, value_name = "SHARD_DIR")]
    shards: Vec<PathBuf>,
    /// The folder for the results
    #[arg(long, default_value = "results", value_name = "DIR")]
    out: PathBuf,
    /// Print only warnings and errors
    #[arg(long)]
    quiet: bool,
}

impl Merge {
    pub(super) fn execute(&self, catalog: &Catalog) -> Result<(), Error> {
        let merged = dagrta_experiment::merge(&self.shards, catalog)?;
        merged.iter().try_for_each(|results| save_and_show(results, catalog, &self.out, self.quiet))
    }
}
