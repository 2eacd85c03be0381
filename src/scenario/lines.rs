//! Finds a key in RON text, as the parser keeps no positions for the values that it has read.

/// Without their comments.
pub(super) fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split("//").next().unwrap_or(line))
}

/// The line of a path such as `operators.1.share`, or of as much of it as the text names.
pub(super) fn line_of_key(text: &str, path: &str) -> Option<u64> {
    let code = code_lines(text).collect::<Vec<_>>().join("\n");
    let mut found = None;
    for part in path.split('.') {
        let from = found.unwrap_or(0);
        let next = match part.parse() {
            Ok(place) => offset_of_item(&code[from..], place),
            Err(_) => offset_of_key(&code[from..], part),
        };
        let Some(offset) = next else { break };
        found = Some(from + offset);
    }
    found.map(|offset| code[..offset].matches('\n').count() as u64 + 1)
}

fn offset_of_key(code: &str, key: &str) -> Option<usize> {
    let is_whole_key = |&offset: &usize| {
        !code[..offset].ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && code[offset + key.len()..].trim_start().starts_with(':')
    };
    code.match_indices(key).map(|(offset, _)| offset).find(is_whole_key)
}

/// Where the item at `place` opens, in the list that comes next.
fn offset_of_item(code: &str, place: usize) -> Option<usize> {
    let mut depth = 0;
    let opens_item = |&(_, bracket): &(usize, &str)| {
        depth += if bracket == "(" { 1 } else { -1 };
        bracket == "(" && depth == 1
    };
    code.match_indices(['(', ')']).filter(opens_item).nth(place).map(|(offset, _)| offset)
}
