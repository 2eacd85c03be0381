//! A user's own policy, in a form from which any number of runs can be made.

use std::fmt;
use std::sync::Arc;

use crate::error::Result;
use crate::policy::Policy;
use crate::scenario::Scenario;

type Make = dyn Fn(&Scenario) -> Result<Box<dyn Policy>> + Send + Sync;

/// A name, and the way to make a fresh policy for each run.
#[derive(Clone)]
pub struct OwnPolicy {
    name: String,
    make: Arc<Make>,
}

impl OwnPolicy {
    /// `make` gets each run's scenario, with its seed and its [`parameters`](Scenario::parameters).
    ///
    /// A study knows the policy by `name` alone. Give it another one whenever its code
    /// changes, or the old code's stored runs will be taken for its own.
    pub fn new<P: Policy + 'static>(
        name: impl Into<String>,
        make: impl Fn(&Scenario) -> Result<P> + Send + Sync + 'static,
    ) -> Self {
        let make = move |scenario: &Scenario| Ok(Box::new(make(scenario)?) as Box<dyn Policy>);
        Self { name: name.into(), make: Arc::new(make) }
    }

    /// What a study calls it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn make(&self, scenario: &Scenario) -> Result<Box<dyn Policy>> {
        (self.make)(scenario)
    }
}

impl fmt::Debug for OwnPolicy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnPolicy").field(&self.name).finish()
    }
}
