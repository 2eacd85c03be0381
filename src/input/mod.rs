//! What all readers share, from a file's bytes to its numbers, dates and places.
//!
//! `bytes` undoes gzip, and `text` undoes encodings and line endings. `lines`,
//! `xml` and `table` cut that text up. Whatever a reader skips or assumes, it
//! says in its [`Remarks`].

mod bytes;
pub(crate) mod calendar;
mod conventions;
mod encoding;
mod extent;
mod lines;
pub(crate) mod number;
mod projection;
mod remarks;
pub(crate) mod table;
mod text;
pub(crate) mod xml;

pub use conventions::{Coordinates, DateOrder, DecimalMark, LengthUnit, TimeUnit};
pub(crate) use encoding::encoding_named;
pub(crate) use extent::{Extent, Place, Units};
pub(crate) use lines::Lines;
pub(crate) use projection::Projection;
pub(crate) use remarks::{Note, Remarks, Skipped, quoted};
pub(crate) use text::{Text, TextFile, read_to_string};

/// The longest line or XML element that is read. A BonnMotion line holds a node's whole path.
pub(crate) const MAX_LINE_BYTES: usize = 16 << 20;
