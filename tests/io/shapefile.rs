//! Shapefiles, which are encoded here by Esri's specification.
#![cfg(feature = "shapefile")]

use std::collections::BTreeMap;
use std::path::PathBuf;

use geospanner::io::{ReadError, Reader, Text};
use tempfile::TempDir;

use crate::common::{Read, edge_ids, edges, ids, lengths, names};

const POINT: i32 = 1;
pub const LINE: i32 = 3;
const POLYGON: i32 = 5;
/// What is added to a type for heights, and for measures.
const Z: i32 = 10;
const M: i32 = 20;

/// The bytes of each extension.
pub type Files = BTreeMap<&'static str, Vec<u8>>;

fn reals(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    values.into_iter().flat_map(f64::to_le_bytes).collect()
}

fn point(kind: i32, values: &[f64]) -> Vec<u8> {
    [kind.to_le_bytes().to_vec(), reals(values.iter().copied())].concat()
}

/// A line or a polygon. Any heights or measures are 7.
pub fn shape(kind: i32, parts: &[&[[f64; 2]]]) -> Vec<u8> {
    let vertices = parts.concat();
    let starts = (0..parts.len()).map(|part| parts[..part].concat().len());
    let counts = [parts.len(), vertices.len()].into_iter().chain(starts);
    let counts = counts.flat_map(|count| (count as i32).to_le_bytes()).collect();
    let third = vec![7.0; if kind > Z { 2 + vertices.len() } else { 0 }];
    [point(kind, &[0.0; 4]), counts, reals(vertices.concat()), reals(third)].concat()
}

/// The `.shp` and the `.shx`. Sizes and offsets count words of two bytes.
pub fn shapes(kind: i32, shapes: &[Vec<u8>]) -> Files {
    let words = |bytes: usize| (bytes as i32 / 2).to_be_bytes();
    let (mut main, mut index) = (Vec::new(), Vec::new());
    for (number, shape) in (1_i32..).zip(shapes) {
        index.extend([words(100 + main.len()), words(shape.len())].concat());
        main.extend([&number.to_be_bytes(), &words(shape.len()), &shape[..]].concat());
    }
    let file = |body: Vec<u8>| {
        let kinds = [1000, kind].map(i32::to_le_bytes).concat();
        [&9994_i32.to_be_bytes()[..], &[0; 20], &words(100 + body.len()), &kinds, &[0; 64], &body]
            .concat()
    };
    Files::from([("shp", file(main)), ("shx", file(index))])
}

/// Fields have a name and a type, and are 20 bytes wide. A row is its mark of deletion and cells, between bars.
pub fn dbf(mark: u8, fields: &[(&str, u8)], rows: &[&[u8]]) -> Vec<u8> {
    let padded = |text: &[u8], width, fill| [text, &vec![fill; width - text.len()]].concat();
    let sizes = [33 + 32 * fields.len(), 1 + 20 * fields.len()].map(|it| (it as u16).to_le_bytes());
    let start = [&[3, 124, 1, 1], &(rows.len() as u32).to_le_bytes()[..], &sizes.concat()].concat();
    let mut file = [padded(&start, 29, 0), vec![mark, 0, 0]].concat();
    for &(name, kind) in fields {
        file.extend(padded(
            &[padded(name.as_bytes(), 11, 0), vec![kind, 0, 0, 0, 0, 20]].concat(),
            32,
            0,
        ));
    }
    file.push(b'\r');
    for row in rows {
        file.push(row[0]);
        file.extend(row[1..].split(|&it| it == b'|').flat_map(|cell| padded(cell, 20, b' ')));
    }
    file
}

pub fn save(files: &Files, opened: &str) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    for (extension, bytes) in files {
        std::fs::write(folder.path().join(format!("my.map.{extension}")), bytes).unwrap();
    }
    let path = folder.path().join(format!("my.map.{opened}"));
    (folder, path)
}

fn open<T>(files: &Files, read: impl Fn(Text) -> Result<T, ReadError>) -> Result<T, ReadError> {
    read(Text::open(&save(files, "shp").1)?)
}

