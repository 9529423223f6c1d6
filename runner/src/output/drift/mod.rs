//! The result of `drift` in each format.

mod html;
mod text;

use anyhow::Result;
use idct_core::h263::ForcedUpdate;

use super::destination::Charted;
use crate::tools::drift::Drift;

impl Charted for Drift {
    fn text(&self) -> String {
        text::render(self)
    }

    fn html(&self) -> Result<String> {
        html::render(self)
    }
}

fn decibels(psnr: Option<f64>) -> String {
    psnr.map_or("equal".into(), |psnr| format!("{psnr:.2} dB"))
}

/// Sentences that every format shares.
impl Drift {
    fn describe_clip(&self) -> String {
        let name = self.clip.as_deref().unwrap_or("built-in pattern");
        let Self { width, height, frames, quantiser, .. } = self;
        let plural = if *frames == 1 { "" } else { "s" };
        format!("{name}, {width}x{height}, {frames} frame{plural}, quantiser {quantiser}")
    }

    fn conclusion(&self) -> String {
        if self.identical {
            return "the decoder's picture equals the encoder's in every frame.".into();
        }
        format!(
            "the peak error reaches {} without the forced update, and {} with it.",
            self.without_forced_update.worst.peak_error, self.with_forced_update.worst.peak_error
        )
    }

    fn missing_update_notice(&self) -> Option<String> {
        (!self.identical && self.with_forced_update.forced_updates == 0).then(|| {
            let period = ForcedUpdate::PERIOD;
            format!(
                "No update was due: no macroblock was coded {period} times after the first frame."
            )
        })
    }
}
