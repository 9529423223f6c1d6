//! Builds constant tables.

/// `core::array::from_fn`, at compile time.
macro_rules! array {
    (|$index:ident| $value:expr) => {{
        let mut $index: usize = 0;
        let mut array = [$value; _];
        while $index < array.len() {
            array[$index] = $value;
            $index += 1;
        }
        array
    }};
}
