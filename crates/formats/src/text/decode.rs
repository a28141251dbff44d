//! From bytes to text, however an editor or a spreadsheet saved it.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::ReadError;

/// The bytes that show whether a file is UTF-16. More would cost every file time; fewer could all be one label.
const SAMPLE: usize = 4096;

/// The bytes, from the first that is not ASCII, that show the code page. More would guess better, and slower.
const CODE_PAGE_SAMPLE: usize = 1 << 20;

/// A text whose lines end in LF or CRLF.
pub(crate) struct Decoded<'a> {
    pub(crate) text: Cow<'a, str>,
    /// If the encoding is a guess: the first line that is not UTF-8, and the name of the guess.
    pub(crate) guess: Option<(usize, &'static str)>,
}

/// Decodes UTF-8 or UTF-16, and anything else in its likeliest code page.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, ReadError> {
    Ok(decode_as(bytes, None)?.text.into_owned())
}

/// Decodes by the byte-order mark, or else by the name that the user gave, or else by the content.
pub(crate) fn decode_as<'a>(bytes: &'a [u8], name: Option<&str>) -> Result<Decoded<'a>, ReadError> {
    let named = name.map(encoding_named).transpose()?;
    let (text, guess) = if let Some(text) = decode_utf32(bytes) {
        (text?.into(), None)
    } else if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        (decode_strictly(&bytes[mark..], encoding)?, None)
    } else if let Some(encoding) = named.or_else(|| unmarked_utf16(bytes)) {
        (decode_strictly(bytes, encoding)?, None)
    } else {
        match str::from_utf8(bytes) {
            Ok(text) => (text.into(), None),
            Err(fault) => {
                let (encoding, line) = (likeliest_encoding(bytes), line_after(&bytes[..fault.valid_up_to()]));
                (decode_strictly(bytes, encoding)?, Some((line, encoding.name())))
            }
        }
    };
    let text = match text {
        Cow::Borrowed(text) => trim_marks(text).into(),
        Cow::Owned(text) if trim_marks(&text).len() < text.len() => trim_marks(&text).to_owned().into(),
        text => text,
    };
    if let Some(at) = text.find('\0') {
        let cause = "there is a NUL byte, so the file is neither text nor a workbook";
        return Err(ReadError::on_line(line_after(&text.as_bytes()[..at]), cause));
    }
    // Old Macintosh programs, and Excel's "CSV (Macintosh)", end lines with a bare CR.
    let text = if text.contains('\r') && !text.contains("\r\n") { text.replace('\r', "\n").into() } else { text };
    Ok(Decoded { text, guess })
}

/// Drops a repeated byte-order mark, and the Ctrl-Z or padding with which old programs end a file.
fn trim_marks(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0'])
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// The encoding that `--encoding` names.
pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding, ReadError> {
    Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(|| {
        ReadError::new(format!(
            "--encoding: {name:?} is not a known encoding; some are utf-8, utf-16le, windows-1250, windows-1251, \
             macintosh and shift_jis"
        ))
    })
}

fn decode_strictly<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>, ReadError> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let lossy = encoding.decode_without_bom_handling(bytes).0;
        let before = lossy.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
        let hint = "it may be damaged, or need another --encoding";
        ReadError::on_line(line_after(before.as_bytes()), format!("the text is not valid {}; {hint}", encoding.name()))
    })
}

/// The encoding of bytes that are not UTF-8 throughout.
pub(crate) fn likeliest_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let sample = &bytes[..bytes.len().min(start + CODE_PAGE_SAMPLE)];
    let sound: usize = sample.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    if sound > 2 * sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
        // UTF-8 with a stray byte, which is better reported than read as something else.
        return UTF_8;
    }
    // A few accents in Latin names are too little for statistics. Words in other scripts are enough.
    if !sample.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// In UTF-16, digits and separators leave every other byte zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let zeros = |first| sample.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |these: usize, those: usize| these > sample.len() / 8 && these > 4 * those;
    let (even, odd) = (zeros(0), zeros(1));
    mostly(odd, even).then_some(UTF_16LE).or(mostly(even, odd).then_some(UTF_16BE))
}

/// The text, if the bytes begin with a mark of UTF-32, which would otherwise pass for that of UTF-16.
fn decode_utf32(bytes: &[u8]) -> Option<Result<String, ReadError>> {
    let (units, rest) = bytes.as_chunks::<4>();
    let mark = *units.first()?;
    let read = [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|read| read(mark) == 0xfeff)?;
    let text: Option<String> = units.iter().map(|&unit| char::from_u32(read(unit))).collect();
    Some(text.filter(|_| rest.is_empty()).ok_or_else(|| ReadError::new("the text is not valid UTF-32")))
}
