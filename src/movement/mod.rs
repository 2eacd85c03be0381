//! Mobility traces.
