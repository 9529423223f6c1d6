//! The report for a person: one screen for each target.

use anstyle::Style;
use idct_core::conformance::Statistic;

use crate::check::report::{Example, Failure, Report, TargetReport, TestReport, Verdict};
use crate::sys::terminal::{BAD, DOUBTFUL, GOOD, STRONG, plain, plain_lines};

const WIDTH: usize = 80;
const MOST_OUTPUT_LINES: usize = 6;

pub fn render(report: &Report) -> String {
    let mut lines = Vec::new();
    for target in &report.targets {
        lines.push(format!("{STRONG}{}{STRONG:#}", plain(&target.name)));
        match &target.error {
            Some(error) => lines
                .push(format!("  no verdict: {}", plain(error.lines().next().unwrap_or_default()))),
            None => {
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

fn painted(verdict: Verdict, text: &str) -> String {
    let style = match verdict {
        Verdict::Pass => GOOD,
        Verdict::Incomplete | Verdict::Skipped => DOUBTFUL,
        Verdict::Fail | Verdict::Error => BAD,
    };
    format!("{style}{text}{style:#}")
}

fn heading(target: &TargetReport) -> Vec<String> {
    let origin = if target.profile_builtin { "" } else { " (a user's file)" };
    let mut fields = vec![(
        "profile",
        format!(
            "{}{origin}, revision {}, bit depth {}",
            target.profile, target.profile_revision, target.bit_depth
        ),
    )];
    if let Some(identity) = &target.identity {
        let call = &identity.call;
        let words = [
            call.symbol.clone(),
            Some(call.signature.into()),
            call.isa.map(String::from),
            call.init.as_ref().map(|init| format!("after {init}")),
            (call.permutation != "none").then(|| format!("permutation {}", call.permutation)),
        ];
        if identity.kind != "recorded" {
            fields.push(("called", words.into_iter().flatten().collect::<Vec<_>>().join(", ")));
        }
        fields.extend(
            identity
                .files
                .first()
                .filter(|file| !target.name.starts_with(&file.path))
                .map(|file| ("file", file.path.clone())),
        );
    }
    fields.extend(target.sha256.clone().map(|digest| ("SHA-256", digest)));
    fields.iter().map(|(label, value)| format!("  {label:8} {}", plain(value))).collect()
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
    test.set.map_or(test.kind.into(), |set| format!("({},{}) {blocks}", set.low, set.high))
}

fn cell(tests: &[TestReport], statistic: Statistic) -> (String, Style) {
    let figure = |test: &&TestReport| test.metrics.get(statistic).unwrap_or(-1.0);
    let worst = tests.iter().max_by(|a, b| figure(a).total_cmp(&figure(b)));
    let text = worst.and_then(|test| {
        let (separator, style) =
            if test.exceeds(statistic) { ('>', BAD) } else { ('/', Style::new()) };
        Some((
            format!("{}{separator}{}", test.shown(statistic)?, test.limits.get(statistic)?),
            style,
        ))
    });
    text.unwrap_or_default()
}

fn remarks(target: &TargetReport) -> Vec<String> {
    let mut lines: Vec<_> = target
        .reconstruction_notice()
        .map(|notice| format!("  {}", plain(&notice)))
        .into_iter()
        .collect();
    lines.extend(target.unseen.map(|unseen| wrapped("", Style::new(), unseen)));
    for warning in &target.warnings {
        lines.push(wrapped(&format!("warning {}:", warning.code), DOUBTFUL, &warning.message));
    }
    for group in target.unchecked.chunk_by(|a, b| a.reason == b.reason) {
        let codes: Vec<_> = group.iter().map(|unchecked| unchecked.code).collect();
        lines.push(wrapped(
            "not checked:",
            Style::new(),
            &format!("{} ({})", codes.join(", "), group[0].reason),
        ));
    }
    if !target.output.is_empty() {
        let all: Vec<_> = target.output.lines().collect();
        let mut shown: Vec<String> =
            all.iter().map(|line| line.chars().take(WIDTH - 6).collect()).collect();
        if shown.len() > MOST_OUTPUT_LINES {
            shown
                .splice(MOST_OUTPUT_LINES / 2..all.len() - MOST_OUTPUT_LINES / 2, ["[...]".into()]);
        }
        lines.push(format!("  it printed:\n    | {}", plain_lines(&shown.join("\n"), "    | ")));
    }
    lines
}

fn wrapped(label: &str, style: Style, text: &str) -> String {
    let (mut result, mut column) = if label.is_empty() {
        (" ".into(), 1)
    } else {
        (format!("  {style}{label}{style:#}"), 2 + label.len())
    };
    for word in plain(text).split(' ') {
        if column + 1 + word.len() > WIDTH {
            result += "\n   ";
            column = 3;
        }
        result += &format!(" {word}");
        column += 1 + word.len();
    }
    result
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
    let mut details: Vec<_> = target
        .parts
        .iter()
        .map(|(part, verdict)| format!("{} {}", plain(part), verdict.name()))
        .collect();
    details.extend(
        (!target.profile_builtin).then(|| format!("user's profile {}", plain(&target.profile))),
    );
    let strictly = if report.strict { " under --strict" } else { "" };
    details.push(match target.warnings.len() {
        0 if target.unchecked.is_empty() => "no warnings".into(),
        0 => String::new(),
        1 => format!("1 warning{strictly}"),
        count => format!("{count} warnings{strictly}"),
    });
    details.retain(|detail| !detail.is_empty());
    let details = if target.error.is_some() { "no verdict".into() } else { details.join(", ") };
    let outcome = report.outcome(target);
    format!(
        "{} {}: {details}",
        painted(outcome, &outcome.name().to_uppercase()),
        plain(&target.name)
    )
}
