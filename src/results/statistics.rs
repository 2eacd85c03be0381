//! Means over seeds, with Student-t 95% intervals.

use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

/// A mean, and the half-width of its 95% interval. One value has no interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The mean over the seeds.
    pub mean: f64,
    /// Half the width of its interval, by Student's t.
    pub ci95: Option<f64>,
}

impl Estimate {
    /// Of one value for each seed. `None` if any is missing, as the seeds that have one are no fair sample.
    pub fn of(values: impl IntoIterator<Item = Option<f64>>) -> Option<Self> {
        let values: Vec<f64> = values.into_iter().collect::<Option<_>>()?;
        let count = values.len() as f64;
        // From the first value, so that equal values have exactly their own mean and no spread.
        let first = *values.first()?;
        let mean = first + values.iter().map(|value| value - first).sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        let ci95 =
            (count > 1.0).then(|| t_975(count - 1.0) * (squares / (count - 1.0) / count).sqrt());
        Some(Self { mean, ci95 })
    }

    /// The ratio of two means over the same seeds, with the interval of the delta method.
    pub fn of_ratio(pairs: impl IntoIterator<Item = Option<(f64, f64)>>) -> Option<Self> {
        let pairs: Vec<_> = pairs.into_iter().collect::<Option<_>>()?;
        let (above, below) =
            pairs.iter().fold((0.0, 0.0), |sums, pair| (sums.0 + pair.0, sums.1 + pair.1));
        let ratio = Some(above / below).filter(|ratio: &f64| ratio.is_finite())?;
        let residuals = Self::of(pairs.iter().map(|(above, below)| Some(above - ratio * below)))?;
        Some(Self {
            mean: ratio + 0.0,
            ci95: residuals.ci95.map(|ci95| ci95 * pairs.len() as f64 / below.abs()),
        })
    }

    /// The estimate of a smooth function of the mean.
    #[must_use]
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let half_width =
            |ci95: f64| (function(self.mean + ci95) - function(self.mean - ci95)).abs() / 2.0;
        Self { mean: function(self.mean), ci95: self.ci95.map(half_width) }
    }

    /// A value without an interval.
    pub fn exact(value: f64) -> Self {
        Self { mean: value, ci95: None }
    }

    /// The interval's lower end.
    pub fn low(self) -> f64 {
        self.mean - self.ci95.unwrap_or(0.0)
    }

    /// The interval's upper end.
    pub fn high(self) -> f64 {
        self.mean + self.ci95.unwrap_or(0.0)
    }
}

/// Rounded to six decimals, as `statrs` takes its logarithms from the platform.
fn t_975(degrees_of_freedom: f64) -> f64 {
    const NORMAL: f64 = 1.959_963_985;
    let quantile = if degrees_of_freedom < 1000.0 {
        let distribution = StudentsT::new(0.0, 1.0, degrees_of_freedom);
        distribution.expect("there are two values at least").inverse_cdf(0.975)
    } else {
        // `statrs` loses digits out here, where Fisher's series in 1 / degrees is exact enough.
        NORMAL + (2.372_271 + 2.822_5 / degrees_of_freedom) / degrees_of_freedom
    };
    (quantile * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use rand::RngExt;
    use rand_distr::StandardNormal;
    use rand_pcg::Pcg64Mcg;

    use super::*;

    fn coverage(truth: f64, mut estimate: impl FnMut(&mut dyn FnMut() -> f64) -> Estimate) -> f64 {
        let mut random = Pcg64Mcg::new(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
        let covers = |_: &u32| {
            let found = estimate(&mut || random.sample(StandardNormal));
            (found.low()..=found.high()).contains(&truth)
        };
        (0..4000).filter(covers).count() as f64 / 4000.0
    }

    #[test]
    fn the_quantiles_are_those_of_the_tables() {
        for (degrees, quantile) in [
            (1.0, 12.706_205),
            (4.0, 2.776_445),
            (19.0, 2.093_024),
            (999.0, 1.962_341),
            (1000.0, 1.962_339),
            (99_999.0, 1.959_988),
        ] {
            assert!((t_975(degrees) - quantile).abs() < 2e-6, "{degrees}: {}", t_975(degrees));
        }
    }

    #[test]
    fn about_95_percent_of_intervals_cover_a_known_mean() {
        for seeds in [2, 5, 30] {
            let covered = coverage(7.0, |normal| {
                Estimate::of((0..seeds).map(|_| Some(7.0 + 3.0 * normal()))).unwrap()
            });
            assert!((covered - 0.95).abs() < 0.012, "{seeds} seeds: {covered}");
        }
    }

    #[test]
    fn about_95_percent_of_intervals_cover_a_known_ratio() {
        let covered = coverage(0.8, |normal| {
            let pair = |_| Some(10.0 + normal()).map(|below| (0.8 * below + 0.5 * normal(), below));
            Estimate::of_ratio((0..10).map(pair)).unwrap()
        });
        assert!((covered - 0.95).abs() < 0.012, "{covered}");
    }

    #[test]
    fn one_value_has_no_interval_and_a_missing_one_leaves_no_mean() {
        assert_eq!(Estimate::of([Some(2.0)]), Some(Estimate::exact(2.0)));
        assert_eq!(Estimate::of([None, Some(2.0)]), None);
    }
}
