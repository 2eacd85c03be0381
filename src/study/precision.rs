//! How many seeds it takes to reach a precision.
//!
//! A rule that stops at the first narrow interval favours seeds that happen to agree, and its
//! intervals then cover too seldom. So the first look comes late, and further ones seldom.

/// From this many seeds on, their spread is known well enough to stop by.
const LEAST_SEEDS: u64 = 30;

#[derive(Debug, Clone, Copy)]
pub(super) struct SeedRule {
    pub asked: u64,
    /// Seeds are added until each half-width is within this part of its mean ...
    pub precision: Option<f64>,
    /// ... or there are this many.
    pub most: u64,
}

impl SeedRule {
    pub fn first_round(&self) -> u64 {
        self.asked.max(self.precision.map_or(0, |_| LEAST_SEEDS.min(self.most)))
    }

    pub fn is_met_by(&self, widest_interval: f64) -> bool {
        self.precision.is_none_or(|precision| widest_interval <= precision)
    }

    /// It follows from the results alone, so it is the same however they were made.
    pub fn next_round(&self, seeds: u64, widest_interval: f64) -> Option<u64> {
        let excess = widest_interval / self.precision?;
        let needed = (seeds as f64 * (excess * excess).clamp(1.5, 2.0)).ceil() as u64;
        (excess > 1.0 && seeds < self.most).then_some(needed.min(self.most))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::results::statistics::Estimate;

    #[test]
    fn intervals_that_were_stopped_at_a_precision_still_cover_the_mean() {
        const TRIALS: u32 = 10_000;
        let mut random = Pcg64Mcg::new(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        for seeds_needed in [6.0, 15.0, 35.0, 60.0_f64] {
            let precision = Some(1.96 / seeds_needed.sqrt());
            let rule = SeedRule { asked: 2, precision, most: 1000 };
            let covers = |_: &u32| {
                let (mut values, mut seeds) = (Vec::new(), rule.first_round());
                loop {
                    values.resize_with(seeds as usize, || Some(random.sample(StandardNormal)));
                    let found = Estimate::of(values.iter().copied()).unwrap();
                    match rule.next_round(seeds, found.ci95.unwrap()) {
                        Some(more) => seeds = more,
                        None => return (found.low()..=found.high()).contains(&0.0),
                    }
                }
            };
            let covered = (0..TRIALS).filter(covers).count() as f64 / f64::from(TRIALS);
            assert!(covered > 0.94, "{seeds_needed} seeds needed: {covered}");
        }
    }
}
