//! GeoJSON, as points and as edges.
#![no_main]

use geospanner::io::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| geospanner_fuzz::read(bytes, &Reader::new()));
