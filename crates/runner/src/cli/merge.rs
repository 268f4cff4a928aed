//! `dagrta merge`.

use std::path::PathBuf;

use clap::Args;

use super::console;
use crate::{Catalog, Error, Results, sweep};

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
        for results in sweep::merge(&self.shards, catalog)? {
            results.save(&self.out)?;
            if !self.quiet {
                console::print(&results.summary())?;
                console::wrote(&Results::paths(&self.out, &results.name));
            }
        }
        Ok(())
    }
}
