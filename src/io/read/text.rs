//! The one place where bytes become text.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use super::features::Features;
use super::side_file::main_file;
use crate::io::error::{Location, ReadError, ReadErrorKind, Result, Warning};

/// The longest line that is read, in bytes. GeoJSON and XML are often one line, and may have 64
/// times this.
const MAX_LINE_BYTES: usize = 16 << 20;

const MAX_DOCUMENT_LINE_BYTES: usize = 64 * MAX_LINE_BYTES;

/// Bytes read between two checks of the line length.
const CHUNK_BYTES: usize = 1 << 20;

/// Bytes from which an encoding is guessed. More would rarely help, and the detector is slow.
const GUESSED_BYTES: usize = 1 << 16;

const PCD: &str = "this is a PCD point cloud; convert it with `pcl_pcd2ply in.pcd out.ply`";

/// The first bytes of files that get taken for tables, and what to do about each.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"\x1f\x8b", "this is a gzip file; unpack it first"),
    (b"PK\x03\x04", "this is a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"),
    (b"\xff\xfe\0\0", "this is UTF-32 text; save it as UTF-8"),
    (b"\0\0\xfe\xff", "this is UTF-32 text; save it as UTF-8"),
    (b"BZh91AY", "this is a bzip2 file; unpack it first"),
    (b"\xfd7zXZ", "this is an xz file; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "this is a zstd file; unpack it first"),
    (b"fgb\x03", "this is FlatGeobuf; convert it with `ogr2ogr out.geojson in.fgb`"),
    (b"PAR1", "this is Parquet; save it as CSV"),
    (b"\x93NUMPY", "this is a NumPy array; save it with `numpy.savetxt`"),
    (b"ASTM-E57", "this is an E57 scan; convert it with `pdal translate in.e57 out.las`"),
    (b"# .PCD", PCD),
    (b"VERSION 0.7", PCD),
    (b"VERSION .7", PCD),
];

/// The formats that are read from their bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Las,
    Ply,
    OsmPbf,
    /// The `.shp` of a shapefile, or its `.shx`, which starts alike.
    Shapefile,
    /// Or any other SQLite database.
    GeoPackage,
}

impl Binary {
    fn of(bytes: &[u8]) -> Option<Binary> {
        let head = &bytes[..bytes.len().min(1024)];
        match head {
            [b'L', b'A', b'S', b'F', ..] if head.contains(&0) => Some(Binary::Las),
            [b'p', b'l', b'y', ..] if head.windows(14).any(|it| it == b"format binary_") => {
                Some(Binary::Ply)
            }
            [0, 0, 0x27, 0x0a, ..] => Some(Binary::Shapefile),
            // The length of the first block's header comes before it.
            [0, 0, _, _, header @ ..] if header.starts_with(b"\x0a\x09OSMHeader") => {
                Some(Binary::OsmPbf)
            }
            _ => head.starts_with(b"SQLite format 3\0").then_some(Binary::GeoPackage),
        }
    }
}

/// A whole file, decoded, with the name that messages call it by.
///
/// A byte-order mark gives the encoding. Without one it is UTF-8, or else guessed as a browser does, with a
/// warning. Lines may end in LF, CRLF or CR. Files of a binary format are kept as they are.
#[derive(Debug, Clone)]
pub struct Text {
    name: String,
    path: Option<PathBuf>,
    /// Every line but the last ends in `\n` alone.
    content: String,
    warning: Option<Warning>,
    /// The file, if its format is binary. The content is then empty.
    binary: Option<Arc<[u8]>>,
    /// What stands for a file, if the source is in memory. The content is then empty too.
    features: Option<Arc<Features>>,
}

/// A line without its ending and the white space around it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'a> {
    pub text: &'a str,
    /// Where the line starts in the file's text.
    pub start: usize,
    /// Where the next line starts.
    pub end: usize,
}

impl Text {
    /// Reads the file at `path`, in time and memory linear in its size.
    ///
    /// # Errors
    /// The file cannot be read, is not text, or has a line over 16 MiB, or 1 GiB in GeoJSON and XML.
    pub fn open(path: impl AsRef<Path>) -> Result<Text> {
        let path = main_file(path.as_ref());
        let name = path.display().to_string();
        let file = File::open(&path).map_err(|error| unreadable(&name, &error))?;
        Ok(Text { path: Some(path), ..Text::read(&name, file)? })
    }

