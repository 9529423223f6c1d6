//! Opens two targets so that the same blocks mean the same to both.

use anyhow::{Result, ensure};
use idct_core::conformance::{BitDepth, Role};

use crate::subject::Subject;
use crate::subject::target::Target;

/// One that does not say its bit depth takes the other's, unless that would change its pixels' size.
/// A JPEG kernel sets the range for both.
pub fn open(targets: &[Target], depth: Option<BitDepth>) -> Result<[Subject; 2]> {
    let open = |target: &Target, deepest: Option<BitDepth>| {
        let has_pixels = target.options.calling.signature.has_picture();
        let deepest = deepest.filter(|deepest| !has_pixels && *deepest != BitDepth::default());
        Subject::open(target, depth.or(deepest))
    };
    let stated = targets.iter().map(|target| target.depth(None)).max();
    let mut subjects = [open(&targets[0], stated)?, open(&targets[1], stated)?];
    // `--signature auto` may have found a depth.
    let found = subjects.iter().map(Subject::depth).max();
    for subject in subjects.iter_mut().filter(|it| found > stated && Some(it.depth()) < found) {
        *subject = open(&subject.target, found)?;
    }
    let [first, second] = subjects.each_ref().map(|subject| subject.reference);
    let [ours, theirs] = [first, second].map(|reference| reference.depth.bits());
    ensure!(
        ours == theirs,
        "one has a bit depth of {ours} and the other of {theirs}; give both the same"
    );
    ensure!(
        first.role.is_forward() == second.role.is_forward(),
        "one is a forward DCT and the other an inverse one; give both --signature forward, or neither"
    );
    ensure!(
        (first.role == Role::JpegEncoder) == (second.role == Role::JpegEncoder),
        "only one of them quantises its coefficients; give both --signature jpeg-encode, or neither"
    );
    ensure!(
        subjects[0].calling.output_size == subjects[1].calling.output_size,
        "their outputs have different sizes; give both the same --output-size"
    );
    // Residuals include the samples of JPEG.
    let is_first = second.role != Role::VideoForward && first.role.takes_only_pictures();
    Ok(subjects.map(|subject| subject.held_to(if is_first { first } else { second })))
}
