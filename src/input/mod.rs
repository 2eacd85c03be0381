//! What all readers share, from a file's bytes to its numbers, dates and places.
//!
//! `container` undoes compression and archives, `text` encodings and line endings. `lines`,
//! `xml` and `table` cut that text up. Whatever a reader skips or assumes, it
//! says in its [`Remarks`].

pub(crate) mod calendar;
mod container;
mod conventions;
mod encoding;
mod extent;
mod file;
pub(crate) mod foreign;
mod geojson;
mod lines;
mod listing;
pub(crate) mod number;
mod projection;
mod remarks;
pub(crate) mod table;
mod text;
pub(crate) mod xml;

pub(crate) use container::{Scratch, is_standard_input, split_at_file, stored_bytes};
pub use conventions::{Coordinates, DateOrder, DecimalMark, LengthUnit, TimeUnit};
pub(crate) use encoding::encoding_named;
pub(crate) use extent::{Extent, Place, Units};
pub(crate) use file::{TextFile, opening_text, read_to_string};
pub(crate) use lines::Lines;
pub(crate) use listing::{COMPRESSED_ENDINGS, list_files};
pub(crate) use projection::Projection;
pub(crate) use remarks::{Note, Remarks, Skipped, quoted};
pub(crate) use text::Text;

/// The longest line or XML element that is read. A BonnMotion line holds a node's whole path.
pub(crate) const MAX_LINE_BYTES: usize = 16 << 20;

/// Is told how far a reading has come, from 0 to 1. Its error stops the reading.
pub(crate) type ReadProgress<'a> = &'a (dyn Fn(f64) -> crate::error::Result<()> + Sync);
