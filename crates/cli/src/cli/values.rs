//! Parsers for the values of flags that several commands have.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use job::names::{Names, choose};

/// One of these names.
pub(crate) fn named<T: Copy + Send + Sync>(names: Names<T>) -> impl TypedValueParser<Value = T> {
    let values = names.iter().map(|&(_, words, help)| {
        let mut words = words.split(' ');
        let value = PossibleValue::new(words.next().unwrap_or_default()).aliases(words);
        if help.is_empty() { value } else { value.help(help) }
    });
    PossibleValuesParser::new(values).try_map(move |word| choose("this flag", &word, names))
}

pub(crate) fn role_and_name(text: &str) -> Result<(String, String), &'static str> {
    let (role, name) = text.split_once('=').ok_or("expected ROLE=NAME, as in demand=population")?;
    Ok((role.trim().to_owned(), name.to_owned()))
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse().ok().and_then(job::seconds).ok_or("expected a number of seconds, 0 or more")
}

pub(crate) fn svg_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = Path::new(text).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(text.into()) } else { Err("plots are SVG, so the name must end in .svg") }
}
