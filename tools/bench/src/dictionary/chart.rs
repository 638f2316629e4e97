//! Size and time beside the peers: a panel for each measure, and in it a row for each corpus.

use crate::figures::Figures;

const LEFT: f64 = 80.0;
const TOP: f64 = 92.0;
/// The width of a panel's plot, the gap after it, and the height of a row.
const PLOT: f64 = 190.0;
const GAP: f64 = 28.0;
const ROW: f64 = 24.0;

/// Each library's name among the figures and in the legend, and its mark around the origin.
const MARKS: [(&str, &str, &str); 6] = [
    (
        "marisa",
        "marisa",
        r##"<path d="M-5-5h10v10h-10z" fill="none" stroke="#b3470b" stroke-width="1.5"/>"##,
    ),
    (
        "lexindex",
        "lexindex",
        r##"<path d="M-4-4l8 8m0-8l-8 8" stroke="#b3470b" stroke-width="1.5"/>"##,
    ),
    (
        "tiny",
        "colex, tiny",
        r##"<circle r="3.5" fill="none" stroke="#0b63b6" stroke-width="1.5"/>"##,
    ),
    ("default", "colex, default", r##"<circle r="4" fill="#0b63b6"/>"##),
    (
        "balanced",
        "colex, balanced",
        r##"<path d="M-5 4h10l-5-9z" fill="none" stroke="#2b7a3d" stroke-width="1.5"/>"##,
    ),
    ("fast", "colex, fast or unpacked", r##"<path d="M-5 4h10l-5-9z" fill="#2b7a3d"/>"##),
];

/// Each panel's title, its measure, and whose figure counts as 1.
const PANELS: [(&str, &str, &str); 4] = [
    ("size / fst's", "size", "fst map"),
    ("key to id / fst's", "key to id", "fst"),
    ("rare pattern / a scan", "rare pattern", "memmem"),
    ("middling pattern / a scan", "middling pattern", "memmem"),
];

pub(super) fn draw(all: &[Figures]) -> String {
    let width = LEFT + PANELS.len() as f64 * (PLOT + GAP);
    let height = TOP + ROW * all.len() as f64 + 30.0;
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="11">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(
            (14.0, 24.0),
            r#"font-size="15""#,
            "Size and time as a multiple of fst's or of a plain scan (left is better)",
        ),
    ];
    for (x, (_, name, shape)) in [20.0, 100.0, 190.0, 290.0, 410.0, 540.0].into_iter().zip(MARKS) {
        svg.extend([mark((x, 44.0), shape), text((x + 11.0, 48.0), "", name)]);
    }
    for (row, figures) in all.iter().enumerate() {
        svg.push(text(
            (LEFT - 10.0, middle_of(row) + 4.0),
            r#"text-anchor="end""#,
            &figures.corpus,
        ));
    }
    for (index, (title, what, unit)) in PANELS.into_iter().enumerate() {
        let left = LEFT + index as f64 * (PLOT + GAP);
        svg.push(text((left, TOP - 12.0), r#"font-size="12" font-weight="bold""#, title));
        panel(all, left, what, unit, &mut svg);
    }
    svg.join("\n") + "\n</svg>\n"
}

fn middle_of(row: usize) -> f64 {
    TOP + ROW * (row as f64 + 0.5)
}

fn text((x, y): (f64, f64), attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#)
}

fn mark((x, y): (f64, f64), shape: &str) -> String {
    format!(r#"<g transform="translate({x:.1} {y:.1})">{shape}</g>"#)
}

fn line((x1, y1): (f64, f64), (x2, y2): (f64, f64), colour: &str) -> String {
    format!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}"/>"#)
}

/// Draws `what` as a multiple of `unit`'s, on a logarithmic scale.
fn panel(all: &[Figures], left: f64, what: &str, unit: &str, svg: &mut Vec<String>) {
    let mut points = Vec::new();
    for (row, figures) in all.iter().enumerate() {
        svg.push(line((left, middle_of(row)), (left + PLOT, middle_of(row)), "#eee"));
        let figure = |who| figures.get(&format!("{what}: {who}"));
        for (who, _, shape) in MARKS {
            points.extend(
                figure(who)
                    .zip(figure(unit))
                    .map(|(ours, unit)| (row, (ours / unit).log10(), shape)),
            );
        }
    }
    let least = points.iter().map(|point| point.1).fold(-1.0, f64::min).floor();
    let most = points.iter().map(|point| point.1).fold(0.0, f64::max).ceil();
    let x = |power: f64| left + PLOT * (power - least) / (most - least);
    let bottom = TOP + ROW * all.len() as f64;
    for power in least as i32..=most as i32 {
        let at = x(power.into());
        let colour = if power == 0 { "#333" } else { "#ddd" };
        svg.push(line((at, TOP), (at, bottom), colour));
        svg.push(text(
            (at, bottom + 14.0),
            r#"text-anchor="middle""#,
            &10_f64.powi(power).to_string(),
        ));
    }
    svg.extend(
        points.into_iter().map(|(row, power, shape)| mark((x(power), middle_of(row)), shape)),
    );
}
