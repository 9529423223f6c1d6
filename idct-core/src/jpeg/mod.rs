//! JPEG's transforms.
