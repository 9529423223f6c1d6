//! The drift on one screen.

use idct_core::h263::ForcedUpdate;

use super::decibels;
use crate::sys::terminal::{DOUBTFUL, GOOD, STRONG, plain};
use crate::tools::drift::{Drift, Mismatch, Outcome};

const MOST_ROWS: usize = 14;

pub fn render(drift: &Drift) -> String {
    let mut lines = vec![
        format!("encoder  {}", plain(&drift.encoder.name)),
        format!("decoder  {}", plain(&drift.decoder.name)),
        format!("clip     {}\n", plain(&drift.describe_clip())),
    ];
    if !drift.identical {
        lines.extend(table(drift));
    }
    let (style, label) = if drift.identical { (GOOD, "NO DRIFT") } else { (DOUBTFUL, "DRIFT") };
    lines.push(format!("{style}{label}{style:#}: {}", drift.conclusion()));
    lines.extend(drift.missing_update_notice());
    lines.push(drift.simulation.replace(". ", ".\n"));
    lines.join("\n") + "\n"
}

fn table(drift: &Drift) -> Vec<String> {
    let outcomes = [&drift.without_forced_update, &drift.with_forced_update];
    let row = |label: &str, cell: &dyn Fn(&Outcome) -> String| {
        format!("{label:<20}{:>21}    {:>21}", cell(outcomes[0]), cell(outcomes[1]))
    };
    let figures = |worst: Mismatch| format!("{}{:>11}", worst.peak_error, decibels(worst.psnr));
    let mut lines = vec![
        format!("{STRONG}{:<20}without forced update       with forced update{STRONG:#}", ""),
        row("worst in frames", &|_| format!("peak error{:>11}", "PSNR")),
    ];
    let span = frames_a_row(drift.frames);
    for first in (0..drift.frames).step_by(span) {
        let last = (first + span).min(drift.frames) - 1;
        let label = if first == last { first.to_string() } else { format!("{first}-{last}") };
        lines.push(row(&label, &|outcome| {
            figures(Mismatch::worst_of(&outcome.frames[first..=last]))
        }));
    }
    lines.extend([
        String::new(),
        row("forced updates", &|outcome| outcome.forced_updates.to_string()),
        row("encoder to source", &|outcome| decibels(outcome.encoder_psnr)),
        row("decoder to source", &|outcome| decibels(outcome.decoder_psnr)),
        String::new(),
    ]);
    lines
}

/// Rows divide the period of the forced update where they can, so that its effect shows.
fn frames_a_row(frames: usize) -> usize {
    let (least, period) = (frames.div_ceil(MOST_ROWS), usize::from(ForcedUpdate::PERIOD));
    (least..period).find(|span| period % span == 0).unwrap_or(least.next_multiple_of(period))
}
