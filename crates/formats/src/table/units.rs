//! Times and lengths as routers and people write them: `1:05:30`, `4 mins`, `PT25M` and `4.2 km`.

use model::Decimal;

/// The decimals to which a time is worked out. A third of a minute has no end, and these are more than a `Decimal`
/// keeps, so it knows that it is rounded.
const DECIMALS: u32 = 22;

/// The words for units of time, with their seconds.
const TIME_UNITS: [(&str, i128); 4] = [
    ("s sec secs second seconds", 1),
    ("m min mins minute minutes", 60),
    ("h hr hrs hour hours std", 3600),
    ("d day days", 86_400),
];

/// A unit of length.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Length {
    Metres,
    Kilometres,
    Feet,
    Miles,
}

impl Length {
    const WORDS: [(Self, &str); 4] = [
        (Self::Metres, "metres m meters metre meter"),
        (Self::Kilometres, "kilometres km kms kilometers"),
        (Self::Feet, "feet ft"),
        (Self::Miles, "miles mi mile"),
    ];

    /// The number and the unit in a text such as `4.2 km`.
    pub(crate) fn split(text: &str) -> Option<(&str, Self)> {
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let word = &text[number.len()..];
        // A capital M may be millions.
        let is_word = |known: &str| known == word || (known.len() > 1 && known.eq_ignore_ascii_case(word));
        let (unit, _) = Self::WORDS.into_iter().find(|(_, words)| words.split(' ').any(is_word))?;
        let is_number = number.starts_with(|c: char| c.is_ascii_digit()) && !number.contains(char::is_alphabetic);
        is_number.then(|| (number.trim_end(), unit))
    }

    /// The plural, as in "metres".
    pub(crate) fn name(self) -> &'static str {
        Self::WORDS[self as usize].1.split(' ').next().unwrap_or_default()
    }

    /// So many of this unit in a larger one of its own system.
    pub(crate) fn convert(self, count: Decimal, target: Self) -> Option<Decimal> {
        match (self, target) {
            _ if self == target => Some(count),
            (Self::Metres, Self::Kilometres) => Some(count.times(Decimal::new(1, -3))),
            (Self::Feet, Self::Miles) => {
                Some(count.times(Decimal::new(10i128.pow(DECIMALS + 4) / 5280, -(DECIMALS as i32) - 4)))
            }
            _ => None,
        }
    }
}

/// The minutes in a time such as `0:25`, `1:05:30`, pandas's `0 days 00:25:00`, `1 hour 5 mins` or `PT25M`.
pub(crate) fn minutes(text: &str) -> Option<Decimal> {
    let seconds = match text.strip_prefix("PT") {
        Some(parts) => seconds_in_words(&parts.to_ascii_lowercase())?,
        None if !text.starts_with(|c: char| c.is_ascii_digit()) => return None,
        None if text.contains(':') => seconds_on_clock(text)?,
        // Alone, `m` is metres.
        None if Length::split(text).is_some() => return None,
        None => seconds_in_words(text)?,
    };
    Some(Decimal::new(seconds / 60, -(DECIMALS as i32)))
}

fn whole(text: &str) -> Option<i128> {
    text.parse::<u32>().ok().filter(|_| !text.starts_with('+')).map(i128::from)
}

/// A number with a decimal point or comma, times 10^[`DECIMALS`].
fn scaled(text: &str) -> Option<i128> {
    let (units, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    Some(
        whole(units)? * 10i128.pow(DECIMALS)
            + whole(fraction)? * 10i128.pow(DECIMALS.checked_sub(fraction.len() as u32)?),
    )
}

/// The seconds of `h:mm` or `h:mm:ss`, perhaps after days, times 10^[`DECIMALS`].
fn seconds_on_clock(text: &str) -> Option<i128> {
    let sixtieths = |text: &str| whole(text).filter(|&count| text.len() == 2 && count < 60);
    let (start, rest) = text.split_once(':')?;
    let (days, hours) =
        start.split_once(" day").map_or(("0", start), |(days, rest)| (days, rest.trim_start_matches(['s', ',', ' '])));
    let (minutes, seconds) = rest.split_once(':').unwrap_or((rest, "00"));
    sixtieths(seconds.split(['.', ',']).next()?)?;
    let minutes = (whole(days)? * 24 + whole(hours)?) * 60 + sixtieths(minutes)?;
    Some(minutes * 60 * 10i128.pow(DECIMALS) + scaled(seconds)?)
}

/// The seconds of numbers that each have a unit, from larger to smaller, times 10^[`DECIMALS`].
fn seconds_in_words(mut text: &str) -> Option<i128> {
    let (mut total, mut larger) = (0, i128::MAX);
    while !text.is_empty() {
        let (number, rest) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
        let (word, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len()));
        // One capital letter after a number is more often part of a label, as in "12 S".
        let is_word = |known: &str| known == word || (known.len() > 1 && known.eq_ignore_ascii_case(word));
        let (_, unit) = TIME_UNITS.into_iter().find(|(words, unit)| *unit < larger && words.split(' ').any(is_word))?;
        // `1,234 s` could be either of two numbers.
        if number.trim_end().rsplit_once(',').is_some_and(|(_, digits)| digits.len() == 3) {
            return None;
        }
        total += scaled(number.trim_end())? * unit;
        (larger, text) = (unit, rest.trim_start_matches([' ', ',', '.']));
    }
    (larger != i128::MAX).then_some(total)
}
