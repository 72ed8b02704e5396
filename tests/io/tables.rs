//! Tables as people save them give the points of the clean file, or an error that says where.

use geospanner::io::{Geometry, ReadErrorKind, Reader, Text, write_file};
use geospanner::{LatLon, Shape, SpatialGraph};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{LONGEST_LINE, edges, edges_on_line, ids, names, points, points_with};

const POINTS: [[f64; 2]; 3] = [[1234.5, -2.0], [0.25, 4.5], [-7.0, 8.0]];
const CLEAN: &str = "name,x,y\nZürich,1234.5,-2\nNew York,0.25,4.5\nOslo,-7,8\n";

fn plane(set: &SpatialGraph) -> &[[f64; 2]] {
    set.geometry().flat().unwrap_or_else(|| panic!("not in the plane: {set:?}"))
}

#[test]
fn every_dialect_gives_the_same_points_without_a_warning() {
    for file in [
        CLEAN,
        "1234.5,-2\n0.25,4.5\n-7,8",
        "1234.5, -2\r\n0.25 , 4.5\r\n\r\n-7, 8\r\n,\r\n\x1a",
        "1234.5 -2\r0.25 4.5\r-7 8\r",
        "  1234.5 \t -2\n 0.25\t\t4.5 # note\n-7   8\n",
        "1234.5\t\t-2\n0.25\t4.5\n-7\t8\n",
        "1234,5 -2\n0,25 4,5\n-7 8\n",
        "3\n1.2345D+03 -2\n.25 +4.5\n−7 8.\n",
        "# made by a script, \"by hand\n# y x\n-2 1234.5\n4.5 0.25\n% more\n8 -7\n",
        "X (m);Y (m)\n1.234,5;-2\n0,25;4,5\n-7;8\n",
        "# city map\n1234.5 -2\n0.25 4.5\n-7 8\n",
        "sep=;\nx;y\n1 234,5;-2\n0,25;4,5\n-7;8\n",
        "\"x\",\"y\"\n\"1,234.5\",\"-2\"\n\"0.25\", \"4.5\"\n\"-7\",\"8\"\n",
        "x,y\n\"1234,5\",-2\n\"0,25\",\"4,5\"\n-7,8\n",
        "x|y|\n1234.5|-2|\n0.25|4.5|\n-7|8|\n",
        "POINT_Y\tid\tPOINT_X\tsize\n-2\t7\t1234.5\t1\n4.5\t8\t0.25\t2\n8\t9\t-7\t3\n",
        "x,y,note\n1234.5,-2,\"two\n# lines, \"\"quoted\"\"\"\n# a comment\n0.25,4.5\n-7,8,\n",
        "name x y\n\"New York\" 1234.5 -2\nOslo 0.25 4.5\nRome -7 8\n",
        "```csv\nx,y\n1234.5,-2\n0.25,4.5\n-7,8\n```\n",
    ] {
        let set = points(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!((plane(&set), set.warnings()), (&POINTS[..], &[][..]), "{file:?}");
    }
}

#[test]
fn every_encoding_keeps_the_names() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let files: [(Vec<u8>, usize); 4] = [
        (marked.clone().into(), 0),
        (utf16(&marked, u16::to_le_bytes), 0),
        (utf16(&marked, u16::to_be_bytes), 0),
        (CLEAN.chars().map(|c| c as u8).collect(), 1),
    ];
    for (file, warnings) in files {
        let set = points(file).unwrap();
        assert_eq!((plane(&set), set.warnings().len()), (&POINTS[..], warnings));
        assert_eq!(names(&set), ["Zürich", "New York", "Oslo"]);
    }
    assert!(points(utf16(CLEAN, u16::to_le_bytes)).unwrap_err().message.contains("UTF-16"));
    assert_eq!(names(&points(b"name,x,y\nLi\xe8ge,1,2\n").unwrap()), ["Liège"]);
    let cyrillic =
        points(b"name,x,y\n\xcc\xee\xf1\xea\xe2\xe0,1,2\n\xca\xe0\xe7\xe0\xed\xfc,3,4\n");
    assert_eq!(names(&cyrillic.unwrap()), ["Москва", "Казань"]);
}

