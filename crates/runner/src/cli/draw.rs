//! `dagrta draw`.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::Args;
use dagrta_analysis::{Profile, Solver};
use dagrta_experiment::figure::{lettering, picture_file};
use dagrta_experiment::numbers::processors;
use dagrta_formats::LoadedSet;
use dagrta_model::{Processors, Task};
use dagrta_picture::{CurvePlot, DagPicture, SystemPicture};
use dagrta_plumbing::counted;
use dagrta_plumbing::output;
use rayon::prelude::*;

use super::console;
use super::input::Input;
use super::progress::watched;
use crate::Error;

const DEFAULT_CAP: u32 = 256;
/// Nodes and edges together.
const MAX_DRAWN: usize = 300_000;
const MAX_DRAWN_SYSTEM: usize = 5_000;
/// A larger one is written as SVG only.
const MAX_RASTERED_SYSTEM: usize = 150;

#[derive(Args)]
pub(super) struct Draw {
    /// The folder for each task's NAME.svg, NAME.dot, NAME.curves.svg and NAME.curves.png, and for whole.system.svg and .png if data passes between tasks
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Cap the curves at the work that N processors can do [default: 256]

    #[arg(short = 'm', long, value_name = "N",  value_parser = processors)]
    processors: Option<Processors>,
    #[command(flatten)]
    input: Input,
}

impl Draw {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let subject = self.input.read(self.processors, Vec::new())?;
        console::warn_of(&subject.caveats(&[], None)?);
        let loaded = subject.loaded();
        console::warn(names_not_in_font(loaded));
        let endings = ["svg", "dot", "curves.svg", "curves.png"];
        let paths: Vec<_> = file_stems(loaded.set().tasks())
            .iter()
            .map(|stem| endings.map(|ending| self.out.join(format!("{stem}.{ending}"))))
            .collect();
        output::spare_inputs(paths.as_flattened(), loaded.files())?;
        output::prepare(&paths[0])?;
        let whole = self.draw_system(loaded)?;
        let drawn = watched("drawing", "tasks", |progress| {
            progress.begin(0, paths.len() as u64);
            let draw = |(position, paths)| {
                self.draw(loaded, position, paths).inspect(|_| progress.advance())
            };
            paths.into_par_iter().enumerate().map(draw).collect::<Result<Vec<_>, _>>()
        });
        console::wrote(&[drawn?.concat(), whole].concat());
        Ok(())
    }

    /// No task's file has such a name, as their stems have no dots.
    fn draw_system(&self, loaded: &LoadedSet) -> Result<Vec<PathBuf>, Error> {
        if loaded.data_edges().is_empty() && loaded.chains().is_empty() {
            return Ok(Vec::new());
        }
        let tasks = loaded.set().tasks();
        let size: usize =
            tasks.iter().map(|task| task.dag().node_count() + task.dag().edge_count()).sum();
        if size + loaded.data_edges().len() > MAX_DRAWN_SYSTEM {
            console::warn([format!(
                "the system has more than {MAX_DRAWN_SYSTEM} nodes and edges, so only its tasks are drawn"
            )]);
            return Ok(Vec::new());
        }
        let paths = ["svg", "png"].map(|ending| self.out.join(format!("whole.system.{ending}")));
        output::spare_inputs(&paths, loaded.files())?;
        let tasks: Vec<_> = tasks.iter().zip(loaded.node_ids().iter().map(Vec::as_slice)).collect();
        let data_edges: Vec<_> =
            loaded.data_edges().iter().map(|edge| (edge.from, edge.to)).collect();
        let show = |time| loaded.tick().format(time);
        let unit = loaded.unit().map(|unit| unit.symbol());
        let picture = SystemPicture::new(&tasks, &data_edges, loaded.chains(), &show, unit)
            .map_err(dagrta_experiment::figure::not_drawn)?;
        let paths = &paths[..if size <= MAX_RASTERED_SYSTEM { 2 } else { 1 }];
        let files = paths.iter().map(|path| picture_file(&picture, path.clone()));
        output::replace(&files.collect::<Result<Vec<_>, _>>()?)?;
        Ok(paths.to_vec())
    }

    fn draw(
        &self,
        loaded: &LoadedSet,
        position: usize,
        paths: [PathBuf; 4],
    ) -> Result<Vec<PathBuf>, Error> {
        let [svg, dot, curves_svg, curves_png] = paths;
        let task = &loaded.set().tasks()[position];
        let show = |time| loaded.tick().format(time);
        let mut files = Vec::new();
        let unit = loaded.unit().map(|unit| unit.symbol());
        if task.dag().node_count() + task.dag().edge_count() <= MAX_DRAWN {
            let picture = DagPicture::new(task, &loaded.node_ids()[position], &show).in_unit(unit);
            files.push(picture_file(&picture, svg)?);
        } else {
            let name = task.name();
            console::warn([format!(
                "task `{name}` has more than {MAX_DRAWN} nodes and edges, so its DAG is written as DOT only"
            )]);
        }
        files.extend(loaded.to_dot(position).map(|text| (dot, text.into())));
        let m = self.processors.map_or(Processors::new(DEFAULT_CAP), Ok).map_err(Error::usage)?;
        let profile = Profile::new(task, m, Solver::Flow);
        let mut title = task.name().to_owned();
        if profile.chain_cover()?.last() != Some(&task.dag().work()) {
            title += &format!(" on {}", counted(m.get(), "processor"));
        }
        let curves =
            CurvePlot::new(title, [profile.carry_in_curve(), profile.carry_out_curve()?], &show)
                .in_unit(unit);
        files.extend([picture_file(&curves, curves_svg)?, picture_file(&curves, curves_png)?]);
        output::replace(&files)?;
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }
}

/// Names that stay inside the folder, and differ even where case does not count.
fn file_stems(tasks: &[Task]) -> Vec<String> {
    let mut taken = HashSet::new();
    let stem = |(position, task): (usize, &Task)| {
        let plain = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
        let mut stem: String = task.name().chars().take(50).map(plain).collect();
        while !taken.insert(stem.to_lowercase()) {
            stem += &format!("_{position}");
        }
        stem
    };
    tasks.iter().enumerate().map(stem).collect()
}

/// A warning if the font lacks letters of the names of a set's tasks and nodes.
pub(super) fn names_not_in_font(loaded: &LoadedSet) -> Option<String> {
    let ids = loaded.node_ids().iter().flatten().map(String::as_str);
    lettering::not_in_font(loaded.set().tasks().iter().map(|task| task.name()).chain(ids))
}
