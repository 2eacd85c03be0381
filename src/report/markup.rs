//! Users' text, made fit for a page or a plot.

use crate::text::printable;

pub(super) fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// At most this many characters, none of them a control character.
pub(super) fn shortened(text: &str, characters: usize) -> String {
    let is_long = text.chars().nth(characters).is_some();
    printable(&if is_long {
        text.chars().take(characters - 1).chain(['…']).collect()
    } else {
        text.to_owned()
    })
}
