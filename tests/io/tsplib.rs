//! TSPLIB headers, sections and units.

use geospanner::SpatialGraph;
use geospanner::io::{Geometry, ReadErrorKind, Reader, Text};
use geospanner::metric::DistanceMatrix;

use crate::common::{Read, assert_same_points, ids, points};

const NODES: &str = "NODE_COORD_SECTION\n01 1.5e+01 2\n 2\t-3 4\n";

#[test]
fn header_spellings_and_extra_sections_give_the_same_points() {
    for file in [
        format!("NAME : a\nCOMMENT : 2: x\nDIMENSION : 2\nEDGE_WEIGHT_TYPE : EUC_2D\n{NODES}EOF\n"),
        format!("DIMENSION:2\r\nEDGE_WEIGHT_TYPE:ATT \r\n{NODES}\n EOF \n\n"),
        format!("dimension 2\nedge_weight_type ceil_2d\n{}", NODES.to_lowercase()),
        format!("FIXED_EDGES_SECTION\n1 2\n-1\n{NODES}DEMAND_SECTION\n1 0\n2 5\nEOF"),
        NODES.replace("SECTION", "SECTION :"),
    ] {
        let set = points(&file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(set.geometry().flat(), Some(&[[15.0, 2.0], [-3.0, 4.0]][..]), "{file:?}");
        assert_eq!(ids(&set), ["01", "2"]);
        assert_eq!(set.warnings(), []);
    }
}

#[test]
fn the_weight_type_sets_dimension_and_units() {
    let space = points("EDGE_WEIGHT_TYPE: EUC_3D\nNODE_COORD_SECTION\n1 1 2 3\n").unwrap();
    assert_eq!(space.geometry().flat(), Some(&[[1.0, 2.0, 3.0]][..]));
    let globe = points("EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 12.30 -100.45\n").unwrap();
    let Geometry::Globe(places) = globe.geometry() else { panic!("{globe:?}") };
    assert!((places[0].lat - 12.5).abs() < 1e-12 && (places[0].lon + 100.75).abs() < 1e-12);
    let manhattan = points(format!("EDGE_WEIGHT_TYPE: MAN_2D\n{NODES}")).unwrap();
    assert!(manhattan.warnings()[0].message.contains("MAN_2D"));
}

#[test]
fn damaged_files_are_refused_at_the_line() {
    for (file, start) in [
        (format!("DIMENSION: 3\n{NODES}"), "line 1: expected 3 points"),
        (format!("DIMENSION: 1\n{NODES}"), "line 1: expected 1 points"),
        (format!("DIMENSION: many\n{NODES}"), "line 1: expected a whole number"),
        (format!("{NODES}3 1\n"), "line 4, column 3: expected a coordinate"),
        (format!("{NODES}3 1 2 3\n"), "line 4, column 4: expected the end"),
        (format!("{NODES}3 1,500 2\n"), "line 4, column 2: expected a coordinate"),
        (format!("{NODES}3 nan 2\n"), "line 4, column 2: expected a finite"),
        (format!("{NODES}x3 1 2\n4 5 6\n"), "line 4: expected a node's number"),
        (format!("{NODES}EOF\n3 1 2\n"), "line 5: expected nothing after EOF"),
        (format!("{NODES}{NODES}"), "line 4: expected only one section"),
    ] {
        let error = points(&file).expect_err(&file).to_string();
        assert!(error.starts_with(&format!("file, {start}")), "{file:?}: {error}");
    }
}

#[test]
fn a_huge_dimension_is_refused_without_being_allocated() {
    let kind = |count: u64| points(format!("DIMENSION: {count}\n{NODES}")).unwrap_err().kind;
    assert_eq!(kind(1_000_000_000_000), ReadErrorKind::TooLarge);
    assert_eq!(kind(2_000_000_000), ReadErrorKind::Invalid);
}

fn matrix(count: u64, layout: &str, numbers: &str) -> Read {
    points(format!(
        "DIMENSION: {count}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
         EDGE_WEIGHT_SECTION\n{numbers}\nDISPLAY_DATA_SECTION\n1 0 0\nEOF"
    ))
}

#[test]
fn all_nine_layouts_give_the_same_matrix() {
    let rows = [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 25], [14, 24, 25, 0]];
    let truth = DistanceMatrix::from_rows(&rows.map(|row| row.map(f64::from))).unwrap();
    let truth = SpatialGraph::new(Geometry::Matrix(truth)).unwrap();
    for (layout, numbers) in [
        ("FULL_MATRIX", "0 12 13 14\n12 0 23 24 13 23 0 25 14 24 25 0"),
        ("UPPER_ROW", "12 13 14\n23 24\n25"),
        ("LOWER_ROW", "12 13 23 14 24 25"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 25 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 25 0"),
        ("UPPER_COL", "12 13 23 14 24 25"),
        ("lower_col", "12 13 14 23 24 25"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 25 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 25 0"),
    ] {
        assert_same_points(&matrix(4, layout, numbers).unwrap(), &truth, layout);
    }
    assert!(matrix(2, "FULL_MATRIX", "999 1 1 999").unwrap().warnings()[0].message.contains("999"));
}

#[test]
fn a_matrix_that_is_damaged_or_no_metric_is_refused() {
    for (count, layout, numbers, words) in [
        (3, "UPPER_ROW", "1 5 1", "line 4: the distances break the triangle inequality"),
        (2, "FULL_MATRIX", "0 1 2 0", "not symmetric"),
        (3, "UPPER_ROW", "1 1", "expected 3 distances"),
        (3, "UPPER_ROW", "1 1 1 1", "but found 4"),
        (2_000_000_000, "FULL_MATRIX", "0", "but found 1"),
        (3, "UPPER_ROW", "1\n1 -1", "line 6, column 2"),
        (3, "FUNCTION", "1 1 1", "line 3: expected a layout"),
    ] {
        let error = matrix(count, layout, numbers).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
#[ignore = "reads the folder in GEOSPANNER_DATA"]
fn real_files_have_their_published_sizes() {
    let folder =
        std::path::PathBuf::from(std::env::var("GEOSPANNER_DATA").expect("GEOSPANNER_DATA"));
    let names = "att532.tsp berlin52.tsp d18512.tsp dsj1000.tsp fl3795.tsp gr666.tsp linhp318.tsp \
                 pcb3038.tsp pla85900.tsp usa13509.tsp usa115475.txt";
    for name in names.split(' ') {
        let set = Reader::new().points(&Text::open(folder.join(name)).unwrap()).unwrap();
        let size = name.trim_matches(|c: char| !c.is_ascii_digit());
        assert_eq!((set.geometry().len().to_string().as_str(), set.warnings()), (size, &[][..]));
    }
}
