//! When two spellings are the same key, and how a text falls into words or ids.

use heck::ToSnakeCase;

fn letters(key: &str) -> impl Iterator<Item = u8> {
    key.bytes().filter(|byte| !b"_- ".contains(byte)).map(|byte| byte.to_ascii_lowercase())
}

/// In lower case, and without word separators.
pub(super) fn folded(key: &str) -> Vec<u8> {
    letters(key).collect()
}

pub(crate) use dagrta_plumbing::same_word;

pub(crate) fn is_one_of(key: &str, names: &[&str]) -> bool {
    names.iter().any(|name| same_word(key, name))
}

pub(crate) fn is_misspelling_of(key: &str, name: &str) -> bool {
    let [key, name] = [key, name].map(|text| letters(text).take(40).collect::<Vec<_>>());
    let edits = if name.len() > 6 { 2 } else { 1 };
    name.len() > 3
        && key.len().abs_diff(name.len()) <= edits
        && strsim::generic_damerau_levenshtein(&key, &name) <= edits
}

/// `endToEnd_deadline (ms)` has the words `end`, `to`, `end`, `deadline` and `ms`.
pub(crate) fn words(key: &str) -> Vec<String> {
    // Without these two marks, a garbled `µs` would pass for seconds, and a share for a time.
    let marked = key.replace(char::REPLACEMENT_CHARACTER, "garbled").replace('%', " percent ");
    marked.to_snake_case().split('_').filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// `list` has spaces between its words.
pub(crate) fn is_in(word: &str, list: &str) -> bool {
    list.split_whitespace().any(|listed| listed.eq_ignore_ascii_case(word))
}

/// Names end up in terminals and pictures, where control characters are commands.
pub(crate) fn printable(name: &str) -> String {
    name.replace(char::is_control, " ").trim().to_owned()
}

/// The ids in a text such as `a, b`, `[1;2]`, `['a', 'b']` or `a -> b`.
pub(crate) fn id_list(text: &str, is_id: &dyn Fn(&str) -> bool) -> Vec<String> {
    if is_id(text) {
        return vec![text.to_owned()];
    }
    let inner = text.trim_matches(['[', ']', '(', ')', '{', '}', ' ', '"']);
    let parts = inner.split([',', ';', '|', '\n']).flat_map(|part| part.split("->"));
    let mut ids = Vec::new();
    for part in parts.map(|part| part.trim().trim_matches(['\'', '"'])) {
        if is_id(part) {
            ids.push(part.to_owned());
        } else {
            ids.extend(part.split_whitespace().map(str::to_owned));
        }
    }
    ids
}