    /// Reads `source` to its end, and calls it `name` in messages.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn read(name: &str, mut source: impl Read) -> Result<Text> {
        let bytes = read_bytes(name, &mut source)?;
        let mut text = Text::empty(name);
        if Binary::of(&bytes).is_some() {
            return Ok(Text { binary: Some(bytes.into()), ..text });
        }
        text.decode(bytes)?;
        if let Some(offset) = text.content.find('\0') {
            let message =
                "expected text, but found a zero byte; if this is UTF-16, save it as UTF-8";
            return Err(text.locate(offset).unsupported(message));
        }
        if text.content.contains('\r') {
            text.content = with_line_feeds(&text.content);
        }
        // DOS programs end a file with Ctrl-Z.
        text.content.truncate(text.content.trim_end_matches(['\x1a', '\n']).len());
        Ok(text)
    }

    fn empty(name: &str) -> Text {
        Text {
            name: name.to_owned(),
            path: None,
            content: String::new(),
            warning: None,
            binary: None,
            features: None,
        }
    }

    fn decode(&mut self, bytes: Vec<u8>) -> Result<()> {
        if let Some((_, advice)) = SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)) {
            return Err(self.whole().unsupported(*advice));
        }
        self.content = match String::from_utf8(bytes) {
            Ok(content) => content,
            Err(error) => self.transcoded(error.as_bytes())?,
        };
        // Joined files have marks in the middle too.
        if self.content.contains('\u{feff}') {
            self.content = self.content.replace('\u{feff}', "");
        }
        Ok(())
    }

    fn transcoded(&mut self, bytes: &[u8]) -> Result<String> {
        let (content, encoding, is_malformed) = guessed_encoding(bytes).decode(bytes);
        let name = encoding.name();
        if is_malformed {
            let line = Some(line_after(content.split('\u{fffd}').next().unwrap_or("").as_bytes()));
            let message = format!("expected {name} text, but it is damaged or cut short");
            return Err(Location { line, ..self.whole() }.invalid(message));
        }
        if !name.starts_with("UTF") {
            let line = Some(line_after(&bytes[..Encoding::utf8_valid_up_to(bytes)]));
            let message = format!("not UTF-8, so read as {name}; this can change names");
            self.warning = Some(Location { line, ..self.whole() }.warning(message));
        }
        Ok(content.into_owned())
    }

    pub(super) fn content(&self) -> &str {
        &self.content
    }

    pub(super) fn binary(&self) -> Option<&Arc<[u8]>> {
        self.binary.as_ref()
    }

    pub(super) fn features(&self) -> Option<&Features> {
        self.features.as_deref()
    }

    pub(super) fn binary_format(&self) -> Option<Binary> {
        Binary::of(self.binary.as_ref()?)
    }

    /// Where the file lies, unless it was read from a stream. A shapefile's other parts lie beside it.
    pub(super) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Whether the name ends in one of these extensions, in any case.
    pub(super) fn is_named(&self, extensions: &[&str]) -> bool {
        let own = Path::new(&self.name).extension().unwrap_or_default();
        extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension))
    }

    /// The lines that are neither blank nor start with one of the `marks`.
    pub(super) fn lines_without(&self, marks: &'static [char]) -> impl Iterator<Item = Line<'_>> {
        self.lines(0).filter(move |line| !line.text.starts_with(marks))
    }

    pub(super) fn warnings(&self) -> Vec<Warning> {
        self.warning.clone().into_iter().collect()
    }

    /// The lines that are not blank, from the one that starts at `offset`.
    pub(super) fn lines(&self, mut offset: usize) -> impl Iterator<Item = Line<'_>> {
        self.content[offset..].split_inclusive('\n').filter_map(move |line| {
            let start = offset;
            offset += line.len();
            Some(Line { text: line.trim(), start, end: offset }).filter(|l| !l.text.is_empty())
        })
    }

    pub(crate) fn whole(&self) -> Location {
        Location::file(&self.name)
    }

    /// Where `part`, which is a slice of the text, starts in it.
    pub(super) fn offset_of(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.content.as_ptr().addr()
    }

    /// The line and the character at `offset`.
    pub(super) fn pinpoint(&self, offset: usize) -> Location {
        let above = &self.content.as_bytes()[..offset.min(self.content.len())];
        let line = above.iter().rev().take_while(|&&byte| byte != b'\n');
        self.locate(above.len()).cell(line.filter(|&&byte| byte & 0xc0 != 0x80).count())
    }

    /// Like [`pinpoint`](Self::pinpoint) for each of some ascending offsets, in one pass.
    #[cfg(feature = "obstacles")]
    pub(super) fn pinpoint_each(&self, offsets: &[usize]) -> impl Iterator<Item = Location> {
        offsets.iter().scan((0, 1, 0), |(done, line, column), &offset| {
            for character in self.content.get(*done..offset).unwrap_or("").chars() {
                (*line, *column) =
                    if character == '\n' { (*line + 1, 0) } else { (*line, *column + 1) };
            }
            *done = offset;
            Some(Location { line: Some(*line), ..self.whole() }.cell(*column))
        })
    }

    /// The line that holds `offset`. Lines are only counted here, when a message needs one.
    pub(super) fn locate(&self, offset: usize) -> Location {
        Location { line: Some(line_after(&self.content.as_bytes()[..offset])), ..self.whole() }
    }
}

