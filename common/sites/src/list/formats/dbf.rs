//! The attributes of a shapefile's points, from its `.dbf` file.
//!
//! The library reads the header. The records are cut up here, since its own reader drops a deleted
//! one without a word, which would give every later point the next one's name. It also stops at a bad
//! date in a column that is never used.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};

use aerocell_input::{InputError, Result, code_page_of, encoding_by_name};
use dbase::encoding::EncodingRs;
use dbase::{FieldInfo, FieldType, ReaderBuilder};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::features::Properties;
use super::shapefile::unreadable;
use crate::list::selection::Selection;
use crate::list::table::Cell;

/// How much is read to guess the code page from.
const SAMPLE_BYTES: usize = 4 << 20;
const DELETED: u8 = b'*';

pub(super) struct Attributes {
    file: BufReader<File>,
    fields: Vec<FieldInfo>,
    encoding: &'static Encoding,
    /// The latest record: a flag, and then its fields as text of fixed widths.
    record: Vec<u8>,
    records_left: u32,
}

impl Attributes {
    /// `code_page` is the content of the `.cpg` file.
    pub(super) fn open(
        file: File,
        code_page: Option<&str>,
        selection: &mut Selection<'_>,
    ) -> Result<Self> {
        let mut attributes = Self::with_encoding(BufReader::new(file), WINDOWS_1252)?;
        let stated = selection.request.reader.encoding.or(code_page.and_then(named_code_page));
        let encoding = code_page_of(&attributes.sample()?, stated)?;
        if stated.is_none() && encoding != UTF_8 {
            let name = encoding.name();
            selection
                .warn(format!("its names were read as {name}; if they look wrong, add --encoding"));
        }
        Self::with_encoding(attributes.file, encoding)
    }

    fn with_encoding(mut file: BufReader<File>, encoding: &'static Encoding) -> Result<Self> {
        file.rewind().map_err(InputError::from_io)?;
        let builder = ReaderBuilder::new().with_encoding(EncodingRs::from(encoding));
        let table = builder
            .build(&mut file)
            .map_err(|error| unreadable(format_args!("in its .dbf, {error}")))?;
        let (header, fields) = (*table.header(), table.fields().to_vec());
        let record = vec![0; header.size_of_record.into()];
        if record.len() <= fields.iter().map(|field| usize::from(field.length())).sum() {
            return Err(unreadable("the records of its .dbf are shorter than their fields"));
        }
        let first_record = header.offset_to_first_record.into();
        file.seek(SeekFrom::Start(first_record)).map_err(InputError::from_io)?;
        Ok(Self { file, fields, encoding, record, records_left: header.num_records })
    }

    /// The texts of the first records, a line each.
    fn sample(&mut self) -> Result<Vec<u8>> {
        let mut sample = Vec::new();
        for _ in 0..(self.records_left as usize).min(SAMPLE_BYTES / self.record.len()) {
            self.read_record()?;
            for (_, bytes) in
                self.values().filter(|(field, _)| field.field_type() == FieldType::Character)
            {
                sample.extend(bytes.trim_ascii().iter().chain(b"\n"));
            }
        }
        Ok(sample)
    }

    /// None for a record that is marked as deleted.
    pub(super) fn next_record(&mut self) -> Result<Option<Properties>> {
        self.read_record()?;
        let property = |(field, bytes): (&FieldInfo, &[u8])| {
            let (text, _) = self.encoding.decode_without_bom_handling(bytes.trim_ascii());
            let cell = match field.field_type() {
                FieldType::Character | FieldType::Date | FieldType::Logical => {
                    // The field's width may cut the last letter in two.
                    Cell::text(text.trim_end_matches(char::REPLACEMENT_CHARACTER))
                }
                FieldType::Numeric | FieldType::Float if text.starts_with('*') => return None,
                FieldType::Numeric | FieldType::Float => match text.parse::<f64>() {
                    Ok(number) if text.contains('.') => Cell::number(number),
                    _ => Cell::text(text),
                },
                _ => return None,
            };
            Some((field.name().to_owned(), cell))
        };
        Ok((self.record[0] != DELETED).then(|| self.values().filter_map(property).collect()))
    }

    pub(super) fn finish(self) -> Result<()> {
        if self.records_left > 0 { Err(out_of_step()) } else { Ok(()) }
    }

    fn read_record(&mut self) -> Result<()> {
        self.records_left = self.records_left.checked_sub(1).ok_or_else(out_of_step)?;
        self.file.read_exact(&mut self.record).map_err(|_| unreadable("its .dbf ends too early"))
    }

    fn values(&self) -> impl Iterator<Item = (&FieldInfo, &[u8])> {
        let mut rest = &self.record[1..];
        self.fields
            .iter()
            .filter_map(move |field| Some((field, rest.split_off(..usize::from(field.length()))?)))
    }
}

/// A `.cpg` file has a name such as `UTF-8`, or a bare number such as `1252` or `88591`.
fn named_code_page(cpg: &str) -> Option<&'static str> {
    let number = cpg.trim_start_matches(|c: char| !c.is_ascii_digit());
    let label = match number {
        "65001" => "utf-8".to_owned(),
        _ => number.strip_prefix("8859").map_or(format!("cp{number}"), |it| format!("iso8859{it}")),
    };
    let named = Encoding::for_label_no_replacement(cpg.as_bytes());
    named.or_else(|| encoding_by_name(&label).ok()).map(Encoding::name)
}

fn out_of_step() -> InputError {
    unreadable("its .shp and .dbf files have different numbers of records")
}
