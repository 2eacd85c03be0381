//! The library, through its public API.

mod cases;
mod channels;
mod figures;
mod handlers;
mod measures;
mod optimum;
mod plain;
mod scenarios;
mod stories;
#[cfg(feature = "study")]
mod studies;
mod theorems;
