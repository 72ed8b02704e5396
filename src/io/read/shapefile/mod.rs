//! Esri's shapefiles: the shapes of a `.shp`, with what the files beside it say about them.

mod dbf;
mod figures;

use std::fmt::Display;
use std::io::Cursor;

use shapefile::{Shape, ShapeReader, ShapeType};

use self::dbf::Dbf;
use super::side_file::side_file;
use super::{Features, Text};
use crate::io::error::{ReadError, ReadErrorKind, Result};

pub(super) fn read(text: &Text) -> Result<Features> {
    let shapes = shapes(text)?;
    let mut features = Features::new(&text.whole().file);
    features.declaration.crs = side_text(text, "prj")?;
    let Some(bytes) = side_bytes(text, "dbf")? else {
        let message = "there is no .dbf beside it, so any ids, lengths and directions are missing";
        features.warnings.push(text.whole().warning(message));
        shapes.iter().for_each(|shape| features.push(figures::figure(shape)));
        return Ok(features);
    };
    let table = Dbf::read(&bytes, side_text(text, "cpg")?.as_deref());
    let table = table.map_err(|cause| damaged(text, "dbf", cause))?;
    if table.rows.len() != shapes.len() {
        let cause = format!("it has {} rows for {} shapes", table.rows.len(), shapes.len());
        return Err(damaged(text, "dbf", cause));
    }
    let columns: Vec<usize> = table.fields.iter().map(|it| features.declare(&it.name)).collect();
    for (row, shape) in shapes.iter().enumerate().filter(|&(row, _)| !table.is_deleted(row)) {
        features.push(figures::figure(shape));
        for (field, &column) in table.fields.iter().zip(&columns) {
            match table.value(row, field) {
                Some(value) if field.is_text() => features.set_text(column, &value),
                Some(value) => features.set(column, value),
                None => {}
            }
        }
    }
    Ok(features)
}

/// The index is followed where there is one, since an edit may leave old shapes between the others.
fn shapes(text: &Text) -> Result<Vec<Shape>> {
    let bytes = text.binary().map_or(&[][..], |bytes| bytes);
    let broken = |error: shapefile::Error| damaged(text, "shp", error);
    let plain = ShapeReader::new(Cursor::new(bytes)).map_err(broken)?;
    let kind = plain.header().shape_type;
    if kind == ShapeType::Multipatch {
        let advice = "convert it with `ogr2ogr -nlt MULTIPOLYGON out.gpkg in.shp`";
        return Err(text.whole().unsupported(format!("multipatches are not read; {advice}")));
    }
    let stated = 2 * plain.header().file_length as usize;
    let index = side_bytes(text, "shx")?;
    if stated > bytes.len() || (stated < bytes.len() && index.is_none()) {
        return Err(damaged(text, "shp", format!("it has {} bytes, not {stated}", bytes.len())));
    }
    let shapes = match index {
        None => plain.read(),
        Some(index) => {
            let reader = ShapeReader::with_shx(Cursor::new(bytes), &index[..]);
            let mut reader = reader.map_err(|error| damaged(text, "shx", error))?;
            // The header takes 100 bytes, and each shape 8.
            if reader.shape_count().ok() != Some((index.len() - 100) / 8) {
                return Err(damaged(text, "shx", "it has another size than it states"));
            }
            (0..).map_while(|shape| reader.read_nth_shape(shape)).collect()
        }
    };
    let shapes = shapes.map_err(broken)?;
    match shapes.iter().position(|it| ![kind, ShapeType::NullShape].contains(&it.shapetype())) {
        Some(shape) => Err(damaged(text, "shp", format!("shape {shape} is no {kind}"))),
        None => Ok(shapes),
    }
}

fn side_bytes(text: &Text, extension: &str) -> Result<Option<Vec<u8>>> {
    let path = text.path().and_then(|path| side_file(path, extension));
    path.map(std::fs::read).transpose().map_err(|error| {
        let message = format!("cannot read its .{extension}: {error}");
        text.whole().error(ReadErrorKind::Io(error.kind()), message)
    })
}

/// The text of a side file, unless it is missing or blank.
fn side_text(text: &Text, extension: &str) -> Result<Option<String>> {
    let Some(bytes) = side_bytes(text, extension)? else { return Ok(None) };
    let side = Text::read(&format!("the .{extension} of {}", text.whole()), &bytes[..])?;
    Ok(Some(side.content().trim().to_owned()).filter(|content| !content.is_empty()))
}

fn damaged(text: &Text, part: &str, cause: impl Display) -> ReadError {
    text.whole().invalid(format!("the .{part} of this shapefile is damaged or cut short: {cause}"))
}
