//! Every integration test, in one binary so that it is linked once.

mod annex_w;
mod annex_w_digests;
mod block_families;
mod conformance;
mod fast;
mod h263;
mod ideal;
mod jpeg;
mod known_answers;
mod matrix;
mod released_api;
mod twins;
