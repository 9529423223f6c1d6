//! The result of `compare` as text.

use super::report::text::samples;
use crate::sys::terminal::{BAD, GOOD, plain};
use crate::tools::compare::Comparison;

pub fn text(comparison: &Comparison) -> String {
    let tally = &comparison.tally;
    let mut lines = Vec::new();
    for (label, side) in ["first ", "second"].iter().zip(&comparison.targets) {
        lines.push(format!("{label}  {}", plain(&side.name)));
        lines.extend(side.sha256.iter().map(|digest| format!("        SHA-256 {digest}")));
        lines.extend(
            side.fault.iter().map(|fault| format!("        {BAD}{}{BAD:#}", fault.message)),
        );
    }
    lines.extend(
        comparison
            .clipped_to
            .map(|[low, high]| format!("Both outputs were clipped to {low}..{high}.")),
    );
    if let (Some(block), Some(example)) = (tally.first_difference, &comparison.example) {
        let how = if example.replay.is_some() { ", reduced to" } else { ":" };
        lines.push(format!("\nThe first difference is in block {block}{how} {}", example.input()));
        lines.extend(samples(example, ["first", "second"]));
        if tally.differing_when_clipped == 0 {
            lines.push("They differ only in how they clip; --clip ignores that.".into());
        }
    }
    lines.push(match (comparison.identical, tally.differing_blocks) {
        (true, _) => format!(
            "\n{GOOD}IDENTICAL{GOOD:#} on {} single-coefficient, sparse, dense and extreme blocks",
            tally.blocks
        ),
        (false, 0) => format!("\n{BAD}DIFFERENT{BAD:#}: one of them did not finish"),
        (false, count) => format!(
            "\n{BAD}DIFFERENT{BAD:#} on {count} of {} blocks, by up to {}",
            tally.blocks, tally.peak_difference
        ),
    });
    lines.join("\n") + "\n"
}
