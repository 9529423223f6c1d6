//! Digests and error figures from an independent implementation.

use idct_core::conformance::{BitDepth, Finding, Judge, Kind, Profile, Run, Statistic, View};
use idct_core::{Algorithm, Kernels, WideBlock, ideal};
use serde_json::Value;
use sha2::{Digest, Sha256};

fn known_answers() -> Value {
    serde_json::from_str(include_str!("data/known-answers.json")).unwrap()
}

fn run_for(answer: &Value) -> Run {
    let is_same = |run: &Run| {
        let same_set = match run.kind() {
            Kind::Random { low, high, sign } => {
                answer["low"] == low && answer["high"] == high && answer["sign"] == sign
            }
            _ => true,
        };
        same_set && answer["kind"] == run.kind().name() && answer["blocks"] == run.blocks()
    };
    let runs = Profile::builtin("23002-1").unwrap().runs(BitDepth::default()).unwrap();
    runs.into_iter().find(is_same).unwrap()
}

fn absorb(digest: &mut Sha256, blocks: &[WideBlock]) {
    for block in blocks {
        digest.update(block.map(|value| (value as i16).to_le_bytes()).as_flattened());
    }
}

fn for_each_batch(run: &Run, mut visit: impl FnMut(&mut [WideBlock])) {
    for first in (0..run.blocks()).step_by(1000) {
        let mut blocks = vec![[0; 64]; (run.blocks() - first).min(1000) as usize];
        run.coefficients(first, &mut blocks);
        visit(&mut blocks);
    }
}

#[test]
fn the_first_block() {
    let known = known_answers();
    let block = |key: &str| -> WideBlock {
        std::array::from_fn(|i| known["first_block_256_255"][key][i].as_i64().unwrap() as i32)
    };
    let mut generated = [[0; 64]];
    run_for(&known["runs"][0]).coefficients(0, &mut generated);
    assert_eq!(generated[0], block("coefficients"));
    assert_eq!(ideal::fdct_wide(&block("samples")), block("coefficients"));
    assert_eq!(ideal::idct_wide(&block("coefficients")), block("expected"));
}

#[test]
fn inputs_and_reference() {
    for answer in known_answers()["runs"].as_array().unwrap() {
        let run = run_for(answer);
        let (mut inputs, mut expected) = (Sha256::new(), Sha256::new());
        for_each_batch(&run, |blocks| {
            absorb(&mut inputs, blocks);
            run.reference(blocks);
            absorb(&mut expected, blocks);
        });
        assert_eq!(answer["coefficients_sha256"], format!("{:x}", inputs.finalize()), "{run}");
        assert_eq!(answer["expected_sha256"], format!("{:x}", expected.finalize()), "{run}");
    }
}

#[test]
fn outputs_and_figures_of_the_kernels() {
    let mut compared = 0;
    for answer in known_answers()["runs"].as_array().unwrap() {
        for &algorithm in Algorithm::ALL {
            let Some(known) = answer["idcts"].get(algorithm.name()) else {
                continue;
            };
            let (run, kernels) = (run_for(answer), Kernels::best(algorithm));
            let (mut judge, mut outputs) = (Judge::new(&run, View::Full), Sha256::new());
            for_each_batch(&run, |blocks| {
                let mut narrow: Vec<_> =
                    blocks.iter().map(|block| block.map(|value| value as i16)).collect();
                kernels.batch(&mut narrow);
                let samples: Vec<_> = narrow.iter().map(|block| block.map(i32::from)).collect();
                absorb(&mut outputs, &samples);
                judge.add(blocks, &samples);
            });
            assert_eq!(
                known["output_sha256"],
                format!("{:x}", outputs.finalize()),
                "{algorithm:?}, {run}"
            );
            let Finding::Accuracy(statistics, _) = judge.finish() else {
                panic!("{run} has no statistics")
            };
            for statistic in Statistic::ALL {
                // The known figures have ten decimals.
                let difference =
                    statistics.figure(statistic) - known[statistic.name()].as_f64().unwrap();
                assert!(difference.abs() < 0.6e-10, "{algorithm:?}, {run}, {statistic:?}");
            }
            compared += 1;
        }
    }
    assert_eq!(compared, 4 * 7 + 1);
}
