//! A grid of shaded cells: a heat map, a block of samples, or a table of verdicts.

use anyhow::Result;
use minijinja::context;
use serde::{Serialize, Serializer};

use super::Figure;

/// The room that one character takes, in the figure's units.
const CHARACTER: usize = 7;

#[derive(Default, Serialize)]
pub struct Grid {
    pub title: String,
    pub subtitle: String,
    pub columns: Vec<String>,
    pub rows: Vec<String>,
    /// Row by row.
    pub cells: Vec<Cell>,
}

#[derive(Serialize)]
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

impl Serialize for Shade {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        const PALEST: [u8; 3] = [0xf3, 0xf5, 0xf8];
        // Each is light enough for dark text.
        let (strongest, strength) = match *self {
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
        serializer.collect_str(&format_args!("#{red:02x}{green:02x}{blue:02x}"))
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

    pub fn figure(&self) -> Result<Figure> {
        let room = |text: &String| CHARACTER * text.chars().count() + 6;
        let texts = self.cells.iter().map(|cell| &cell.text);
        Figure::new(
            include_str!("grid.html"),
            context! {
                grid => self,
                left => self.rows.iter().map(room).fold(0, usize::max),
                step => texts.chain(&self.columns).map(room).fold(41, usize::max),
            },
        )
    }
}
