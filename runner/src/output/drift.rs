//! The result of `drift`, on one screen and as a page with charts.

use anyhow::Result;
use idct_core::h263::ForcedUpdate;
use maud::html;

use super::destination::Charted;
use super::html::{self, LineChart};
use crate::sys::terminal::{DOUBTFUL, GOOD, STRONG, plain};
use crate::tools::drift::{Drift, Mismatch, Outcome};

const MOST_ROWS: usize = 14;
/// More points than this could not be told apart.
const MOST_POINTS: usize = 2000;
const HEADS: [&str; 6] =
    ["", "Peak error", "Lowest PSNR", "Forced updates", "Encoder to source", "Decoder to source"];

impl Charted for Drift {
    fn text(&self) -> String {
        let [encoder, decoder, clip] =
            [&self.encoder.name, &self.decoder.name, &describe_clip(self)].map(|it| plain(it));
        let (table, style) =
            if self.identical { (String::new(), GOOD) } else { (table(self), DOUBTFUL) };
        let (label, conclusion) = conclusion(self);
        let notice = missing_update_notice(self).map_or(String::new(), |notice| notice + "\n");
        format!(
            "encoder  {encoder}\ndecoder  {decoder}\nclip     {clip}\n\n\
             {table}{style}{label}{style:#}: {conclusion}\n{notice}{}\n",
            self.simulation.replace(". ", ".\n")
        )
    }

    fn html(&self) -> Result<String> {
        let loops = [
            ("Without forced update", &self.without_forced_update),
            ("With forced update", &self.with_forced_update),
        ];
        let span = self.frames.div_ceil(MOST_POINTS);
        let chart = |title, y_label, value: fn(Mismatch) -> f64| {
            let point = |(i, frames)| ((i * span) as f64, value(Mismatch::worst_of(frames)));
            let series = loops.map(|(name, outcome)| {
                (name, outcome.frames.chunks(span).enumerate().map(point).collect())
            });
            LineChart { title, x_label: "Frame", y_label, series }
        };
        let rows = html! { @for (name, it) in loops { tr {
            th { (name) }
            (html::numbers([it.worst.peak_error.to_string(), decibels(it.worst.psnr)]))
            (html::numbers([it.forced_updates]))
            (html::numbers([it.encoder_psnr, it.decoder_psnr].map(decibels)))
        } } };
        let (label, conclusion) = conclusion(self);
        let body = html! {
            div.banner.(if self.identical { "pass" } else { "warning" }) {
                p { strong { (label) } ": " (conclusion) }
                (html::notes([self.simulation])) (html::notes(missing_update_notice(self)))
            }
            dl {
                @for (role, end) in [("Encoder", &self.encoder), ("Decoder", &self.decoder)] {
                    (html::named_file(role, &end.name, end.sha256.as_deref(), html! {}))
                }
                dt { "Clip" } dd { (describe_clip(self)) }
            }
            (chart("Peak error between the two pictures", "Levels", |it| it.peak_error.into()))
            @if !self.identical {
                (chart("PSNR between the two pictures", "dB", |it| it.psnr.unwrap_or(f64::NAN)))
            }
            p.note {
                "Luma is predicted from the previous picture without motion. The forced update "
                "codes a macroblock INTRA the 132nd time that it carries coefficients."
                @if !self.identical { " Frames in which the pictures are equal have no PSNR." }
                @if span > 1 { " Each point is the worst of " (span) " frames." }
            }
            (html::table(html::number_heads(&HEADS), rows))
        };
        html::page("IDCT drift", "Simulated drift between an encoder and a decoder", body)
    }
}

fn table(drift: &Drift) -> String {
    let row = |label: &str, cell: &dyn Fn(&Outcome) -> String| {
        let [free, forced] = [&drift.without_forced_update, &drift.with_forced_update].map(cell);
        format!("{label:<20}{free:>21}    {forced:>21}\n")
    };
    let figures = |worst: Mismatch| format!("{}{:>11}", worst.peak_error, decibels(worst.psnr));
    let mut text =
        format!("{STRONG}{:<20}without forced update       with forced update{STRONG:#}\n", "");
    text += &row("worst in frames", &|_| format!("peak error{:>11}", "PSNR"));
    // Rows divide the period of the forced update where they can, so that its effect shows.
    let (least, period) = (drift.frames.div_ceil(MOST_ROWS), usize::from(ForcedUpdate::PERIOD));
    let span =
        (least..period).find(|it| period % it == 0).unwrap_or(least.next_multiple_of(period));
    for first in (0..drift.frames).step_by(span) {
        let last = (first + span).min(drift.frames) - 1;
        let label = if first == last { first.to_string() } else { format!("{first}-{last}") };
        text += &row(&label, &|it| figures(Mismatch::worst_of(&it.frames[first..=last])));
    }
    text += "\n";
    text += &row("forced updates", &|outcome| outcome.forced_updates.to_string());
    text += &row("encoder to source", &|outcome| decibels(outcome.encoder_psnr));
    text + &row("decoder to source", &|outcome| decibels(outcome.decoder_psnr)) + "\n"
}

fn decibels(psnr: Option<f64>) -> String {
    psnr.map_or("equal".into(), |psnr| format!("{psnr:.2} dB"))
}

fn describe_clip(Drift { clip, width, height, frames, quantiser, .. }: &Drift) -> String {
    let name = clip.as_deref().unwrap_or("built-in pattern");
    let plural = if *frames == 1 { "" } else { "s" };
    format!("{name}, {width}x{height}, {frames} frame{plural}, quantiser {quantiser}")
}

fn conclusion(drift: &Drift) -> (&'static str, String) {
    if drift.identical {
        return ("NO DRIFT", "the decoder's picture equals the encoder's in every frame.".into());
    }
    let [free, forced] =
        [&drift.without_forced_update, &drift.with_forced_update].map(|it| it.worst.peak_error);
    let peaks = format!("{free} without the forced update, and {forced} with it");
    ("DRIFT", format!("the peak error reaches {peaks}."))
}

fn missing_update_notice(drift: &Drift) -> Option<String> {
    let period = ForcedUpdate::PERIOD;
    (!drift.identical && drift.with_forced_update.forced_updates == 0).then(|| {
        format!("No update was due: no macroblock was coded {period} times after the first frame.")
    })
}
