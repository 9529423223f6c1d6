//! A grid of shaded cells: a heat map, a block of samples, or a table of verdicts.

use maud::{Markup, Render, html};

/// The room that one character takes, in the figure's units.
const CHARACTER: usize = 7;
const ROW_HEIGHT: usize = 26;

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

impl Cell {
    /// A red one is outlined.
    pub fn new(text: String, shade: Shade) -> Self {
        Self { text, shade, is_marked: matches!(shade, Shade::Red(_)) }
    }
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
}

impl Render for Grid {
    fn render(&self) -> Markup {
        let room = |text: &String| CHARACTER * text.chars().count() + 6;
        let texts = self.cells.iter().map(|cell| &cell.text);
        let left = self.rows.iter().map(room).fold(0, usize::max);
        let step = texts.chain(&self.columns).map(room).fold(41, usize::max);
        let x = |column| left + step * column;
        let y = |row| 16 + ROW_HEIGHT * row;
        let count = self.columns.len();
        let height = y(self.rows.len()) + 1;
        let view = format!("0 0 {} {height}", x(count));
        let style = format!("max-width: {}px", x(count) * 5 / 4);
        html! { figure {
            figcaption { (self.title) " " span { (self.subtitle) } }
            svg viewBox=(view) style=(style) role="img" aria-label=(self.title) {
                g.axis {
                    @for (i, label) in self.columns.iter().enumerate() {
                        text x=(x(i) + step / 2) y="11" { (label) }
                    }
                    @for (i, label) in self.rows.iter().enumerate() {
                        text x=(left.saturating_sub(2) / 2) y=(y(i) + 17) { (label) }
                    }
                }
                @for (i, cell) in self.cells.iter().enumerate() {
                    @let (x, y, fill) = (x(i % count), y(i / count), cell.shade.colour());
                    @let class = cell.is_marked.then_some("marked");
                    rect class=[class] x=(x) y=(y) width=(step - 1) height="25" fill=(fill) {}
                    text x=(x + step / 2) y=(y + 17) { (cell.text) }
                }
            }
        } }
    }
}
