//! METIS graphs.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| geospanner_fuzz::read_with_options(bytes));
