//! Point clouds and meshes.

use geospanner::io::{ReadErrorKind, Reader};

use crate::common::{points, points_with};

const POINTS: [[f64; 3]; 2] = [[0.5, -2.0, 3.25], [500_000.125, 4.5, 0.0]];

#[test]
fn obj_gives_its_vertices_and_no_faces() {
    let file =
        "# mesh\nmtllib a.mtl\no A\nv 0.5 -2 3.25 1 0 0\nvn 0 0 1\nf 1 2 3\nv\t500000.125 4.5 0\n";
    assert_eq!(points(file).unwrap().geometry().flat(), Some(&POINTS[..]));
    let chosen = points_with(Reader::new().columns(["z", "1"]), file);
    assert_eq!(chosen.unwrap().geometry().flat(), Some(&[[3.25, 0.5], [0.0, 500_000.125]][..]));
    assert!(points("v 0,5 1 2\n").unwrap_err().to_string().contains("line 1, column 2"));
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, words) in [
        (&b"# .PCD v0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n"[..], "pcl_pcd2ply"),
        (b"fgb\x03fgb\0", "FlatGeobuf"),
        (b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n", "Matrix Market"),
        (b"<?xml version='1.0'?><kml></kml>", "ogr2ogr"),
    ] {
        let error = points(file).unwrap_err();
        assert!(
            error.kind == ReadErrorKind::Unsupported && error.message.contains(words),
            "{error}"
        );
    }
}

#[cfg(feature = "ply")]
#[test]
fn ply_is_read_as_text_and_in_both_byte_orders() {
    let header = |format: &str, count: u64| {
        format!(
            "ply\nformat {format} 1.0\nelement face 1\nproperty list uchar uchar vertex_indices\nelement vertex {count}\n\
             property uchar red\nproperty float x\nproperty float y\nproperty float z\nend_header\n"
        )
    };
    let binary = |format: &str, count, bytes: fn(f32) -> [u8; 4]| {
        let vertex =
            |point: [f64; 3]| [vec![b'\r'], point.map(|x| bytes(x as f32)).concat()].concat();
        [header(format, count).into_bytes(), vec![2, 0, 1], POINTS.map(vertex).concat()].concat()
    };
    let text = header("ascii", 2) + "2 0 1\n13 0.5 -2 3.25\n13 500000.125 4.5 0\n";
    for file in [
        text.replace('\n', "\r\n").into_bytes(),
        binary("binary_little_endian", 2, f32::to_le_bytes),
        binary("binary_big_endian", 2, f32::to_be_bytes),
    ] {
        assert_eq!(points(file).unwrap().geometry().flat(), Some(&POINTS[..]));
    }
    let precise = points(text.replace("500000.125", "5500000.123")).unwrap();
    assert_eq!(precise.geometry().flat::<3>().unwrap()[1][0], 5_500_000.123);
    assert!(
        points(binary("binary_big_endian", 1 << 40, f32::to_be_bytes))
            .unwrap_err()
            .message
            .contains("claims")
    );
    assert!(points(binary("binary_big_endian", 3, f32::to_be_bytes)).is_err());
}

#[cfg(feature = "las")]
#[test]
fn las_and_laz_are_read_and_damage_is_refused() {
    for (minor, format, is_compressed) in [(2, 1, false), (2, 3, true), (4, 6, false), (4, 7, true)]
    {
        let mut header = las::Builder::from((1, minor));
        header.point_format = las::point::Format::new(format).unwrap();
        header.point_format.is_compressed = is_compressed;
        header.transforms.x = las::Transform { scale: 0.125, offset: 1000.0 };
        let gps_time = Some(0.0);
        let color = header.point_format.has_color.then(Default::default);
        let mut writer =
            las::Writer::new(std::io::Cursor::new(Vec::new()), header.into_header().unwrap())
                .unwrap();
        for [x, y, z] in POINTS {
            writer
                .write_point(las::Point { x, y, z, gps_time, color, ..Default::default() })
                .unwrap();
        }
        let file = writer.into_inner().unwrap().into_inner();
        assert_eq!(points(&file).unwrap().geometry().flat(), Some(&POINTS[..]), "format {format}");
        assert!(points(&file[..file.len() - 30]).is_err(), "format {format}");
        let mut greedy = file.clone();
        greedy[107..111].fill(0x7f);
        assert!(points(greedy).unwrap_err().message.contains("claims more points"));
    }
}

#[test]
fn obj_lines_go_on_after_a_backslash() {
    let file = "v 0.5 \\\n  -2\\\n3.25\nf 1 \\\n 2 3\nv \\\r\n500000.125 4.5 0\n";
    assert_eq!(points(file).unwrap().geometry().flat(), Some(&POINTS[..]));
}

