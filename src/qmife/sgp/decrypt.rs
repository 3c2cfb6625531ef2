//! Dec, as it is printed and with its terms grouped. Spec: §22.4.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use blstrs::{G1Affine, G2Affine};
use group::Curve;
use rayon::prelude::*;

use super::parts::{Ciphertext, FunctionKey};
use crate::error::{Result, ensure};
use crate::qmife::Quadratic;
use crate::qmife::curve::{
    Prepared, Target, logarithm_vartime, normalise, scalar_from, small_combination_vartime,
};

/// The terms of one left factor, as `(k, C_jk)`.
type Row = Vec<(usize, i64)>;

/// `U = Σ_k C_jk·B_k` for each of `rows`, ready to be paired.
struct Sums {
    rows: Vec<Row>,
    prepared: Prepared,
}

/// The figure's one ciphertext: `Γ`, and every `A_j` and `B_j`.
pub struct Combined {
    pub(super) gamma: Vec<G1Affine>,
    pub(super) a: Vec<G1Affine>,
    pub(super) b: Vec<G2Affine>,
    /// The sums of the last function. In SFedV they encrypt `u`, and so serve all `F` keys.
    last: Mutex<Option<Arc<Sums>>>,
}

/// The two points of entry `j`.
///
/// Timing: variable; ciphertexts are public.
fn entry<P>(points: &[P], j: usize) -> &[P] {
    &points[2 * j..2 * j + 2]
}

impl Combined {
    /// Timing: variable; ciphertexts are public.
    pub(super) fn join(lengths: &[usize], ciphertexts: Vec<Ciphertext>) -> Result<Self> {
        let slots = ciphertexts.iter().map(|ciphertext| ciphertext.slot);
        ensure!(
            slots.eq(0..lengths.len()),
            Slot,
            "decryption needs one ciphertext from each of {} slots, in slot order",
            lengths.len()
        );
        let (mut gamma, mut a, mut b) = (Vec::new(), Vec::new(), Vec::new());
        for (part, length) in ciphertexts.into_iter().zip(lengths) {
            ensure!(
                part.a.len() == 2 * length,
                Shape,
                "the ciphertext of slot {} was made for other parameters",
                part.slot
            );
            gamma.extend(part.gamma);
            a.extend(part.a);
            b.extend(part.b);
        }
        let last = Mutex::default();
        Ok(Self { gamma, a, b, last })
    }

    /// The figure's Dec, with two pairings for every term. It is here to be read and compared.
    ///
    /// ```text
    /// 1  out = e(Γ, K) + Σ_jk C_jk·e(A_j, B_k)
    /// 2  return log(out)
    /// ```
    ///
    /// Timing: variable in the result, in `function` and in earlier calls, which the caller knows.
    pub fn decrypt_literally(
        &self,
        key: &FunctionKey,
        function: &Quadratic,
        bound: u128,
    ) -> Result<i128> {
        // 1. Add up the pairings. The coefficient goes into G1, which is the same by bilinearity.
        let mut out = Target::pair(&[(&self.gamma, &key.0)]);
        for term in function.terms(self.a.len() / 2)? {
            let (a_j, b_k) = (entry(&self.a, term.left), entry(&self.b, term.right));
            let scaled = [0, 1].map(|i| (a_j[i] * scalar_from(term.coefficient)).to_affine());
            out = out + Target::pair(&[(&scaled, b_k)]);
        }

        // 2. Take the logarithm.
        logarithm_vartime(&out, bound)
    }

    /// The same, with two pairings for every left factor.
    ///
    /// ```text
    /// 1  group the terms by their left factor j
    /// 2  U_j = Σ_k C_jk·B_k
    /// 3  return log(e(Γ, K) + Σ_j e(A_j, U_j))
    /// ```
    ///
    /// Timing: variable in the result, in `function` and in earlier calls, which the caller knows.
    pub(super) fn decrypt(
        &self,
        key: &FunctionKey,
        function: &Quadratic,
        bound: u128,
    ) -> Result<i128> {
        // 1. Group the terms by their left factor.
        let mut rows = BTreeMap::<usize, Row>::new();
        for term in function.terms(self.a.len() / 2)? {
            let row = rows.entry(term.left).or_default();
            row.push((term.right, term.coefficient));
        }
        let a: Vec<_> = (rows.keys().flat_map(|&j| entry(&self.a, j)).copied()).collect();

        // 2. Sum each group's right factors, unless the last function had the same sums.
        let sums = self.sums(rows.into_values().collect());

        // 3. Pair, and take the logarithm.
        let out = sums.prepared.pair(&a, (&self.gamma, &key.0));
        logarithm_vartime(&out, bound)
    }

    /// Timing: variable in `rows`, which the aggregator knows.
    fn sums(&self, rows: Vec<Row>) -> Arc<Sums> {
        // The lock is never held over parallel work, which could run another Dec on this thread.
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = last().clone();
        if let Some(sums) = kept.filter(|sums| sums.rows == rows) {
            return sums;
        }
        let sum = |row: &Row, i: usize| {
            small_combination_vartime(row.iter().map(|&(k, c)| (entry(&self.b, k)[i], c)))
        };
        let pairs = (rows.par_iter()).flat_map_iter(|row| [sum(row, 0), sum(row, 1)]);
        let prepared = Prepared::new(&normalise(&pairs.collect::<Vec<_>>()));
        Arc::clone(last().insert(Arc::new(Sums { rows, prepared })))
    }
}
