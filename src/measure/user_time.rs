//! How long each operator's users were in some state, such as present or silent, in the measured time.

use crate::time::Time;

#[derive(Debug, Clone)]
pub(super) struct UserTime {
    counted_until: Time,
    user_seconds: Vec<f64>,
}

impl UserTime {
    pub fn new(operators: usize, measured_from: Time) -> Self {
        Self { counted_until: measured_from, user_seconds: vec![0.0; operators] }
    }

    /// Call it before the number of users in that state changes.
    pub fn advance(&mut self, now: Time, users: &[u32]) {
        if now > self.counted_until {
            let span_s = (now - self.counted_until).seconds();
            for (total, &users) in self.user_seconds.iter_mut().zip(users) {
                *total += span_s * f64::from(users);
            }
            self.counted_until = now;
        }
    }

    /// It changes nothing, so that asking in mid-run does not alter how later sums round.
    pub fn user_seconds_at(&self, now: Time, users: &[u32]) -> Vec<f64> {
        let mut copy = self.clone();
        copy.advance(now, users);
        copy.user_seconds
    }
}
