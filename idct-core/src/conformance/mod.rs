//! The procedure of ISO/IEC 23002-1.
