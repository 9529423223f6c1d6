//! The report for a person: one screen for each target.

use anstyle::Style;
use idct_core::conformance::Statistic;
use textwrap::{Options, WordSeparator, WordSplitter};

use super::facts::{self, Fact, Figure};
use crate::check::report::{
    Comparison, Example, Failure, Report, TargetReport, TestReport, Verdict,
};
use crate::sys::terminal::{BAD, DOUBTFUL, GOOD, STRONG, plain, plain_lines};

const WIDTH: usize = 80;

pub fn render(report: &Report) -> String {
    // The prefix keeps a note from passing for a line of the result.
    let mut lines: Vec<_> = report.notes.iter().map(|it| filled("| ", 2, &it.line())).collect();
    lines.extend((!lines.is_empty()).then(String::new));
    for target in &report.targets {
        lines.push(format!("{STRONG}{}{STRONG:#}", plain(&target.name)));
        lines.extend(section(target));
        lines.push(String::new());
    }
    lines.extend(report.targets.iter().map(|target| conclusion(report, target)));
    lines.join("\n") + "\n"
}

fn section(target: &TargetReport) -> Vec<String> {
    if let Some(error) = &target.error {
        return vec![format!("  no verdict: {}", plain(error.lines().next().unwrap_or_default()))];
    }
    // Whoever reads a failed gate wants to know first what changed.
    let failed = target.baseline.as_ref().filter(|it| it.verdict == Verdict::Fail);
    let mut lines = failed.map_or(Vec::new(), |it| [baseline(it), vec![String::new()]].concat());
    let field = |label: &str, value: &str| filled(&format!("  {label:8} "), 11, value);
    lines.push(field("profile", &facts::held_to(target)));
    let fact = |fact: &Fact| Some(field(fact.label, &fact.in_brief(str::to_string)?));
    lines.extend(facts::of(target).iter().filter_map(fact));
    lines.push(String::new());
    let failure = target.failure.as_ref().map_or(Vec::new(), |it| explanation(target, it));
    [lines, table(target), remarks(target), failure].concat()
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
    if target.tests.iter().any(|test| test.statistics().is_some()) {
        let names = Statistic::ALL.map(|statistic| (statistic.name().to_uppercase(), Style::new()));
        lines.push(format!("  {:label_width$}  {}", "figure/limit", columns(&names)));
    }
    for (part, verdict) in &target.parts {
        lines.push(format!("  {}: {}", plain(part), painted(*verdict, verdict.name())));
        for (tests, cells) in rows.iter().zip(&cells).filter(|(tests, _)| tests[0].part == *part) {
            let fault = tests.iter().find_map(|test| test.fault.as_ref());
            let result = match (fault, tests[0].remark()) {
                (Some(fault), _) => format!("  {}", painted(Verdict::Fail, &fault.message)),
                (None, Some(remark)) => format!("  {remark}"),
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
    let of_set = test.set.map(|set| format!("({},{}) {blocks}", set.low, set.high));
    of_set.unwrap_or(plain(facts::short_name(test)))
}

fn cell(tests: &[TestReport], statistic: Statistic) -> (String, Style) {
    let Figure { shown, limit, exceeds, .. } =
        facts::worst_figure(tests, statistic).unwrap_or_default();
    let (mark, style) = if exceeds { ('>', BAD) } else { ('/', Style::new()) };
    (limit.map_or(shown.clone(), |limit| format!("{shown}{mark}{limit}")), style)
}

fn remarks(target: &TargetReport) -> Vec<String> {
    let notices = facts::notices(target);
    let mut lines: Vec<_> = notices.iter().map(|(_, notice)| filled("  ", 4, notice)).collect();
    for finding in facts::findings(target) {
        let style = if finding.tone == Verdict::Pass { Style::new() } else { style(finding.tone) };
        lines.push(wrapped(&format!("{}:", finding.title), style, finding.message));
    }
    let unchecked = facts::unchecked(target);
    lines.extend(unchecked.iter().map(|line| wrapped("not checked:", Style::new(), line)));
    if !target.output.is_empty() {
        let excerpt = facts::excerpt(&target.output, facts::MOST_OUTPUT_COLUMNS);
        lines.push(format!("  it printed:\n    | {}", plain_lines(&excerpt, "    | ")));
    }
    let is_quiet = |comparison: &&Comparison| comparison.verdict != Verdict::Fail;
    lines.extend(target.baseline.as_ref().filter(is_quiet).map_or(Vec::new(), baseline));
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
    let complaint = format!("{}: {}", test.name, test.complaint());
    let mut lines = vec![String::new(), wrapped("failed:", BAD, &complaint)];
    lines.extend(failure.causes.iter().map(|it| wrapped("likely cause:", STRONG, &it.message)));
    if let (Some(statistic), Some(map)) = (failure.statistic, &failure.map) {
        let is_whole = map.iter().all(|value| value.fract() == 0.0);
        let decimals = if is_whole || map.iter().any(|value| value.abs() >= 100.0) { 0 } else { 4 };
        let cells = Vec::from_iter(map.iter().map(|value| format!("{value:.decimals$}")));
        lines.push(format!("  {} at each position:", statistic.to_uppercase()));
        lines.extend(grid(&cells, |_| false).iter().map(|row| format!("   {row}")));
    }
    if let (Some(block), Some(example)) = (failure.block, &failure.example) {
        let reduced = if example.replay.is_some() { ", reduced" } else { "" };
        lines.push(wrapped(&format!("block {block}{reduced}:"), Style::new(), &example.summary()));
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
    let width = |x: usize| cells.iter().skip(x).step_by(8).map(String::len).fold(2, usize::max);
    let cell = move |i: usize| {
        let style = if is_marked(i) { BAD } else { Style::new() };
        format!(" {style}{:>1$}{style:#}", cells[i], width(i % 8))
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
