//! The mesh of boards as an SVG picture: its layers lifted apart, each core a cell coloured by a figure.

use rookery_abi::config::MAX_CORES;
use rookery_machines::Network;

/// The side of a layer before it is tilted, and how much of its place a board fills.
const SIDE: f64 = 176.0;
const BOARD_SHARE: f64 = 0.875;
/// How a layer is tilted, and how far apart the layers are.
const TILT: &str = "1.3 0 -0.6 0.56";
const LAYER_HEIGHT: u32 = 108;
/// From the least to the most.
const RAMP: [[u8; 3]; 4] = [[0xfd, 0xf0, 0xc4], [0xf5, 0xa6, 0x4a], [0xcf, 0x45, 0x33], [0x5c, 0x13, 0x4a]];

/// `cell` gives each core that exists a share from 0 to 1, and a label that is already escaped.
pub fn draw(network: &Network, cell: impl Fn(u32) -> Option<(f64, String)>) -> String {
    let places = network.capacity().min(MAX_CORES);
    let [across, down, layer_count] = network.extent(places);
    let mut layers = vec![String::new(); layer_count as usize];
    let row = (2 * network.cores_per_board).isqrt();
    let pitch = SIDE / f64::from(across.max(down));
    let side = pitch * BOARD_SHARE;
    let (width, height) = (side / f64::from(row), side / f64::from(network.cores_per_board.div_ceil(row)));
    for core in 0..places {
        let ([x, y, z], seat) = (network.position(core), core % network.cores_per_board);
        let left = f64::from(x) * pitch + f64::from(seat % row) * width;
        let top = f64::from(y) * pitch + f64::from(seat / row) * height;
        let place = format!(r#"x="{left}" y="{top}" width="{width}" height="{height}""#);
        layers[z as usize] += &match cell(core) {
            Some((share, label)) => {
                format!(
                    r#"<rect class="core" {place} fill="{}"><title>{label}</title></rect>"#,
                    colour(share)
                )
            }
            None => format!(r#"<rect class="absent" {place}/>"#),
        };
    }
    let layer = |(z, cells): (u32, String)| {
        let top = 4 + z * LAYER_HEIGHT;
        format!(
            r#"<text x="30" y="{}">z = {z}</text><g transform="matrix({TILT} 108 {top})">{cells}</g>"#,
            top + 24
        )
    };
    let layers: String = (0..).zip(layers).map(layer).collect();
    format!(r#"<svg viewBox="0 0 336 {}" role="img">{layers}</svg>"#, layer_count * LAYER_HEIGHT)
}

pub fn colour(share: f64) -> String {
    let position = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let (low, high) = (RAMP[position.floor() as usize], RAMP[position.ceil() as usize]);
    let mix = |(low, high): (u8, u8)| f64::from(low) + (f64::from(high) - f64::from(low)) * position.fract();
    low.into_iter()
        .zip(high)
        .fold("#".into(), |text: String, ends| text + &format!("{:02x}", mix(ends) as u8))
}
