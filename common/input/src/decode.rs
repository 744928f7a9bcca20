//! Finds the encoding of a file.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{InputError, Result};

/// The first bytes of files that people take for text, with what each is and what to do.
const CONTAINERS: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a workbook or a ZIP archive", "save the sheet as CSV, or unpack the archive"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook", "save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"SQLite format 3", "a database or a GeoPackage", "export its table as CSV or GeoJSON"),
    (b"\0\0\x27\x0a", "a shapefile", "export the layer as GeoJSON"),
    (b"{\\rtf", "rich text", "save it as plain text"),
    (b"\xff\xfe\0\0", "in UTF-32", "save it as UTF-8"),
];

/// The characters of a file, and the code page if one had to be guessed.
pub(crate) type Decoded = (String, Option<&'static str>);

/// Decodes by the byte-order mark, else by the `stated` name, else by what the bytes look like.
pub(crate) fn decode(bytes: &[u8], stated: Option<&str>) -> Result<Decoded> {
    if let Some((_, what, remedy)) = CONTAINERS.iter().find(|(mark, ..)| bytes.starts_with(mark)) {
        return Err(InputError::new(format!("is {what}, not plain text"), *remedy));
    }
    let stated = stated.map(by_name).transpose()?;
    let (known, bytes) = match Encoding::for_bom(bytes) {
        Some((marked, mark)) if marked == UTF_8 && str::from_utf8(bytes).is_err() => {
            (None, &bytes[mark..])
        }
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        // One name serves several files, and those that are plainly Unicode stay so.
        None => (unicode_form(bytes).or(stated), bytes),
    };
    if known.is_none()
        && let Some(mended) = mend_stray_bytes(bytes)
    {
        return Ok((mended, Some("UTF-8 with stray bytes of windows-1252")));
    }
    let encoding = known.unwrap_or_else(|| guess_code_page(bytes));
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(content) => Ok((content.into_owned(), known.is_none().then(|| encoding.name()))),
        None => Err(InputError::new(
            format!("is not text in {}, or is cut short", encoding.name()),
            "save it as plain UTF-8 text",
        )),
    }
}

fn by_name(name: &str) -> Result<&'static Encoding> {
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

fn unicode_form(bytes: &[u8]) -> Option<&'static Encoding> {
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

/// UTF-8 into which another editor has put single Western letters.
fn mend_stray_bytes(bytes: &[u8]) -> Option<String> {
    let mut sound = 0;
    let mut stray = 0;
    let mut mended = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        // East Asian code pages form valid UTF-8 by chance, but in runs beside invalid bytes.
        let valid = chunk.valid();
        let invalid = chunk.invalid();
        let alone = invalid.len() == 1 && valid.ends_with(|c: char| c.is_ascii());
        if !invalid.is_empty() && !alone {
            return None;
        }
        sound += valid.chars().filter(|c| !c.is_ascii()).count();
        stray += invalid.len();
        mended.push_str(valid);
        mended.push_str(&WINDOWS_1252.decode_without_bom_handling(invalid).0);
    }
    (sound >= stray).then_some(mended)
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // Digits tell nothing, and the detector is slow: it sees some lines that hold other bytes.
    const SAMPLE_LINES: usize = 500;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let lines = bytes.split_inclusive(|&byte| byte == b'\n' || byte == b'\r');
    for line in lines.filter(|line| !line.is_ascii()).take(SAMPLE_LINES) {
        detector.feed(line, false);
    }
    detector.feed(b"\n", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // Words of other scripts are runs of high bytes. Lone ones are accents or degree signs.
    let has_runs = bytes.windows(2).any(|pair| pair.iter().all(|byte| !byte.is_ascii()));
    let is_latin = ["windows-1250", "windows-1254", "windows-1257", "ISO-8859-2"];
    if has_runs || is_latin.contains(&guess.name()) { guess } else { WINDOWS_1252 }
}
