//! Pools and jitter.

use dagrta_model::{Error, Pool, Processors, Task, TaskSet, Ticks};
use rand::RngExt;

use crate::{Random, Settings};

pub(crate) fn set_on(
    mut tasks: Vec<Task>,
    settings: &Settings,
    random: &mut Random,
) -> Result<TaskSet, Error> {
    if !settings.pools.is_empty() {
        let of_processor: Vec<_> = settings
            .pools
            .iter()
            .enumerate()
            .flat_map(|(pool, &size)| vec![pool; size as usize])
            .collect();
        for task in &mut tasks {
            let pool = |_| of_processor[random.random_range(0..of_processor.len() as u32) as usize];
            *task = task.with_dag(task.dag().clone().with_pools(pool)?);
        }
    }
    if let Some(ratios) = &settings.jitter_ratio {
        for task in &mut tasks {
            let jitter = (random.random_range(ratios.clone()) * task.period().get() as f64).round();
            *task = task.clone().with_jitter(Ticks::new(jitter as u64))?;
        }
    }
    let pool =
        |(position, &size)| Ok(Pool::new(format!("pool_{position}"), Processors::new(size)?));
    TaskSet::on_pools(
        tasks,
        settings.pools.iter().enumerate().map(pool).collect::<Result<_, Error>>()?,
    )
}
