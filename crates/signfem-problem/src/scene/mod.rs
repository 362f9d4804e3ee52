//! What a problem file describes.

mod continued;
pub(crate) mod damping;
pub(crate) mod dispersion;
mod feed;
pub(crate) mod parts;
pub(crate) mod solid;
mod whole;

pub use feed::Feed;
pub(crate) use feed::{Fed, Feeds};
pub use whole::Scene;
