//! The layers, from the bottom up.

use crate::error::StackError;
use crate::medium::Medium;

/// An infinite film.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layer {
    bottom: f64,
    top: f64,
    medium: Medium,
}

impl Layer {
    /// The film between two heights.
    pub fn new(bottom: f64, top: f64, medium: Medium) -> Self {
        Self {
            bottom,
            top,
            medium,
        }
    }
}

/// One of a stack's two half-spaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    /// The host.
    Above,
    /// The substrate, or the host again if there is none.
    Below,
}

impl Side {
    /// The other one.
    pub fn opposite(self) -> Side {
        match self {
            Side::Above => Side::Below,
            Side::Below => Side::Above,
        }
    }

    /// The sign of z there.
    pub fn sign(self) -> f64 {
        match self {
            Side::Above => 1.0,
            Side::Below => -1.0,
        }
    }
}

/// Space divided at some heights into uniform *slabs*, which are counted from the bottom.
#[derive(Debug, Clone, PartialEq)]
pub struct Stack {
    interfaces: Vec<f64>,
    media: Vec<Medium>,
}

impl Stack {
    /// Films in any order, over a `substrate` with its top, or free. The `host` fills what is left.
    ///
    /// # Errors
    /// If layers overlap each other or the substrate, or a height or a medium makes no sense.
    pub fn new(
        host: Medium,
        substrate: Option<(f64, Medium)>,
        layers: &[Layer],
    ) -> Result<Self, StackError> {
        let is_film =
            |layer: &Layer| layer.top > layer.bottom && (layer.top - layer.bottom).is_finite();
        if !layers.iter().all(is_film) || substrate.is_some_and(|(top, _)| !top.is_finite()) {
            return Err(StackError::Height);
        }
        let mut rising: Vec<usize> = (0..layers.len()).collect();
        rising.sort_by(|&a, &b| layers[a].bottom.total_cmp(&layers[b].bottom));
        let (mut interfaces, mut media): (Vec<f64>, Vec<Medium>) = substrate.into_iter().unzip();
        let mut below: Option<usize> = None;
        for index in rising {
            let Layer {
                bottom,
                top,
                medium,
            } = layers[index];
            // Heights that were added up from thicknesses meet only to rounding.
            let slack = 1e-12 * bottom.abs().max(top.abs());
            let floor = interfaces.last().copied().unwrap_or(f64::NEG_INFINITY);
            if bottom < floor - slack || top <= floor {
                return Err(below.map_or(StackError::InSubstrate(index), |other| {
                    StackError::Overlap([other.min(index), other.max(index)])
                }));
            }
            if bottom > floor + slack {
                interfaces.push(bottom);
                media.push(host);
            }
            interfaces.push(top);
            media.push(medium);
            below = Some(index);
        }
        media.push(host);
        if media.iter().all(Medium::is_valid) {
            Ok(Self { interfaces, media })
        } else {
            Err(StackError::Medium)
        }
    }

    /// One medium everywhere.
    ///
    /// # Errors
    /// If its ε or μ is zero or not finite.
    pub fn uniform(host: Medium) -> Result<Self, StackError> {
        Self::new(host, None, &[])
    }

    /// The heights between the slabs, rising.
    pub fn interfaces(&self) -> &[f64] {
        &self.interfaces
    }

    /// The medium of each slab.
    pub fn media(&self) -> &[Medium] {
        &self.media
    }

    /// The slab at a height. An interface belongs to the one above it.
    pub fn slab(&self, z: f64) -> usize {
        self.interfaces.partition_point(|&height| height <= z)
    }

    /// The medium of a half-space.
    pub fn half_space(&self, side: Side) -> Medium {
        self.media[self.outermost(side)]
    }

    /// The slab that a half-space is.
    pub(crate) fn outermost(&self, side: Side) -> usize {
        match side {
            Side::Above => self.interfaces.len(),
            Side::Below => 0,
        }
    }

    /// The height of a slab's face on one side; `None` if it has no end there.
    pub(crate) fn face(&self, slab: usize, side: Side) -> Option<f64> {
        match side {
            Side::Above => self.interfaces.get(slab).copied(),
            Side::Below => slab.checked_sub(1).map(|index| self.interfaces[index]),
        }
    }

    /// The same with this relative loss added to all slabs but one.
    pub(crate) fn with_loss(&self, loss: f64, spared: usize) -> Stack {
        let mut lossy = self.clone();
        for (_, medium) in (lossy.media.iter_mut().enumerate()).filter(|(slab, _)| *slab != spared)
        {
            medium.epsilon.im += loss * medium.epsilon.norm();
        }
        lossy
    }
}
