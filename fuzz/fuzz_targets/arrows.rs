#![no_main]

use fanmatch_syntax::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for format in [Format::Unicode, Format::Haskell, Format::Ml, Format::JavaScript, Format::Python]
    {
        fanmatch_fuzz::check(bytes, format);
    }
});
