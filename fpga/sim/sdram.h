// The ULX3S's 32 MiB SDRAM, as the machine sees it through the registers in the FPGA's I/O cells.
// It rejects commands that the chip would not accept in its state; it does not check their timing.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <optional>
#include <stdexcept>
#include <vector>

#include "Vmachine.h"

class Sdram {
 public:
  // The chip wakes up with arbitrary contents, and firmware must not count on zeros.
  Sdram() : cells_(kBanks * kRows * kColumns, 0xA5A5) {}

  void preload(const char* path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read the image");
    file.read(reinterpret_cast<char*>(cells_.data()), cells_.size() * sizeof(uint16_t));
  }

  // Called once after each rising edge.
  void step(Vmachine& pins) {
    pins.sdram_rddata = reads_.front();
    std::copy(reads_.begin() + 1, reads_.end(), reads_.begin());
    std::optional<uint32_t>& row = open_rows_[pins.sdram_bank];
    const bool all_or_close = pins.sdram_address & 0x400;
    switch (pins.sdram_ras_n << 2 | pins.sdram_cas_n << 1 | pins.sdram_we_n) {
      case kSetMode:
        require(all_closed() && pins.sdram_address == kCasLatency << 4, "was given another mode");
        configured_ = true;
        break;
      case kRefresh:
        require(all_closed(), "was refreshed with a row open");
        break;
      case kPrecharge:
        if (all_or_close) open_rows_.fill(std::nullopt);
        row.reset();
        break;
      case kActivate:
        require(configured_ && !row, "was told to open a row too soon");
        row = pins.sdram_address;
        break;
      case kWrite:
        require(pins.sdram_wrdata_en, "was written without data");
        cell(pins, row) = pins.sdram_wrdata;
        if (all_or_close) row.reset();
        break;
      case kRead:
        reads_.back() = cell(pins, row);
        if (all_or_close) row.reset();
        break;
    }
  }

 private:
  enum Command { kSetMode, kRefresh, kPrecharge, kActivate, kWrite, kRead };
  static constexpr uint32_t kBanks = 4, kRows = 8192, kColumns = 512, kCasLatency = 2;

  static void require(bool condition, const char* complaint) {
    if (!condition) throw std::runtime_error(std::string("the SDRAM ") + complaint);
  }

  bool all_closed() const {
    return std::none_of(open_rows_.begin(), open_rows_.end(), [](auto row) { return row.has_value(); });
  }

  uint16_t& cell(const Vmachine& pins, std::optional<uint32_t> row) {
    require(row.has_value(), "was accessed with no row open");
    return cells_[(*row * kBanks + pins.sdram_bank) * kColumns + pins.sdram_address % kColumns];
  }

  std::vector<uint16_t> cells_;
  std::array<std::optional<uint32_t>, kBanks> open_rows_;
  std::array<uint16_t, kCasLatency + 1> reads_{};
  bool configured_ = false;
};
