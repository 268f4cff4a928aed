//! Matches the words that users type, and shows their text safely.

fn letters(word: &str) -> impl Iterator<Item = char> {
    word.chars().filter(|c| !matches!(c, '_' | '-' | ' ')).flat_map(char::to_lowercase)
}

fn folded(word: &str) -> String {
    letters(word).collect()
}

/// Whether the two differ only in case and word separators.
pub fn same_word(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() {
        // Readers compare every key of a file, and this is several times as quick.
        let kept = |byte: &u8| !matches!(byte, b'_' | b'-' | b' ');
        let [a, b] =
            [a, b].map(|word| word.bytes().filter(kept).map(|byte| byte.to_ascii_lowercase()));
        return a.eq(b);
    }
    letters(a).eq(letters(b))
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

/// Numbers as Linux lists CPUs, such as `2-5,8`.
pub fn ranges(numbers: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    };
    numbers.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(range).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Argument, message};

    #[test]
    fn case_and_separators_do_not_count() {
        assert!(same_word("Task_Sets", "task-sets") && same_word("Größe", "grö ße"));
        assert!(!same_word("task", "tasks"));
    }

    #[test]
    fn only_a_near_choice_is_suggested() {
        let choices = ["ranked", "calm"];
        assert_eq!(choose("test", "CALM", &choices), Ok(1));
        assert_eq!(
            choose("test", "rnaked", &choices).unwrap_err(),
            "unknown test `rnaked` (did you mean `ranked`?); allowed: ranked, calm"
        );
        assert!(!choose("test", "other", &choices).unwrap_err().contains("did you mean"));
    }

    #[test]
    fn shown_text_is_short_and_holds_no_command() {
        assert_eq!(shortened("a\x1b[2Jbcdef", 7), "a [2Jb…");
        assert_eq!(first_few((1..=5).map(|n| n.to_string()), 2, ", "), "1, 2, … (3 more)");
        assert_eq!([1_u32, 2].map(|count| counted(count, "task")), ["1 task", "2 tasks"]);
    }

    #[test]
    fn a_message_is_worded_last() {
        let message =
            message!["add ", Argument::IgnoreKey.with("it's"), " or ", Argument::Tick.with("-1")];
        assert_eq!(message.to_string(), r"add --ignore-key 'it'\''s' or --tick=-1");
        assert_eq!(
            message.worded(|setting| format!("{:?}", setting.argument)),
            "add IgnoreKey or Tick"
        );
    }
}
