//! What all readers share: decoding, lines and tables.
