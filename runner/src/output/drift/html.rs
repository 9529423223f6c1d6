//! The drift as a page with charts.

use anyhow::Result;
use minijinja::context;

use super::decibels;
use crate::output::html::{self, LineChart, Series};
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
    let mut charts = vec![chart("Peak error between the two pictures", "Levels", |worst| {
        worst.peak_error.into()
    })?];
    if !drift.identical {
        charts.push(chart("PSNR between the two pictures", "dB", |worst| {
            worst.psnr.unwrap_or(f64::INFINITY)
        })?);
    }
    let rows = loops.map(|(name, outcome)| {
        let figures = [
            outcome.worst.peak_error.to_string(),
            decibels(outcome.worst.psnr),
            outcome.forced_updates.to_string(),
            decibels(outcome.encoder_psnr),
            decibels(outcome.decoder_psnr),
        ];
        context! { name, figures }
    });
    html::render(
        include_str!("page.html"),
        context! {
            simulation => drift.simulation,
            identical => drift.identical,
            ends => [("Encoder", &drift.encoder), ("Decoder", &drift.decoder)],
            clip => drift.describe_clip(),
            conclusion => drift.conclusion(),
            notice => drift.missing_update_notice(),
            frames_a_point, charts, rows,
        },
    )
}
