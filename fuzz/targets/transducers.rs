#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    remealy_tests::fuzz::transducers(data);
});
