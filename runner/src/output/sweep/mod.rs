//! The results of `sweep` in each format.

mod html;
mod text;

use anyhow::Result;

use super::destination::Charted;
use crate::tools::sweep::paper::Comparison;
use crate::tools::sweep::{Design, Sweep};

const LEGEND: &str = "c: bits of a matrix element. b: bits between the passes. The margin is the \
    unused share of the tightest limit; none is shown below -99%.";

impl Charted for Sweep {
    fn text(&self) -> String {
        text::sweep(self)
    }

    fn html(&self) -> Result<String> {
        html::sweep(self)
    }
}

impl Charted for Comparison {
    fn text(&self) -> String {
        text::paper(self)
    }

    fn html(&self) -> Result<String> {
        html::paper(self)
    }
}

impl Sweep {
    fn annex_notice(&self) -> Option<String> {
        if self.profile == "23002-1-main" {
            return Some("Annexes A and B were not run; --profile 23002-1 adds them.".into());
        }
        let parts = self.reconstructed.join(", ");
        (!parts.is_empty()).then(|| format!("Reconstructed without the standard's text: {parts}."))
    }
}

impl Design {
    fn shown(&self) -> String {
        let verdict = if self.passes() { "pass" } else { "FAIL" };
        format!("{verdict} {}", self.shown_margin()).trim_end().into()
    }

    /// Rounded down, so that a failure never shows as 0%.
    fn shown_margin(&self) -> String {
        let percent = self.margin.map(|margin| (100.0 * margin + 1e-9).floor());
        percent
            .filter(|&percent| percent >= -99.0)
            .map_or(String::new(), |percent| format!("{percent}%"))
    }

    fn shown_tightest(&self) -> String {
        self.tightest.as_ref().map_or(String::new(), |tightest| {
            format!(
                "{} {} (limit {})",
                tightest.statistic.to_uppercase(),
                tightest.shown,
                tightest.limit
            )
        })
    }
}

impl Comparison {
    fn conclusion(&self) -> String {
        format!(
            "The ideal forward DCT gives {} of the paper's 64 coefficients. \
             Rows that match: {} of {} in the first table, {} of {} in the second.",
            self.matching_coefficients,
            self.round_trip.matching_rows,
            self.round_trip.rows.len(),
            self.inverse.matching_rows,
            self.inverse.rows.len()
        )
    }
}
