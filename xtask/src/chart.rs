//! The corpus's interaction counts as a dot plot on a log scale.

use fanmatch::Algorithm;
use xtask::{CountTable, LIMIT};

const LEFT: f64 = 90.0;
const TOP: f64 = 62.0;
const DECADE: f64 = 80.0;
const ROW: f64 = 24.0;
/// The axis runs from 1 to 10⁸. Past it is a column for runs that do not end.
const DECADES: i32 = 8;

/// Each series has a shape as well as a colour.
const SERIES: [(Option<Algorithm>, &str, &str, &str); 6] = [
    (None, "β steps", "#555555", "M-1-8h2v16h-2z"),
    (
        Some(Algorithm::Abstract),
        "abstract",
        "#0072b2",
        "M-5.5 0a5.5 5.5 0 1 0 11 0a5.5 5.5 0 1 0-11 0",
    ),
    // A ring, for it nearly always lies on the paper's machine.
    (
        Some(Algorithm::Repaired),
        "repaired",
        "#882255",
        "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0-18 0M-7 0a7 7 0 1 1 14 0a7 7 0 1 1-14 0",
    ),
    (Some(Algorithm::Levels), "levels", "#009e73", "M0-6l6 6-6 6-6-6z"),
    (Some(Algorithm::Optimal), "optimal (Lambdascope)", "#e69f00", "M0-6l6 11h-12z"),
    (Some(Algorithm::Standard), "standard (brackets)", "#cc3311", "M-4.5-4.5h9v9h-9z"),
];

pub(crate) fn draw(table: &CountTable) -> String {
    let x = |count: u64| LEFT + DECADE * (count as f64).log10();
    let (right, bottom) = (LEFT + DECADE * f64::from(DECADES), TOP + ROW * table.0.len() as f64);
    let text = |x: f64, y: f64, anchor: &str, text: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{text}</text>")
    };
    let line = |path: String| format!("<path d='{path}' stroke='#ddd'/>");
    let mark = |x: f64, y: f64, colour: &str, shape: &str| {
        format!("<path transform='translate({x:.1} {y:.0})' d='{shape}' fill='{colour}'/>")
    };
    let mut parts =
        vec![text(LEFT, 18.0, "start", "Interactions to reach the normal form (log scale)")];
    let mut key = LEFT + 6.0;
    for (_, name, colour, shape) in SERIES {
        parts.extend([mark(key, 38.0, colour, shape), text(key + 13.0, 42.0, "start", name)]);
        key += 36.0 + 6.6 * name.chars().count() as f64;
    }
    for (decade, name) in
        (0..=DECADES).zip(["1", "10", "100", "1k", "10k", "100k", "1M", "10M", "100M"])
    {
        let x = LEFT + DECADE * f64::from(decade);
        parts
            .extend([line(format!("M{x} {TOP}V{bottom}")), text(x, bottom + 16.0, "middle", name)]);
    }
    parts.push(text(right + 62.0, bottom + 16.0, "middle", "no answer"));
    parts.push(text(right + 62.0, bottom + 30.0, "middle", &format!("in {}M", LIMIT / 1_000_000)));
    for (number, row) in table.0.iter().enumerate() {
        let y = TOP + ROW * (number as f64 + 0.5);
        parts.extend([
            line(format!("M{LEFT} {y}H{right}")),
            text(LEFT - 8.0, y + 4.0, "end", row.benchmark.name),
        ]);
        for (place, (algorithm, _, colour, shape)) in SERIES.into_iter().enumerate() {
            let x = match row.outcomes.iter().find(|(run, _)| Some(*run) == algorithm) {
                None => x(row.benchmark.beta),
                Some((_, outcome)) if outcome.normal_form.is_ok() => x(outcome.counts.interactions),
                Some(_) => right + 10.0 + 16.0 * place as f64,
            };
            parts.push(mark(x, y, colour, shape));
        }
    }
    let (width, height) = (right + 110.0, bottom + 40.0);
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='{width}' height='{height}' fill='#fff'/>\n{}\n</svg>\n",
        parts.join("\n")
    )
}
