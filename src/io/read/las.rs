//! The points of a LAS or LAZ file, with its scale and offset applied.
//!
//! The `las` crate allocates what a file claims, so each claim is first held against the file's
//! size.

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use las::raw::Header;

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::crs::{Declaration, epsg_name};
use crate::io::error::{Occurrences, RENUMBERED, ReadError, Result};

/// The bytes of points that are read at a time.
const CHUNK_BYTES: u64 = 1 << 22;

/// The most points that a compressed file may claim for each of its bytes. Real ones have under 1.
const POINTS_PER_BYTE: u64 = 64;

/// Where the header has the minor version.
const MINOR: usize = 25;

/// Where a point has the flag that withholds it.
const FLAGS: usize = 15;

/// The ids of the records that are read.
const WKT: u64 = 2112;
const GEOTIFF_KEYS: u64 = 34735;
const LASZIP: u64 = 22204;

pub(super) fn points(text: &Text, bytes: &Arc<[u8]>, reader: &Reader) -> Result<PointSet> {
    // LAS 1.5 only adds to the end of the header of 1.4, which is the last that the crate knows.
    let bytes = &match bytes.get(MINOR) {
        Some(5) => [&bytes[..MINOR], &[4], &bytes[MINOR + 1..]].concat().into(),
        _ => Arc::clone(bytes),
    };
    let header = Header::read_from(&bytes[..]).map_err(|error| malformed(text, error))?;
    let records = records(bytes, &header);
    let data = |id| records.iter().find(|record| record.id == id).map(|record| record.data);
    if let Some(what) = false_claim(bytes, &header, data(LASZIP)) {
        let message = format!("the header claims more {what} than the file holds");
        return Err(text.whole().invalid(message));
    }
    let declaration = declaration(data(WKT), data(GEOTIFF_KEYS));
    // The decoder of LAZ indexes its tables by what it decodes.
    catch_unwind(AssertUnwindSafe(|| decode(text, bytes, &header, reader, &declaration)))
        .unwrap_or_else(|_| Err(malformed(text, "its compressed points are damaged")))
}

fn malformed(text: &Text, cause: impl Display) -> ReadError {
    text.whole().invalid(format!("not LAS: {cause}"))
}

/// What the header claims more of than the file holds, if anything. `laszip` is the record about the
/// compression.
fn false_claim(bytes: &[u8], header: &Header, laszip: Option<&[u8]>) -> Option<String> {
    let size = bytes.len() as u64;
    let count = point_count(header);
    let start = u64::from(header.offset_to_point_data);
    let is_compressed = header.point_data_record_format & 0x80 != 0;
    let most = if is_compressed {
        POINTS_PER_BYTE * size
    } else {
        size.saturating_sub(start) / point_bytes(header)
    };
    if count > most || start > size {
        return Some(format!("points ({count})"));
    }
    if let Some(evlr) = header.evlr
        && number::<8>(bytes, evlr.start_of_first_evlr.saturating_add(20))
            .is_none_or(|length| length > size)
    {
        return Some("extended records".to_owned());
    }
    // The first LAZ had one stream of points and no chunks. It knew none of the layered formats.
    let is_stream =
        laszip.is_some_and(|data| number::<2>(data, 0) == Some(1)) && !has_layers(header);
    let has_chunks = is_compressed && count > 0 && !is_stream;
    (has_chunks && chunks_fit(bytes, header).is_none()).then(|| "compressed data".to_owned())
}

/// The points of a file whose claims are true.
fn decode(
    text: &Text,
    bytes: &Arc<[u8]>,
    header: &Header,
    reader: &Reader,
    declaration: &Declaration,
) -> Result<PointSet> {
    let malformed = |error| malformed(text, error);
    let mut file = las::Reader::new(Cursor::new(Arc::clone(bytes))).map_err(malformed)?;
    let mut scan = Scan::new(text, reader, 3, declaration)?;
    let mut withheld = Occurrences::default();
    let flag = if has_layers(header) { 0x04 } else { 0x80 };
    loop {
        let chunk = file.read_points(CHUNK_BYTES / point_bytes(header)).map_err(malformed)?;
        if chunk.is_empty() {
            break;
        }
        let flags = chunk.raw_bytes().iter().skip(FLAGS).step_by(chunk.record_len());
        for (((x, y), z), flags) in chunk.x().zip(chunk.y()).zip(chunk.z()).zip(flags) {
            if flags & flag == 0 {
                scan.push([x, y, z], || text.whole())?;
            } else {
                withheld.add(|| text.whole());
            }
        }
    }
    let mut set = scan.finish();
    let what = "skipped a withheld point, which counts as deleted";
    set.warnings.extend(withheld.warning(what, RENUMBERED));
    Ok(set)
}

