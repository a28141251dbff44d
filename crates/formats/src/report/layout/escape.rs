//! Labels come from the input, and must stay text wherever they are shown.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

/// With control characters spelled out, so that a label cannot steer a terminal or break a line.
pub fn plain(text: &str) -> String {
    replace(text, |character| {
        let steers = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}');
        (character.is_control() || steers).then(|| character.escape_default().to_string())
    })
}

/// The columns that a text takes: none for an accent, and two for East Asian scripts and emoji.
pub fn width(text: &str) -> usize {
    UnicodeWidthStr::width(text)
}

/// At most so many `char`s of a text, and a mark if it is cut. A letter keeps its accents, and an emoji its parts.
pub fn shortened(text: &str, most: usize) -> String {
    let Some((limit, _)) = text.char_indices().nth(most) else { return text.to_owned() };
    let starts = text.grapheme_indices(true).map(|(start, _)| start);
    format!("{}…", &text[..starts.take_while(|&start| start <= limit).last().unwrap_or(0)])
}

/// A paragraph as [`plain`] lines of at most so many columns, unless a word is longer.
pub fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in plain(text).split(' ') {
        match lines.last_mut().filter(|line| width(line) + 1 + width(word) <= columns) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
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

#[cfg(test)]
mod tests {
    use super::shortened;

    #[test]
    fn a_text_is_never_cut_inside_a_character() {
        assert_eq!(shortened("Ko\u{308}ln", 2), "K…");
        assert_eq!(shortened("a🇮🇪🇮🇪", 4), "a🇮🇪…");
        assert_eq!(shortened("Köln", 4), "Köln");
    }
}
