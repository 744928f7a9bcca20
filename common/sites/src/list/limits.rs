//! How large a list may be. `docs/site-lists.md` states these numbers.

use aerocell_input::{InputError, Result};

/// A file, and what an archive unpacks to.
pub(crate) const FILE_BYTES: u64 = 4 << 30;
/// The rows or features of a file.
pub(crate) const ROWS: usize = 50_000_000;
pub(crate) const COLUMNS: usize = 1_000;
/// One row or feature, and a JSON file that is parsed whole.
pub(crate) const ROW_BYTES: usize = 32 << 20;
pub(crate) const ROW_VALUES: usize = 2_000_000;
/// The rows that `--area` and `--where` leave, which are held in memory.
pub(crate) const KEPT_ROWS: usize = 500_000;
pub(crate) const KEPT_BYTES: usize = 256 << 20;

const REMEDY: &str = "keep only the part that you need";

pub(crate) fn check_rows(count: usize) -> Result<()> {
    if count > ROWS {
        let cause = format!("the list is longer than the limit of {ROWS} rows");
        return Err(InputError::new(cause, REMEDY));
    }
    Ok(())
}

/// Refuses a `thing`, such as "the row", whose size is over its limit.
pub(crate) fn check_bytes(thing: &str, bytes: u64, limit_bytes: u64) -> Result<()> {
    if bytes <= limit_bytes {
        return Ok(());
    }
    let limit = match limit_bytes >> 20 {
        mebibytes @ ..1024 => format!("{mebibytes} MiB"),
        mebibytes => format!("{} GiB", mebibytes >> 10),
    };
    Err(InputError::new(format!("{thing} is larger than the limit of {limit}"), REMEDY))
}
