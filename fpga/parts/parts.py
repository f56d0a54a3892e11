"""Writes the Verilog of the parts that come from packages: the CPU, the SDRAM controller, the UART."""

import argparse
import math
import re
from pathlib import Path

import pythondata_cpu_vexriscv
from litedram.common import PhySettings, TimingSettings
from litedram.core.controller import ControllerSettings, LiteDRAMController
from litedram.core.crossbar import LiteDRAMCrossbar
from litedram.modules import AS4C16M16, AS4C32M16, IS42S16160, MT48LC16M16, W9825G6KH6
from litex.gen.fhdl.verilog import convert
from litex.soc.cores.uart import RS232PHY, UARTPads
from migen import Case, Cat, ClockDomain, If, Module, ResetInserter, Signal

CAS_LATENCY = 2
# The SDRAMs that one bitstream must suit. The first gives the geometry: of a 64 MiB chip, half of each row is used.
CHIPS = [MT48LC16M16, IS42S16160, AS4C16M16, W9825G6KH6, AS4C32M16]

# VexRiscv has no trace port, so these signals of its last stage become outputs: (width, source).
PROBES = {
    "valid": (1, "lastStageIsValid"),
    "retired": (1, "lastStageIsFiring"),
    "pc": (32, "lastStagePc"),
    "instruction": (32, "lastStageInstruction"),
    "address": (32, "dataCache_1_io_cpu_writeBack_address"),
    "trapped": (1, "CsrPlugin_hadException"),
    "trap_cause": (4, "CsrPlugin_exceptionPortCtrl_exceptionContext_code"),
    "trap_address": (32, "CsrPlugin_exceptionPortCtrl_exceptionContext_badAddr"),
}


# The package has 4 KiB caches only, and its generator needs Scala. These edits add a bit to each index.
# A tag keeps the address bit that the index gains, which does no harm.
DOUBLING = {
    r"\[11 : ([25])\]": r"[12 : \1]",
    r"\[6 ?: ?0\]": "[7:0]",
    r"\[9:0\]": "[10:0]",
    r"\[0:127\]": "[0:255]",
    r"\[0:1023\]": "[0:2047]",
    r"\[7:0\]( +\w+(flushCounter|flusher_counter);)": r"[8:0]\1",
    r"(flushCounter|flusher_counter)\[7\]": r"\1[8]",
}


def doubled(cache: re.Match[str]) -> str:
    module = cache[0]
    for pattern, replacement in DOUBLING.items():
        module, count = re.subn(pattern, replacement, module)
        if count == 0:
            raise ValueError(f"VexRiscv's {cache[1]} has changed: nothing matches {pattern}")
    return module


def cpu() -> str:
    """The stock RV32IM VexRiscv, with 8 KiB caches and its probes."""
    source = Path(pythondata_cpu_vexriscv.data_file("VexRiscv.v")).read_text()
    source = re.sub(r"module (InstructionCache|DataCache) .*?endmodule", doubled, source, flags=re.DOTALL)
    ports = "".join(f"  output [{width - 1}:0] probe_{name},\n" for name, (width, _) in PROBES.items())
    wires = "".join(f"  assign probe_{name} = {signal};\n" for name, (_, signal) in PROBES.items())
    source = source.replace("module VexRiscv (\n", "module VexRiscv (\n" + ports, 1)
    source = source.replace("endmodule", wires + "endmodule", 1)
    # Public signals would keep Verilator from optimising.
    return source.replace("/* verilator public */", "")


class Part:
    """A Migen module whose ports have the names that `machine.sv` expects."""

    def __init__(self) -> None:
        self.module = Module()
        self.module.clock_domains.cd_sys = ClockDomain("sys")
        self.ports = {self.module.cd_sys.clk, self.module.cd_sys.rst}

    def port(self, name: str, width: int) -> Signal:
        port = Signal(width, name_override=name)
        self.ports.add(port)
        return port

    def inputs(self, **signals: Signal) -> None:
        self.module.comb += [signal.eq(self.port(name, len(signal))) for name, signal in signals.items()]

    def outputs(self, **signals: Signal) -> None:
        self.module.comb += [self.port(name, len(signal)).eq(signal) for name, signal in signals.items()]

    def verilog(self, name: str) -> str:
        return str(convert(self.module, self.ports, name=name).main_source)


