//! An assessment in plain words.

use std::f64::consts::PI;

use num_complex::Complex64;
use signfem_mesh::Point;
use signfem_mesh::vector::describe;

use crate::assessment::Assessment;
use crate::corner::{Corner, Obstacle, Risk};
use crate::wedges::Wedges;

const LOSS: &str = "add loss (an imaginary part of epsilon)";

/// What a [warning](Assessment::warning_at) is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Danger {
    /// The contrast takes the value −1.
    Cancellation,
    /// It lies in a corner's critical interval.
    Critical,
    /// It lies near one.
    NearCritical,
    /// No closed form covers a corner at which it may.
    Undecided,
    /// It lies nearer to the end of one than a corner element resolves.
    NearEnd,
}

impl Assessment {
    /// Whether the problem is well-posed, and why, in a sentence or two.
    pub fn verdict(&self) -> String {
        let opening = match self.well_posed() {
            Some(false) => "Ill-posed",
            None => "Cannot decide",
            Some(true) if self.dimension == 3 && self.has_interface => {
                "Well-posed as far as faces and edges go"
            }
            Some(true) => "Well-posed",
        };
        let obstacle = self
            .undecided()
            .and_then(|corner| Some((corner.wedges.err()?, corner.point)));
        let reason = match (
            self.cause(),
            obstacle.or(self.tensor.map(|point| (Obstacle::Tensor, point))),
        ) {
            (Some(danger), _) if self.well_posed() == Some(true) => {
                return format!("{opening}, but {danger}.");
            }
            (Some(danger), _) => danger,
            (None, Some((obstacle, point))) => format!(
                "{obstacle} at {}, which the closed forms do not cover. Two plain materials of like size would be \
                 well-posed there",
                self.place(point)
            ),
            (None, None) if !self.has_interface => {
                "epsilon does not change sign across any interface".to_owned()
            }
            (None, None) if self.corners.is_empty() => {
                "the interface is smooth, and the contrast is not -1".to_owned()
            }
            (None, None) => format!(
                "the contrast is outside the critical interval of every {}",
                self.noun()
            ),
        };
        format!("{opening}: {reason}.")
    }

    /// What to do about the verdict, unless all is well.
    pub fn remedy(&self) -> Option<String> {
        let Some(corner) = self.threat() else {
            return match self.cancellation {
                Some(_) => Some(format!("Move the contrast away from -1, or {LOSS}.")),
                None => self
                    .well_posed()
                    .is_none()
                    .then(|| "See whether the answer settles on finer meshes.".to_owned()),
            };
        };
        let loss = if corner.contrast.im == 0.0 {
            LOSS
        } else {
            "add more loss"
        };
        let shape = match corner.critical_interval() {
            _ if is_cusp(corner) => "Part the outlines that touch there".to_owned(),
            Some([low, high]) if corner.on_boundary && (low.is_infinite() || high == 0.0) => {
                "Give the boundary one kind of condition on both sides of the interface".to_owned()
            }
            _ if corner.on_boundary => {
                "Let the interface meet the boundary at a right angle".to_owned()
            }
            _ if corner.is_tip => "Round the tip".to_owned(),
            _ => format!("Round the {}", self.noun()),
        };
        Some(match corner.risk {
            Risk::Near => format!(
                "Refine adaptively (set a tolerance). Or {}, or {loss}.",
                shape.to_lowercase()
            ),
            _ => format!("{shape}, or {loss}."),
        })
    }

    /// The warning that a solution deserves: in or near a critical interval, and at κ = −1.
    pub fn warning(&self) -> Option<String> {
        let opening = if self.well_posed() == Some(false) {
            "the problem is ill-posed: "
        } else {
            ""
        };
        Some(format!(
            "{opening}{}. {}",
            self.cause()?,
            self.remedy()?.trim_end_matches('.')
        ))
    }

    /// The same for a solution with this `estimate`. Beside the end of an interval, a corner element
    /// needs one well below its exponent: a coarser mesh moves that end past the contrast.
    pub fn warning_at(&self, estimate: f64) -> Option<String> {
        self.warning().or(self.near_end(estimate).map(|(exponent, point)| {
            format!(
                "the contrast is near the end of the critical interval at {}, and on this mesh the estimate may be too low: \
                 set a tolerance below {}",
                self.place(point),
                number(0.5 * exponent)
            )
        }))
    }

    /// The kind of that warning.
    pub fn danger_at(&self, estimate: f64) -> Option<Danger> {
        Some(match self.threat() {
            Some(corner) if corner.is_critical() => Danger::Critical,
            Some(corner) if corner.wedges.is_err() && corner.computed.is_none() => {
                Danger::Undecided
            }
            Some(_) => Danger::NearCritical,
            None if self.cancellation.is_some() => Danger::Cancellation,
            None => self.near_end(estimate).map(|_| Danger::NearEnd)?,
        })
    }

