//! The numbers of cells, operators and users, each a type of its own.

use std::fmt;

/// One cell, which is one sector of a site. Cells are numbered from 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct CellId(pub(crate) u32);

impl CellId {
    /// The cell with this number.
    pub fn new(number: u32) -> Self {
        Self(number)
    }

    /// The cell's number, for use as an index.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for CellId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One operator, by its place in the list of operators.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct OperatorId(pub(crate) u8);

impl OperatorId {
    /// The operator's place in the list, from 0.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// A user who is present. The handle passes to someone else once she has left, so
/// it suits as an index into a table; [`Network::user_id`](crate::Network::user_id) gives her lasting id.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct User(pub(crate) u32);

impl User {
    /// A number below the most users that were ever present at once.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// Her entry in a table, which grows to hold it.
    pub(crate) fn entry<T: Default>(self, table: &mut Vec<T>) -> &mut T {
        if table.len() <= self.index() {
            table.resize_with(self.index() + 1, T::default);
        }
        &mut table[self.index()]
    }
}
