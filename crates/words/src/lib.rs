//! Matches the words that users type, and shows their text safely.
//!
//! The other dagrta crates share it. It is no interface for users, and may change.

mod message;

pub use message::{Argument, Message, Setting, command_line};

fn folded(word: &str) -> String {
    word.chars().filter(|c| !"_- ".contains(*c)).flat_map(char::to_lowercase).collect()
}

/// Whether the two differ only in case and word separators.
pub fn same_word(a: &str, b: &str) -> bool {
    folded(a) == folded(b)
}

/// The position of `word`, or a message that lists the choices and suggests the nearest.
pub fn choose(what: &str, word: &str, choices: &[&str]) -> Result<usize, String> {
    choices.iter().position(|choice| same_word(word, choice)).ok_or_else(|| {
        let word = shortened(word, 60);
        let distance = |choice: &str| strsim::damerau_levenshtein(&folded(&word), &folded(choice));
        let nearest = choices.iter().min_by_key(|choice| distance(choice));
        let hint = nearest
            .filter(|choice| distance(choice) <= choice.len() / 3)
            .map(|choice| format!(" (did you mean `{choice}`?)"));
        format!(
            "unknown {what} `{word}`{}; allowed: {}",
            hint.unwrap_or_default(),
            choices.join(", ")
        )
    })
}

/// At most `most` characters, none of which a terminal or an XML parser would act on.
pub fn shortened(text: &str, most: usize) -> String {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let mut shown: String = text.chars().take(most).collect();
    if shown.len() < text.len() {
        shown.pop();
        shown.push('…');
    }
    shown.replace(is_unprintable, " ")
}

/// A user's name or key as it stands in a sentence: in backticks, and cut short.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, 60))
}

/// The first dozen items with commas between them, and how many more there are.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    first_few(items, 12, ", ")
}

/// The first few items, and how many more there are.
pub fn first_few(items: impl IntoIterator<Item = String>, most: usize, between: &str) -> String {
    let mut items = items.into_iter();
    let shown = items.by_ref().take(most).collect::<Vec<_>>().join(between);
    match items.count() {
        0 => shown,
        more => format!("{shown}{between}… ({more} more)"),
    }
}

/// "1 task", "2 tasks".
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
