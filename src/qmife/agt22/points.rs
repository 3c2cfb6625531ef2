//! Lists of points in both groups: what ciphertexts and keys are made of. Spec: §12.10.

use blstrs::{G1Affine, G2Affine, Scalar};

use crate::encoding::{Reader, Secret, Writer};
use crate::error::Result;
use crate::qmife::curve::{Point, Wiped, generator_multiples, read_points, write_points};

/// The discrete logarithms of some [`Points`]. They never leave the holder of the master key.
pub(super) struct Exponents {
    pub(super) g1: Secret<Scalar>,
    pub(super) g2: Secret<Scalar>,
}

/// Outputs of `left`, joined, and outputs of `right`, joined.
#[derive(Clone, Debug)]
pub(super) struct Points {
    pub(super) g1: Wiped<G1Affine>,
    pub(super) g2: Wiped<G2Affine>,
}

impl Exponents {
    /// Timing: constant in the secret exponents.
    pub(super) fn lift(&self) -> Points {
        Points {
            g1: generator_multiples(&self.g1),
            g2: generator_multiples(&self.g2),
        }
    }
}

impl Points {
    /// The length in bytes of so many points of G1 and of G2.
    ///
    /// Timing: reads no secret.
    pub(super) fn length((g1, g2): (usize, usize)) -> usize {
        g1 * G1Affine::LENGTH + g2 * G2Affine::LENGTH
    }

    /// Timing: constant in the secret points.
    pub(super) fn write(&self, writer: &mut Writer) {
        write_points(&self.g1, writer);
        write_points(&self.g2, writer);
    }

    /// Timing: as [`read_points`], for the secret bytes.
    pub(super) fn read(reader: &mut Reader, (g1, g2): (usize, usize)) -> Result<Self> {
        Ok(Self {
            g1: read_points(reader, g1)?,
            g2: read_points(reader, g2)?,
        })
    }
}