def uart(clock_hz: int, baud: int) -> str:
    part = Part()
    pads = UARTPads()
    phy = RS232PHY(pads, clock_hz, baud)
    part.module.submodules += phy
    part.inputs(serial_rx=pads.rx, send_valid=phy.sink.valid, send_data=phy.sink.data)
    part.outputs(
        serial_tx=pads.tx,
        send_taken=phy.sink.ready,
        received_valid=phy.source.valid,
        received_data=phy.source.data,
    )
    return part.verilog("uart")


def power_up(part: Part, pins: Signal, clock_hz: int) -> Signal:
    """Takes the SDRAM through its start-up, which LiteDRAM leaves to software. Returns when it is over."""
    # The values of `pins`: the bank and the address, then /RAS, /CAS and /WE.
    precharge_all, refresh, set_mode, nothing = 0x400 << 3 | 0b010, 0b001, CAS_LATENCY << 4 << 3, 0b111
    commands = [precharge_all, *[refresh] * 8, set_mode]
    pause, gap = math.ceil(200e-6 * clock_hz), 16
    end = pause + gap * len(commands)
    elapsed = Signal(max=end + 1)
    ready = Signal()
    part.module.sync += If(elapsed == end, ready.eq(1)).Else(elapsed.eq(elapsed + 1))
    schedule = {pause + gap * step: pins.eq(command) for step, command in enumerate(commands)}
    part.module.comb += If(~ready, pins.eq(nothing), Case(elapsed, schedule))
    return ready


def slowest_timings(clock_hz: int) -> TimingSettings:
    """Each delay at its longest among the chips, and the refresh interval at its shortest."""
    chips = [chip(clock_hz, "1:1").timing_settings for chip in CHIPS]
    timings = chips[0]
    for name in ["tRP", "tRCD", "tWR", "tWTR", "tRFC", "tCCD", "tRRD", "tRC", "tRAS"]:
        setattr(timings, name, max(getattr(chip, name) or 0 for chip in chips))
    timings.tREFI = min(chip.tREFI for chip in chips)
    return timings


def sdram_controller(clock_hz: int) -> str:
    part = Part()
    geometry = CHIPS[0](clock_hz, "1:1").geom_settings
    phy = PhySettings(
        phytype="GENSDRPHY",
        memtype="SDR",
        databits=16,
        dfi_databits=16,
        nphases=1,
        rdphase=0,
        wrphase=0,
        cl=CAS_LATENCY,
        read_latency=CAS_LATENCY + 1,
        write_latency=0,
    )
    settings = ControllerSettings(cmd_buffer_depth=2)
    controller = ResetInserter()(
        LiteDRAMController(phy, geometry, slowest_timings(clock_hz), clock_hz, settings)
    )
    crossbar = LiteDRAMCrossbar(controller.interface)
    part.module.submodules += [controller, crossbar]
    port, dfi = crossbar.get_port(), controller.dfi.p0

    shared = {name: getattr(dfi, name) for name in ["we_n", "cas_n", "ras_n", "address", "bank"]}
    pins = Cat(part.port(f"sdram_{name}", len(signal)) for name, signal in shared.items())
    part.module.comb += pins.eq(Cat(*shared.values()))
    ready = power_up(part, pins, clock_hz)
    part.module.comb += [controller.reset.eq(~ready), port.wdata.we.eq(0b11)]
    part.module.comb += port.cmd.valid.eq(part.port("command_valid", 1) & ready)

    part.inputs(
        command_write=port.cmd.we,
        command_address=port.cmd.addr,
        write_data=port.wdata.data,
        sdram_rddata=dfi.rddata,
    )
    part.outputs(
        command_ready=port.cmd.ready & ready,
        write_taken=port.wdata.ready,
        read_data=port.rdata.data,
        read_valid=port.rdata.valid,
        sdram_ready=ready,
        sdram_wrdata_en=dfi.wrdata_en,
        sdram_wrdata=dfi.wrdata,
    )
    return part.verilog("sdram_controller")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clock-hz", type=int, required=True)
    parser.add_argument("--baud", type=int, required=True)
    options = parser.parse_args()
    Path("VexRiscv.v").write_text(cpu())
    Path("uart.v").write_text(uart(options.clock_hz, options.baud))
    Path("sdram_controller.v").write_text(sdram_controller(options.clock_hz))


if __name__ == "__main__":
    main()
