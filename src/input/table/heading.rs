//! The names of columns, whatever their case, spacing and unit.

/// Last words of a heading that give its unit, as in `time_ms`.
const UNITS: &str = "m meter meters metre metres km ft feet deg degree degrees dd wgs84 rad \
    e6 e7 semicircles s sec secs second seconds ms msec millis milliseconds us µs micros \
    microseconds ns nanos nanoseconds min mins minutes h hours days utc";

/// The names that a column of some purpose goes by, each list best first.
pub(crate) struct Role {
    /// Whole names, in lower case and with their words run together.
    pub names: &'static str,
    /// Words that mark it within a longer name.
    pub words: &'static str,
}

#[derive(Debug, Clone)]
pub(crate) struct Heading {
    /// As the file has it.
    pub text: String,
    /// In lower case.
    pub unit: Option<String>,
    words: Vec<String>,
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let (name, bracketed) = text.split_once(['(', '[']).unwrap_or((text, ""));
        let mut words = words_of(name);
        let is_unit = |word: &str| UNITS.split_whitespace().any(|unit| unit == word);
        let has_unit = words.len() > 1 && words.last().is_some_and(|word| is_unit(word));
        let unit = if has_unit { words.pop() } else { None };
        let unit = words_of(bracketed).into_iter().find(|word| is_unit(word)).or(unit);
        Self { text: text.to_owned(), unit, words }
    }

    /// The name without its unit, in lower case and with its words run together.
    pub fn name(&self) -> String {
        self.words.concat()
    }

    /// How well it fits a role. Lower is better.
    pub fn rank(&self, role: &Role) -> Option<usize> {
        let name = self.name();
        let by_word = || {
            let is_used = |marker| self.words.iter().any(|word| word == marker);
            // No list of names is as long as its own text, so these rank below all of them.
            role.words.split_whitespace().position(is_used).map(|rank| role.names.len() + rank)
        };
        role.names.split_whitespace().position(|known| known == name).or_else(by_word)
    }
}

/// Splits at punctuation and where a capital follows a small letter.
fn words_of(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in text.chars() {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn case_spacing_and_units_are_set_aside() {
        for text in ["time_stamp_ms", "Time Stamp (ms)", "timestampMs", "# TIMESTAMP [ms]"] {
            let heading = Heading::new(text);
            assert_eq!((&*heading.name(), heading.unit.as_deref()), ("timestamp", Some("ms")));
        }
    }
}
