//! The drift as a page with charts.

use anyhow::Result;

use super::decibels;
use crate::output::html::{self, LineChart, Series};
use crate::output::markup::{Markup, markup};
use crate::tools::drift::{Drift, Mismatch};

/// More points than this could not be told apart.
const MOST_POINTS: usize = 2000;

pub fn render(drift: &Drift) -> Result<String> {
    let loops = [
        ("Without forced update", &drift.without_forced_update),
        ("With forced update", &drift.with_forced_update),
    ];
    let frames_a_point = drift.frames.div_ceil(MOST_POINTS);
    let chart = |title, y_label, value: fn(Mismatch) -> f64| {
        let series = loops.map(|(name, outcome)| {
            let spans = outcome.frames.chunks(frames_a_point).enumerate();
            let points = spans
                .map(|(i, span)| ((i * frames_a_point) as f64, value(Mismatch::worst_of(span))));
            Series { name: name.into(), points: points.collect() }
        });
        LineChart { title, x_label: "Frame", y_label, series: series.into() }.figure()
    };
    let peak_chart =
        chart("Peak error between the two pictures", "Levels", |worst| worst.peak_error.into());
    let psnr_chart = (!drift.identical).then(|| {
        chart("PSNR between the two pictures", "dB", |worst| worst.psnr.unwrap_or(f64::INFINITY))
    });
    let rows = Markup::each(loops, |(name, outcome)| {
        let figures = [
            outcome.worst.peak_error.to_string(),
            decibels(outcome.worst.psnr),
            outcome.forced_updates.to_string(),
            decibels(outcome.encoder_psnr),
            decibels(outcome.decoder_psnr),
        ];
        markup!(
            "<tr><th>{name}</th>{cells}</tr>\n",
            name,
            cells = html::number_cells("td", figures)
        )
    });
    let heads = [
        "",
        "Peak error",
        "Lowest PSNR",
        "Forced updates",
        "Encoder to source",
        "Decoder to source",
    ];
    let ends = [("Encoder", &drift.encoder), ("Decoder", &drift.decoder)];
    let body = markup!(
        r#"{banner}<dl>
{ends}<dt>Clip</dt><dd>{clip}</dd>
</dl>
{peak_chart}{psnr_chart}<p class="note">Luma is predicted from the previous picture without motion.
The forced update codes a macroblock INTRA the 132nd time that it carries coefficients. {gaps} {points}</p>
{table}"#,
        banner = banner(drift),
        ends = Markup::each(ends, |(role, party)| {
            html::named_file(role, &party.name, party.sha256.as_deref(), Markup::default())
        }),
        clip = drift.describe_clip(),
        peak_chart,
        psnr_chart,
        gaps = (!drift.identical).then_some("Frames in which the pictures are equal have no PSNR."),
        points = (frames_a_point > 1)
            .then(|| format!("Each point is the worst of {frames_a_point} frames.")),
        table = html::table(html::number_cells("th", heads), rows),
    );
    html::page("IDCT drift", "Simulated drift between an encoder and a decoder", body)
}

fn banner(drift: &Drift) -> Markup {
    let (tone, label) = if drift.identical { ("pass", "NO DRIFT") } else { ("warning", "DRIFT") };
    let notes = [drift.simulation.to_string()].into_iter().chain(drift.missing_update_notice());
    let contents = markup!(
        "<p><strong>{label}</strong>: {conclusion}</p>\n{notes}",
        label,
        conclusion = drift.conclusion(),
        notes = html::notes(notes),
    );
    html::banner(tone, contents)
}