/// Whether the points have one of the formats that came with LAS 1.4.
fn has_layers(header: &Header) -> bool {
    header.point_data_record_format & 0x3f >= 6
}

/// The size of a point, and at least 1.
fn point_bytes(header: &Header) -> u64 {
    u64::from(header.point_data_record_length).max(1)
}

fn point_count(header: &Header) -> u64 {
    let large = header.large_file.map_or(0, |large| large.number_of_point_records);
    large.max(header.number_of_point_records.into())
}

/// The little-endian number of `N` bytes at an offset.
fn number<const N: usize>(bytes: &[u8], offset: u64) -> Option<u64> {
    let own = bytes.get(usize::try_from(offset).ok()?..)?.first_chunk::<N>()?;
    Some(own.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// `Some` if the table of chunks lies in the file, and so does each layer of LAS 1.4's chunks.
fn chunks_fit(bytes: &[u8], header: &Header) -> Option<()> {
    let size = bytes.len() as u64;
    let start = u64::from(header.offset_to_point_data);
    // A writer that could not seek puts the table's offset at the very end.
    let table = number::<8>(bytes, start).filter(|&offset| offset > start && offset != u64::MAX);
    let table = table.or_else(|| number::<8>(bytes, size.checked_sub(8)?))?;
    number::<4>(bytes, table.checked_add(4)?).filter(|&chunks| chunks <= size)?;
    // For each point format, its bytes and its layers. An extra byte is a layer more.
    let (base, layers) = match header.point_data_record_format & 0x3f {
        6 => (30, 9),
        7 => (36, 10),
        8 => (38, 11),
        9 => (59, 10),
        10 => (67, 12),
        _ => return Some(()),
    };
    let record = u64::from(header.point_data_record_length);
    let layers = layers + record.checked_sub(base)?;
    let mut chunk = start + 8;
    while chunk < table {
        // A chunk holds its first point as it is, its count, the size of each layer, and the
        // layers.
        let sizes = chunk + record + 4;
        let length: Option<u64> =
            (0..layers).map(|layer| number::<4>(bytes, sizes + 4 * layer)).sum();
        chunk = sizes + 4 * layers + length?;
    }
    (chunk <= size).then_some(())
}

struct VariableRecord<'a> {
    id: u64,
    data: &'a [u8],
}

/// The records about the system and the compression, before the points and after them. The crate
/// reads only the first of those after.
fn records<'a>(bytes: &'a [u8], header: &Header) -> Vec<VariableRecord<'a>> {
    let mut found = Vec::new();
    let mut walk = |mut start: u64, count: u32, is_extended: bool| {
        for _ in 0..count {
            let rest = bytes.get(usize::try_from(start).ok()?..)?;
            let (head, length) = if is_extended {
                (60, number::<8>(rest, 20)?)
            } else {
                (54, number::<2>(rest, 20)?)
            };
            let data = rest.get(head..)?.get(..usize::try_from(length).ok()?)?;
            let owners = ["LASF_Projection", "liblas", "laszip"];
            if owners.iter().any(|owner| rest[2..].starts_with(owner.as_bytes())) {
                found.push(VariableRecord { id: number::<2>(rest, 18)?, data });
            }
            start += head as u64 + length;
        }
        Some(())
    };
    walk(header.header_size.into(), header.number_of_variable_length_records, false);
    header.evlr.and_then(|evlr| walk(evlr.start_of_first_evlr, evlr.number_of_evlrs, true));
    found
}

/// The well-known text, or else what the keys of GeoTIFF say.
fn declaration(wkt: Option<&[u8]>, keys: Option<&[u8]>) -> Declaration {
    let wkt = String::from_utf8_lossy(wkt.unwrap_or_default());
    let wkt = Some(wkt.trim_matches(['\0', ' ', '\''])).filter(|it| !it.is_empty());
    // After a first entry, each has a key, the record that holds its value or 0, a count and the value.
    let value = |key| {
        let mut entries = keys?.chunks(8).skip(1);
        number::<2>(entries.find(|entry| number::<4>(entry, 0) == Some(key))?, 6)
    };
    let [model, geographic, angles, projected] = [1024, 2048, 2054, 3072].map(value);
    let is_geographic = model.map_or(projected.is_none() && geographic.is_some(), |it| it == 2);
    // 32767 stands for a system of the user's own, and the units 9102 and 9122 for degrees.
    let code =
        if is_geographic { geographic } else { projected }.filter(|it| (1..32767).contains(it));
    let implies_degrees = is_geographic && matches!(angles, None | Some(9102 | 9122));
    Declaration {
        crs: wkt.map(str::to_owned).or(code.map(epsg_name)),
        stated: None,
        implies_degrees,
    }
}
