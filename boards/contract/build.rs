use rookery_cross::{Placement, build_script};

fn main() {
    build_script(&[("contract-worker", Placement::Worker), ("contract-manager", Placement::Manager)]);
}
