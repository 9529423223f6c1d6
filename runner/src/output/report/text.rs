//! The report for a person: one screen for each target.

use anstyle::Style;
use idct_core::conformance::Statistic;
use textwrap::{Options, WordSeparator, WordSplitter};

use super::facts::{self, Figure};
use crate::check::report::{
    Comparison, Example, Failure, Report, TargetReport, TestReport, Verdict,
};
use crate::sys::terminal::{BAD, DOUBTFUL, GOOD, STRONG, plain, plain_lines};

const WIDTH: usize = 80;

pub fn render(report: &Report) -> String {
    // The prefix keeps a note from passing for a line of the result.
    let mut lines: Vec<_> =
        report.notes.iter().map(|it| filled("| ", 2, &it.to_string())).collect();
    lines.extend((!lines.is_empty()).then(String::new));
    for target in &report.targets {
        lines.push(format!("{STRONG}{}{STRONG:#}", plain(&target.name)));
        match &target.error {
            Some(error) => lines
                .push(format!("  no verdict: {}", plain(error.lines().next().unwrap_or_default()))),
            None => {
                // Whoever reads a failed gate wants to know first what changed.
                for comparison in target.baseline.iter().filter(|it| it.verdict == Verdict::Fail) {
                    lines.extend(baseline(comparison));
                    lines.push(String::new());
                }
                lines.extend(heading(target));
                lines.push(String::new());
                lines.extend(table(target));
                lines.extend(remarks(target));
                lines
                    .extend(target.failure.iter().flat_map(|failure| explanation(target, failure)));
            }
        }
        lines.push(String::new());
    }
    lines.extend(report.targets.iter().map(|target| conclusion(report, target)));
    lines.join("\n") + "\n"
}

fn style(verdict: Verdict) -> Style {
    match verdict {
        Verdict::Pass => GOOD,
        Verdict::Incomplete | Verdict::Skipped => DOUBTFUL,
        Verdict::Fail | Verdict::Error => BAD,
    }
}

fn painted(verdict: Verdict, text: &str) -> String {
    format!("{0}{text}{0:#}", style(verdict))
}

fn heading(target: &TargetReport) -> Vec<String> {
    let facts = facts::of(target).into_iter().filter_map(|fact| {
        let gloss = fact.gloss.map_or(String::new(), |gloss| format!(" ({gloss})"));
        Some((fact.label, fact.brief? + &gloss))
    });
    let fields = [("profile", facts::held_to(target))].into_iter().chain(facts);
    fields.map(|(label, value)| filled(&format!("  {label:8} "), 11, &value)).collect()
}

/// The two signs of a set share a row, which shows the worse figure.
fn table(target: &TargetReport) -> Vec<String> {
    let rows: Vec<_> =
        target.tests.chunk_by(|_, next| next.set.is_some_and(|set| set.sign < 0)).collect();
    let cells: Vec<_> =
        rows.iter().map(|tests| Statistic::ALL.map(|statistic| cell(tests, statistic))).collect();
    let widths: [usize; 5] =
        std::array::from_fn(|i| cells.iter().map(|row| row[i].0.len()).fold(4, usize::max));
    let label_width = rows.iter().map(|tests| label(&tests[0]).len()).fold(12, usize::max);
    let columns = |cells: &[(String, Style); 5]| -> String {
        let padded = |((text, style), width): (&(String, Style), &usize)| {
            format!("  {style}{text}{style:#}{:1$}", "", width - text.len())
        };
        cells.iter().zip(&widths).map(padded).collect::<String>().trim_end().into()
    };

    let mut lines = Vec::new();
    if target.tests.iter().any(|test| test.statistics.is_some()) {
        let names = Statistic::ALL.map(|statistic| (statistic.name().to_uppercase(), Style::new()));
        lines.push(format!("  {:label_width$}  {}", "figure/limit", columns(&names)));
    }
    for (part, verdict) in &target.parts {
        lines.push(format!("  {}: {}", plain(part), painted(*verdict, verdict.name())));
        for (tests, cells) in rows.iter().zip(&cells).filter(|(tests, _)| tests[0].part == *part) {
            let fault = tests.iter().find_map(|test| test.fault.as_ref());
            let result = match (fault, &tests[0].bit_exactness) {
                (Some(fault), _) => format!("  {}", painted(Verdict::Fail, &fault.message)),
                (None, Some(exactness)) => format!("  {}", exactness.describe()),
                _ if tests[0].verdict == Verdict::Skipped => "  skipped".into(),
                _ => columns(cells),
            };
            lines.push(format!("    {:label_width$}{result}", label(&tests[0])));
        }
    }
    lines
}

fn label(test: &TestReport) -> String {
    let blocks = match test.blocks {
        blocks if blocks % 1_000_000 == 0 => format!("{}M", blocks / 1_000_000),
        blocks if blocks % 1000 == 0 => format!("{}k", blocks / 1000),
        blocks => blocks.to_string(),
    };
    test.set.map_or(plain(facts::short_name(test)), |set| {
        format!("({},{}) {blocks}", set.low, set.high)
    })
}

fn cell(tests: &[TestReport], statistic: Statistic) -> (String, Style) {
    match facts::worst_figure(tests, statistic) {
        Some(Figure { shown, limit: Some(limit), exceeds: true, .. }) => {
            (format!("{shown}>{limit}"), BAD)
        }
        Some(Figure { shown, limit: Some(limit), .. }) => {
            (format!("{shown}/{limit}"), Style::new())
        }
        Some(Figure { shown, .. }) => (shown, Style::new()),
        None => Default::default(),
    }
}

