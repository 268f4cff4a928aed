//! Users' text as LaTeX that prints it, and does nothing else.

use dagrta_plumbing::shortened;

const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu \
                     µmu νnu ξxi πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta \
                     ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega";
const SYMBOLS: &str = "≤leq ≥geq ≠neq ≈approx ×times ·cdot ±pm →rightarrow ∞infty ∈in …ldots";
/// Latin letters that TeX's default font encoding lacks.
const NOT_IN_OT1: &str = "ÐðÞþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ";

pub(crate) fn escaped(text: &str) -> String {
    shortened(text, 160).chars().map(escaped_character).collect()
}

/// Whether pdfLaTeX prints this character of a figure, and not `?`.
pub fn pdflatex_prints(character: char) -> bool {
    character.is_control() || for_any_engine(character).is_some()
}

fn escaped_character(c: char) -> String {
    // XeTeX and LuaTeX take any character, and pdfTeX would stop.
    for_any_engine(c).unwrap_or_else(|| format!("{{\\ifdefined\\Umathcode {c}\\else ?\\fi}}"))
}

fn for_any_engine(c: char) -> Option<String> {
    let mut in_math = GREEK.split_whitespace().chain(SYMBOLS.split_whitespace());
    if let Some(name) = in_math.find_map(|entry| entry.strip_prefix(c)) {
        return Some(format!("$\\{name}$"));
    }
    Some(match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '<' | '>' | '|' => format!("${c}$"),
        '"' => "{''}".into(),
        // Alone in braces, they form no ligature and end no optional argument.
        '-' | '`' | '[' | ']' => format!("{{{c}}}"),
        '−' | '–' => "{--}".into(),
        ' '..='~' => c.into(),
        'À'..='ž' if !NOT_IN_OT1.contains(c) => c.into(),
        _ => return None,
    })
}
