//! Point clouds and meshes.

use geospanner::io::{PointSet, ReadError, ReadErrorKind, Reader, Text};

const POINTS: [[f64; 3]; 2] = [[0.5, -2.0, 3.25], [500_000.125, 4.5, 0.0]];

fn read(bytes: impl AsRef<[u8]>) -> Result<PointSet, ReadError> {
    Reader::new().points(&Text::read("file", bytes.as_ref())?)
}

#[test]
fn obj_gives_its_vertices_and_no_faces() {
    let file =
        "# mesh\nmtllib a.mtl\no A\nv 0.5 -2 3.25 1 0 0\nvn 0 0 1\nf 1 2 3\nv\t500000.125 4.5 0\n";
    assert_eq!(read(file).unwrap().geometry.flat(), Some(&POINTS[..]));
    let chosen =
        Reader::new().columns(["z", "1"]).points(&Text::read("file", file.as_bytes()).unwrap());
    assert_eq!(chosen.unwrap().geometry.flat(), Some(&[[3.25, 0.5], [0.0, 500_000.125]][..]));
    assert!(read("v 0,5 1 2\n").unwrap_err().to_string().contains("line 1, column 2"));
}

#[test]
fn other_formats_are_refused_by_name() {
    for (file, words) in [
        (&b"# .PCD v0.7\nFIELDS x y z\nDATA ascii\n1 2 3\n"[..], "pcl_pcd2ply"),
        (b"\0\0\x27\x0a\0\0\0\0", "shapefile"),
        (b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n", "OFF"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0.5\n", "Matrix Market"),
        (b"<?xml version='1.0'?><kml></kml>", "ogr2ogr"),
    ] {
        let error = read(file).unwrap_err();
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
        assert_eq!(read(file).unwrap().geometry.flat(), Some(&POINTS[..]));
    }
    let precise = read(text.replace("500000.125", "5500000.123")).unwrap();
    assert_eq!(precise.geometry.flat::<3>().unwrap()[1][0], 5_500_000.123);
    assert!(
        read(binary("binary_big_endian", 1 << 40, f32::to_be_bytes))
            .unwrap_err()
            .message
            .contains("claims")
    );
    assert!(read(binary("binary_big_endian", 3, f32::to_be_bytes)).is_err());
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
        let (gps_time, color) = (Some(0.0), header.point_format.has_color.then(Default::default));
        let mut writer =
            las::Writer::new(std::io::Cursor::new(Vec::new()), header.into_header().unwrap())
                .unwrap();
        for [x, y, z] in POINTS {
            writer
                .write_point(las::Point { x, y, z, gps_time, color, ..Default::default() })
                .unwrap();
        }
        let file = writer.into_inner().unwrap().into_inner();
        assert_eq!(read(&file).unwrap().geometry.flat(), Some(&POINTS[..]), "format {format}");
        assert!(read(&file[..file.len() - 30]).is_err(), "format {format}");
        let mut greedy = file.clone();
        greedy[107..111].fill(0x7f);
        assert!(read(greedy).unwrap_err().message.contains("claims more points"));
    }
}
