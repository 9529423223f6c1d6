//! The result of `compare` in each format.

use anyhow::Result;

use super::destination::Charted;
use super::html::{self, Cell, Grid, Shade};
use super::markup::{Markup, markup};
use super::report::text::samples;
use crate::check::report::Example;
use crate::sys::terminal::{BAD, GOOD, plain, plain_lines};
use crate::tools::compare::Comparison;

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
        let verdict = markup!(
            "<p><strong>{label}</strong>{conclusion}</p>\n{notes}",
            label,
            conclusion = self.conclusion(),
            notes = html::notes(self.notes()),
        );
        let sides = Markup::each(["First", "Second"].iter().zip(&self.targets), |(role, side)| {
            let fault = side.fault.as_ref().map(|fault| {
                markup!("<div><strong>{message}</strong></div>", message = fault.message)
            });
            let more = markup!(
                "{compiler}{fault}",
                compiler = html::notes(&side.identity.compiler),
                fault
            );
            html::named_file(role, &side.name, side.sha256.as_deref(), more)
        });
        let input = self.input.as_ref().map(|input| {
            html::named_file("Input", &input.path, Some(&input.sha256), Markup::default())
        });
        let difference = self.first_difference().map(|(heading, example)| {
            let (first, second) =
                (&example.expected, example.actual.as_ref().unwrap_or(&example.expected));
            let grids = [
                grid("Coefficients", &example.coefficients, &[0; 64]),
                grid("First", first, second),
                grid("Second", second, first),
            ];
            markup!(
                "<h3>{heading}</h3>\n{advice}{grids}{replay}",
                heading,
                advice = html::notes(self.clipping_advice()),
                grids = html::side_by_side(&grids),
                replay = html::replay(example.replay.as_deref()),
            )
        });
        let banner = html::banner(tone, verdict);
        let body = markup!(
            "{banner}<dl>\n{sides}{input}</dl>\n{difference}",
            banner,
            sides,
            input,
            difference
        );
        html::page("Two IDCTs compared", "Two IDCTs compared", body)
    }
}

/// Marks the values that are not those of `others`.
fn grid(title: &str, values: &[i32], others: &[i32]) -> Grid {
    Grid::of_block(title, "", |i| Cell {
        text: values[i].to_string(),
        shade: if values[i] == others[i] { Shade::Blank } else { Shade::Orange(0.5) },
        is_marked: values[i] != others[i],
    })
}

/// Sentences that every format shares.
impl Comparison {
    fn notes(&self) -> Vec<String> {
        let clipped = self
            .clipped_to
            .map(|[low, high]| format!("Both outputs were clipped to {low}..{high}."));
        let beyond = self.input.iter().filter(|input| input.blocks_out_of_range > 0).map(|input| {
            format!(
                "{} of the {} blocks have a coefficient beyond the range of a bit depth of {}; see --bit-depth.",
                input.blocks_out_of_range, input.blocks, self.bit_depth
            )
        });
        let rounded = self
            .is_rounded
            .then(|| "A scaled output was divided and rounded, which hides its low bits.".into());
        let cpu = self.cpu.map(|cpu| format!("They differ on the CPU level {cpu}."));
        let unchecked = self.unchecked.as_ref().map(|reason| format!("Not compared: {reason}."));
        [clipped, rounded, cpu, unchecked].into_iter().flatten().chain(beyond).collect()
    }

    fn first_difference(&self) -> Option<(String, &Example)> {
        let (block, example) = self.tally.first_difference.zip(self.example.as_ref())?;
        let how = if example.replay.is_some() { ", reduced to" } else { ":" };
        Some((
            format!("The first difference is in block {block}{how} {}", example.input()),
            example,
        ))
    }

    fn clipping_advice(&self) -> Option<&'static str> {
        (self.tally.differing_when_clipped == 0)
            .then_some("They differ only in how they clip; --clip ignores that.")
    }

    /// What follows IDENTICAL or DIFFERENT.
    fn conclusion(&self) -> String {
        let tally = &self.tally;
        match (self.identical, tally.peak_block) {
            (true, _) if self.input.is_some() => {
                format!(" on the {} blocks of the input", tally.blocks)
            }
            (true, _) => format!(" on {} generated blocks", tally.blocks),
            (false, None) => ": one of them did not finish".into(),
            (false, Some(worst)) => format!(
                " on {} of {} blocks, by up to {} (in block {worst}); {} of {} samples differ",
                tally.differing_blocks,
                tally.blocks,
                tally.peak_difference,
                tally.differing_samples,
                64 * tally.blocks
            ),
        }
    }
}
