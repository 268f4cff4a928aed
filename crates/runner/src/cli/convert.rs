//! `dagrta convert`.

use std::path::PathBuf;

use clap::Args;
use dagrta_experiment::numbers::processors;
use dagrta_model::Processors;
use dagrta_plumbing::output;

use super::console;
use super::input::Input;
use crate::Error;

#[derive(Args)]
pub(super) struct Convert {
    /// The file to write [default: standard output]
    #[arg(long, value_name = "FILE.yaml")]
    out: Option<PathBuf>,
    /// The number of processors, if the file is to name it
    #[arg(short = 'm', long, value_name = "N", value_parser = processors)]
    processors: Option<Processors>,
    #[command(flatten)]
    input: Input,
}

impl Convert {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let subject = self.input.read(self.processors, Vec::new())?;
        console::warn_of(&subject.caveats(&[], None)?);
        let text = subject.converted(self.processors)?;
        let Some(path) = &self.out else { return console::print(&text) };
        subject.check_output(path, &["yaml", "yml"])?;
        output::replace(&[(path.clone(), text.into())])?;
        console::wrote(self.out.as_slice());
        Ok(())
    }
}
