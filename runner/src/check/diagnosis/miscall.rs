//! Causes that lie in how the function was called, not in its arithmetic.

use std::array::from_fn;
use std::f64::consts::{PI, SQRT_2};

use anyhow::{Result, bail};
use idct_core::conformance::SplitMix;
use idct_core::{WideBlock, ideal};

use crate::check::blocks;
use crate::check::report::{Cause, Example};
use crate::check::scan::{Response, peak_error};
use crate::subject::{
    CallingConvention, Conditions, Delivery, FaultKind, KernelFault, Parameter, Permutation,
    Placement, Subject, ZIGZAG, discovery,
};

/// A crash on the first block is rarely the arithmetic's fault.
pub fn of_fault(subject: &Subject, fault: &KernelFault, example: &Example) -> Vec<Cause> {
    if fault.block != 0 || fault.kind == FaultKind::Hang {
        return Vec::new();
    } else if let Some(cause) = other_arguments(subject) {
        return vec![cause];
    }
    let message =
        "it fails even on an empty block, so it may need another --signature, or an --init.";
    let is_always = fault.kind == FaultKind::Crash && example.coefficients == [0; 64];
    let always = is_always.then(|| Cause::new("call", message));
    always.into_iter().chain(other_signature(subject)).collect()
}

/// Whether it is near the ideal when it is called in this way.
fn is_right_with(subject: &Subject, conditions: Conditions) -> bool {
    let subject = subject.coarsely_quantised().called_with(conditions).with_own_journal();
    peak_error(&subject, &blocks::dense_source(16, &subject.reference)).is_ok_and(|it| it <= 4)
}

/// A kernel that is wrong as it is called, and right with another address or another stride.
pub fn other_arguments(subject: &Subject) -> Option<Cause> {
    let usual = Conditions::default();
    subject.plugin().filter(|_| !is_right_with(subject, usual))?;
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
    let options = |reading: Subject| {
        let is_shallower = depth.is_some() && reading.depth().bits() == 8;
        Some(reading.found? + if is_shallower { " --bit-depth 8" } else { "" })
    };
    let options = found.into_iter().filter_map(options).reduce(|all, it| all + ", or " + &it)?;
    let message = format!("it gives a DCT when called in another way; try {options}.");
    Some(Cause::new("signature", message))
}

/// A kernel whose output has another size than the given one deserves no verdict.
pub fn check_output_size(subject: &Subject) -> Result<()> {
    let Some([width, height]) = other_size(subject) else { return Ok(()) };
    let advice = match width == height && [8, 4, 2, 1].contains(&width) {
        true => format!("give --output-size {width}"),
        false => "only scaled IDCTs of 4x4, 2x2 and 1x1 can be judged".into(),
    };
    let given = subject.calling.output_size;
    bail!("its output is {width}x{height} pixels, not {given}x{given}; {advice}")
}

/// The width and the height of its output, if that is a square, or in libjpeg half of one.
fn other_size(subject: &Subject) -> Option<[usize; 2]> {
    const SIDE: usize = 16;
    const UNWRITTEN: u8 = 0x5a;
    let stores = subject.calling.signature.delivery == Delivery::Stored;
    let grey = stores.then(|| blocks::alone(0, 256 * blocks::gain(subject.depth())))?;
    let bytes = subject.pixels_after(&grey, SIDE as u32, UNWRITTEN)?;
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
    let role = subject.reference.role;
    let has_table = subject.calling.signature.has(Parameter::Quantisers) && role.depends_on_table();
    let subject = has_table.then(|| subject.unevenly_quantised().with_own_journal())?;
    let answers = subject.answers(&blocks::dense_source(16, &subject.reference), 16).ok()?;
    let table = subject.reference.quantisers;
    let zigzag_index = |i: usize| Permutation::NONE.zigzag_indices()[i] as usize;
    let orders: [(&str, &dyn Fn(usize) -> usize); 3] = [
        ("in zigzag order", &zigzag_index),
        ("through the zigzag table", &|i| ZIGZAG[i]),
        ("transposed", &|i| i % 8 * 8 + i / 8),
    ];
    let (order, _) = orders.into_iter().find(|(_, place)| {
        let misread = subject.quantised_by(from_fn(|i| table[place(i)]));
        answers.iter().all(|(input, output)| {
            let product = |i: usize| input[i] / i32::from(table[i]) * i32::from(table[place(i)]);
            let (input, limit) =
                if role.is_forward() { (*input, 1) } else { (from_fn(product), 3) };
            Response::new(&misread, &input, output).peak <= limit
        })
    })?;
    let message = format!(
        "it reads its quantisation table {order}, but the table is given in the same order as the block. If that is meant, reorder the table in --call."
    );
    Some(Cause::new("table-order", message))
}