fn network(files: &Files) -> Read {
    open(files, |text| Reader::new().graph(&text, None))
}

fn places(files: &Files) -> Read {
    open(files, |text| Reader::new().points(&text))
}

/// Two roads of 7 and 5 units, of which the first is one-way, with a deleted road and a null shape between them.
fn roads(kind: i32) -> Files {
    let mut files = shapes(
        kind,
        &[
            shape(kind, &[&[[0., 0.], [0., 4.], [3., 4.]]]),
            shape(kind, &[&[[0., 0.], [9., 9.]]]),
            point(0, &[]),
            shape(kind, &[&[[3., 4.], [6., 8.]]]),
        ],
    );
    let fields = [("ID", b'N'), ("ONEWAY", b'L'), ("BUILT", b'D')];
    let rows: [&[u8]; 4] =
        [b" 9007199254740993|T|00000000", b"*2|T|", b" 3|T|", b" 4.000|F|20240229"];
    files.insert("dbf", dbf(0, &fields, &rows));
    files
}

#[test]
fn lines_keep_their_own_rows_past_deleted_and_null_shapes() {
    for kind in [LINE, LINE + Z, LINE + M] {
        let graph = network(&roads(kind)).unwrap();
        assert!(graph.is_directed());
        assert_eq!(lengths(&graph), [7.0, 5.0, 5.0]);
        assert_eq!(edge_ids(&graph), ["9007199254740993", "4", "4"]);
    }
}

#[test]
fn a_float_keeps_all_its_digits() {
    let mut files = shapes(LINE, &[shape(LINE, &[&[[0., 0.], [1e3, 0.]]])]);
    files.insert(
        "dbf",
        dbf(0, &[("LENGTH", b'F'), ("LANES", b'N')], &[b" 1.23456789012e+003|******"]),
    );
    assert_eq!(lengths(&network(&files).unwrap()), [1234.56789012]);
}

#[test]
fn side_files_may_be_missing_or_in_capitals_and_any_opens_the_whole() {
    let mut files = roads(LINE);
    let wkt = r#"PROJCS["Site",GEOGCS["G",DATUM["D",SPHEROID["S",6378137.0,298.25]],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],UNIT["Meter",1.0]]"#;
    files.insert("prj", format!("\u{feff}{wkt}\r\n").into());
    let expected = network(&files).unwrap();
    assert_eq!(expected.crs(), Some(wkt));
    let capitals = ["DBF", "PRJ", "SHP", "SHX"].into_iter().zip(files.values().cloned()).collect();
    for files in [&files, &capitals] {
        for opened in files.keys() {
            let graph = Reader::new().open_graph(&save(files, opened).1, None).unwrap();
            assert_eq!(
                (edges(&graph), graph.crs()),
                (edges(&expected), expected.crs()),
                "{opened}"
            );
        }
    }
    for missing in ["shx", "prj"] {
        files.remove(missing);
        assert_eq!(edges(&network(&files).unwrap()), edges(&expected), "{missing}");
    }
    files.remove("dbf");
    assert!(network(&files).unwrap().warnings().iter().any(|it| it.message.contains(".dbf")));
}

#[test]
fn the_index_tells_which_shapes_count_and_in_what_order() {
    let mut files = shapes(POINT, &[1.0, 2.0, 3.0].map(|x| point(POINT, &[x, 0.0])));
    let index = files.get_mut("shx").unwrap();
    *index = [&index[..100], &index[116..], &index[100..108]].concat();
    index[27] -= 4;
    assert_eq!(places(&files).unwrap().geometry().flat(), Some(&[[3.0, 0.0], [1.0, 0.0]][..]));
}

