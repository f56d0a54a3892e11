//! The design in `fpga/`, from the host's side: in Verilator, as a bitstream, and on a serial port.
//! Internal to Rookery; `docs/fpga.md` is the manual.

mod bitstream;
mod device;
mod frame;
mod ft231x;
mod layout;
mod link;
mod package;
mod protocol;
mod serial_board;
mod session;
mod simulator;
mod sources;
mod ulx3s;
mod workshop;

pub use bitstream::{Bitstream, Design, Routed};
pub use device::Device;
pub use layout::{check_fit, holds_program, largest_scratchpad};
pub use protocol::MAX_TILES;
pub use serial_board::SerialBoard;
pub use simulator::{Simulation, Simulator};
pub use ulx3s::{find_port, load_bitstream};
pub use workshop::Workshop;
