//! Cells of well-known text, such as `POINT (10.75 59.91)` or PostGIS's `SRID=4326;POINT(10 59)`.

pub(super) const KINDS: [&str; 7] = [
    "POINT",
    "LINESTRING",
    "POLYGON",
    "MULTIPOINT",
    "MULTILINESTRING",
    "MULTIPOLYGON",
    "GEOMETRYCOLLECTION",
];

pub(super) fn without_prefix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    text.split_at_checked(prefix.len())
        .filter(|it| it.0.eq_ignore_ascii_case(prefix))
        .map(|it| it.1)
}

/// The EPSG code that a cell starts with.
pub(super) fn code(cell: &str) -> Option<&str> {
    Some(without_prefix(cell, "SRID=")?.split_once(';')?.0)
}

pub(super) fn shape(cell: &str) -> &str {
    code(cell).map_or(cell, |code| &cell["SRID=;".len() + code.len()..])
}

pub(super) fn is_wkt(cell: &str) -> bool {
    KINDS.iter().filter_map(|kind| without_prefix(shape(cell), kind)).any(|rest| {
        let rest = rest.trim_start_matches([' ', 'Z', 'M', 'z', 'm']);
        let inner = rest.strip_prefix('(').map(|inner| inner.trim_start_matches([' ', '(']));
        let opens = |c: char| c.is_ascii_digit() || "+-.PLM".contains(c);
        rest.eq_ignore_ascii_case("EMPTY")
            || inner.is_some_and(|it| it.starts_with(opens) && it.contains(' '))
    })
}
