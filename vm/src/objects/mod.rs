//! Objects wherever they live: making them, reading and writing them, and letting them escape.

mod access;
mod allocate;
mod bulk;
mod escape;
mod lease;
mod spread;
mod statics;
mod volatiles;

pub use access::non_null;
pub use escape::Escaped;
pub use lease::Leases;
pub use volatiles::Spin;
