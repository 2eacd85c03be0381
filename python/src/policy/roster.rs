//! Python knows a user by her lasting id, so that a number it keeps never comes to mean another.

use morasim::{Network, User};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Roster {
    handles: FxHashMap<u64, User>,
    /// By handle: whose it was last.
    ids: Vec<Option<u64>>,
}

impl Roster {
    pub fn note(&mut self, user: User, id: u64) {
        if self.ids.len() <= user.index() {
            self.ids.resize(user.index() + 1, None);
        }
        let before = self.ids[user.index()].replace(id);
        // She may have come back since, under another handle.
        if let Some(before) = before.filter(|before| self.handles.get(before) == Some(&user)) {
            self.handles.remove(&before);
        }
        self.handles.insert(id, user);
    }

    pub fn present(&self, network: &Network, id: u64) -> Option<User> {
        self.handles.get(&id).copied().filter(|&user| network.is_present(user))
    }
}
