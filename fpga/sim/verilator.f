--cc --exe --build --top-module machine -o simulator
-Wall -Wno-fatal --timescale 1ns/1ps
-O3 --x-assign fast --x-initial unique --no-timing --output-split 0 -MAKEFLAGS OPT_FAST=-O2
-GLEAP=1024
verilator.vlt VexRiscv.v uart.v sdram_controller.v
-f machine.f
main.cpp
