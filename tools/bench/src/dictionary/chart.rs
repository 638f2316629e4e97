//! Size against lookup time, one panel for each corpus.

use super::Figures;
use crate::table::grouped;

const COLUMNS: usize = 3;
const PANEL: (f64, f64) = (310.0, 250.0);
/// The plot's left, top, width and height within its panel.
const PLOT: (f64, f64, f64, f64) = (62.0, 34.0, 226.0, 170.0);
const HEADING: f64 = 56.0;
const COLEX: &str = "#0b63b6";

/// Each library's name, and its mark around the origin. The peers' marks are hollow, so that a point
/// behind one still shows.
const MARKS: [(&str, &str); 5] = [
    ("colex, small", r##"<path d="M-4-3h8l-4 7z" fill="#0b63b6"/>"##),
    ("colex, default", r##"<circle r="4" fill="#0b63b6"/>"##),
    ("colex, fast", r##"<path d="M-4 3h8l-4-7z" fill="#0b63b6"/>"##),
    ("marisa", r##"<path d="M-5-5h10v10h-10z" fill="none" stroke="#b3470b" stroke-width="1.5"/>"##),
    (
        "fst map",
        r##"<path d="M-6 0l6-6 6 6-6 6z" fill="none" stroke="#2b7a3d" stroke-width="1.5"/>"##,
    ),
];

pub(super) fn draw(all: &[Figures]) -> String {
    let width = PANEL.0 * all.len().min(COLUMNS) as f64;
    let height = HEADING + PANEL.1 * all.len().div_ceil(COLUMNS) as f64;
    let mut svg = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" font-family="sans-serif" font-size="11">"#
        ),
        r#"<rect width="100%" height="100%" fill="white"/>"#.into(),
        text(
            (14.0, 24.0),
            r#"font-size="15""#,
            "File size against the time from key to id (lower left is better)",
        ),
    ];
    for (x, (name, shape)) in (20..).step_by(120).map(f64::from).zip(MARKS) {
        svg.extend([mark((x, 42.0), shape), text((x + 11.0, 46.0), "", name)]);
    }
    for (index, figures) in all.iter().enumerate() {
        let (x, y) =
            (PANEL.0 * (index % COLUMNS) as f64, HEADING + PANEL.1 * (index / COLUMNS) as f64);
        svg.push(format!(r#"<g transform="translate({x} {y})">"#));
        panel(figures, &mut svg);
        svg.push("</g>".into());
    }
    svg.join("\n") + "\n</svg>\n"
}

fn text((x, y): (f64, f64), attributes: &str, content: &str) -> String {
    let content = content.replace('&', "&amp;").replace('<', "&lt;");
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{content}</text>"#)
}

fn mark((x, y): (f64, f64), shape: &str) -> String {
    format!(r#"<g transform="translate({x:.1} {y:.1})">{shape}</g>"#)
}

fn line(points: &[(f64, f64)], colour: &str) -> String {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(r#"<polyline points="{}" fill="none" stroke="{colour}"/>"#, points.join(" "))
}

/// Round numbers from 0 to a little past the largest of `values`.
fn ticks(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let end = values.fold(1.0, f64::max) * 1.1;
    let power = 10_f64.powf((end / 5.0).log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|step| step * 5.0 >= end);
    let step = step.unwrap_or(10.0 * power);
    (0..=(end / step).ceil() as u32).map(|index| f64::from(index) * step).collect()
}

fn panel(figures: &Figures, svg: &mut Vec<String>) {
    let (Figures { sizes, present, .. }, (left, top, width, height)) = (figures, PLOT);
    let points = [
        (sizes.small, present[4]),
        (sizes.colex, present[0]),
        (sizes.fast, present[5]),
        (sizes.marisa, present[1]),
        (sizes.fst_map, present[2]),
    ];
    let points = points.map(|(bytes, time)| (bytes / 1000.0, time));
    let (xs, ys) =
        (ticks(points.iter().map(|point| point.0)), ticks(points.iter().map(|point| point.1)));
    let (x_end, y_end) = (xs[xs.len() - 1], ys[ys.len() - 1]);
    let place = |kilobytes: f64, time: f64| {
        (left + width * kilobytes / x_end, top + height * (1.0 - time / y_end))
    };

    svg.push(text((left, top - 10.0), r#"font-size="13" font-weight="bold""#, &figures.name));
    for &x in &xs {
        svg.push(line(&[place(x, 0.0), place(x, y_end)], "#e2e2e2"));
        svg.push(text(
            (place(x, 0.0).0, top + height + 14.0),
            r#"text-anchor="middle""#,
            &grouped(x as u64),
        ));
    }
    for &y in &ys {
        svg.push(line(&[place(0.0, y), place(x_end, y)], "#e2e2e2"));
        svg.push(text(
            (left - 5.0, place(0.0, y).1 + 4.0),
            r#"text-anchor="end""#,
            &grouped(y as u64),
        ));
    }
    svg.push(text((left + width / 2.0, top + height + 30.0), r#"text-anchor="middle""#, "kB"));
    svg.push(text((left - 5.0, top - 10.0), r#"text-anchor="end""#, "ns"));

    let places = points.map(|(kilobytes, time)| place(kilobytes, time));
    svg.push(line(&places[..3], COLEX));
    svg.extend(places.into_iter().zip(MARKS).map(|(place, (_, shape))| mark(place, shape)));
}
