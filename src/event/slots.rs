//! Dense numbers for the users who are present.

use super::User;
use crate::error::{Error, Result};
use crate::limits::MAX_USERS;

/// Hands out [`User`] handles and takes them back, so that tables indexed by
/// them grow with the users present and not with simulated time.
///
/// Every feed uses this one rule. Sums over users then run in the same order
/// in a live run and in its replay, and agree to the last bit.
#[derive(Debug, Default)]
pub(crate) struct Slots {
    free: Vec<User>,
    made: usize,
}

impl Slots {
    pub fn take(&mut self) -> Result<User> {
        if let Some(user) = self.free.pop() {
            return Ok(user);
        }
        if self.made == MAX_USERS {
            return Err(Error::input(format!("more than {MAX_USERS} users are present at once"))
                .remedy("simulate a part of the network"));
        }
        self.made += 1;
        Ok(User(self.made as u32 - 1))
    }

    pub fn give_back(&mut self, user: User) {
        self.free.push(user);
    }
}
