//! A line chart with two series.

use maud::{Markup, Render, html};

/// The plot's edges, in the figure's units.
const LEFT: f64 = 58.0;
const RIGHT: f64 = 780.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 230.0;

/// Colours and dashes, so that series differ in a monochrome print too.
const STROKES: [(&str, &str); 2] = [("#1f6fb8", "none"), ("#d2691e", "6 4")];

pub struct LineChart<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    /// Each has a name and points (x, y). A point that is not finite leaves a gap.
    pub series: [(&'a str, Vec<(f64, f64)>); 2],
}

impl Render for LineChart<'_> {
    fn render(&self) -> Markup {
        let points = || self.series.iter().flat_map(|it| &it.1).filter(|point| is_finite(point));
        let x = Axis::around(points().map(|point| point.0), LEFT, RIGHT);
        let y = Axis::around(points().map(|point| point.1), BOTTOM, TOP);
        let path = |points: &[(f64, f64)]| {
            let mut path = String::new();
            for stretch in points.split(|point| !is_finite(point)) {
                // The first point comes twice, so that a lone one shows as a dot.
                for (index, point) in stretch.first().into_iter().chain(stretch).enumerate() {
                    let command = if index == 0 { 'M' } else { 'L' };
                    path += &format!("{command}{} {}", x.place(point.0), y.place(point.1));
                }
            }
            path
        };
        let series = || self.series.iter().zip(STROKES);
        let view = format!("0 0 {} {}", RIGHT + 20.0, BOTTOM + 40.0);
        let sideways = format!("translate(12 {}) rotate(-90)", (TOP + BOTTOM) / 2.0);
        html! { figure {
            figcaption { (self.title) }
            svg viewBox=(view) role="img" aria-label=(self.title) {
                g.axis {
                    @for (y, label) in y.ticks() {
                        path.rule d=(format!("M{LEFT} {y}H{RIGHT}")) {}
                        text x=(LEFT) y=(y) dx="-7" dy="4" text-anchor="end" { (label) }
                    }
                    @for (x, label) in x.ticks() {
                        path.rule d=(format!("M{x} {BOTTOM}v5")) {}
                        text x=(x) y=(BOTTOM) dy="18" { (label) }
                    }
                    text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM) dy="35" { (self.x_label) }
                    text transform=(sideways) { (self.y_label) }
                }
                @for ((_, points), stroke) in series() { (line(&path(points), stroke)) }
            }
            div.legend { @for ((name, _), stroke) in series() {
                span { svg viewBox="0 0 30 10" { (line("M1 5H29", stroke)) } (name) }
            } }
        } }
    }
}

fn line(path: &str, (colour, dashes): (&str, &str)) -> Markup {
    html! { path.series stroke=(colour) stroke-dasharray=(dashes) d=(path) {} }
}

fn is_finite(point: &(f64, f64)) -> bool {
    point.0.is_finite() && point.1.is_finite()
}

/// Runs from `first` to `last` times `step`, and is drawn from `start` to `end`.
struct Axis {
    first: i64,
    last: i64,
    step: f64,
    start: f64,
    end: f64,
}

impl Axis {
    /// An axis with a few round ticks. Whole numbers get whole ticks.
    fn around(values: impl Iterator<Item = f64> + Clone, start: f64, end: f64) -> Self {
        let low = values.clone().reduce(f64::min).unwrap_or(0.0);
        let high = values.clone().fold(low, f64::max);
        let is_whole = values.into_iter().all(|value| value.fract() == 0.0);
        let least = ((high - low) / 7.0).max(if is_whole { 1.0 } else { 1e-6 });
        let power = 10f64.powf(least.log10().floor());
        let mut steps = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
        let step = steps.find(|step| *step >= least).unwrap_or(10.0 * power);
        let first = (low / step).floor() as i64;
        let last = ((high / step).ceil() as i64).max(first + 1);
        Self { first, last, step, start, end }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value / self.step - self.first as f64) / (self.last - self.first) as f64;
        ((self.start + share * (self.end - self.start)) * 10.0).round() / 10.0
    }

    /// Each tick's place and label.
    fn ticks(&self) -> Vec<(f64, String)> {
        let decimals = (-self.step.log10()).ceil() as usize;
        let values = (self.first..=self.last).map(|tick| tick as f64 * self.step);
        values.map(|value| (self.place(value), format!("{value:.decimals$}"))).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(values: &[f64]) -> String {
        let ticks = Axis::around(values.iter().copied(), 0.0, 100.0).ticks();
        ticks.into_iter().map(|tick| tick.1 + " ").collect()
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels(&[1.0, 300.0]), "0 50 100 150 200 250 300 ");
        assert_eq!(labels(&[0.0, 2.0]), "0 1 2 ");
        assert_eq!(labels(&[-0.25, 0.31]), "-0.3 -0.2 -0.1 0.0 0.1 0.2 0.3 0.4 ");
        assert_eq!(labels(&[0.0, 0.0]), "0 1 ");
        assert_eq!(labels(&[]), "0 1 ");
    }

    #[test]
    fn a_point_that_is_not_finite_leaves_a_gap() {
        let points = vec![(0.0, 0.0), (1.0, f64::INFINITY), (2.0, 1.0)];
        let series = [("<b>", points), ("", Vec::new())];
        let chart = LineChart { title: "", x_label: "", y_label: "", series };
        let page = chart.render().into_string();
        assert!(page.contains(r#"d="M58 230L58 230M780 10L780 10""#), "{page}");
        assert!(page.contains("&lt;b&gt;"), "{page}");
    }
}
