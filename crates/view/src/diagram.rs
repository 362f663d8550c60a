//! John Tromp's diagrams of terms.

use std::fmt::Write;

use fanmatch_syntax::{Event, Term};
use html_escape::encode_text;

use crate::geometry::text_width;
use crate::{MOST_NODES_IN_DIAGRAM, TooLarge};

/// In Tromp's proportions, with a line's thickness for the unit.
const COLUMN: u32 = 4;
const ROW: u32 = 2;
const MARGIN: u32 = 3;
/// The pixels to a unit are as many as bring the longer side to the best length, within these limits.
const SCALES: [u32; 2] = [1, 8];
const BEST_LENGTH: u32 = 960;
/// The size of letters for which [`text_width`] is meant, and their size here.
const MEASURED_FONT: u32 = 13;
const FONT: u32 = 3;
/// A longer name is cut.
const MOST_LETTERS: usize = 24;
const MOST_IN_CAPTION: usize = 120;

const STYLE: &str = "<style>.tromp{color:#1f2328;background:#fff}\
    @media(prefers-color-scheme:dark){.tromp{color:#e6edf3;background:#0d1117}.tromp rect{fill:#0d1117}}</style>";

/// A Tromp diagram. A λ is a bar, and its variables hang from it. An application joins the leftmost
/// line of its argument to that of its function, which goes on. A free variable hangs from its name.
///
/// ```
/// let diagram = fanmatch_view::Diagram::new(&"f, x: f (f x)".parse()?)?;
/// assert!(diagram.to_svg().starts_with("<svg"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Diagram {
    /// The left, top, width and height of each line.
    lines: Vec<[u32; 4]>,
    labels: Vec<Label>,
    width: u32,
    height: u32,
}

/// A free variable over its line, or a caption at the left edge.
#[derive(Clone, Debug)]
struct Label {
    line: Option<u32>,
    top: u32,
    text: String,
}

/// The leftmost line of a subterm, which is not drawn until it is known where it ends.
#[derive(Clone, Copy)]
struct Stem {
    left: u32,
    top: u32,
    /// The first row below all of the subterm.
    floor: u32,
}

impl Stem {
    fn down_to(self, bottom: u32) -> [u32; 4] {
        [self.left, self.top, 1, bottom - self.top]
    }
}

impl Diagram {
    /// Lays the term out, unless it has more than [`MOST_NODES_IN_DIAGRAM`].
    pub fn new(term: &Term) -> Result<Self, TooLarge> {
        if term.nodes().len() > MOST_NODES_IN_DIAGRAM {
            return Err(TooLarge::Nodes(MOST_NODES_IN_DIAGRAM));
        }
        let (mut lines, mut labels) = (Vec::new(), Vec::new());
        // The left end of each open λ, and the stem of each subterm that waits for its application.
        let (mut bars, mut stems) = (Vec::<u32>::new(), Vec::<Stem>::new());
        let mut next = 0;
        let first_row = if term.is_closed() { 0 } else { FONT + 1 };
        let row = |depth: usize| first_row + ROW * depth as u32;
        for event in term.walk() {
            let floor = row(bars.len());
            match event {
                Event::Lambda => bars.push(next),
                Event::EndLambda => {
                    let left = bars.pop().unwrap_or_default();
                    lines.push([left, row(bars.len()), next - left - 1, 1]);
                }
                Event::Bound(depth) => {
                    stems.push(Stem { left: next + 1, top: row(depth.0 as usize), floor });
                    next += COLUMN;
                }
                Event::Free(name) => {
                    let text = shown(term.names().text(name), MOST_LETTERS);
                    let (left, floor) =
                        (next + 1 + room(&text).saturating_sub(2) / 2, floor.max(row(1) - 1));
                    stems.push(Stem { left, top: first_row - 1, floor });
                    labels.push(Label { line: Some(left), top: 0, text });
                    next += COLUMN + 2 * (left - next - 1);
                }
                Event::EndApply => {
                    if let (Some(argument), Some(function)) = (stems.pop(), stems.last_mut()) {
                        let link = function.floor.max(argument.floor);
                        lines.push(argument.down_to(link + 1));
                        lines.push([function.left, link, argument.left - function.left + 1, 1]);
                        function.floor = link + ROW;
                    }
                }
                Event::Apply | Event::Argument => {}
            }
        }
        let height = stems.first().map_or(0, |whole| whole.floor + 1);
        lines.extend(stems.first().map(|whole| whole.down_to(height)));
        Ok(Self { lines, labels, width: next - 1, height })
    }

