//! The points of a LAS or LAZ file, with its scale and offset applied.
//!
//! The `las` crate allocates what a file claims, so each claim is first held against the file's
//! size.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::scan::Scan;
use super::{Reader, Text};
use crate::io::PointSet;
use crate::io::error::{ReadErrorKind, Result};

/// The bytes of points that are read at a time.
const CHUNK_BYTES: u64 = 1 << 22;

/// The most points that a compressed file may claim for each of its bytes. Real ones have under 1.
const POINTS_PER_BYTE: u64 = 64;

pub(super) fn points(text: &Text, bytes: &Arc<[u8]>, reader: &Reader) -> Result<PointSet> {
    let invalid = |cause: &dyn std::fmt::Display| {
        text.whole().error(ReadErrorKind::Invalid, format!("not LAS: {cause}"))
    };
    let header = las::raw::Header::read_from(&bytes[..]).map_err(|error| invalid(&error))?;
    let claim = |what: &str| {
        text.whole().error(
            ReadErrorKind::Invalid,
            format!("the header claims more {what} than the file holds"),
        )
    };
    let (size, count) = (bytes.len() as u64, point_count(&header));
    let (start, record) =
        (u64::from(header.offset_to_point_data), u64::from(header.point_data_record_length));
    let is_compressed = header.point_data_record_format & 0x80 != 0;
    let most = if is_compressed {
        POINTS_PER_BYTE * size
    } else {
        size.saturating_sub(start) / record.max(1)
    };
    if count > most || start > size {
        return Err(claim(&format!("points ({count})")));
    }
    if let Some(evlr) = header.evlr
        && number::<8>(bytes, evlr.start_of_first_evlr.saturating_add(20))
            .is_none_or(|length| length > size)
    {
        return Err(claim("extended records"));
    }
    if is_compressed && count > 0 && chunks_fit(bytes, &header).is_none() {
        return Err(claim("compressed data"));
    }
    // The decoder of LAZ indexes its tables by what it decodes.
    let decode = AssertUnwindSafe(|| {
        let mut file =
            las::Reader::new(Cursor::new(Arc::clone(bytes))).map_err(|error| invalid(&error))?;
        let mut scan = Scan::new(text, reader, 3, is_in_degrees(file.header()))?;
        loop {
            let chunk =
                file.read_points(CHUNK_BYTES / record.max(1)).map_err(|error| invalid(&error))?;
            if chunk.is_empty() {
                return Ok(scan.finish(text));
            }
            for ((x, y), z) in chunk.x().zip(chunk.y()).zip(chunk.z()) {
                scan.push([x, y, z], || text.whole())?;
            }
        }
    });
    catch_unwind(decode).unwrap_or_else(|_| Err(invalid(&"its compressed points are damaged")))
}

fn point_count(header: &las::raw::Header) -> u64 {
    let large = header.large_file.map_or(0, |large| large.number_of_point_records);
    large.max(header.number_of_point_records.into())
}

/// The little-endian number of `N` bytes at an offset.
fn number<const N: usize>(bytes: &[u8], offset: u64) -> Option<u64> {
    let own = bytes.get(usize::try_from(offset).ok()?..)?.first_chunk::<N>()?;
    Some(own.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte)))
}

/// `Some` if the table of chunks lies in the file, and so does each layer of LAS 1.4's chunks.
fn chunks_fit(bytes: &[u8], header: &las::raw::Header) -> Option<()> {
    let (size, start) = (bytes.len() as u64, u64::from(header.offset_to_point_data));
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
    let (layers, mut chunk) = (layers + record.checked_sub(base)?, start + 8);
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

fn is_in_degrees(header: &las::Header) -> bool {
    /// GeoTIFF's model type for latitude and longitude.
    const GEOGRAPHIC: u16 = 2;
    match header.get_wkt_crs_bytes() {
        Some(wkt) => {
            let has = |word: &[u8]| wkt.windows(word.len()).any(|it| it == word);
            has(b"GEOGC") && !has(b"PROJC")
        }
        None => header.get_geotiff_crs().is_ok_and(|crs| {
            crs.is_some_and(|crs| crs.get_gt_model_type_geo_key_value() == Some(GEOGRAPHIC))
        }),
    }
}
