//! Periods and deadlines. `C` is the work of a DAG's heaviest job.

use dagrta_model::{Dag, limits::MAX_TIME};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::{Deadlines, Random, Sampling, Settings, fixed_sum};

/// A period in `[L, C/β]`.
pub(crate) fn draw_period(dag: &Dag, settings: &Settings, random: &mut Random) -> u64 {
    let work = dag.heaviest_job().get();
    let span = dag.span().get();
    // The settings were checked, so this is within the model's limit.
    let longest = settings.min_utilization.longest_period(work) as u64;
    match settings.sampling {
        Sampling::Period => random.random_range(span..=longest),
        Sampling::Utilization => {
            let range = settings.min_utilization.to_f64()..=work as f64 / span as f64;
            ((work as f64 / random.random_range(range)).ceil() as u64).clamp(span, longest)
        }
    }
}

/// `⌈C/u⌉`, if the model allows so long a period.
pub(crate) fn period_for(dag: &Dag, utilization: f64) -> Option<u64> {
    let period = (dag.heaviest_job().get() as f64 / utilization).ceil();
    (1.0..=MAX_TIME.get() as f64).contains(&period).then_some(period as u64)
}

pub(crate) fn draw_deadline(
    span: u64,
    period: u64,
    settings: &Settings,
    random: &mut Random,
) -> u64 {
    match (&settings.deadline_ratio, settings.deadlines) {
        (Some(ratios), _) => {
            let deadline = (random.random_range(ratios.clone()) * period as f64).round() as u64;
            deadline.clamp(span, MAX_TIME.get())
        }
        (None, Deadlines::Implicit) => period,
        (None, Deadlines::Uniform) => random.random_range(span..=period),
        (None, Deadlines::Normal) => draw_within(span, period, random, |low, high, deviations| {
            (high + low) / 2.0 + deviations * (high - low) / 4.0
        }),
        (None, Deadlines::NearPeriod) => {
            draw_within(span, period, random, |low, high, deviations| {
                high - deviations.abs() * (high - low) / 2.0
            })
        }
    }
}

/// Redraws until the deadline lies in `[L, T]`. `deadline` makes one of those two and a standard normal value.
fn draw_within(
    span: u64,
    period: u64,
    random: &mut Random,
    deadline: fn(f64, f64, f64) -> f64,
) -> u64 {
    let low = span as f64;
    let high = period as f64;
    loop {
        let deadline = deadline(low, high, random.sample(StandardNormal));
        if (low..=high).contains(&deadline) {
            return deadline.round() as u64;
        }
    }
}

/// One UUniFast draw (Bini and Buttazzo, 2005), as periods. `None` discards a draw that gives some
/// DAG a period below its span.
pub(crate) fn uunifast_periods(dags: &[Dag], total: f64, random: &mut Random) -> Option<Vec<u64>> {
    let mut left = total;
    let draw = |(position, dag): (usize, &Dag)| {
        let kept = match dags.len() - 1 - position {
            0 => 0.0,
            later => left * libm::pow(random.random(), 1.0 / later as f64),
        };
        let share = std::mem::replace(&mut left, kept) - kept;
        period_for(dag, share).filter(|&period| period >= dag.span().get())
    };
    dags.iter().enumerate().map(draw).collect()
}

/// Periods for utilizations that are uniform among those with this total and none above its `C/L`.
pub(crate) fn fixed_sum_periods(dags: &[Dag], total: f64, random: &mut Random) -> Option<Vec<u64>> {
    let caps: Vec<f64> =
        dags.iter().map(|dag| dag.heaviest_job().get() as f64 / dag.span().get() as f64).collect();
    let shares = fixed_sum::draw(&caps, total, random)?;
    dags.iter()
        .zip(shares)
        .map(|(dag, share)| Some(period_for(dag, share)?.max(dag.span().get())))
        .collect()
}
