//! TSPLIB files, with and without `--geo`.
#![no_main]

use geospanner::io::Reader;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // The keyword sends the input to the TSPLIB reader, and any later one overrules it.
    let file = [b"EDGE_WEIGHT_TYPE: EXPLICIT\n", bytes].concat();
    geospanner_fuzz::read(&file, &Reader::new());
    geospanner_fuzz::read(bytes, &Reader::new().geo(true));
});
