//! How long each operator's users were present in the measured time.

use crate::time::Time;

#[derive(Debug)]
pub(super) struct Presence {
    counted_until: Time,
    user_seconds: Vec<f64>,
}

impl Presence {
    pub fn new(operators: usize, measured_from: Time) -> Self {
        Self { counted_until: measured_from, user_seconds: vec![0.0; operators] }
    }

    /// Call it before the population changes, and at the end.
    pub fn advance(&mut self, now: Time, population: &[u32]) {
        if now > self.counted_until {
            let span_s = (now - self.counted_until).seconds();
            for (total, &users) in self.user_seconds.iter_mut().zip(population) {
                *total += span_s * f64::from(users);
            }
            self.counted_until = now;
        }
    }

    pub fn user_seconds(&self) -> &[f64] {
        &self.user_seconds
    }
}
