"""Writes `ulx3s.v` and `ulx3s.lpf`: the machine on a ULX3S 85F, with its clock and its pins."""

import argparse

from litedram.phy import GENSDRPHY
from litex.build.generic_platform import IOStandard, Pins
from litex.build.io import DDROutput
from litex.soc.cores.clock import ECP5PLL
from litex_boards.platforms import radiona_ulx3s
from migen import ClockDomain, ClockSignal, Instance, Module, ResetSignal
from parts import CAS_LATENCY

CRYSTAL_HZ = 25_000_000

# The board's ESP32 shares the JTAG wires, and its stock firmware can reload the FPGA. These levels hold
# it in reset on every revision, so no owner has to know which one they have.
#   pin   v2.x, v3.0.x   v3.1.6, v3.1.7
#   F1    wifi_en        GPIO0
#   J5    unused         wifi_en
#   L2    GPIO0          GPIO22
ESP32_LEVELS = {"F1": 0, "J5": 0, "L2": 1}


def hold_esp32(platform: radiona_ulx3s.Platform, top: Module) -> None:
    for pin, level in ESP32_LEVELS.items():
        name = f"esp32_{pin}"
        platform.add_extension([(name, 0, Pins(pin), IOStandard("LVCMOS33"))])
        top.comb += platform.request(name).eq(level)


def board(platform: radiona_ulx3s.Platform, clock_hz: int) -> Module:
    top = Module()
    top.clock_domains.cd_sys = ClockDomain("sys")
    top.clock_domains.cd_sdram = ClockDomain("sdram")

    pll = ECP5PLL()
    pll.register_clkin(platform.request("clk25"), CRYSTAL_HZ)
    pll.create_clkout(top.cd_sys, clock_hz)
    pll.create_clkout(top.cd_sdram, clock_hz, phase=90)
    top.specials += DDROutput(1, 0, platform.request("sdram_clock"), ClockSignal("sdram"))

    phy = GENSDRPHY(platform.request("sdram"), clock_hz, CAS_LATENCY)
    top.submodules += [pll, phy]
    dfi, serial = phy.dfi.p0, platform.request("serial")
    top.comb += [dfi.cke.eq(1), dfi.cs_n.eq(0)]
    hold_esp32(platform, top)

    driven = ["ras_n", "cas_n", "we_n", "bank", "address", "wrdata_en", "wrdata"]
    top.specials += Instance(
        "machine",
        i_clk=ClockSignal(),
        i_reset=ResetSignal(),
        i_serial_rx=serial.rx,
        o_serial_tx=serial.tx,
        o_sdram_ready=platform.request("user_led", 0),
        o_link_busy=platform.request("user_led", 1),
        o_run=platform.request("user_led", 2),
        i_sdram_rddata=dfi.rddata,
        **{f"o_sdram_{name}": getattr(dfi, name) for name in driven},
    )
    return top


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clock-hz", type=int, required=True)
    options = parser.parse_args()
    platform = radiona_ulx3s.Platform(device="LFE5U-85F")
    platform.build(board(platform, options.clock_hz), build_dir=".", build_name="ulx3s", run=False)


if __name__ == "__main__":
    main()
