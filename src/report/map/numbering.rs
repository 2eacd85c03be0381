//! Names stand once in the page's data, and go by number elsewhere in it.

use std::collections::BTreeMap;

use crate::report::markup::shortened;

pub(super) const LONGEST_NAME: usize = 32;

/// Numbers names in order of appearance.
#[derive(Debug, Default)]
pub(super) struct Numbering(BTreeMap<String, usize>);

impl Numbering {
    pub fn number(&mut self, name: &str) -> usize {
        let next = self.0.len();
        *self.0.entry(name.to_owned()).or_insert(next)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.get(name).copied()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.0.len()];
        self.0.iter().for_each(|(name, &number)| names[number] = shortened(name, LONGEST_NAME));
        names
    }
}
