//! Lists of real sites.
