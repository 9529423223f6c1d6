//! Signalling and forced updating in H.263.