#[test]
fn each_guess_and_each_skipped_line_earns_a_warning() {
    for (file, line, words) in [
        ("Survey 2024\n\nx y\n1234.5 -2\n0.25 4.5\n-7 8\n", 1, "Survey 2024"),
        ("Towns,\nx,y\n1234.5,-2\n0.25,4.5\n-7,8\n", 1, "Towns"),
        ("a,b\n1234.5,-2\n0.25,4.5\n-7,8\n", 1, "for the header"),
        (",0,1\n0,1234.5,-2\n1,0.25,4.5\n2,-7,8\n", 1, "for the header"),
        ("1 1234.5 -2\n2 0.25 4.5\n3 -7 8\n", 1, "column 1 for ids"),
        ("Exit 1,1234.5,-2\nExit 2,0.25,4.5\nExit 3,-7,8\n", 1, "columns 2, 3"),
        ("depth,size\n1234.5,-2\n0.25,4.5\n-7,8\n", 1, "for the header"),
        ("id,x,y\na,1234.5,-2\n#b,5,6\nc,0.25,4.5\nd,-7,8\n", 3, "looks like a row"),
        ("name,x,y\na,1234.5,-2\nb,0.25,4.5\nTotal,-7,8\n", 4, "total"),
    ] {
        let set = points(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        assert_eq!(plane(&set), POINTS, "{file:?}");
        let [warning] = set.warnings() else { panic!("{file:?}: {:?}", set.warnings()) };
        assert!(warning.line() == Some(line) && warning.message.contains(words), "{warning}");
    }
}

#[test]
fn a_line_in_space_keeps_its_first_coordinate() {
    let set = points("0 0 5\n1 0.5 5\n2 1 5\n").unwrap();
    let line = [[0.0, 0.0, 5.0], [1.0, 0.5, 5.0], [2.0, 1.0, 5.0]];
    assert_eq!(set.geometry().flat(), Some(&line[..]));
    assert!(set.warnings()[0].message.contains("if it holds ids"));
}

#[test]
fn errors_give_the_line_the_column_and_the_cause() {
    for (file, start) in [
        ("x,y\r\n\r\n1,2\r\n3,abc\r\n", "line 4, column 2: expected a number, but found \"abc\""),
        ("n/a,2\n3,4\n5,6\n", "line 1, column 1: expected a number"),
        ("#N/A,2\n3,4\n5,6\n", "line 1, column 1: expected a number"),
        ("x,y\n1,\n3,4\n", "line 2, column 2: expected a number, but found nothing"),
        ("x,y\n1,\n3,\n", "line 2, column 2: expected a number, but found nothing"),
        ("NaN,NaN\n3,4\n", "line 1, column 1: expected a finite coordinate"),
        ("0 0\n1 1e999\n", "line 2, column 2: expected a finite coordinate"),
        ("1 2\n3\n", "line 2, column 2: expected 2 cells"),
        ("1 2 3\n4 5\n6 7\n", "line 1, column 3: expected 2 cells"),
        ("x,y\n1,5,2,5\n3,5,4,5\n", "line 2, column 3: expected 2 cells"),
        ("x,y,size\n1,2,3\n4,5\n6,7,8\n", "line 3, column 3: expected 3 cells"),
        ("5\n1 2\n3 4\n", "line 1: expected 2 cells, or the number of rows"),
        ("x;y\n1,5;2\n3.5;4\n", "line 3, column 1: expected a number with a decimal comma"),
        ("x\ty\n1,234\t2\n", "line 2, column 1: the comma in \"1,234\""),
        ("x,y,name\n1,2,a\n3,4,\"b\n5,6,c\n", "line 3, column 3: expected a closing quote"),
        ("x,y,name\n1,2,\"a\n3,4,\"b\n5,6,c\n", "line 2, column 3: expected a closing quote"),
        ("17 0.5 1\n4 1.5 2.5\n90 2.5 3\n", "line 1, column 1: column 1 may hold ids"),
        ("x,y,X\n1,2,3\n", "line 1: columns 1 (\"x\"), 3 (\"X\") mean the same"),
        ("(1, 2, 3)\n(4, 5, 6)\n", "line 1, column 1: expected a bare number"),
        ("1 2 3 4 5\n", "line 1: expected 1 to 4 columns"),
        ("hello world\nagain\n", "line 1: expected a table of numbers"),
        ("source,target,length\n0,1,2\n", "line 1: expected points"),
    ] {
        let error = points(file).expect_err(file).to_string();
        assert!(error.starts_with(&format!("file, {start}")), "{file:?}: {error}");
    }
}

#[test]
fn options_settle_what_is_open() {
    let read_as = |is_comma| points_with(Reader::new().decimal(is_comma), "1,234\t2\n").unwrap();
    assert_eq!(plane(&read_as(true)), [[1.234, 2.0]]);
    assert_eq!(plane(&read_as(false)), [[1234.0, 2.0]]);
    let chosen =
        points_with(Reader::new().columns(["Depth", "1"]), "a,id,depth\n1,007,3\n").unwrap();
    assert_eq!(plane(&chosen), [[3.0, 1.0]]);
    assert_eq!(chosen.id(0.into()), Some("007"));
    let missing = points_with(Reader::new().columns(["z"]), CLEAN).unwrap_err();
    assert!(missing.message.contains("no column \"z\""), "{missing}");
}

#[test]
fn latitude_is_found_by_name_or_comes_first() {
    let geo = |file: &str| points_with(Reader::new().geo(true), file);
    for file in ["Lng,LATITUDE\n139.7,35.7\n", "35.7 139.7\n", "x,y\n139.7°,35.7°\n"] {
        assert_eq!(geo(file).unwrap().geometry(), &Geometry::Globe(vec![LatLon::new(35.7, 139.7)]));
    }
    assert!(geo("139.7 35.7\n").unwrap_err().message.contains("swapped"));
}

#[test]
fn the_names_lat_and_lon_mean_the_globe() {
    let tokyo = Geometry::Globe(vec![LatLon::new(35.7, 139.7)]);
    for file in ["lon;lat\n139,7;35,7\n", "x,y,z,Latitude,Longitude\n382380,3951453,9,35.7,139.7\n"]
    {
        let set = points(file).unwrap();
        assert_eq!((set.geometry(), set.warnings()), (&tokyo, &[][..]), "{file}");
    }
    let file = "lat,lon,height\n35.7,139.7,9\n";
    assert_eq!(
        points_with(Reader::new().columns(["lon", "lat"]), file).unwrap().geometry(),
        &tokyo
    );
    assert_eq!(plane(&points_with(Reader::new().flat(true), file).unwrap()), [[139.7, 35.7]]);
    let mixed = points_with(Reader::new().columns(["lon", "height"]), file).unwrap();
    assert!(mixed.warnings()[0].message.contains("not as places on the globe"));
}

#[test]
fn a_column_for_heights_may_be_empty() {
    let set =
        points("node_id,name,x_coord,y_coord,z_coord,zone_id\n5,,1,2,,1\n6,,3,4,,1\n").unwrap();
    assert_eq!((plane(&set), names(&set)), (&[[1.0, 2.0], [3.0, 4.0]][..], vec![]));
    assert!(points("x,y,z\n1,2,\n3,4,5\n").is_err());
}

#[test]
fn totals_are_no_points() {
    let expected = [[12.5, 40.0], [31.0, 7.25], [18.0, 22.0], [90.5, 13.5]];
    let named = "name,x,y\na,12.5,40\nb,31,7.25\nc,18,22\nd,90.5,13.5\n";
    let bare = "12.5 40\n31 7.25\n18 22\n90.5 13.5\n";
    let numbered = "1;12,5;40\n2;31;7,25\n3;18;22\n4;90,5;13,5\n";
    for (rows, totals) in [
        (named, "Total,152,82.75"),
        (named, "Grand total:,152,"),
        (named, ",152,82.75"),
        (named, ",,\nSum,152,82.75\nAverage,38,20.69\n# end"),
        (bare, "Total 152 82.75"),
        (numbered, "Summe;152;82,75"),
        (numbered, "Yhteensä;152;82,75"),
    ] {
        let set = points(format!("{rows}{totals}\n")).unwrap_or_else(|it| panic!("{totals}: {it}"));
        assert_eq!(plane(&set), expected, "{totals}");
        assert!(set.warnings().iter().any(|it| it.message.contains("as totals")), "{totals}");
    }
    // Nothing tells these from a point at the centre, or a little beyond the others.
    for (rows, last) in [
        (named, "Yhteensä,152,82.75"),
        (named, ",38,20.7"),
        (bare, "152 82.75"),
        (bare, "38 20.6875"),
        (numbered, "10;152;82,75"),
        (numbered, ";38;20,69"),
        ("10,0\n0,10\n20,0\n0,20\n", "30,30"),
    ] {
        let error = points(format!("{rows}{last}\n")).expect_err(last);
        assert_eq!(
            (error.kind, error.line()),
            (ReadErrorKind::Ambiguous, Some(rows.lines().count() + 1))
        );
    }
    // Sorted, so that the first rows say nothing about the mean.
    let rows: Vec<_> = (0..5000).map(|i| [f64::from(i * i), f64::from(i % 97).powi(2)]).collect();
    let file: String = rows.iter().map(|[x, y]| format!("{x},{y}\n")).collect();
    let [x, y] = [0, 1].map(|axis| rows.iter().map(|row| row[axis]).sum::<f64>());
    assert_eq!(plane(&points(format!("{file}{x},{y}")).unwrap()), rows);
    let means = points(format!("{file}{:.2},{:.2}", x / 5000.0, y / 5000.0));
    assert_eq!(means.unwrap_err().kind, ReadErrorKind::Ambiguous);
}

#[test]
fn a_last_point_that_completes_a_shape_is_no_total() {
    for file in [
        "0,0\n1,0\n0,1\n1,1",
        "0,0\n32.5,11\n15,47.25\n47.5,58.25",
        "0,0\n250,0\n250,125\n0,125\n125,62.5",
        "0,0\n600,0\n150,900\n250,300",
        "10,10\n10,10\n20,20\n40,40\n80,80\n160,160",
        "a,12.5,40\nb,31,7.25\nc,18,22\nd,90.5,13.5\nCentre,38,20.6875",
        "1,12.5,40\n2,31,7.25\n3,18,22\n4,90.5,13.5\n5,38,20.6875",
        "id,x,y\n1,0,0\n2,80,0\n3,80,60\n4,0,60\ndepot,40,30",
        "Esso,12.5,40\nShell,31,7.25\nTotal,18,22",
    ] {
        assert_eq!(
            points(file).unwrap().node_count(),
            file.lines().filter(|&it| it != "id,x,y").count(),
            "{file}"
        );
    }
}

#[test]
fn totals_are_no_edges() {
    for totals in ["Total,,56.5", ",,56.5", "Mean,,14.13"] {
        let file = format!("source,target,length\n0,1,10\n1,2,11.5\n2,3,12\n1,3,23\n{totals}\n");
        let graph =
            edges_on_line(Reader::new(), &file, 10).unwrap_or_else(|it| panic!("{totals}: {it}"));
        assert_eq!(graph.edge_count(), 4, "{totals}");
    }
    let either = edges_on_line(Reader::new(), "0,1,10\n1,2,11.5\n2,3,12\n1,3,23\n4,9,56.5\n", 10);
    assert_eq!(either.unwrap_err().kind, ReadErrorKind::Ambiguous);
}

#[test]
fn files_without_rows_hold_no_points() {
    for file in ["", "\n\n", "x,y\n", "x y\n", "# nothing\n", "x\n"] {
        assert!(points(file).unwrap().geometry().is_empty(), "{file:?}");
    }
}

#[test]
fn other_formats_and_endless_lines_are_refused() {
    for file in [&b"\x1f\x8b\x08"[..], b"PK\x03\x04", b"[[1,2,3],\n[4,5,6]]", b"1,2\n3\0,4"] {
        assert_eq!(points(file).unwrap_err().kind, ReadErrorKind::Unsupported);
    }
    let error = Text::read("endless", std::io::repeat(b'1')).unwrap_err();
    assert_eq!(error.kind, ReadErrorKind::TooLarge);
    assert!(error.message.contains(&LONGEST_LINE.to_string()));
}

#[test]
fn edges_are_read_by_name_or_by_position() {
    let edges_of = |file| edges_on_line(Reader::new(), file, 3).map(|graph| edges(&graph));
    for file in ["source,target,length\n0,1,2.5\n2,1,\n", ";Weight;To;From\n0;2,5;1;0\n1;;1;2\n"] {
        assert_eq!(edges_of(file).unwrap(), [(0, 1, 2.5), (2, 1, 1.0)], "{file:?}");
    }
    for file in ["0 1\n2 1\n", "0,1\n2,1", "0.0e+00 1.0e+00\n2.0e+00 1.0e+00\n"] {
        assert_eq!(edges_of(file).unwrap(), [(0, 1, 1.0), (2, 1, 1.0)], "{file:?}");
    }
    assert_eq!(edges_of("source,target,length\n").unwrap(), []);
    for (file, words) in [
        ("1,2\n2,3\n", "line 2, column 2: expected the number of a point, from 0 to 2"),
        ("1,2\n2,3\n", "count from 1"),
        ("0,1.5\n", "line 1, column 2"),
        ("-1,2\n", "line 1, column 1"),
        ("0,1,-2\n", "line 1, column 3: expected a finite length"),
        ("x,y\n0,1\n", "a point file"),
    ] {
        let error = edges_of(file).expect_err(file).to_string();
        assert!(error.contains(words), "{file:?}: {error}");
    }
}

#[test]
fn written_points_read_back_to_the_same_bits() {
    fn round_trip<const D: usize>(shape: Shape) {
        let expected = shape.generate::<D>(1500, 1);
        let mut file = Vec::new();
        shape.write(&mut file, D, 1500, 1).unwrap();
        let set = points(file).unwrap();
        assert_eq!((set.geometry().flat(), set.warnings()), (Some(&expected[..]), &[][..]));
    }
    for &shape in Shape::ALL {
        round_trip::<1>(shape);
        round_trip::<2>(shape);
        round_trip::<4>(shape);
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.csv");
    std::fs::write(&path, "old").unwrap();
    let result = write_file(&path, |file| {
        file.write_all(b"half")?;
        Err(std::io::Error::other("interrupted"))
    });
    assert!(result.is_err());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

const PIECES: &[&str] = &[
    "1",
    "2",
    "0",
    "2.5",
    "1,234",
    "-",
    "e9",
    ",",
    ",",
    ";",
    "\t",
    " ",
    " ",
    "\n",
    "\n",
    "\n",
    "\r",
    "\"",
    "#",
    "x",
    "y",
    "id",
    "lat",
    "lon",
    "é",
    "\u{a0}",
    "sep=",
    "source",
    "target",
    "NODE_COORD_SECTION\n",
    "DIMENSION:",
    "EOF",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn any_text_gives_a_result_or_a_place_in_the_file(
        pieces in prop::collection::vec(prop::sample::select(PIECES), 0..24),
        geo: bool,
    ) {
        let file = pieces.concat();
        let lines = file.split(['\n', '\r']).count();
        let reader = || Reader::new().geo(geo);
        let nodes = points_with(reader(), &file).map(|graph| graph.node_count());
        let edges = edges_on_line(reader(), &file, 3).map(|graph| graph.edge_count());
        for result in [nodes, edges] {
            prop_assert!(result.unwrap_or_else(|error| error.line().unwrap_or(0)) <= lines);
        }
    }
}

/// Work or memory of the header's width for each row would be 10¹⁰ here.
#[test]
fn short_rows_under_a_very_wide_header_are_read() {
    let file = format!("x,y{}\n{}", ",a".repeat(100_000), "1,2\n".repeat(100_000));
    assert_eq!(plane(&points(file).unwrap()), vec![[1.0, 2.0]; 100_000]);
}

#[test]
fn stray_quotes_between_tabs_lose_no_row() {
    let filler = "F\t\t1.5\t2\n".repeat(1200);
    for rows in [
        "A\t\"near road\t1.5\t2\nB\tpond\t1.5\t2\nC\t63°24'00\"\t1.5\t2\n",
        "A\t\"\t1.5\t2\nB\t\"\t1.5\t2\nC\twood\t1.5\t2\n",
        "\"\t\"\t1.5\t2\nB\t\t1.5\t2\n\"C\t\t1.5\t2\n",
        "A\t\"two\nlines\"\t1.5\t2\nB\t\"a\ttab\"\t1.5\t2\n\"C\"\t\t\"1.5\"\t2\n",
    ] {
        for (above, count) in [("", 3), (&*filler, 1203)] {
            let set = points(format!("name\tnote\tx\ty\n{above}{rows}")).unwrap();
            assert_eq!(plane(&set), vec![[1.5, 2.0]; count], "{rows:?}");
        }
    }
    let commas = points("name,note,x,y\nA,\",1.5,2\nB,\",1.5,2\nC,c,1.5,2\n").unwrap();
    assert!(commas.warnings()[0].message.contains("one quoted cell"));
}

#[test]
fn names_come_back_as_spelled() {
    let set = points(
        "name,x,y\n\"\"\"A\"\" or \"\"B\"\"\",0,0\n\" 007 \",1,1\n\"Big\" Apple,2,2\n Oslo ,3,3\n",
    )
    .unwrap();
    assert_eq!(names(&set), ["\"A\" or \"B\"", " 007 ", "\"Big\" Apple", "Oslo"]);
}

#[test]
fn rows_with_no_position_are_counted() {
    let set = points("stop_id,x,y,kind\nA,1,2,0\nA1,,,3\n,,,\nB,3,4,0\nC,NA,NA,0\n").unwrap();
    assert_eq!(plane(&set), [[1.0, 2.0], [3.0, 4.0]]);
    assert_eq!(ids(&set), ["A", "B"]);
    let [warning] = set.warnings() else { panic!("{:?}", set.warnings()) };
    assert!(warning.line() == Some(3) && warning.message.contains("(3 in all); the numbers"));
}

#[test]
fn lines_of_counts_and_closing_semicolons_are_no_data() {
    for file in [
        "3 2\n1234.5 -2\n0.25 4.5\n-7 8\n",
        "2 rbox 3 D2\n3\n1234.5 -2\n0.25 4.5\n-7 8\n",
        "# Triangle\n3 2 0 1\n1 1234.5 -2 1\n2 0.25 4.5 1\n3 -7 8 0\n# end\n",
        "3 2 1 0\n0 1234.5 -2 9.5\n1 0.25 4.5 9.5\n2 -7 8 9.5\n",
        "node\tx\ty\t\n1\t1234.5\t-2\t;\n2\t0.25\t4.5\t;\n3\t-7\t8\t;\n",
    ] {
        assert_eq!(plane(&points(file).unwrap()), POINTS, "{file:?}");
    }
    let whole = points("2 2\n0 0\n5 5\n").unwrap();
    assert!(whole.geometry().len() == 3 && whole.warnings()[0].message.contains("if it counts"));
    assert!(
        points("0.5 0.5 0.5 200\n3.5 4.5 0.5 200\n").unwrap().warnings()[0]
            .message
            .contains("columns 1,2,3")
    );
}

#[cfg(feature = "wkt")]
#[test]
fn well_known_text_is_the_position() {
    for file in [
        "WKT,name,size\n\"POINT (1234.5 -2)\",a,7\n\"POINT (0.25 4.5)\",b,8\nPOINT EMPTY,c,9\n\"POINT (-7 8)\",d,1\n",
        "Point(1234.5 -2)\nPoint(0.25 4.5)\nMULTIPOINT ((-7 8))\n",
        "name,geom\na,SRID=27700;POINT(1234.5 -2)\nb,SRID=27700;POINT(0.25 4.5)\nc,SRID=27700;POINT(-7 8)\n",
    ] {
        assert_eq!(plane(&points(file).unwrap()), POINTS, "{file:?}");
    }
    let oslo = &Geometry::Globe(vec![LatLon::new(59.91, 10.75)]);
    assert_eq!(
        points_with(Reader::new().geo(true), "WKT;n\nPOINT (10.75 59.91);7\n").unwrap().geometry(),
        oslo
    );
    assert_eq!(points("id,geom\n1,SRID=4326;POINT(10.75 59.91)\n").unwrap().geometry(), oslo);
    assert!(
        points("WKT,size\n\"LINESTRING (0 0, 1 1)\",5\n")
            .unwrap_err()
            .message
            .contains("one POINT")
    );
}
