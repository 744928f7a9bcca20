//! Finds the encoding of a file.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{InputError, Place, Result};

/// Formats that people mistake for plain text: the magic bytes, a description and the remedy.
const BINARY_FORMATS: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a workbook or a ZIP archive", ONLY_FOR_LISTS),
    (b"\xd0\xcf\x11\xe0", "an old or locked Excel workbook", "save the sheet as CSV or .xlsx"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"7z\xbc\xaf", "a 7z archive", "unpack it first"),
    (b"Rar!\x1a", "a RAR archive", "unpack it first"),
    (b"\xfd7zXZ", "compressed with xz", "unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with Zstandard", "unpack it first"),
    (b"PAR1\x15", "a Parquet file", "export its table as CSV"),
    (b"%PDF-", "a PDF document", "get its table as CSV or .xlsx"),
    (b"SQLite format 3", "a database or a GeoPackage", ONLY_FOR_LISTS),
    (b"\0\0\x27\x0a", "a shapefile", ONLY_FOR_LISTS),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"\xff\xfe\0\0", "in UTF-32", "save it as UTF-8"),
];
const ONLY_FOR_LISTS: &str = "only --sites, --users and --candidates take one; save it as text, \
                              such as CSV or GeoJSON";

pub(crate) struct Decoded {
    pub(crate) content: String,
    /// The encoding, unless it is UTF-8.
    pub(crate) encoding: Option<&'static Encoding>,
    /// The name of the encoding, if it had to be guessed.
    guess: Option<&'static str>,
}

impl Decoded {
    pub(crate) fn warning(&self, place: &Place) -> Option<String> {
        let advice = "if names look wrong, save it as UTF-8";
        self.guess
            .map(|guess| format!("{place} is not in UTF-8, and was read as {guess}; {advice}"))
    }
}

/// Refuses the start of a file that is in a well-known format other than text.
pub(crate) fn refuse_binary(start: &[u8]) -> Result<()> {
    match BINARY_FORMATS.iter().find(|(magic, ..)| start.starts_with(magic)) {
        Some((_, what, remedy)) => {
            Err(InputError::new(format!("is {what}, not plain text"), *remedy))
        }
        None => Ok(()),
    }
}

/// Decodes by the byte-order mark, else by the `stated` encoding, else by what the bytes look like.
pub(crate) fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Decoded> {
    let (known, bytes) = match Encoding::for_bom(bytes) {
        // The mark says UTF-8, but the bytes are not, so the encoding is unknown.
        Some((marked, bom_length)) if marked == UTF_8 && str::from_utf8(bytes).is_err() => {
            (None, &bytes[bom_length..])
        }
        Some((encoding, bom_length)) => (Some(encoding), &bytes[bom_length..]),
        // The stated encoding applies to every file of a command, so valid Unicode overrides it.
        None => (detect_unicode(bytes).or(stated), bytes),
    };
    if known.is_none()
        && let Some(content) = decode_mixed_utf8(bytes)
    {
        let guess = Some("UTF-8 with stray bytes of windows-1252");
        return Ok(Decoded { content, encoding: None, guess });
    }
    let encoding = known.unwrap_or_else(|| guess_code_page(bytes));
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(content) => Ok(Decoded {
            content: content.into_owned(),
            encoding: (encoding != UTF_8).then_some(encoding),
            guess: known.is_none().then(|| encoding.name()),
        }),
        None => Err(InputError::new(
            format!("is not text in {}, or is cut short", encoding.name()),
            "save it as plain UTF-8 text",
        )),
    }
}

/// The encoding of the text fields of a binary file, from lines of samples: UTF-8 if they are valid
/// in it, else the `stated` one, else a guess.
///
/// # Errors
/// If the stated code page is unknown.
pub fn code_page_of(samples: &[u8], stated: Option<&str>) -> Result<&'static Encoding> {
    let stated = stated.map(encoding_by_name).transpose()?;
    // A field of a fixed width may end within a character.
    let is_utf8 =
        |line: &[u8]| str::from_utf8(line).err().is_none_or(|it| it.error_len().is_none());
    let has_utf8_letters = samples.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_utf8_letters && samples.split(|&byte| byte == b'\n').all(is_utf8) {
        return Ok(UTF_8);
    }
    Ok(stated.unwrap_or_else(|| if samples.is_ascii() { UTF_8 } else { guess_code_page(samples) }))
}

pub(crate) fn is_utf16(bytes: &[u8]) -> bool {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    marked.or_else(|| detect_unicode(bytes)).is_some_and(|encoding| encoding != UTF_8)
}

/// The encoding that a user or a file names.
///
/// # Errors
/// If the name is unknown.
pub fn encoding_by_name(name: &str) -> Result<&'static Encoding> {
    // The Encoding Standard lacks these names, by which Windows and Python know the code pages.
    let label = match name.to_ascii_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => name,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let remedy = "use a name such as windows-1252, windows-1251, gbk or shift_jis";
        InputError::new(format!("unknown encoding `{name}`"), remedy)
    })
}

/// Recognises UTF-16 or UTF-8 that has no byte-order mark.
fn detect_unicode(bytes: &[u8]) -> Option<&'static Encoding> {
    // Our formats are mostly ASCII, so every other byte of their UTF-16 is zero.
    let zeros = |first| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros(1) > bytes.len() / 4 {
        Some(UTF_16LE)
    } else if zeros(0) > bytes.len() / 4 {
        Some(UTF_16BE)
    } else {
        str::from_utf8(bytes).is_ok().then_some(UTF_8)
    }
}

/// Decodes UTF-8 into which another editor has put single windows-1252 letters.
///
/// None unless every invalid byte stands alone after ASCII, and there are at least as many valid
/// non-ASCII letters as invalid bytes.
fn decode_mixed_utf8(bytes: &[u8]) -> Option<String> {
    let mut utf8_letters = 0;
    let mut stray_bytes = 0;
    let mut content = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        // East Asian code pages form valid UTF-8 by chance, but in runs beside invalid bytes.
        let valid = chunk.valid();
        let invalid = chunk.invalid();
        let is_single_byte = invalid.len() == 1 && valid.ends_with(|c: char| c.is_ascii());
        if !invalid.is_empty() && !is_single_byte {
            return None;
        }
        utf8_letters += valid.chars().filter(|c| !c.is_ascii()).count();
        stray_bytes += invalid.len();
        content.push_str(valid);
        content.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
    }
    (utf8_letters >= stray_bytes).then_some(content)
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // The detector is slow and learns nothing from ASCII, so it gets a sample of the other lines.
    const SAMPLE_LINES: usize = 500;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    for line in lines.filter(|line| !line.is_ascii()).take(SAMPLE_LINES) {
        detector.feed(line, false);
    }
    detector.feed(b"\n", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // Words in non-Latin scripts are runs of non-ASCII bytes. Without such runs the bytes are
    // accents or degree signs, so only a guess of a Latin code page is trusted.
    let has_runs = bytes.windows(2).any(|pair| pair.iter().all(|byte| !byte.is_ascii()));
    let latin_code_pages = ["windows-1250", "windows-1254", "windows-1257", "ISO-8859-2"];
    if has_runs || latin_code_pages.contains(&guess.name()) { guess } else { WINDOWS_1252 }
}