    /// Diagrams one below another, each under its caption.
    pub fn stacked(captioned: impl IntoIterator<Item = (String, Self)>) -> Self {
        let mut all = Self { lines: Vec::new(), labels: Vec::new(), width: 0, height: 0 };
        for (caption, Self { lines, labels, width, height }) in captioned {
            let text = shown(&caption, MOST_IN_CAPTION);
            let top = if all.height == 0 { 0 } else { all.height + MARGIN };
            let down = top + FONT + 1;
            (all.width, all.height) = (all.width.max(width).max(room(&text)), down + height);
            all.labels.push(Label { line: None, top, text });
            all.labels
                .extend(labels.into_iter().map(|label| Label { top: label.top + down, ..label }));
            all.lines.extend(
                lines
                    .into_iter()
                    .map(|[left, top, width, height]| [left, top + down, width, height]),
            );
        }
        all
    }

    /// A file with its own background, which is light or dark as its viewer prefers.
    pub fn to_svg(&self) -> String {
        let paper =
            format!("<rect x='-{MARGIN}' y='-{MARGIN}' width='100%' height='100%' fill='#fff'/>");
        self.document(" class='tromp'", &format!("{STYLE}\n{paper}\n"))
    }

    /// An element for a page, with no background, in the colour of the text around it.
    pub fn to_inline_svg(&self) -> String {
        self.document("", "")
    }

    fn document(&self, class: &str, background: &str) -> String {
        let [width, height] = [self.width, self.height].map(|side| side + 2 * MARGIN);
        let least = if self.labels.is_empty() { SCALES[0] } else { MEASURED_FONT / FONT };
        let scale = (BEST_LENGTH / width.max(height)).clamp(least, SCALES[1]);
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg'{class} viewBox='-{MARGIN} -{MARGIN} {width} {height}' width='{}' height='{}' \
             role='img' aria-label='The Tromp diagram of a term'>\n{background}<path fill='currentColor' d='",
            width * scale,
            height * scale,
        );
        // Writing to memory cannot fail.
        for [left, top, width, height] in &self.lines {
            _ = write!(svg, "M{left} {top}h{width}v{height}h-{width}z");
        }
        svg += "'/>\n";
        for Label { line, top, text } in &self.labels {
            let place = line.map_or("opacity='.7'".to_owned(), |left| {
                format!("x='{left}.5' text-anchor='middle'")
            });
            _ = writeln!(
                svg,
                "<text {place} y='{}' font-size='{FONT}' font-family='monospace' fill='currentColor'>{}</text>",
                top + FONT - 1,
                encode_text(text),
            );
        }
        svg + "</svg>\n"
    }
}

fn room(text: &str) -> u32 {
    (text_width(text).unsigned_abs() * FONT).div_ceil(MEASURED_FONT)
}

/// At most these many letters. XML has no way to write some characters, even escaped.
fn shown(text: &str, most: usize) -> String {
    let is_barred = |found: char| found.is_control() || matches!(found, '\u{fffe}' | '\u{ffff}');
    let mut letters = text.chars();
    let kept = letters.by_ref().take(most);
    let label: String = kept
        .map(|found| if is_barred(found) { char::REPLACEMENT_CHARACTER } else { found })
        .collect();
    if letters.next().is_some() { label + "…" } else { label }
}
