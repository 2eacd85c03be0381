//! What all readers share: decoding, lines and tables.
//!
//! Each layer reads from the one before: `bytes` undoes gzip, `text` undoes
//! encodings and line endings, and `lines` cuts the text up.

mod bytes;
mod encoding;
mod lines;
mod text;

pub(crate) use encoding::encoding_named;
pub(crate) use lines::Lines;
pub(crate) use text::read_to_string;

/// The longest line or XML element that is read. A BonnMotion line holds a node's whole path.
pub(crate) const MAX_LINE_BYTES: usize = 16 << 20;
