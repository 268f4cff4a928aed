//! Districts: groups of cores that anneal side by side, each with the tasks that lie wholly within it.

use rand::seq::SliceRandom;

use super::Random;
use super::problem::Problem;
use super::state::State;

pub(super) struct District {
    pub cores: Vec<usize>,
    /// Those that it may change.
    pub tasks: Vec<usize>,
    /// The same, by task.
    pub has_task: Vec<bool>,
}

/// Tasks in a random order take their cores with them, so that few lie across a border.
pub(super) fn draw(
    problem: &Problem,
    state: &State,
    count: usize,
    random: &mut Random,
) -> Vec<District> {
    let cores_of = |task: usize| state.layouts[task].lanes.iter().map(|lane| lane.core);
    let mut tasks = problem.free.clone();
    tasks.shuffle(random);
    let is_failing = |task: usize| cores_of(task).any(|core| state.lacks[core] > 0);
    tasks.sort_by_key(|&task| state.layouts[task].lack == 0 && !is_failing(task));

    let mut homes = vec![None; problem.pool_of.len()];
    let empty = || District {
        cores: Vec::new(),
        tasks: Vec::new(),
        has_task: vec![false; problem.tasks.len()],
    };
    let mut districts: Vec<_> = std::iter::repeat_with(empty).take(count).collect();
    let smallest = |districts: &[District]| {
        (0..count).min_by_key(|&own| districts[own].cores.len()).unwrap_or(0)
    };
    for task in tasks {
        let home = cores_of(task).find_map(|core| homes[core]).unwrap_or(smallest(&districts));
        if cores_of(task).any(|core| homes[core].is_some_and(|other| other != home)) {
            continue;
        }
        for core in cores_of(task) {
            if homes[core].replace(home).is_none() {
                districts[home].cores.push(core);
            }
        }
        districts[home].tasks.push(task);
        districts[home].has_task[task] = true;
    }
    let mut spare: Vec<_> = (0..homes.len()).filter(|&core| homes[core].is_none()).collect();
    spare.shuffle(random);
    districts.retain(|district| !district.tasks.is_empty());
    for core in spare {
        districts
            .iter_mut()
            .min_by_key(|own| own.cores.len())
            .into_iter()
            .for_each(|own| own.cores.push(core));
    }
    districts
}