#[cfg(feature = "ply")]
#[test]
fn gaps_in_a_scan_are_skipped_with_a_warning() {
    let header = |format: &str| {
        let properties = ["x", "y", "z", "nx"].map(|name| format!("property float {name}\n"));
        format!("ply\nformat {format} 1.0\nelement vertex 3\n{}end_header\n", properties.concat())
    };
    let nan = f32::NAN;
    let values = [0.0, 0.0, 1.0, nan, nan, nan, nan, nan, 3.0, 4.0, 13.0, 0.0];
    for file in [
        (header("ascii") + "0. 0. 1. nan\n-nan NaN nan nan\n3. +4. .13e2 inf\n").into_bytes(),
        [header("binary_little_endian").into_bytes(), values.map(f32::to_le_bytes).concat()]
            .concat(),
    ] {
        let set = points(file).unwrap();
        assert_eq!(set.geometry().flat(), Some(&[[0.0, 0.0, 1.0], [3.0, 4.0, 13.0]][..]));
        assert!(set.warnings()[0].message.contains("gap"));
    }
    assert!(points(header("ascii") + "0 0 1 0\n0 0\n0 0 1 0\n").is_err());
}

#[cfg(feature = "las")]
mod lidar {
    use geospanner::LatLon;
    use geospanner::io::Geometry;

    use super::*;
    use crate::systems::WKT2_DEGREES;

    const KEPT: [[f64; 3]; 2] = [[10.0, 60.0, 1.0], [11.0, 60.0, 2.0]];

    /// The points that are kept, around one that is withheld.
    fn file(minor: u8, format: u8, change: impl FnOnce(&mut las::Builder)) -> Vec<u8> {
        let mut header = las::Builder::from((1, minor));
        header.point_format = las::point::Format::new(format).unwrap();
        change(&mut header);
        let out = std::io::Cursor::new(Vec::new());
        let mut writer = las::Writer::new(out, header.into_header().unwrap()).unwrap();
        for ([x, y, z], is_withheld) in [(KEPT[0], false), ([5.0; 3], true), (KEPT[1], false)] {
            let point =
                las::Point { x, y, z, is_withheld, gps_time: Some(0.0), ..Default::default() };
            writer.write_point(point).unwrap();
        }
        writer.into_inner().unwrap().into_inner()
    }

    fn record(user: &str, record_id: u16, data: Vec<u8>) -> las::Vlr {
        las::Vlr { user_id: user.to_owned(), record_id, description: String::new(), data }
    }

    #[test]
    fn withheld_points_are_deleted_in_every_version() {
        // The header of 1.5 has 18 more bytes, for times.
        let mut newest = file(4, 6, |header| header.padding = vec![0; 18]);
        newest[25] = 5;
        let mut all = vec![file(2, 1, |_| ()), file(4, 6, |_| ()), newest];
        all.push(file(4, 6, |header| header.point_format.is_compressed = true));

        // One chunk, without the offset before it and the table after it, is the stream of early LAZ.
        let mut stream = file(2, 1, |header| header.point_format.is_compressed = true);
        let at = |at: usize| u32::from_le_bytes(stream[at..at + 4].try_into().unwrap()) as usize;
        let start = at(96);
        stream.truncate(at(start));
        stream.drain(start..start + 8);
        stream[227 + 54] = 1;
        all.push(stream);
        for (case, file) in all.into_iter().enumerate() {
            let set = points(file).unwrap();
            assert_eq!(set.geometry().flat(), Some(&KEPT[..]), "{case}");
            assert!(set.warnings()[0].message.contains("withheld"));
        }
    }

    #[test]
    fn the_system_is_found_in_any_record() {
        let wkt = || record("LASF_Projection", 2112, format!("{WKT2_DEGREES}\0").into_bytes());
        let keys = |pairs: [[u16; 2]; 2]| {
            let entries = pairs.into_iter().flat_map(|[key, value]| [key, 0, 1, value]);
            let data = [1, 1, 0, 2].into_iter().chain(entries).flat_map(u16::to_le_bytes).collect();
            file(2, 1, |header| header.vlrs.push(record("LASF_Projection", 34735, data)))
        };
        for file in [
            file(4, 6, |header| header.vlrs.push(wkt())),
            file(4, 6, |header| header.evlrs = vec![record("other", 2112, vec![1; 9]), wkt()]),
            keys([[1024, 2], [2048, 4269]]),
            keys([[1024, 2], [2048, 32767]]),
        ] {
            let places = KEPT.map(|[lon, lat, _]| LatLon::new(lat, lon));
            assert_eq!(points(file).unwrap().geometry(), &Geometry::Globe(places.into()));
        }
        let projected = points(keys([[2048, 4326], [3072, 32632]])).unwrap();
        assert!(
            projected.geometry().flat::<3>().is_some()
                && projected.crs().unwrap().ends_with(":32632")
        );
    }
}
