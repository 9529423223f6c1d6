//! The experiment of the CCITT contribution "Accuracy of Transform Arithmetic" (UK, Sweden,
//! Netherlands), repeated. The two blocks and the two tables are the paper's figures.

use idct_core::matrix::{Multiplier, Rounding};
use idct_core::{Block, ideal};
use serde::Serialize;

#[rustfmt::skip]
const PIXELS: Block = [
    -255,  107,  -83,    6,    5, -192,   98,  -77,
      66,  -76, -158, -140,  104,  213, -240, -153,
    -221,   -8,  -38,  140,  -38,  111,  198,  -79,
     130,  137,  233,  -72,  -23,  218,  194,  -48,
     -40,  -11, -179,  180,    3, -181,   -6, -242,
    -184, -203,  -54,  -53,  -52,  149,   68, -192,
     210,   98, -190,  -82,  174,  164, -195, -238,
     -81,   21,  121,  -20,   45, -141,  229,   32,
];

#[rustfmt::skip]
const TRANSFORM: Block = [
     -99,  -10, -225,  246, -200,   48, -173,   -7,
     -51,  -69,  -30,  -63,  -46,  -59,  -28,  -94,
     -77,  -25,   51,  -61,   85, -182,  -76,   98,
    -300,   47,  -93,   68,  111,  -29,  -79,  -55,
     126,   45,  126, -349,  -56,  106, -240,  157,
     201,   66,   76,   48, -150,  -63,    6,   -2,
     -34, -341,  -70, -357, -200,  224, -166,   43,
    -118,   69, -101,  -63,  188,   27, -299, -120,
];

const C_VALUES: [u32; 5] = [8, 10, 12, 14, 16];
const B_VALUES: [u32; 6] = [11, 12, 13, 14, 15, 16];

/// The paper's (N, e), with a row for each c and a column for each b.
type PrintedTable = [[(usize, u16); B_VALUES.len()]; C_VALUES.len()];

/// Pixels through both transforms, against the pixels.
#[rustfmt::skip]
const ROUND_TRIP: PrintedTable = [
    [(44, 3), (45, 3), (40, 3), (43, 4), (40, 4), (46, 4)],
    [(45, 2), (20, 1), ( 9, 1), ( 4, 1), ( 5, 1), ( 4, 1)],
    [(43, 2), (21, 1), (10, 1), ( 4, 1), ( 4, 1), ( 4, 1)],
    [(39, 2), (25, 1), ( 6, 1), ( 6, 1), ( 3, 1), ( 3, 1)],
    [(39, 2), (24, 1), ( 8, 1), ( 6, 1), ( 3, 1), ( 2, 1)],
];

/// The transform block through the inverse, against the ideal inverse.
#[rustfmt::skip]
const INVERSE: PrintedTable = [
    [(30, 2), (30, 2), (33, 2), (38, 2), (37, 2), (38, 2)],
    [(29, 1), (17, 1), ( 9, 1), ( 7, 1), ( 6, 1), ( 7, 1)],
    [(30, 2), (15, 1), ( 7, 1), ( 6, 1), ( 4, 1), ( 1, 1)],
    [(26, 2), (13, 1), ( 6, 1), ( 7, 1), ( 4, 1), ( 1, 1)],
    [(26, 2), (14, 1), ( 7, 1), ( 6, 1), ( 4, 1), ( 2, 1)],
];

/// The paper's results beside ours.
#[derive(Serialize)]
pub struct Comparison {
    pub rounding: &'static str,
    /// How many of the paper's 64 coefficients the ideal forward DCT gives.
    pub matching_coefficients: usize,
    pub round_trip: Table,
    pub inverse: Table,
}

#[derive(Serialize)]
pub struct Table {
    pub matching_rows: usize,
    pub rows: Vec<Row>,
}

#[derive(Serialize)]
pub struct Row {
    pub c: u32,
    pub b: u32,
    pub paper: Errors,
    pub ours: Errors,
    pub matches: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
pub struct Errors {
    /// The paper's N: how many of the 64 values are wrong.
    pub count: usize,
    /// The paper's e.
    pub peak: u16,
}

impl Errors {
    fn between(expected: &Block, actual: &Block) -> Self {
        let errors = || expected.iter().zip(actual).map(|(a, b)| a.abs_diff(*b));
        Self { count: errors().filter(|&it| it > 0).count(), peak: errors().fold(0, u16::max) }
    }
}

pub fn compare(rounding: Rounding) -> Comparison {
    let (mut ideal_transform, mut ideal_pixels) = (PIXELS, TRANSFORM);
    ideal::fdct(&mut ideal_transform);
    ideal::idct(&mut ideal_pixels);
    Comparison {
        rounding: rounding.name(),
        matching_coefficients: 64 - Errors::between(&TRANSFORM, &ideal_transform).count,
        round_trip: repeat(&ROUND_TRIP, rounding, |multiplier| {
            let mut block = PIXELS;
            multiplier.fdct(&mut block);
            multiplier.idct(&mut block);
            Errors::between(&PIXELS, &block)
        }),
        inverse: repeat(&INVERSE, rounding, |multiplier| {
            let mut block = TRANSFORM;
            multiplier.idct(&mut block);
            Errors::between(&ideal_pixels, &block)
        }),
    }
}

fn repeat(
    printed: &PrintedTable,
    rounding: Rounding,
    experiment: impl Fn(Multiplier) -> Errors,
) -> Table {
    let mut rows = Vec::new();
    for (c, printed) in C_VALUES.into_iter().zip(printed) {
        for (b, &(count, peak)) in B_VALUES.into_iter().zip(printed) {
            let multiplier =
                Multiplier::new(c, b, rounding).expect("the paper's lengths are valid");
            let (paper, ours) = (Errors { count, peak }, experiment(multiplier));
            rows.push(Row { c, b, paper, ours, matches: paper == ours });
        }
    }
    Table { matching_rows: rows.iter().filter(|row| row.matches).count(), rows }
}
