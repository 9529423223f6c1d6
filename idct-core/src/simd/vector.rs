//! Vectors of 16-bit lanes, over which a kernel is written once for every instruction set.

/// The same row of one or more consecutive blocks. Arithmetic wraps unless stated otherwise.
///
/// Holding a value proves that the CPU has its instructions, so only loads and stores are unsafe.
pub(crate) trait Vector: Copy {
    /// How many blocks contribute a row.
    const BLOCKS: usize;

    /// # Safety
    /// The CPU must have the type's instructions, and the row must be readable in each block.
    unsafe fn load(row: *const i16) -> Self;

    /// # Safety
    /// The row must be writable in each block.
    unsafe fn store(self, row: *mut i16);

    /// `value` in every lane; `self` is only the proof.
    fn splat(self, value: i16) -> Self;

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn saturating_add(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `!self & other`.
    fn not_and(self, other: Self) -> Self;
    /// All ones in the lanes that are zero.
    fn is_zero(self) -> Self;
    fn shift_left(self, bits: i32) -> Self;
    /// Arithmetic.
    fn shift_right(self, bits: i32) -> Self;

    /// `(self * factor + 2^14) >> 15`, for a factor in -16383..-8192.
    fn times_q15(self, factor: i16) -> Self;

    /// Bits 16 to 31 of `self * factors[0] + other * factors[1] + bias`, for a bias of 0 or more.
    fn dot_high(self, other: Self, factors: [i16; 2], bias: Self) -> Self;

    /// Interleaves the first halves of two rows, and their second halves, `LANES` lanes at a time.
    fn zip<const LANES: usize>(self, other: Self) -> (Self, Self);
}

/// A row of a single block, which can meet a row of pixels.
pub(crate) trait Row: Vector {
    /// Adds 8 pixels, saturating.
    fn add_pixels(self, pixels: [u8; 8]) -> Self;

    /// Clamped to 0..=255.
    fn to_pixels(self) -> [u8; 8];
}

/// # Safety
/// The CPU must have `V`'s instructions, and `V::BLOCKS` blocks must be readable.
#[inline(always)]
pub(crate) unsafe fn load_rows<V: Vector>(blocks: *const i16) -> [V; 8] {
    // SAFETY: the caller vouches for the CPU and for all 8 rows.
    unsafe {
        let mut rows = [V::load(blocks); 8];
        for (y, row) in rows.iter_mut().enumerate().skip(1) {
            *row = V::load(blocks.add(8 * y));
        }
        rows
    }
}

/// Stores samples clipped to -256..=255.
///
/// # Safety
/// `V::BLOCKS` blocks must be writable.
#[inline(always)]
pub(crate) unsafe fn store_clipped<V: Vector>(rows: [V; 8], blocks: *mut i16) {
    for (y, row) in rows.into_iter().enumerate() {
        let clipped = row.max(row.splat(-256)).min(row.splat(255));
        // SAFETY: the caller vouches for all 8 rows.
        unsafe { clipped.store(blocks.add(8 * y)) }
    }
}

/// Transposes each block.
#[inline(always)]
pub(crate) fn transpose<V: Vector>(rows: [V; 8]) -> [V; 8] {
    let (a0, a1) = rows[0].zip::<1>(rows[1]);
    let (a2, a3) = rows[2].zip::<1>(rows[3]);
    let (a4, a5) = rows[4].zip::<1>(rows[5]);
    let (a6, a7) = rows[6].zip::<1>(rows[7]);
    let (b0, b1) = a0.zip::<2>(a2);
    let (b2, b3) = a1.zip::<2>(a3);
    let (b4, b5) = a4.zip::<2>(a6);
    let (b6, b7) = a5.zip::<2>(a7);
    let (c0, c1) = b0.zip::<4>(b4);
    let (c2, c3) = b1.zip::<4>(b5);
    let (c4, c5) = b2.zip::<4>(b6);
    let (c6, c7) = b3.zip::<4>(b7);
    [c0, c1, c2, c3, c4, c5, c6, c7]
}
