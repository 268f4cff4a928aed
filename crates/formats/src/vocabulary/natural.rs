//! The order in which `dag_2` comes before `dag_10`.

/// Sorts runs of digits by their value and the rest as text. The text itself breaks ties.
pub(crate) fn natural_key(text: &str) -> (Vec<u8>, String) {
    let mut key = Vec::with_capacity(text.len() + 5);
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
            key.push(b'0');
            key.extend((digits.len() as u32).to_be_bytes());
            key.extend(digits);
        } else {
            key.extend(run.to_ascii_lowercase());
        }
    }
    (key, text.to_owned())
}
