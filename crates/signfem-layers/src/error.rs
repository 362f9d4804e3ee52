//! Why a stack or an emitter was refused.

/// What is wrong with a stack, or with an emitter in it. Layers are counted from zero.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StackError {
    /// A permittivity or a permeability is zero or not finite.
    #[error("each permittivity and permeability must be finite, and not zero")]
    Medium,
    /// A layer has no thickness, or a height is not finite.
    #[error("a layer's top must lie above its bottom, and every height must be finite")]
    Height,
    /// Two layers share some heights.
    #[error("layers {} and {} overlap", .0[0] + 1, .0[1] + 1)]
    Overlap([usize; 2]),
    /// A layer reaches below the substrate's top.
    #[error("layer {} overlaps the substrate", .0 + 1)]
    InSubstrate(usize),
    /// The wavenumber is not a positive number.
    #[error("the wavelength must be positive and finite")]
    Wavenumber,
    /// An emitter in a lossy medium has no finite rate.
    #[error("the emitter lies in a lossy medium or a metal, where it has no finite decay rate")]
    LossyEmitter,
    /// The field jumps where the emitter is.
    #[error("the emitter lies on an interface: move it to one side")]
    EmitterOnInterface,
    /// Rates are over those in the host, which has none.
    #[error("decay rates are relative to those in the host, which must be transparent")]
    OpaqueHost,
}
