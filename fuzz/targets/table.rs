//! Tables of points and of edges, with nothing settled and with options.
#![no_main]

use geospanner::io::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    geospanner_fuzz::read(bytes, &Reader::new());
    // The length chooses the options, so that an input stays a file that the command can read.
    let reader = match bytes.len() % 4 {
        0 => Reader::new().geo(true).directed(true),
        1 => Reader::new().decimal(true),
        2 => Reader::new().columns(["3", "2"]).edge_columns(["2", "1", "3"]),
        _ => Reader::new().columns(["x", "y"]).edge_columns(["from", "to"]),
    };
    geospanner_fuzz::read(bytes, &reader);
});