    /// The least exponent of an element that this `estimate` does not resolve, and its place.
    fn near_end(&self, estimate: f64) -> Option<(f64, Point)> {
        let sizes =
            (self.corners.iter()).filter_map(|corner| Some((corner.element?.norm(), corner.point)));
        sizes
            .filter(|&(size, _)| size < 0.25 && size < 2.0 * estimate)
            .min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// What the verdict leaves out or takes for granted.
    pub fn notes(&self) -> Vec<String> {
        let vertices = (self.dimension == 3 && self.has_interface).then(|| {
            "Vertices are not analysed. Where edges meet, or at a tip, the critical interval can be wider than the edges'."
                .to_owned()
        });
        let facets = (self.largest_kink > 0.0).then(|| {
            format!(
                "Kinks of up to {:.1}° were read as a faceted curve. As real corners they would have the critical interval {}.",
                self.largest_kink.to_degrees(),
                interval(Wedges::interior(PI - self.largest_kink).critical_interval())
            )
        });
        vertices.into_iter().chain(facets).collect()
    }

    /// The worst corner, if it is to be feared and κ = −1 is not the plainer cause.
    fn threat(&self) -> Option<&Corner> {
        let is_cause = |corner: &&Corner| match self.cancellation {
            Some(_) => corner.is_critical() && corner.exponent().is_some(),
            None => corner.risk >= Risk::Near,
        };
        self.corners.first().filter(is_cause)
    }

    fn cause(&self) -> Option<String> {
        let Some(corner) = self.threat() else {
            return self.cancellation.map(|point| {
                format!(
                    "{} the critical value -1 at {}, where the interface carries waves of every length and the answer \
                     depends on the mesh",
                    if self.tensor.is_some() { "the contrast of the tensors' means takes" } else { "the contrast takes" },
                    self.place(point)
                )
            });
        };
        let (contrast, place) = (complex(corner.contrast), self.place(corner.point));
        let consequence = if corner.has_element {
            "In general no solution has finite energy: this answer is the limit of vanishing loss, which is complex, \
             since the corner absorbs"
        } else {
            "In general no solution has finite energy, and hot spots move with the mesh"
        };
        let wedges = match (corner.wedges, corner.computed) {
            (Ok(wedges), _) => wedges,
            (Err(obstacle), Some(_)) if corner.is_critical() => {
                return Some(format!(
                    "{obstacle} at {place}, and the contrast there lies in a critical interval. {consequence}"
                ));
            }
            (Err(obstacle), Some(exponent)) => {
                return Some(format!(
                    "{obstacle} at {place}, and the contrast there is near a critical interval, where the solution goes \
                     like r^{:.3}. Convergence can be very slow, and the estimate too low",
                    exponent.re
                ));
            }
            (Err(obstacle), None) => {
                return Some(format!(
                    "{obstacle} at {place}, which the closed forms do not cover, and the contrast {contrast} may be in \
                     or near a critical interval there: the answer may depend on the mesh"
                ));
            }
        };
        let [positive, negative] = corner.angles.map(|angle| number(angle.to_degrees()));
        let what = match corner.on_boundary {
            _ if is_cusp(corner) => format!("the cusp at {place}"),
            _ if corner.is_tip => format!("the tip of half-angle {negative}° at {place}"),
            true => format!(
                "the junction with the boundary at {place} ({negative}° negative, {positive}° positive)"
            ),
            false => format!("the {negative}° {} at {place}", self.noun()),
        };
        let others = match self.corners[1..]
            .iter()
            .filter(|other| other.risk == corner.risk)
            .count()
        {
            0 => String::new(),
            count => format!(" and {count} more"),
        };
        let subject = format!(
            "the critical interval {} of {what}{others}",
            interval(wedges.critical_interval())
        );
        if corner.is_critical() {
            return Some(format!(
                "the contrast {contrast} lies in {subject}. {consequence}"
            ));
        }
        let singularity = corner.exponent().filter(|exponent| exponent.re < 1.0);
        let singularity = singularity
            .map(|exponent| format!(", where the solution goes like r^{:.3}", exponent.re));
        Some(format!(
            "the contrast {contrast} is near {subject}{}. Convergence can be very slow, and the estimate too low",
            singularity.unwrap_or_default()
        ))
    }

    fn noun(&self) -> &'static str {
        if self.dimension == 2 && !self.is_revolved {
            "corner"
        } else {
            "edge"
        }
    }

    fn place(&self, point: Point) -> String {
        if self.is_revolved {
            describe(&[point[0], 0.0, point[1]])
        } else {
            describe(&point[..self.dimension])
        }
    }
}

fn is_cusp(corner: &Corner) -> bool {
    corner.angles.contains(&0.0) || corner.wedges == Ok(Wedges::interior(0.0))
}

fn number(value: f64) -> String {
    describe(&[value]).trim_matches(['(', ')']).to_owned()
}

fn complex(Complex64 { re, im }: Complex64) -> String {
    match im {
        0.0 => number(re),
        _ => format!(
            "{}{}{}i",
            number(re),
            if im < 0.0 { '-' } else { '+' },
            number(im.abs())
        ),
    }
}

fn interval([low, high]: [f64; 2]) -> String {
    let low = if low.is_finite() {
        number(low)
    } else {
        "-inf".to_owned()
    };
    format!("[{low}, {}]", number(high))
}
