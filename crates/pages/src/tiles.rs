//! Where a page may fetch map tiles.

use std::str::FromStr;

use serde::Serialize;

/// A template of the addresses of map tiles, such as `https://tiles.example.org/{z}/{x}/{y}.png`.
#[derive(Clone, Debug, Serialize)]
pub struct Tiles {
    template: String,
    /// The scheme, the host and the port: the one place that the page is allowed to ask.
    pub(crate) origin: String,
}

/// The error says what is wrong with the template.
impl FromStr for Tiles {
    type Err = &'static str;

    fn from_str(template: &str) -> Result<Self, Self::Err> {
        // Leaflet's templates may name a choice of subdomains and a suffix for sharper tiles.
        let template = template.replace("{s}", "a").replace("{r}", "");
        let (scheme, rest) = template.split_once("://").unwrap_or_default();
        if !matches!(scheme, "http" | "https") {
            return Err("it must begin with https:// or http://");
        }
        let host = rest.split(['/', '?']).next().unwrap_or_default();
        if host.is_empty() || !host.chars().all(|c| c.is_ascii_alphanumeric() || ".-:".contains(c)) {
            return Err("its host may hold only letters, digits, dots, hyphens and a port");
        }
        if !(rest.contains("{z}") && rest.contains("{x}") && (rest.contains("{y}") || rest.contains("{-y}"))) {
            return Err("it needs {z}, {x} and {y}, as in https://tiles.example.org/{z}/{x}/{y}.png");
        }
        Ok(Self { origin: format!("{scheme}://{host}"), template })
    }
}