/// Features in memory, which are then read as a file is.
impl From<Features> for Text {
    fn from(features: Features) -> Text {
        let text = Text::empty(&features.name);
        Text { features: Some(Arc::new(features)), ..text }
    }
}

/// Checks the line length on the way, so that an endless line is refused before it fills memory.
fn read_bytes(name: &str, source: &mut dyn Read) -> Result<Vec<u8>> {
    let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
    let mut bytes = Vec::new();
    let mut line_start = 0;
    loop {
        let old = bytes.len();
        let read = source.take(CHUNK_BYTES as u64).read_to_end(&mut bytes);
        let new = read.map_err(|error| unreadable(name, &error))?;
        let line_end = old + bytes[old..].iter().position(is_break).unwrap_or(new);
        let limit = if opens_document(&bytes) { MAX_DOCUMENT_LINE_BYTES } else { MAX_LINE_BYTES };
        if line_end - line_start > limit && Binary::of(&bytes).is_none() {
            let line = Some(line_after(&bytes[..line_start]));
            let message = format!("the line is longer than the limit of {limit} bytes");
            let place = Location { line, ..Location::file(name) };
            return Err(place.error(ReadErrorKind::TooLarge, message));
        }
        if let Some(last) = bytes[old..].iter().rposition(is_break) {
            line_start = old + last + 1;
        }
        if new < CHUNK_BYTES {
            return Ok(bytes);
        }
    }
}

/// Whether the text starts like a JSON object or like XML, in any of the encodings.
fn opens_document(bytes: &[u8]) -> bool {
    let mut marks = bytes.iter().take(1024).filter(|byte| byte.is_ascii_graphic());
    matches!([marks.next(), marks.next()], [Some(b'{'), Some(b'"')] | [Some(b'<'), _])
}

fn with_line_feeds(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    for (index, piece) in text.split('\r').enumerate() {
        if index > 0 && !piece.starts_with('\n') {
            result.push('\n');
        }
        result.push_str(piece);
    }
    result
}

fn line_after(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// The detector's guess. It is shown the bytes from the first line that is not UTF-8, since only those can tell.
pub(super) fn guessed_encoding(bytes: &[u8]) -> &'static Encoding {
    let valid = &bytes[..Encoding::utf8_valid_up_to(bytes)];
    let line = valid.iter().rev().take(GUESSED_BYTES / 2).take_while(|&&byte| byte != b'\n');
    let rest = if valid.len() < bytes.len() { &bytes[valid.len() - line.count()..] } else { &[] };
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(GUESSED_BYTES)], rest.len() <= GUESSED_BYTES);
    // A few names say little. As for a page from a Western domain, Windows-1252 then wins.
    detector.guess(Some(b"fr"), Utf8Detection::Allow)
}

fn unreadable(name: &str, error: &io::Error) -> ReadError {
    Location::file(name).error(ReadErrorKind::Io(error.kind()), format!("cannot read: {error}"))
}