fn remarks(target: &TargetReport) -> Vec<String> {
    let notices = facts::notices(target);
    let mut lines: Vec<_> = notices.iter().map(|(_, notice)| filled("  ", 4, notice)).collect();
    for finding in facts::findings(target) {
        let style = if finding.tone == Verdict::Pass { Style::new() } else { style(finding.tone) };
        lines.push(wrapped(&format!("{}:", finding.title), style, finding.message));
    }
    lines.extend(
        facts::unchecked(target).iter().map(|it| wrapped("not checked:", Style::new(), it)),
    );
    if !target.output.is_empty() {
        let excerpt = plain_lines(&facts::excerpt(&target.output), "    | ");
        lines.push(format!("  it printed:\n    | {excerpt}"));
    }
    let is_quiet = |comparison: &&Comparison| comparison.verdict != Verdict::Fail;
    lines.extend(target.baseline.iter().filter(is_quiet).flat_map(baseline));
    lines
}

fn baseline(comparison: &Comparison) -> Vec<String> {
    let style = if comparison.verdict == Verdict::Pass { Style::new() } else { BAD };
    let details = facts::moved_briefly(comparison).into_iter().map(|line| filled("    ", 6, &line));
    [wrapped("baseline:", style, &comparison.message)].into_iter().chain(details).collect()
}

fn wrapped(label: &str, style: Style, text: &str) -> String {
    filled(&format!("  {style}{label}{style:#} "), 4, text)
}

/// Breaks lines only at spaces, so that paths, flags and digests can be copied.
fn filled(start: &str, indent: usize, text: &str) -> String {
    let indent = " ".repeat(indent);
    let options = Options::new(WIDTH)
        .initial_indent(start)
        .subsequent_indent(&indent)
        .break_words(false)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation);
    textwrap::fill(&plain(text), options)
}

fn explanation(target: &TargetReport, failure: &Failure) -> Vec<String> {
    let test = &target.tests[failure.test];
    let mut lines = vec![
        String::new(),
        wrapped(
            "failed:",
            BAD,
            &format!("{}: {}", test.name, test.complaint().unwrap_or_default()),
        ),
    ];
    lines.extend(
        failure.causes.iter().map(|cause| wrapped("likely cause:", STRONG, &cause.message)),
    );
    if let (Some(statistic), Some(map)) = (failure.statistic, &failure.map) {
        let decimals = if map.iter().all(|value| value.fract() == 0.0)
            || map.iter().any(|value| value.abs() >= 100.0)
        {
            0
        } else {
            4
        };
        lines.push(format!("  {} at each position:", statistic.to_uppercase()));
        lines.extend(
            grid(
                &map.iter().map(|value| format!("{value:.decimals$}")).collect::<Vec<_>>(),
                |_| false,
            )
            .iter()
            .map(|row| format!("   {row}")),
        );
    }
    if let (Some(block), Some(example)) = (failure.block, &failure.example) {
        let origin = if example.replay.is_some() {
            format!("block {block}, reduced:")
        } else {
            format!("block {block}:")
        };
        lines.push(wrapped(&origin, Style::new(), &example.summary()));
        lines.extend(samples(example, ["expected", "actual"]));
    }
    lines
}

/// The two blocks of samples side by side, and the command that replays them.
pub fn samples(example: &Example, titles: [&str; 2]) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(actual) = &example.actual {
        let texts = |samples: &[i32]| samples.iter().map(i32::to_string).collect::<Vec<_>>();
        let left = grid(&texts(&example.expected), |_| false);
        let right = grid(&texts(actual), |i| actual[i] != example.expected[i]);
        lines.push(format!("  {:1$}| {2}", titles[0], left[0].len(), titles[1]));
        lines.extend(left.iter().zip(right).map(|(left, right)| format!(" {left} |{right}")));
    }
    lines.extend(example.replay.as_ref().map(|command| format!("  replay: {}", plain(command))));
    lines
}

/// Eight rows, with each column as wide as it needs.
fn grid(cells: &[String], is_marked: impl Fn(usize) -> bool) -> Vec<String> {
    let widths: [usize; 8] = std::array::from_fn(|x| {
        cells.iter().skip(x).step_by(8).map(String::len).fold(2, usize::max)
    });
    let cell = move |i: usize| {
        let style = if is_marked(i) { BAD } else { Style::new() };
        format!(" {style}{:>1$}{style:#}", cells[i], widths[i % 8])
    };
    (0..8).map(move |y| (8 * y..8 * y + 8).map(&cell).collect()).collect()
}

fn conclusion(report: &Report, target: &TargetReport) -> String {
    let outcome = report.outcome(target);
    let is_alike = |other: &TargetReport| {
        (&other.profile, other.bit_depth) == (&target.profile, target.bit_depth)
    };
    let owner = if target.profile_builtin { "" } else { "user's profile " };
    let mut line = format!("{}: {}", target.name, facts::summary(report, target));
    if !target.profile_builtin || !report.targets.iter().all(is_alike) {
        line += &format!(" ({owner}{}, {} bits)", target.profile, target.bit_depth);
    }
    format!("{} {}", painted(outcome, &outcome.name().to_uppercase()), plain(&line))
}