/// The transform in the other direction, at whatever scale.
pub fn reversed(subject: &Subject) -> Option<Cause> {
    let takes_blocks = !subject.calling.signature.has(Parameter::Source);
    let subject = takes_blocks.then(|| subject.unquantised().with_own_journal())?;
    let reference = subject.reference;
    let mut random = SplitMix(3);
    let amplitude = 12 * blocks::gain(subject.depth());
    let blocks: Vec<WideBlock> = (0..32).map(|_| from_fn(|_| random.within(amplitude))).collect();
    let actual = subject.transform(&blocks).ok()?;
    let opposite = if reference.role.is_forward() { ideal::idct_wide } else { ideal::fdct_wide };
    let other: Vec<_> = blocks.iter().map(opposite).collect();
    let product = |a: &[WideBlock], b: &[WideBlock]| -> f64 {
        let pairs = a.as_flattened().iter().zip(b.as_flattened());
        pairs.map(|(a, b)| f64::from(*a) * f64::from(*b)).sum()
    };
    let (shared, ideal) = (product(&actual, &other), product(&other, &other));
    if shared <= 0.0 || shared.powi(2) < 0.97 * ideal * product(&actual, &actual) {
        return None;
    }
    let scale = Some((shared / ideal).round()).filter(|scale| *scale > 1.0);
    let scale = scale.map_or(String::new(), |scale| format!(" --output-scale {scale}"));
    if reference.role.is_forward() {
        let message = "it is an inverse DCT, not a forward one; leave out --signature forward.";
        return Some(Cause::new("inverse", message));
    }
    let advice = format!("To judge it as that, give --signature forward{scale}.");
    Some(Cause::new("forward", format!("it is a forward DCT, not an inverse one. {advice}")))
}

/// The Arai-Agui-Nakajima IDCT leaves a factor for each frequency to the dequantiser.
pub fn prescaled(subject: &Subject) -> Option<Cause> {
    let subject = subject.unquantised().with_own_journal();
    let factor = |k: usize| if k == 0 { 1.0 } else { SQRT_2 * (k as f64 * PI / 16.0).cos() };
    let factors: [f64; 64] = from_fn(|i| factor(i / 8) * factor(i % 8));
    // It may also leave out the final division by 8, or expect fraction bits.
    let is_aan = |size: f64| {
        let value = |i: usize| (size * factors[i]).round() as i32;
        let responses = subject.impulse_responses(value).ok()?;
        let gains = (0..64).map(|i| f64::from(responses[i][i]) * factors[i] / f64::from(value(i)));
        let least = gains.clone().fold(f64::MAX, f64::min);
        let most = gains.fold(0.0, f64::max);
        Some(least > 0.0 && most < 1.25 * least)
    };
    let gain = f64::from(blocks::gain(subject.depth()));
    let is_clear = subject.is_inverse()
        && [60.0, 400.0, 1000.0].iter().any(|size| is_aan(size * gain) == Some(true));
    let message = "it expects AAN pre-scaled input: each F[v][u] times s(v) s(u), where s(0) = 1 and s(k) = sqrt(2) cos(k pi / 16). Apply those factors in an adapter, as docs/recipes.md shows, or for a libjpeg method give --signature libjpeg-ifast or libjpeg-float.";
    is_clear.then(|| Cause::new("aan", message))
}
