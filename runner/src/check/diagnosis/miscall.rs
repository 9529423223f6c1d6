//! Causes that lie in how the function was called, not in its arithmetic.

use std::f64::consts::{PI, SQRT_2};

use idct_core::{WideBlock, ideal};

use super::{errors, peak};
use crate::check::blocks;
use crate::check::report::Cause;
use crate::subject::host::protocol::Placement;
use crate::subject::native::Conditions;
use crate::subject::permutation::{Permutation, ZIGZAG};
use crate::subject::signature::{CallingConvention, Delivery, Parameter};
use crate::subject::{Subject, discovery};

/// A crash on the simplest block is rarely the arithmetic's fault.
pub fn fails_on_nothing() -> Cause {
    Cause::new(
        "call",
        "it fails even on an empty block, so it may need another --signature, or an --init.",
    )
}

/// Whether it is near the ideal when it is called in this way.
fn is_right_with(subject: &Subject, conditions: Conditions) -> bool {
    let subject = subject.coarsely_quantised().called_with(conditions).with_own_journal();
    let inputs: Vec<_> = (0..16).map(|index| blocks::dense(index, &subject.reference)).collect();
    subject.transform(&inputs).is_ok_and(|outputs| {
        inputs.iter().zip(&outputs).all(|(input, it)| peak(&errors(&subject, input, it)) <= 4)
    })
}

/// A kernel that is wrong as it is called, and right with another address or another stride.
pub fn other_arguments(subject: &Subject) -> Option<Cause> {
    let usual = Conditions::default();
    subject.native().filter(|_| !is_right_with(subject, usual))?;
    if is_right_with(subject, Conditions { placement: Placement::Low, ..usual }) {
        let message = "the address that it touches is only the low half of its pointer: it works on a block below 4 GiB. Look for a pointer that is kept in a 32-bit variable or register.";
        return Some(Cause::new("pointer", message));
    }
    let signature = subject.calling.signature;
    let (unit, stride) = match signature.has(Parameter::StrideInBytes) {
        true => ("pixels, not bytes", "stride / 2"),
        false => ("bytes, not pixels", "2 * stride"),
    };
    let names = subject.calling.declaration().into_iter().map(|(_, name)| name);
    let arguments = Vec::from_iter(names).join(", ").replace("stride", stride);
    let function = subject.target.options.symbol.as_deref().unwrap_or("idct");
    let message = format!(
        "its stride counts {unit}. If that is meant, name its source or header without the function, and give --call '{function}({arguments})'."
    );
    is_right_with(subject, Conditions { has_other_stride_unit: true, ..usual })
        .then(|| Cause::new("stride", message))
}

/// The options with which it does give a transform, if they name another signature.
pub fn other_signature(subject: &Subject) -> Option<Cause> {
    let depth = Some(subject.depth()).filter(|depth| depth.bits() != 8);
    let is_as_given = |other: &CallingConvention| {
        (other.signature, other.depth, other.is_level_shifted())
            == (subject.calling.signature, subject.depth(), subject.calling.is_level_shifted())
    };
    let readings = |callings| discovery::readings(&subject.with_own_journal(), callings);
    let (given, others) = discovery::callings(depth).into_iter().partition(is_as_given);
    if !readings(given).is_empty() {
        return None;
    }
    let mut found = readings(others);
    if found.is_empty() && depth.is_some() {
        let mut callings = discovery::callings(None);
        callings.retain(|calling| calling.signature.has(Parameter::Pixels));
        found = readings(callings);
    }
    if found.is_empty() {
        return None;
    }
    let options = |reading: Subject| {
        let is_shallower = depth.is_some() && reading.depth().bits() == 8;
        Some(reading.found? + if is_shallower { " --bit-depth 8" } else { "" })
    };
    let options: Vec<_> = found.into_iter().filter_map(options).collect();
    Some(Cause::new(
        "signature",
        format!("it gives a DCT when called in another way; try {}.", options.join(", or ")),
    ))
}

/// The width and the height of its output, if that is not the given size. That is a square, or in libjpeg half of one.
pub fn scaled_size(subject: &Subject) -> Option<[usize; 2]> {
    const SIDE: usize = 16;
    const UNWRITTEN: u8 = 0x5a;
    let native =
        subject.native().filter(|_| subject.calling.signature.delivery == Delivery::Stored)?;
    let grey = subject.adapt_input(&blocks::flat(32 * blocks::gain(subject.depth())));
    let bytes = native.host_session().ok()?.pixels_after(&grey, SIDE as u32, UNWRITTEN).ok()?;
    let pixels = bytes.chunks(subject.calling.pixel_bytes()).enumerate();
    let written: Vec<_> =
        pixels.filter(|(_, it)| it.iter().any(|byte| *byte != UNWRITTEN)).collect();
    let size = written.last().map(|(last, _)| [last % SIDE + 1, last / SIDE + 1]);
    let size = size.filter(|[width, height]| width * height == written.len())?;
    let (short, long) = (size[0].min(size[1]), size[0].max(size[1]));
    // Elsewhere, half a square comes of pixels of another width.
    let is_half = long == 2 * short && subject.calling.signature.libjpeg_method != 0;
    (size != [subject.calling.output_size; 2] && (short == long || is_half)).then_some(size)
}

