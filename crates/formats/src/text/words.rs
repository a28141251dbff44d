//! The words of a text in which lines may wrap anywhere, with the line of each for messages.

use std::fmt::Display;

use model::Decimal;

use super::error::ReadError;
use super::limits;

/// The characters of a word that a message shows: enough to find it, and too few to bury the cause.
const SHOWN: usize = 30;

/// Reads a text word by word.
#[derive(Clone, Debug)]
pub(crate) struct Words<'a> {
    rest: &'a str,
    /// The line of the last word, counted from 1.
    line: usize,
}

/// A word in quotes, cut short if it is long.
pub(crate) fn quote(word: &str) -> String {
    let shown: String = word.chars().take(SHOWN).collect();
    format!("{shown:?}{}", if shown.len() < word.len() { "..." } else { "" })
}

impl<'a> Words<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { rest: text, line: 1 }
    }

    /// A fault at the last word.
    pub(crate) fn error(&self, cause: impl Display) -> ReadError {
        ReadError::on_line(self.line, cause)
    }

    /// The next word, or `None` at the end.
    pub(crate) fn next(&mut self) -> Option<&'a str> {
        let start = self.rest.bytes().position(|byte| !byte.is_ascii_whitespace())?;
        self.line += self.rest[..start].bytes().filter(|&byte| byte == b'\n').count();
        let rest = &self.rest[start..];
        let word;
        (word, self.rest) =
            rest.split_at(rest.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(rest.len()));
        Some(word)
    }

    /// Passes over what is left of the line of the last word.
    pub(crate) fn skip_line(&mut self) {
        self.rest = &self.rest[self.rest.find(['\n', '\r']).unwrap_or(self.rest.len())..];
    }

    /// The next word. `what` says what it should be, as in "the number of sites".
    pub(crate) fn word(&mut self, what: impl Display) -> Result<&'a str, ReadError> {
        self.next().ok_or_else(|| self.error(format!("the file ends where {what} should be; it may be cut short")))
    }

    /// The next word as a number. `what` says what it should be.
    pub(crate) fn number(&mut self, what: impl Display) -> Result<Decimal, ReadError> {
        let word = self.word(&what)?;
        word.parse().map_err(|_| self.error(format!("expected a number for {what}, found {}", quote(word))))
    }

    /// The next word as a whole number. `what` says what it should be.
    pub(crate) fn count(&mut self, what: impl Display) -> Result<usize, ReadError> {
        let word = self.word(&what)?;
        word.parse().map_err(|_| self.error(format!("expected a whole number for {what}, found {}", quote(word))))
    }

    /// The numbers of sites and clients. Nothing should be allocated for a header that passes this
    /// unless the rest of the text could hold a cost for each pair.
    pub(crate) fn size(&mut self) -> Result<(usize, usize), ReadError> {
        let (sites, clients) = (self.count("the number of sites")?, self.count("the number of clients")?);
        if sites == 0 || clients == 0 {
            return Err(self.error(format!(
                "the header gives {sites} sites and {clients} clients; at least one of each is needed"
            )));
        }
        if sites.saturating_mul(clients) > self.rest.len() {
            return Err(self.error(format!(
                "the header gives {sites} sites and {clients} clients, but only {} bytes follow, too few for their costs; \
                 the header is wrong or the file is cut short",
                self.rest.len()
            )));
        }
        limits::check_matrix(sites, clients).map_err(|cause| self.error(cause))?;
        Ok((sites, clients))
    }

    /// Checks that nothing is left.
    pub(crate) fn finish(&mut self, sites: usize, clients: usize) -> Result<(), ReadError> {
        match self.next() {
            None => Ok(()),
            Some(word) => Err(self.error(format!(
                "data is left over after the {sites} sites and {clients} clients that the header gives, from {} on",
                quote(word)
            ))),
        }
    }
}
