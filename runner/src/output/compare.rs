//! The result of `compare` in each format.

use anyhow::Result;
use maud::html;

use super::destination::Charted;
use super::html;
use super::report::text::samples;
use crate::check::report::Example;
use crate::sys::terminal::{BAD, GOOD, plain, plain_lines};
use crate::tools::compare::{Comparison, Tally};

impl Charted for Comparison {
    fn text(&self) -> String {
        let mut lines = Vec::new();
        for (label, side) in ["first ", "second"].iter().zip(&self.targets) {
            lines.push(format!("{label}  {}", plain(&side.name)));
            lines.extend(side.sha256.iter().map(|digest| format!("        SHA-256 {digest}")));
            lines.extend(side.fault.iter().map(|fault| {
                format!("        {BAD}{}{BAD:#}", plain_lines(&fault.message, "        "))
            }));
        }
        if let Some(input) = &self.input {
            lines.push(format!("input   {}\n        SHA-256 {}", plain(&input.path), input.sha256));
        }
        lines.extend(self.notes());
        if let Some((heading, example)) = self.first_difference() {
            lines.push(format!("\n{heading}"));
            lines.extend(samples(example, ["first", "second"]));
            lines.extend(self.clipping_advice().map(String::from));
        }
        let (style, label) = if self.identical { (GOOD, "IDENTICAL") } else { (BAD, "DIFFERENT") };
        lines.push(format!("\n{style}{label}{style:#}{}", self.conclusion()));
        lines.join("\n") + "\n"
    }

    fn html(&self) -> Result<String> {
        let (tone, label) =
            if self.identical { ("pass", "IDENTICAL") } else { ("fail", "DIFFERENT") };
        let body = html! {
            div.banner.(tone) {
                p { strong { (label) } (self.conclusion()) }
                (html::notes(self.notes()))
            }
            dl {
                @for (role, side) in ["First", "Second"].iter().zip(&self.targets) {
                    (html::named_file(role, &side.name, side.sha256.as_deref(), html! {
                        (html::notes(&side.identity.compiler))
                        @if let Some(fault) = &side.fault { div { strong { (fault.message) } } }
                    }))
                }
                @if let Some(input) = &self.input {
                    (html::named_file("Input", &input.path, Some(&input.sha256), html! {}))
                }
            }
            @if let Some((heading, example)) = self.first_difference() {
                h3 { (heading) }
                (html::notes(self.clipping_advice()))
                (html::example(example, ["Coefficients", "First", "Second"]))
            }
        };
        html::page("Two IDCTs compared", "Two IDCTs compared", body)
    }
}

/// Sentences that every format shares.
impl Comparison {
    fn notes(&self) -> Vec<String> {
        let clipped =
            |[low, high]: [i32; 2]| format!("Both outputs were clipped to {low}..{high}.");
        let clipped = self.clipped_to.map(clipped);
        let beyond = self.input.iter().filter(|input| input.blocks_out_of_range > 0).map(|input| {
            let (count, all, depth) = (input.blocks_out_of_range, input.blocks, self.bit_depth);
            format!("{count} of the {all} blocks have a coefficient beyond the range of a bit depth of {depth}; see --bit-depth.")
        });
        let rounded = "A scaled output was divided and rounded, which hides its low bits.";
        let rounded = self.is_rounded.then(|| rounded.into());
        let cpu = self.cpu.map(|cpu| format!("They differ on the CPU level {cpu}."));
        let unchecked = self.unchecked.as_ref().map(|reason| format!("Not compared: {reason}."));
        [clipped, rounded, cpu, unchecked].into_iter().flatten().chain(beyond).collect()
    }

    fn first_difference(&self) -> Option<(String, &Example)> {
        let (block, example) = self.tally.first_difference.zip(self.example.as_ref())?;
        let how = if example.replay.is_some() { ", reduced to" } else { ":" };
        let input = example.input();
        Some((format!("The first difference is in block {block}{how} {input}"), example))
    }

    fn clipping_advice(&self) -> Option<&'static str> {
        (self.tally.differing_when_clipped == 0)
            .then_some("They differ only in how they clip; --clip ignores that.")
    }

    /// What follows IDENTICAL or DIFFERENT.
    fn conclusion(&self) -> String {
        let Tally { blocks, differing_blocks, peak_difference, differing_samples, .. } = self.tally;
        match (self.identical, self.tally.peak_block) {
            (true, _) if self.input.is_some() => format!(" on the {blocks} blocks of the input"),
            (true, _) => format!(" on {blocks} generated blocks"),
            (false, None) => ": one of them did not finish".into(),
            (false, Some(worst)) => format!(
                " on {differing_blocks} of {blocks} blocks, by up to {peak_difference} (in block {worst}); {differing_samples} of {} samples differ",
                64 * blocks
            ),
        }
    }
}
