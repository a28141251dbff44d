//! Labels come from the input, and must stay text wherever they are shown.

use model::Decimal;

/// With control characters spelled out, so that a label cannot steer a terminal or break a line.
pub fn plain(text: &str) -> String {
    replace(text, |character| {
        let steers = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        (character.is_control() || steers).then(|| character.escape_default().to_string())
    })
}

/// About the columns that a text takes: none for an accent, and two for East Asian scripts and emoji.
pub fn width(text: &str) -> usize {
    let columns = |character| match u32::from(character) {
        0x300..=0x36f | 0x200b..=0x200f | 0xfe00..=0xfe0f => 0,
        0x1100..=0x115f | 0x2e80..=0xa4cf | 0xac00..=0xd7a3 | 0xff00..=0xff60 | 0x1f300..=0x1faff => 2,
        _ => 1,
    };
    text.chars().map(columns).sum()
}

fn replace<S: AsRef<str>>(text: &str, escape: impl Fn(char) -> Option<S>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match escape(character) {
            Some(replacement) => escaped += replacement.as_ref(),
            None => escaped.push(character),
        }
    }
    escaped
}

/// In quotes, and after an apostrophe if a spreadsheet would run it as a formula.
pub(super) fn csv(text: &str) -> String {
    let is_formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    let guard = if is_formula && text.parse::<Decimal>().is_err() { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\""))
}

pub(super) fn xml(text: &str) -> String {
    plain(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn markdown(text: &str) -> String {
    replace(&plain(text), |character| "\\`*_[]<>|~&$@:".contains(character).then(|| format!("\\{character}")))
}

pub(super) fn latex(text: &str) -> String {
    let escaped = replace(&plain(text), |character| {
        Some(match character {
            // In braces, so that a row's first character is no argument of the `\\` before it.
            '[' | ']' | '*' => format!("{{{character}}}"),
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
            '\\' => r"\textbackslash{}".into(),
            '~' => r"\textasciitilde{}".into(),
            '^' => r"\textasciicircum{}".into(),
            '<' => r"\textless{}".into(),
            '>' => r"\textgreater{}".into(),
            '|' => r"\textbar{}".into(),
            '`' => r"\textasciigrave{}".into(),
            'Φ' => r"$\Phi$".into(),
            'δ' => r"$\delta$".into(),
            '≤' => r"$\le$".into(),
            _ => return None,
        })
    });
    escaped.replace("--", "-{}-{}")
}
