#![no_main]

use fanmatch_syntax::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    fanmatch_fuzz::check(bytes, Format::Lisp);
});
