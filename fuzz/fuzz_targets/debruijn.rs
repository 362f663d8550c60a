#![no_main]

use fanmatch_syntax::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::DeBruijn, Format::DeBruijnFromZero] {
        fanmatch_fuzz::check(bytes, format);
    }
});
