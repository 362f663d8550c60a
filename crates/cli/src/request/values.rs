//! The values that options take.

use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use fanmatch::{Algorithm, Check, Format, Notation, SelfReference, Strategy, TextEncoding, Unit};

use super::Convention;

/// Each value has a name, and perhaps a line of help.
fn choice<T: Copy + Send + Sync + 'static>(
    values: impl IntoIterator<Item = (T, &'static str, Option<&'static str>)>,
) -> impl TypedValueParser<Value = T> {
    let values: Vec<_> = values.into_iter().collect();
    let possible = values.iter().map(|&(_, name, help)| {
        help.into_iter().fold(PossibleValue::new(name), PossibleValue::help)
    });
    PossibleValuesParser::new(possible.collect::<Vec<_>>()).try_map(move |given: String| {
        values
            .iter()
            .find(|(_, name, _)| *name == given)
            .map(|&(value, ..)| value)
            .ok_or("unknown value")
    })
}

pub(crate) fn algorithms() -> impl TypedValueParser<Value = Algorithm> {
    choice(Algorithm::ALL.iter().map(|&engine| (engine, engine.name(), Some(engine.purpose()))))
}

pub(crate) fn formats() -> impl TypedValueParser<Value = Format> {
    choice(Format::ALL.iter().map(|&format| (format, format.name(), None)))
}

pub(crate) fn notations() -> impl TypedValueParser<Value = Notation> {
    choice(Notation::all().map(|notation| (notation, notation.name(), None)))
}

pub(crate) fn strategies() -> impl TypedValueParser<Value = Strategy> {
    choice(Strategy::ALL.iter().map(|&strategy| (strategy, strategy.name(), None)))
}

pub(crate) fn checks() -> impl TypedValueParser<Value = Check> {
    let checks = [
        (Check::Auto, "auto"),
        (Check::Strict, "strict"),
        (Check::Off, "off"),
        (Check::Prompt, "prompt"),
    ];
    choice(checks.map(|(check, name)| (check, name, None)))
}

pub(crate) fn meanings() -> impl TypedValueParser<Value = SelfReference> {
    choice([(SelfReference::Recursive, "recursive", None), (SelfReference::Outer, "outer", None)])
}

pub(crate) fn conventions() -> impl TypedValueParser<Value = Convention> {
    let [bits, bytes] = [Unit::Bits, Unit::Bytes].map(Convention::Tromp);
    choice([(bits, "bits", None), (bytes, "bytes", None), (Convention::LazyK, "lazyk", None)])
}

pub(crate) fn encoding(label: &str) -> Result<TextEncoding, &'static str> {
    TextEncoding::named(label)
        .ok_or("expected a name such as utf-8, windows-1253, gbk or shift_jis")
}

/// `k`, `M` and `G` are powers of 1000. A fraction must not round to 0, which is no limit.
pub(crate) fn count(text: &str) -> Result<u64, &'static str> {
    let has_suffix = text.ends_with(char::is_alphabetic) && !text.ends_with(['b', 'B']);
    let scaled = || {
        parse_size::parse_size(text)
            .ok()
            .filter(|&count| count > 0 && (has_suffix || text.contains('e')))
    };
    text.parse().ok().or_else(scaled).ok_or("expected a whole number such as 5000 or 1M")
}

pub(crate) fn size(text: &str) -> Result<usize, String> {
    let bytes =
        parse_size::Config::new().with_binary().parse_size(text).ok().filter(|&bytes| bytes > 0);
    bytes
        .map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX))
        .ok_or_else(|| "expected a size such as 200M or 4G".to_owned())
}

pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".to_owned())
}
