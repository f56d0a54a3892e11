// Runs the machine with its serial line on standard input and output, until the input ends.
// An argument names a file to put in the SDRAM beforehand.
//
// Time passes only in answer to the host: each request runs the machine until the line has been
// quiet for a while. So the same requests always meet the same cycles.
#include <unistd.h>

#include <cstdio>
#include <utility>

#include "Vmachine.h"
#include "sdram.h"
#include "serial.h"

namespace {

constexpr int kResetCycles = 8, kQuietCyclesStopped = 64, kQuietCyclesRunning = 16384;
constexpr int kLongestExchange = 4'000'000;

class Board {
 public:
  explicit Board(const char* image) {
    if (image) sdram_.preload(image);
    machine_.serial_rx = 1;
    machine_.reset = 1;
    for (int cycle = 0; cycle < kResetCycles; cycle++) clock();
    machine_.reset = 0;
    while (!machine_.sdram_ready) step();
  }

  std::vector<uint8_t> exchange(const uint8_t* bytes, size_t count) {
    serial_.to_board.assign(bytes, bytes + count);
    int cycles = 0;
    for (int quiet = 0; quiet < (machine_.run ? kQuietCyclesRunning : kQuietCyclesStopped); step()) {
      if (++cycles == kLongestExchange) throw std::runtime_error("the interconnect does not answer");
      quiet = serial_.quiet() && !machine_.link_busy ? quiet + 1 : 0;
    }
    return std::exchange(serial_.from_board, {});
  }

 private:
  void clock() {
    machine_.clk = 0;
    machine_.eval();
    machine_.clk = 1;
    machine_.eval();
  }

  void step() {
    clock();
    sdram_.step(machine_);
    machine_.serial_rx = serial_.step(machine_.serial_tx);
  }

  Vmachine machine_;
  Sdram sdram_;
  Serial serial_;
};

}  // namespace

int main(int argc, char** argv) try {
  // Registers and memories that the design does not reset start with arbitrary, repeatable values.
  Verilated::randReset(2);
  Verilated::randSeed(1);
  Board board(argc > 1 ? argv[1] : nullptr);
  uint8_t request[1 << 14];
  for (ssize_t count; (count = read(STDIN_FILENO, request, sizeof request)) > 0;) {
    const std::vector<uint8_t> reply = board.exchange(request, count);
    std::fwrite(reply.data(), 1, reply.size(), stdout);
    std::fflush(stdout);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "rookery: the simulation stopped: %s\n", error.what());
  return 1;
}
