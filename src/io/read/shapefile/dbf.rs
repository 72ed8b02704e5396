//! The attributes of a shapefile, in its `.dbf`.
//!
//! The crate reads the header. Cells are taken as they are spelled, because its own values round a float to
//! seven digits and an id to sixteen, and one odd date would fail the whole file.

use std::borrow::Cow;
use std::io::Cursor;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use shapefile::dbase::{CodePageMark, FieldType, ReaderBuilder, UnicodeLossy};

use crate::io::read::text::guessed_encoding;

/// The bytes of the file's header, and of the description of each field after it.
const ENTRY_BYTES: usize = 32;

pub(super) struct Field {
    pub name: String,
    kind: FieldType,
    /// Where it lies in a row.
    span: Range<usize>,
}

impl Field {
    pub fn is_text(&self) -> bool {
        matches!(self.kind, FieldType::Character | FieldType::Date)
    }
}

pub(super) struct Dbf<'a> {
    pub fields: Vec<Field>,
    pub rows: Vec<&'a [u8]>,
    encoding: &'static Encoding,
}

impl<'a> Dbf<'a> {
    /// `code_page` is the text of the `.cpg`. An error is the cause of the damage.
    pub fn read(bytes: &'a [u8], code_page: Option<&str>) -> Result<Self, String> {
        let table = ReaderBuilder::new().with_encoding(UnicodeLossy).build(Cursor::new(bytes));
        let table = table.map_err(|error| error.to_string())?;
        let header = table.header();
        // Rows may be padded, which only the header's own bytes tell.
        let row_bytes = usize::from(u16::from_le_bytes([bytes[10], bytes[11]]));
        let body = bytes.get(header.offset_to_first_record.into()..).unwrap_or_default();
        let count = header.num_records as usize;
        let rows: Vec<_> = body.chunks_exact(row_bytes.max(1)).take(count).collect();
        if rows.len() < count {
            return Err(format!("it has {} of its {count} rows", rows.len()));
        }
        let declared = code_page.and_then(named_encoding);
        let encoding =
            declared.unwrap_or_else(|| unnamed_encoding(bytes, header.code_page_mark, body));
        // A row starts with its mark of deletion.
        let mut end = 1;
        let mut fields = Vec::new();
        for (field, entry) in table.fields().iter().zip(bytes.chunks(ENTRY_BYTES).skip(1)) {
            let span = end..end + usize::from(field.length());
            end = span.end;
            let name = decoded(&entry[..11], encoding).into_owned();
            fields.push(Field { name, kind: field.field_type(), span });
        }
        if end > row_bytes || rows.iter().any(|row| !b" *\0".contains(&row[0])) {
            return Err("its rows do not fit its fields".to_owned());
        }
        Ok(Dbf { fields, rows, encoding })
    }

    pub fn is_deleted(&self, row: usize) -> bool {
        self.rows[row][0] == b'*'
    }

    /// The value of a field in a row, unless it is null.
    pub fn value(&self, row: usize, field: &Field) -> Option<Cow<'a, str>> {
        let cell = &self.rows[row][field.span.clone()];
        let text = decoded(cell, self.encoding);
        match (field.kind, text.chars().next()) {
            (FieldType::Integer, _) => {
                Some(i32::from_le_bytes(*cell.first_chunk()?).to_string().into())
            }
            (FieldType::Character | FieldType::Date, Some(_)) => Some(text),
            (FieldType::Logical, Some('T' | 't' | 'Y' | 'y' | '1')) => Some("true".into()),
            (FieldType::Logical, Some('F' | 'f' | 'N' | 'n' | '0')) => Some("false".into()),
            (FieldType::Numeric | FieldType::Float, Some(first)) if first != '*' => {
                let number = text.replace(',', ".");
                let real = number.parse::<f64>().ok().filter(|_| number.contains('.'));
                Some(real.map_or(text, |real| real.to_string().into()))
            }
            _ => None,
        }
    }
}

/// Text is padded with spaces, or ends at a zero.
fn decoded<'a>(cell: &'a [u8], encoding: &'static Encoding) -> Cow<'a, str> {
    let text = cell.split(|&byte| byte == 0).next().unwrap_or_default();
    encoding.decode_without_bom_handling(text.trim_ascii()).0
}

/// The encoding that is called `UTF-8`, `88591`, `1251`, `ANSI 1251`, `CP932` or the like.
fn named_encoding(name: &str) -> Option<&'static Encoding> {
    let labelled =
        |prefix| Encoding::for_label_no_replacement(format!("{prefix}{name}").as_bytes());
    let number = name.trim_start_matches(|it: char| !it.is_ascii_digit());
    labelled("").or(labelled("iso")).or_else(|| codepage::to_encoding(number.parse().ok()?))
}

/// Many programs write UTF-8 under any `mark` of the header. A cell may end within a character, so it is
/// enough that most of the `body` is valid.
fn unnamed_encoding(file: &[u8], mark: CodePageMark, body: &[u8]) -> &'static Encoding {
    let valid = body.utf8_chunks().flat_map(|it| it.valid().chars()).filter(|it| !it.is_ascii());
    let invalid = body.utf8_chunks().filter(|it| !it.invalid().is_empty());
    match file[29] {
        _ if valid.count() >= invalid.count() => UTF_8,
        // GDAL's usual mark, which the crate does not know.
        0x57 => WINDOWS_1252,
        _ => named_encoding(&format!("{mark:?}")).unwrap_or_else(|| guessed_encoding(body)),
    }
}
