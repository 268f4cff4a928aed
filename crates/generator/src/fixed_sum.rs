//! A uniform point among those with a given sum and a cap on each coordinate.
//!
//! Draw all coordinates but one independently, each with a density proportional to `e^(−λu)` up to
//! its cap, and give the rest of the sum to the last. Keep the draw with the chance `e^(−λu)` of
//! that last one. The density of a kept draw is proportional to `e^(−λ·sum)`, which is the same
//! everywhere. `λ` only decides how many draws it takes: about `√n` when the means add up right.

use rand::RngExt;

use crate::Random;

const MAX_DRAWS: usize = 100_000;

/// `None` if the caps cannot hold the sum.
pub(crate) fn draw(caps: &[f64], sum: f64, random: &mut Random) -> Option<Vec<f64>> {
    let room = caps.iter().sum::<f64>() - sum;
    if room <= 0.0 {
        return (room == 0.0).then(|| caps.to_vec());
    }
    // Above half of the caps, what is left free is the smaller sum to draw.
    if room < sum {
        let free = draw_small(caps, room, random)?;
        return Some(caps.iter().zip(free).map(|(cap, free)| cap - free).collect());
    }
    draw_small(caps, sum, random)
}

fn draw_small(caps: &[f64], sum: f64, random: &mut Random) -> Option<Vec<f64>> {
    let rate = rate_for(caps, sum);
    let widest = (0..caps.len()).max_by(|&a, &b| caps[a].total_cmp(&caps[b]))?;
    (0..MAX_DRAWS).find_map(|_| {
        let share =
            |cap: &f64| -libm::log1p(random.random::<f64>() * libm::expm1(-rate * cap)) / rate;
        let mut shares: Vec<f64> = caps.iter().map(share).collect();
        shares[widest] = 0.0;
        let rest = sum - shares.iter().sum::<f64>();
        shares[widest] = rest;
        ((0.0..=caps[widest]).contains(&rest) && random.random::<f64>() < libm::exp(-rate * rest))
            .then_some(shares)
    })
}

/// The `λ` at which the means add up to about `sum`, by bisection.
fn rate_for(caps: &[f64], sum: f64) -> f64 {
    let means =
        |rate: f64| caps.iter().map(|cap| 1.0 / rate - cap / libm::expm1(rate * cap)).sum::<f64>();
    let mut low = 0.0;
    let mut high = caps.len() as f64 / sum;
    for _ in 0..16 {
        let middle = f64::midpoint(low, high);
        if means(middle) > sum { low = middle } else { high = middle }
    }
    high
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use crate::Random;

    const DRAWS: usize = 20_000;

    /// A uniform point in the box, kept if the last coordinate fits.
    fn by_rejection(caps: &[f64], sum: f64, random: &mut Random) -> Vec<f64> {
        loop {
            let mut shares: Vec<f64> =
                caps[1..].iter().map(|cap| cap * random.random::<f64>()).collect();
            shares.insert(0, sum - shares.iter().sum::<f64>());
            if (0.0..=caps[0]).contains(&shares[0]) {
                return shares;
            }
        }
    }

    /// The Kolmogorov–Smirnov distance between two samples of equal size.
    fn distance(mut a: Vec<f64>, mut b: Vec<f64>) -> f64 {
        a.sort_by(f64::total_cmp);
        b.sort_by(f64::total_cmp);
        let gaps =
            a.iter().enumerate().map(|(below, x)| below.abs_diff(b.partition_point(|y| y < x)));
        gaps.max().unwrap() as f64 / a.len() as f64
    }

    #[test]
    fn it_has_the_distribution_of_rejection_sampling() {
        let (caps, random) = ([1.0, 4.0, 1.5, 2.5], &mut Random::seed_from_u64(1));
        for sum in [1.5, 4.5, 7.5] {
            let fast: Vec<_> =
                (0..DRAWS).map(|_| super::draw(&caps, sum, random).unwrap()).collect();
            let slow: Vec<_> = (0..DRAWS).map(|_| by_rejection(&caps, sum, random)).collect();
            let views: [fn(&Vec<f64>) -> f64; 5] =
                [|u| u[0], |u| u[1], |u| u[2], |u| u[3], |u| u[0] * u[2]];
            for view in views {
                // One in a thousand pairs of equal distributions is this far apart.
                assert!(
                    distance(fast.iter().map(view).collect(), slow.iter().map(view).collect())
                        < 0.0195,
                    "{sum}"
                );
            }
        }
    }

    #[test]
    fn it_works_close_to_the_caps_and_not_above_them() {
        let (caps, random) = (vec![2.0; 1_000], &mut Random::seed_from_u64(1));
        let shares = super::draw(&caps, 1_999.0, random).unwrap();
        assert!(
            (shares.iter().sum::<f64>() - 1_999.0).abs() < 1e-6
                && shares.iter().all(|&share| share <= 2.0)
        );
        assert_eq!(super::draw(&caps, 2_001.0, random), None);
    }
}
