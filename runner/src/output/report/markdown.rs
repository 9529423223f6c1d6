//! GitHub's and GitLab's Markdown, short enough for a pull request.
//!
//! Those sites turn `@name`, `#12` and addresses into links even after a backslash. Only code
//! stays text, so whatever could be markup is written as code.

use idct_core::conformance::Statistic;

use super::facts::{self, Fact, Figure};
use crate::check::report::{Report, TargetReport, Verdict};
use crate::sys::terminal::{plain, plain_lines};

pub fn render(report: &Report) -> String {
    let overview = report.targets.iter().map(|it| {
        let profile = prose(&facts::held_to(it));
        let summary = prose(&facts::summary(report, it));
        vec![code(&it.name), shouted(report.outcome(it)), profile, summary]
    });
    let mut blocks = vec![
        format!("## IDCT check: {}", report.verdict.name().to_uppercase()),
        Vec::from_iter(report.notes.iter().map(|it| format!("- {}", code(&it.line())))).join("\n"),
        table(["Target", "Result", "Profile", "Summary"].map(String::from).into(), overview),
    ];
    report.targets.iter().for_each(|target| blocks.extend(section(target)));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n\n") + "\n"
}

fn section(target: &TargetReport) -> Vec<String> {
    let mut blocks = vec![format!("### {}", code(&target.name))];
    blocks.extend(match &target.error {
        Some(error) => vec!["**No verdict:**".into(), fenced(error, facts::MOST_ERROR_COLUMNS)],
        None => vec![baseline(target), figures(target), findings(target).join("\n")],
    });
    let fact = |fact: Fact| Some(format!("{} {}", fact.label, fact.in_brief(code)?));
    let tested: Vec<_> = facts::of(target).into_iter().filter_map(fact).collect();
    blocks.extend((!tested.is_empty()).then(|| format!("Tested: {}.", tested.join("; "))));
    if !target.output.is_empty() {
        blocks.extend(["It printed:".into(), fenced(&target.output, facts::MOST_OUTPUT_COLUMNS)]);
    }
    blocks
}

/// It comes first, since the reviewer of a pull request wants to know what changed.
fn baseline(target: &TargetReport) -> String {
    target.baseline.as_ref().map_or(String::new(), |comparison| {
        let details = facts::moved_briefly(comparison).into_iter();
        let details: String = details.map(|line| format!("\n  - {}", code(&line))).collect();
        format!("- **baseline:** {}{details}", prose(&comparison.message))
    })
}

fn figures(target: &TargetReport) -> String {
    let names = Statistic::ALL.map(|statistic| statistic.name().to_uppercase());
    let judged = facts::quantised_error(&target.tests).map(|_| "Quantised error".into());
    let rows = target.parts.iter().map(|(part, verdict)| {
        let cells = Statistic::ALL.map(|it| facts::worst_figure(target.tests_of(part), it));
        let judged = facts::quantised_error(target.tests_of(part)).map(cell);
        let cells = cells.map(|figure| figure.map_or(String::new(), cell));
        [prose(part), shouted(*verdict)].into_iter().chain(judged).chain(cells).collect()
    });
    let first = ["Worst figure / limit".into(), "Verdict".into()];
    table(first.into_iter().chain(judged).chain(names).collect(), rows)
}

fn cell(Figure { shown, limit, exceeds, .. }: Figure) -> String {
    match limit {
        Some(limit) if exceeds => format!("**{shown} > {limit}**"),
        Some(limit) => format!("{shown} / {limit}"),
        None => shown,
    }
}

fn findings(target: &TargetReport) -> Vec<String> {
    let item = |label: &str, text: &str| format!("- **{label}:** {}", prose(text));
    let mut items = Vec::new();
    if let Some(failure) = &target.failure {
        let test = &target.tests[failure.test];
        items.push(item("failed", &format!("{}: {}", test.name, test.complaint())));
        items.extend(failure.causes.iter().map(|cause| item("likely cause", &cause.message)));
        items.extend(failure.example.iter().map(|example| item("example", &example.summary())));
    }
    items.extend(facts::findings(target).iter().map(|it| item(&it.title, it.message)));
    items.extend(facts::unchecked(target).iter().map(|line| item("not checked", line)));
    items.extend(facts::notices(target).iter().map(|(_, notice)| item("notice", notice)));
    items
}

fn shouted(verdict: Verdict) -> String {
    match verdict {
        Verdict::Pass | Verdict::Skipped => verdict.name().into(),
        _ => format!("**{}**", verdict.name()),
    }
}

fn table(header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> String {
    // Renderers disagree on a bar after two backslashes, so that one is spelt out.
    let escaped = |cell: &String| cell.replace(r"\|", r"\\u{7c}").replace('|', r"\|");
    let line = |cells: Vec<String>| {
        format!("| {} |", cells.iter().map(escaped).collect::<Vec<_>>().join(" | "))
    };
    let rule = vec!["---".into(); header.len()];
    [header, rule].into_iter().chain(rows).map(line).collect::<Vec<_>>().join("\n")
}

/// A sentence that may quote the user. It must not start a line.
fn prose(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "+,-./;='()".contains(c);
    let words = text.split(' ').map(|word| {
        let (stem, mark) =
            word.split_at(word.strip_suffix([':', ',', '.', ';']).unwrap_or(word).len());
        let is_inert = stem.chars().all(is_plain) && !word.to_lowercase().contains("www.");
        if is_inert || word == ">" { word.into() } else { code(stem) + mark }
    });
    words.collect::<Vec<_>>().join(" ")
}

fn code(text: &str) -> String {
    let text = plain(text);
    let ticks = "`".repeat(longest_backtick_run(&text) + 1);
    let needs_padding =
        text.is_empty() || text.starts_with(['`', ' ']) || text.ends_with(['`', ' ']);
    let padding = if needs_padding { " " } else { "" };
    format!("{ticks}{padding}{text}{padding}{ticks}")
}

fn fenced(text: &str, columns: usize) -> String {
    let text = &facts::excerpt(text, columns);
    let fence = "`".repeat(longest_backtick_run(text).max(2) + 1);
    format!("{fence}text\n| {}\n{fence}", plain_lines(text, "| "))
}

fn longest_backtick_run(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}
