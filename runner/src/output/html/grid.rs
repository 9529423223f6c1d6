//! A grid of shaded cells: a heat map, a block of samples, or a table of verdicts.

use crate::output::markup::{Markup, markup};

/// The room that one character takes, in the figure's units.
const CHARACTER: usize = 7;
const ROW_HEIGHT: usize = 26;

#[derive(Default)]
pub struct Grid {
    pub title: String,
    pub subtitle: String,
    pub columns: Vec<String>,
    pub rows: Vec<String>,
    /// Row by row.
    pub cells: Vec<Cell>,
}

pub struct Cell {
    pub text: String,
    pub shade: Shade,
    /// Outlined, so that it stands out without colour too.
    pub is_marked: bool,
}

/// A hue, with a strength from 0 to 1.
#[derive(Clone, Copy)]
pub enum Shade {
    Blank,
    Blue(f64),
    Orange(f64),
    Green(f64),
    Red(f64),
}

impl Shade {
    fn colour(self) -> String {
        const PALEST: [u8; 3] = [0xf3, 0xf5, 0xf8];
        // Each is light enough for dark text.
        let (strongest, strength) = match self {
            Self::Blank => (PALEST, 0.0),
            Self::Blue(strength) => ([0x62, 0xa3, 0xe0], strength),
            Self::Orange(strength) => ([0xf0, 0xa0, 0x3c], strength),
            Self::Green(strength) => ([0x62, 0xbd, 0x80], strength),
            Self::Red(strength) => ([0xf0, 0x7f, 0x76], strength),
        };
        let [red, green, blue] = std::array::from_fn(|i| {
            let (from, to) = (f64::from(PALEST[i]), f64::from(strongest[i]));
            (from + (to - from) * strength.clamp(0.0, 1.0)) as u8
        });
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Grid {
    /// The 64 cells of a block, with rows and columns numbered from 0.
    pub fn of_block(title: &str, subtitle: &str, cell: impl Fn(usize) -> Cell) -> Self {
        let numbers: Vec<_> = (0..8).map(|number| number.to_string()).collect();
        Self {
            title: title.into(),
            subtitle: subtitle.into(),
            columns: numbers.clone(),
            rows: numbers,
            cells: (0..64).map(cell).collect(),
        }
    }

    pub fn figure(&self) -> Markup {
        let room = |text: &String| CHARACTER * text.chars().count() + 6;
        let texts = self.cells.iter().map(|cell| &cell.text);
        let left = self.rows.iter().map(room).fold(0, usize::max);
        let step = texts.chain(&self.columns).map(room).fold(41, usize::max);
        let count = self.columns.len();
        let columns = Markup::each(self.columns.iter().enumerate(), |(i, label)| {
            text_at(left + step * i + step / 2, 11, label)
        });
        let rows = Markup::each(self.rows.iter().enumerate(), |(i, label)| {
            text_at(left.saturating_sub(2) / 2, 33 + ROW_HEIGHT * i, label)
        });
        let cells = Markup::each(self.cells.iter().enumerate(), |(i, cell)| {
            cell.draw(left + step * (i % count), 16 + ROW_HEIGHT * (i / count), step)
        });
        markup!(
            r#"<figure>
<figcaption>{title} <span>{subtitle}</span></figcaption>
<svg viewBox="0 0 {width} {height}" style="max-width: {pixels}px" role="img" aria-label="{title}">
<g class="axis">{columns}{rows}</g>
{cells}</svg>
</figure>
"#,
            title = self.title,
            subtitle = self.subtitle,
            width = left + step * count,
            height = 17 + ROW_HEIGHT * self.rows.len(),
            pixels = (left + step * count) * 5 / 4,
            columns,
            rows,
            cells,
        )
    }
}

impl Cell {
    fn draw(&self, x: usize, y: usize, step: usize) -> Markup {
        markup!(
            "<rect{class} x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"25\" fill=\"{colour}\"/>{text}\n",
            class = self.is_marked.then(|| markup!(r#" class="marked""#)),
            x,
            y,
            width = step - 1,
            colour = self.shade.colour(),
            text = text_at(x + step / 2, y + 17, &self.text),
        )
    }
}

fn text_at(x: usize, y: usize, text: &str) -> Markup {
    markup!(r#"<text x="{x}" y="{y}">{text}</text>"#, x, y, text)
}
