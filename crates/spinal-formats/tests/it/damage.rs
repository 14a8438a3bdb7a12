//! Seeded damage to a file.

use fastrand::Rng;

/// `clean` with a few cuts, stray bytes, repeats and `insertions`.
pub(crate) fn damage(clean: &[u8], insertions: &[&str], seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut bytes = clean.to_vec();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=bytes.len());
        let end = (at + rng.usize(..8)).min(bytes.len());
        match rng.usize(..8) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, rng.u8(..)),
            2 => drop(bytes.drain(at..end)),
            3 => bytes.extend_from_within(at..),
            _ => drop(bytes.splice(at..at, rng.choice(insertions).unwrap().bytes())),
        }
    }
    bytes
}
