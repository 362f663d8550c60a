#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fanmatch_fuzz::check(bytes, fanmatch_syntax::Format::Ski);
});
