//! Whole task sets.

use dagrta_model::{Dag, Task, TaskSet, Ticks, limits::MAX_TASKS};
use rand::SeedableRng;

use crate::shapes::draw_dag;
use crate::timing::{draw_deadline, draw_period, fixed_sum_periods, period_for, uunifast_periods};
use crate::{Error, Point, Random, Settings, Utilizations, machine};

const DAG_DRAWS: usize = 100;
const UTILIZATION_DRAWS: usize = 1_000;

/// Checked settings and a seed.
#[derive(Clone, Debug)]
pub struct Generator {
    settings: Settings,
    seed: u64,
}

impl Generator {
    /// Refuses settings that are out of range or too large.
    pub fn new(settings: Settings, seed: u64) -> Result<Self, Error> {
        settings.check()?;
        Ok(Self { settings, seed })
    }

    /// Refuses a point that is out of range or too large, without drawing anything.
    pub fn check(&self, point: Point) -> Result<(), Error> {
        self.settings.check_point(point)
    }

    /// The set with this index at this point, its tasks in deadline-monotonic order.
    pub fn task_set(&self, point: Point, index: u64) -> Result<TaskSet, Error> {
        self.check(point)?;
        let random = &mut self.stream(point, index);
        let total = point.utilization.to_f64();
        let periodic = match point.tasks {
            None => self.fill(total, random)?,
            Some(tasks) => self.share(point, tasks, random)?,
        };
        let mut by_deadline: Vec<_> = periodic
            .iter()
            .enumerate()
            .map(|(drawn, (dag, period))| {
                (draw_deadline(dag.span().get(), *period, &self.settings, random), drawn)
            })
            .collect();
        by_deadline.sort_unstable();
        // A DAG is large, so each is moved only once.
        let mut periodic: Vec<_> = periodic.into_iter().map(Some).collect();
        let mut tasks = Vec::with_capacity(periodic.len());
        for (deadline, drawn) in by_deadline {
            if let Some((dag, period)) = periodic[drawn].take() {
                let [period, deadline] = [period, deadline].map(Ticks::new);
                tasks.push(Task::with_any_deadline(
                    format!("task_{}", tasks.len()),
                    dag,
                    period,
                    deadline,
                )?);
            }
        }
        // These draws come last, so that the two keys leave all else in a set as it is.
        Ok(machine::set_on(tasks, &self.settings, random)?)
    }

    /// Each set has a key of its own, so no set depends on which others are drawn.
    fn stream(&self, point: Point, index: u64) -> Random {
        let counts = u64::from(point.processors.get()) << 32 | u64::from(point.tasks.unwrap_or(0));
        let words = [self.seed, counts, point.utilization.billionths(), index];
        let mut key = [0; 32];
        key.copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        Random::from_seed(key)
    }

    /// Adds tasks until the total is reached, and stretches the last one's period to fit.
    fn fill(&self, total: f64, random: &mut Random) -> Result<Vec<(Dag, u64)>, Error> {
        let mut tasks = Vec::with_capacity(32);
        let mut left = total;
        while tasks.len() <= MAX_TASKS {
            let dag = draw_dag(&self.settings, random)?;
            let period = draw_period(&dag, &self.settings, random);
            let utilization = dag.heaviest_job().get() as f64 / period as f64;
            if utilization >= left {
                // A remainder too small for any period within the limits is left unused.
                tasks.extend(period_for(&dag, left).map(|stretched| (dag, stretched.max(period))));
                break;
            }
            left -= utilization;
            tasks.push((dag, period));
        }
        Ok(tasks)
    }

    /// Shares the total among a fixed number of DAGs.
    fn share(
        &self,
        point: Point,
        tasks: u32,
        random: &mut Random,
    ) -> Result<Vec<(Dag, u64)>, Error> {
        let total = point.utilization.to_f64();
        for _ in 0..DAG_DRAWS {
            let dags: Vec<Dag> =
                (0..tasks).map(|_| draw_dag(&self.settings, random)).collect::<Result<_, _>>()?;
            let periods = match self.settings.utilizations {
                Utilizations::UUniFast => {
                    (0..UTILIZATION_DRAWS).find_map(|_| uunifast_periods(&dags, total, random))
                }
                Utilizations::FixedSum => fixed_sum_periods(&dags, total, random),
            };
            if let Some(periods) = periods {
                return Ok(dags.into_iter().zip(periods).collect());
            }
        }
        let remedy = match self.settings.utilizations {
            Utilizations::UUniFast => "`utilizations = \"fixed-sum\"`, more tasks",
            Utilizations::FixedSum => "more tasks",
        };
        Err(Error::Setting {
            key: "tasks",
            problem: format!(
                "= {tasks} cannot carry a utilization of {}: no task may exceed its C/L, and \
                 {DAG_DRAWS} sets of DAGs in a row failed; use {remedy} or a lower utilization",
                point.utilization
            ),
        })
    }
}
