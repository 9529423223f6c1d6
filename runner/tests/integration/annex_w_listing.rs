//! Our Annex W against the annex's own program, compiled here.

use crate::{annex_w_digests, block_families};
use std::fs;

use annex_w_digests::{DIGESTS, digest};
use block_families::Family;
use idct_core::annex_w::{self, Edition, LongWidth};
use idct_core::{Block, Kernels};
use libloading::Library;

const LISTING: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/standards/annex_w_listing.c");

struct Listing {
    idct: unsafe extern "C" fn(*mut i16),
    _library: Library,
}

impl Listing {
    fn build(edition: Edition, long: LongWidth) -> Self {
        let mut source = fs::read_to_string(LISTING).expect("the listing is in ../shared");
        let mut edit = |from: &str, to: &str| {
            assert!(source.contains(from), "the listing has no `{from}`");
            source = source.replace(from, to);
        };
        if edition == Edition::Published {
            edit("if (tmplxa)", "");
            edit("if (tmplxb)", "");
        }
        if long == LongWidth::Bits32 {
            edit("long int", "int");
        }
        let folder = tempfile::tempdir().unwrap();
        let (c_file, shared_object) = (folder.path().join("w.c"), folder.path().join("w.so"));
        fs::write(&c_file, source).unwrap();

        let triple = format!("{}-unknown-linux-gnu", std::env::consts::ARCH);
        let mut build = cc::Build::new();
        build.host(&triple).target(&triple).opt_level(2).debug(false);
        build.warnings(false).cargo_metadata(false);
        if long == LongWidth::Bits32 {
            build.flag("-fwrapv");
        }
        let mut compile = build.get_compiler().to_command();
        compile.args(["-shared", "-fno-semantic-interposition", "-o"]);
        assert!(compile.arg(&shared_object).arg(c_file).status().unwrap().success());

        // SAFETY: the listing has no initialisers, and its `idct` has this signature.
        unsafe {
            let library = Library::new(shared_object).unwrap();
            let idct = *library.get(b"idct").unwrap();
            Self { idct, _library: library }
        }
    }

    fn idct(&self, block: &mut Block) {
        // SAFETY: the library is still loaded, and the pointer covers one block.
        unsafe { (self.idct)(block.as_mut_ptr()) }
    }
}

fn assert_equals_listing(edition: Edition, long: LongWidth, blocks_a_family: usize) {
    let listing = Listing::build(edition, long);
    let pinned = DIGESTS.iter().find(|row| (row.0, row.1) == (edition, long));
    assert_eq!(digest(|block| listing.idct(block)), pinned.unwrap().2);

    let kernels = Kernels::best(edition.algorithm());
    for family in Family::ALL {
        for input in family.blocks().take(blocks_a_family) {
            let [mut expected, mut reference, mut kernel] = [input; 3];
            listing.idct(&mut expected);
            annex_w::reference(&mut reference, edition, long);
            assert_eq!(reference, expected, "reference, {family:?}: {input:?}");
            if long == LongWidth::Bits64 {
                kernels.idct(&mut kernel);
                assert_eq!(kernel, expected, "kernel, {family:?}: {input:?}");
            }
        }
    }
}

#[test]
#[ignore = "needs the Annex W listing in ../shared"]
fn the_draft_equals_the_listing() {
    assert_equals_listing(Edition::Draft, LongWidth::Bits64, 600_000);
}

#[test]
#[ignore = "needs the Annex W listing in ../shared"]
fn the_published_edition_equals_the_listing_that_always_rounds() {
    assert_equals_listing(Edition::Published, LongWidth::Bits64, 200_000);
}

#[test]
#[ignore = "needs the Annex W listing in ../shared"]
fn the_reference_equals_the_listing_with_a_32_bit_long() {
    assert_equals_listing(Edition::Draft, LongWidth::Bits32, 200_000);
}

#[test]
#[ignore = "needs the Annex W listing in ../shared"]
fn the_published_reference_equals_its_listing_with_a_32_bit_long() {
    assert_equals_listing(Edition::Published, LongWidth::Bits32, 200_000);
}