/// A kernel that reads its table in another order than its block.
pub fn table_order(subject: &Subject) -> Option<Cause> {
    if !subject.calling.signature.has(Parameter::Quantisers)
        || !subject.reference.role.depends_on_table()
    {
        return None;
    }
    let table = blocks::uneven_table();
    let subject = subject.quantised_by(table).with_own_journal();
    let inputs: Vec<_> = (0..16).map(|index| blocks::dense(index, &subject.reference)).collect();
    let outputs = subject.transform(&inputs).ok()?;
    let zigzag_index = |i: usize| Permutation::NONE.zigzag_indices()[i] as usize;
    let orders: [(&str, &dyn Fn(usize) -> usize); 3] = [
        ("in zigzag order", &zigzag_index),
        ("through the zigzag table", &|i| ZIGZAG[i]),
        ("transposed", &|i| i % 8 * 8 + i / 8),
    ];
    let (order, _) = orders.into_iter().find(|(_, place)| {
        let misread = subject.quantised_by(std::array::from_fn(|i| table[place(i)]));
        inputs.iter().zip(&outputs).all(|(input, output)| {
            let product = |i: usize| input[i] / i32::from(table[i]) * i32::from(table[place(i)]);
            let input = if subject.reference.role.is_forward() {
                *input
            } else {
                std::array::from_fn(product)
            };
            peak(&errors(&misread, &input, output))
                <= if subject.reference.role.is_forward() { 1 } else { 3 }
        })
    })?;
    let message = format!(
        "it reads its quantisation table {order}, but the table is given in the same order as the block. If that is meant, reorder the table in --call."
    );
    Some(Cause::new("table-order", message))
}

/// The transform in the other direction, at whatever scale.
pub fn reversed(subject: &Subject) -> Option<Cause> {
    if subject.calling.signature.has(Parameter::Source) {
        return None;
    }
    let subject = subject.unquantised().with_own_journal();
    let (reference, mut random) = (subject.reference, idct_core::conformance::SplitMix(3));
    let amplitude = 12 << (subject.depth().bits() - 8);
    let blocks: Vec<WideBlock> =
        (0..32).map(|_| std::array::from_fn(|_| random.within(amplitude))).collect();
    let actual = subject.transform(&blocks).ok()?;
    let opposite = if reference.role.is_forward() { ideal::idct_wide } else { ideal::fdct_wide };
    let other: Vec<_> = blocks.iter().map(opposite).collect();
    let product = |a: &[WideBlock], b: &[WideBlock]| -> f64 {
        a.as_flattened()
            .iter()
            .zip(b.as_flattened())
            .map(|(a, b)| f64::from(*a) * f64::from(*b))
            .sum()
    };
    let (shared, ideal) = (product(&actual, &other), product(&other, &other));
    if shared <= 0.0 || shared.powi(2) < 0.97 * ideal * product(&actual, &actual) {
        return None;
    }
    let scale = Some((shared / ideal).round()).filter(|scale| *scale > 1.0);
    let scale = scale.map_or(String::new(), |scale| format!(" --output-scale {scale}"));
    Some(match reference.role.is_forward() {
        true => Cause::new(
            "inverse",
            "it is an inverse DCT, not a forward one; leave out --signature forward.",
        ),
        false => Cause::new(
            "forward",
            format!(
                "it is a forward DCT, not an inverse one. To judge it as that, give --signature forward{scale}."
            ),
        ),
    })
}

/// The Arai-Agui-Nakajima IDCT leaves a factor for each frequency to the dequantiser.
pub fn prescaled(subject: &Subject) -> Option<Cause> {
    let subject = subject.unquantised().with_own_journal();
    let factor = |k: usize| if k == 0 { 1.0 } else { SQRT_2 * (k as f64 * PI / 16.0).cos() };
    let factors: [f64; 64] = std::array::from_fn(|i| factor(i / 8) * factor(i % 8));
    // It may also leave out the final division by 8, or expect fraction bits.
    let is_aan = |size: f64| {
        let impulse = |i: usize, sign: f64| -> WideBlock {
            std::array::from_fn(
                |j| if i == j { (sign * size * factors[i]).round() as i32 } else { 0 },
            )
        };
        let blocks: Vec<_> = (0..64).flat_map(|i| [impulse(i, 1.0), impulse(i, -1.0)]).collect();
        let responses = subject.transform(&blocks).ok()?;
        let gains = responses.as_chunks().0.iter().enumerate().map(|(i, [positive, negative])| {
            let response = std::array::from_fn(|j| positive[j].saturating_sub(negative[j]));
            f64::from(ideal::fdct_wide(&response)[i]) * factors[i] / f64::from(blocks[2 * i][i])
        });
        let (least, most) = gains
            .fold((f64::MAX, 0.0_f64), |(least, most), gain| (least.min(gain), most.max(gain)));
        Some(least > 0.0 && most < 1.25 * least)
    };
    let gain = f64::from(1 << (subject.depth().bits() - 8));
    let is_clear = !subject.reference.role.is_forward()
        && [60.0, 400.0, 1000.0].iter().any(|size| is_aan(size * gain) == Some(true));
    let message = "it expects AAN pre-scaled input: each F[v][u] times s(v) s(u), where s(0) = 1 and s(k) = sqrt(2) cos(k pi / 16). Apply those factors in an adapter, as docs/recipes.md shows, or for a libjpeg method give --signature libjpeg-ifast or libjpeg-float.";
    is_clear.then(|| Cause::new("aan", message))
}