#[test]
fn names_are_read_in_their_code_page() {
    let moscow = b"\xcc\xee\xf1\xea\xe2\xe0";
    for (name, bytes, page, mark) in [
        ("Zürich", "Zürich".as_bytes(), Some("UTF-8"), 0),
        ("Zürich", "Zürich".as_bytes(), None, 0x57),
        ("Zürich", b"Z\xfcrich", None, 0x57),
        ("Zürich", b"Z\xfcrich", Some("88591"), 0),
        ("Łódź", b"\xa3\xf3d\xbc", Some("ISO-8859-2\r\n"), 0x57),
        ("Москва", moscow, Some("ANSI 1251"), 0),
        ("Москва", moscow, None, 0xc9),
        ("東京", b"\x93\x8c\x8b\x9e", Some("932"), 0),
    ] {
        let mut files = shapes(POINT + M, &[point(POINT + M, &[1.0, 2.0, 3.0])]);
        files.insert(
            "dbf",
            dbf(mark, &[("ID", b'C'), ("NAME", b'C')], &[&[b" 007|", bytes].concat()]),
        );
        files.extend(page.map(|page| ("cpg", page.into())));
        let graph = places(&files).unwrap();
        assert_eq!((ids(&graph), names(&graph)), (vec!["007"], vec![name]));
        assert_eq!(graph.geometry().flat(), Some(&[[1.0, 2.0]][..]));
    }
}

#[test]
#[cfg(feature = "obstacles")]
fn each_hole_finds_its_polygon() {
    let outline =
        |low: f64, high: f64| [[low, low], [low, high], [high, high], [high, low], [low, low]];
    let hole = |low, high| outline(low, high).map(|[x, y]| [y, x]);
    // A pond on an island in a lake, an L whose box holds the pond, and an outline that runs the wrong way.
    let bent = [[3., 3.], [3., 7.], [3.2, 7.], [3.2, 3.2], [7., 3.2], [7., 3.], [3., 3.]];
    let rings: [&[_]; 6] = [
        &hole(4.5, 5.5),
        &outline(0., 10.),
        &bent,
        &outline(3.5, 8.),
        &hole(1., 9.),
        &hole(20., 21.),
    ];
    for kind in [POLYGON, POLYGON + Z, POLYGON + M] {
        let layout = open(&shapes(kind, &[shape(kind, &rings)]), |text| {
            let mut files = geospanner::spatial::LayoutFiles::default();
            files.avoid = Some(text);
            Reader::new().layout(&files, None)
        });
        let layout = layout.unwrap();
        let starts = layout.polygons().iter().map(|it| it.rings().map(|ring| ring[0][0]).collect());
        assert_eq!(starts.collect::<Vec<Vec<_>>>(), [&[0., 1.][..], &[3.], &[3.5, 4.5], &[20.]]);
    }
}

#[test]
fn every_cut_is_refused() {
    for without in ["", "shx"] {
        let mut whole = roads(LINE);
        whole.remove(without);
        for (extension, bytes) in &whole {
            for end in 0..bytes.len() {
                let mut files = whole.clone();
                files.insert(extension, bytes[..end].to_vec());
                assert!(network(&files).is_err(), ".{extension} cut at {end}");
            }
        }
    }
}

/// The format has no checksum, so a changed coordinate or cell is another valid file. But no road is lost without
/// a word, and nothing panics.
#[test]
fn flipped_bytes_lose_no_road_in_silence() {
    let lines = [0., 1., 2.].map(|y| shape(LINE, &[&[[1., y], [2., y + 0.5]]]));
    let mut whole = shapes(LINE, &lines);
    whole.insert("dbf", dbf(0, &[("NAME", b'C')], &[b" a", b" b", b" c"]));
    for without in ["", "shx"] {
        whole.remove(without);
        for (extension, bytes) in &whole {
            for (at, mask) in (0..bytes.len()).flat_map(|at| [1, 2, 0x40, 0xff].map(|it| (at, it)))
            {
                let mut files = whole.clone();
                files.get_mut(extension).unwrap()[at] ^= mask;
                if let Ok(graph) = network(&files) {
                    let is_told = !graph.warnings().is_empty();
                    assert!(graph.edge_count() >= 3 || is_told, ".{extension}, byte {at} ^ {mask}");
                }
            }
        }
    }
}
