use rookery_cross::{Placement, build_script};

fn main() {
    build_script(&[("monitor", Placement::Monitor)]);
}
