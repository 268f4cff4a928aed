//! Warnings for text that a picture cannot show.

use std::collections::BTreeSet;

use dagrta_picture::{can_draw, pdflatex_prints};
use dagrta_plumbing::{first_few, quoted};

/// A warning if the font lacks some of their letters.
pub fn not_in_font<'a>(texts: impl Iterator<Item = &'a str>) -> Option<String> {
    let lacking = listed(texts, can_draw)?;
    Some(format!(
        "the font cannot draw all of {lacking}: a PNG file shows boxes there, and an SVG file depends on the viewer's fonts"
    ))
}

pub(super) fn not_in_pdflatex<'a>(texts: impl Iterator<Item = &'a str>) -> Option<String> {
    let lacking = listed(texts, pdflatex_prints)?;
    Some(format!(
        "pdfLaTeX prints `?` for some of {lacking}; XeLaTeX and LuaLaTeX print whatever their font has"
    ))
}

fn listed<'a>(texts: impl Iterator<Item = &'a str>, is_shown: fn(char) -> bool) -> Option<String> {
    let lacking: BTreeSet<_> =
        texts.filter(|text| !text.is_ascii() && !text.chars().all(is_shown)).collect();
    let quoted = lacking.iter().map(|text| quoted(text));
    (!lacking.is_empty()).then(|| first_few(quoted, 4, ", "))
}
